"""The shelf of keepsakes, where one is chosen to come along."""

from functools import partial

import pygame

from engine.wording import so_many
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
    keepsakes: tuple[Keepsake, ...]
    logbook: Logbook

    def draw_item(self, canvas: Canvas, box: Box, index: int) -> None:
        keepsake, (x, y, width, _) = self.keepsakes[index], box
        owned, middle = keepsake in self.logbook.keepsakes, x + width / 2
        panel(canvas, box, 0.9 if owned else 0.5)
        if index == self.index:
            canvas.rect(box, theme.ACCENT, 18, 3)
        if owned:
            canvas.glow((middle, y + 88), 100, theme.GOLD, 0.2)
        draw_keepsake(canvas, keepsake, (middle, y + 88), 124, owned)
        canvas.text(keepsake.title, (middle, y + 176), 22, theme.TEXT if owned else theme.MUTED, "center", True)
        along = keepsake is self.logbook.marker
        words = "Travels with you" if along else "Yours" if owned else f"At {so_many(keepsake.stars, 'star')}"
        canvas.text(words, (middle, y + 204), 16, theme.GOLD if along else theme.MUTED, "center")


class Shelf(PlayerScene):
    """Every keepsake, and the stars at which the missing ones come."""

    counts_as_play = False

    def __init__(self, app: App, player: Player) -> None:
        super().__init__(app, player)
        self._rows = [_Row([], box, across=True) for box in _ROWS]
        for place, row in enumerate(self._rows):
            row.keepsakes, row.logbook = KEEPSAKES[place * _PER_ROW :][:_PER_ROW], player.progress.logbook()
            row.items = [
                Item(each.title, partial(self._take, each), enabled=each in row.logbook.keepsakes)
                for each in row.keepsakes
            ]
        self.menus = MenuGroup(*self._rows)

    def handle(self, event: pygame.Event) -> bool:
        if is_back(event):
            self.app.scenes.pop()
        return is_back(event) or self.menus.handle(event)

    def draw(self, canvas: Canvas, dt: float) -> None:
        backdrop(canvas)
        have = so_many(self._rows[0].logbook.stars, "star")
        heading(canvas, "Keepsakes", f"You have {have}. The one that you choose marks your place on the map.")
        self.menus.draw(canvas)
        hints(canvas, [("Arrows", "Move"), ("Enter", "Take along"), ("Esc", "Back")])

    def _take(self, keepsake: Keepsake) -> None:
        self.player.progress.change_logbook(lambda logbook: logbook.model_copy(update={"companion": keepsake.name}))
        self.app.audio.play("select")
        for row in self._rows:
            row.logbook = self.player.progress.logbook()
