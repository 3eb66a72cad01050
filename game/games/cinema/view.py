"""The cinema's view."""

from game.games.cinema.aurora import Aurora
from game.games.cinema.light import Light
from game.games.cinema.rules import Cinema
from game.games.cinema.show import Show
from game.games.view import GameView
from game.ui import Canvas


class View(GameView[Cinema]):
    """Draws the `show` that it is told to `present`. Without one, as in a preview or the kiosk, it draws the aurora."""

    def __init__(self, rules: Cinema) -> None:
        super().__init__(rules)
        self.show: Show | None = None
        self._aurora, self._light = Aurora(rules.setup.seed), Light(float((rules.feedback or 0) >= 0.5))

    def present(self, show: Show) -> None:
        self.show = show

    def paint(self, canvas: Canvas) -> None:
        if self.show:
            self.show.draw(canvas, self._dt)
            return
        self._light.read(self.rules.feedback)
        self._aurora.advance(self._dt)
        self._aurora.draw(canvas, self._light.ease(self._dt))
