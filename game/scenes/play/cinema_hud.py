"""The cinema's head-up display, which keeps out of the picture's way."""

import pygame

from engine.runtime.decision import Decision
from engine.wording import on_the_clock
from game.acquisition import Acquisition
from game.games.cinema.light import HOLD_S
from game.games.cinema.rules import Cinema
from game.games.cinema.show import Show
from game.games.rules import Game
from game.play.round import Round
from game.scenes.common.status import key_to_press, signal_chips, task_in_words
from game.scenes.play.hud import Hud
from game.ui import Canvas, approach, chip, meter, panel, theme

_AWAKE_S = 8.0
_BAR = (240, 20, 800, 96)


class CinemaHud(Hud):
    """A bar that slides away after a few seconds, and comes back when it is woken.

    What must be known stays: that the EEG is not live, and that the signal has been unusable for a while.
    """

    def __init__(self, game: Game, acquisition: Acquisition, show: Show) -> None:
        super().__init__(game, acquisition)
        self.show = show
        self._awake_s = _AWAKE_S
        self._out = 1.0
        self._unusable_s = 0.0

    def present(self, show: Show) -> None:
        self.show = show
        self.wake()

    def wake(self) -> None:
        self._awake_s = _AWAKE_S

    def draw(self, canvas: Canvas, dt: float, round_: Round, decision: Decision | None, best: int) -> None:
        rules = round_.rules
        assert isinstance(rules, Cinema)
        if rules.done:
            return
        task = round_.instruction.task
        key = key_to_press(self._acquisition, task)
        self._awake_s = self._awake_s - dt if self.show.playing else _AWAKE_S
        self._out = approach(self._out, float(self._awake_s > 0 or bool(key)), dt, 0.2)
        chips = signal_chips(self._acquisition)
        if self._out > 0.01:
            self._draw_bar(canvas, rules, task, key, _BAR[1] - (1 - self._out) * (_BAR[1] + _BAR[3] + 4))
        else:
            chips = [] if self._acquisition.origin == "live" else chips[:1]
        for row, (words, colour) in enumerate(chips):
            chip(canvas, words, (24, theme.HEIGHT - 50 - 36 * row), colour)

    def draw_wait(self, canvas: Canvas, dt: float, why: tuple[str, str] | None) -> None:
        self._unusable_s = self._unusable_s + dt if why else 0.0
        super().draw_wait(canvas, dt, why if self._unusable_s > HOLD_S or not self.show.playing else None)

    def _draw_bar(self, canvas: Canvas, rules: Cinema, task: str | None, key: str | None, top: float) -> None:
        show, left, right = self.show, _BAR[0] + 24, _BAR[0] + _BAR[2] - 24
        panel(canvas, (_BAR[0], top, *_BAR[2:]), 0.82)
        title = show.medium.title if show.medium else "Northern lights"
        canvas.text(title, (left, top + 26), 20, anchor="midleft", bold=True, fit=470)
        place = on_the_clock(show.position if show.seconds else rules.clock)
        if show.seconds:
            place = f"{place} of {on_the_clock(show.seconds)}"
        canvas.text(f"{place}  ·  {rules.share:.0%} rewarded", (right, top + 26), 16, theme.MUTED, "midright", fit=270)
        if task:
            words = key or task_in_words(task)
            canvas.text(words, (left, top + 54), 16, theme.GOLD if key else theme.ACCENT, "midleft", True, 560)
        hint = canvas.text("Esc pauses", (right, top + 54), 13, theme.MUTED, "midright")
        canvas.add_keycap(hint, pygame.K_ESCAPE)
        if show.seconds:
            canvas.text("Arrows skip  ·", (right - 76, top + 54), 13, theme.MUTED, "midright")
        meter(canvas, (left, top + 75, right - left, 6), show.light.value, theme.GOLD)
