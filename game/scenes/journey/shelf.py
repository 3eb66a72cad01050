"""The shelf of keepsakes, where one is chosen to come along."""

from collections.abc import Callable, Sequence
from functools import partial

import pygame

from engine.wording import plural
from game.app import App
from game.journey.keepsakes import KEEPSAKES, Keepsake
from game.journey.logbook import Logbook
from game.play.player import Player
from game.scene import PlayerScene
from game.scenes.journey.keepsakes import draw_keepsake
from game.ui import Box, Canvas, Item, Menu, MenuGroup, backdrop, heading, hints, is_back, panel, theme

_PER_ROW = 5
_ROWS: tuple[Box, ...] = ((theme.MARGIN, 166, 1152, 232), (theme.MARGIN, 410, 1152, 232))


class _Row(Menu):
    """Some of the keepsakes. `take` gets the chosen one, if the player has it."""

    def __init__(
        self, keepsakes: Sequence[Keepsake], box: Box, logbook: Logbook, take: Callable[[Keepsake], object]
    ) -> None:
        items = [Item(each.title, partial(take, each), enabled=each in logbook.keepsakes) for each in keepsakes]
        super().__init__(items, box, across=True)
        self._keepsakes = keepsakes
        self._logbook = logbook

    def show(self, logbook: Logbook) -> None:
        self._logbook = logbook

    def draw_item(self, canvas: Canvas, box: Box, index: int) -> None:
        x, y, width, _ = box
        middle = x + width / 2
        keepsake = self._keepsakes[index]
        owned = keepsake in self._logbook.keepsakes
        panel(canvas, box, 0.9 if owned else 0.5)
        if index == self.index:
            canvas.rect(box, theme.ACCENT, 18, 3)
        if owned:
            canvas.glow((middle, y + 88), 100, theme.GOLD, 0.2)
        draw_keepsake(canvas, keepsake, (middle, y + 88), 124, owned)
        canvas.text(keepsake.title, (middle, y + 176), 22, theme.TEXT if owned else theme.MUTED, "center", True)
        along = keepsake is self._logbook.marker
        if along:
            words = "Travels with you"
        elif owned:
            words = "Yours"
        else:
            words = plural(keepsake.stars, "At {count} star", "At {count} stars")
        canvas.text(words, (middle, y + 204), 16, theme.GOLD if along else theme.MUTED, "center")


class Shelf(PlayerScene):
    """Every keepsake, and the stars at which the missing ones come."""

    counts_as_play = False

    def __init__(self, app: App, player: Player) -> None:
        super().__init__(app, player)
        logbook = player.progress.logbook()
        self._stars = logbook.stars
        self._rows = [
            _Row(KEEPSAKES[row * _PER_ROW : (row + 1) * _PER_ROW], box, logbook, self._take)
            for row, box in enumerate(_ROWS)
        ]
        self.menus = MenuGroup(*self._rows)

    def handle(self, event: pygame.Event) -> bool:
        if is_back(event):
            self.app.scenes.pop()
            return True
        return self.menus.handle(event)

    def draw(self, canvas: Canvas, dt: float) -> None:
        backdrop(canvas)
        have = plural(self._stars, "You have {count} star.", "You have {count} stars.")
        heading(canvas, "Keepsakes", f"{have} The one that you choose marks your place on the map.")
        self.menus.draw(canvas)
        hints(canvas, [("Arrows", "Move"), ("Enter", "Take along"), ("Esc", "Back")])

    def _take(self, keepsake: Keepsake) -> None:
        self.player.progress.change_logbook(lambda logbook: logbook.model_copy(update={"companion": keepsake.name}))
        self.app.audio.play("select")
        for row in self._rows:
            row.show(self.player.progress.logbook())
