"""The menu's cards: Today, the journey, and the free games."""

from collections.abc import Callable, Mapping
from functools import partial

from engine.wording import plural
from game.games import GAMES
from game.games.preview import draw_preview
from game.games.standing import Standing
from game.journey.logbook import Logbook
from game.journey.stages import STAGES
from game.scenes.journey.islands import draw_island_in
from game.scenes.journey.keepsakes import draw_keepsake
from game.ui import Box, Canvas, Item, Menu, meter, panel, star, theme

_TODAY = 0


class DailyCards(Menu):
    """The two large cards: Today and the journey."""

    def __init__(self, box: Box, begin_today: Callable[[], object], open_map: Callable[[], object]) -> None:
        super().__init__([Item("Today", begin_today), Item("Journey", open_map)], box, across=True)
        self.logbook = Logbook()
        self._days = 0

    def show(self, logbook: Logbook, days_played: int) -> None:
        self.logbook = logbook
        self._days = days_played

    def draw_item(self, canvas: Canvas, box: Box, index: int) -> None:
        if index == _TODAY:
            self._draw_today(canvas, box)
        else:
            self._draw_journey(canvas, box)
        canvas.text(self.items[index].label, (box[0] + 28, box[1] + 18), theme.TITLE, bold=True)
        _outline(canvas, box, index == self.index)

    def _draw_today(self, canvas: Canvas, box: Box) -> None:
        x, y, width, height = box

        def paint(card: Canvas) -> None:
            card.gradient((0, 0, width, height), (62, 48, 116), (214, 112, 118))
            _paint_sunrise(card, width, height)
            card.round_corners(18)

        canvas.blit(canvas.sprite("today's card", (width, height), paint), (x, y), "topleft")
        canvas.text("Ten minutes that fit you.", (x + 28, y + 82))
        if self._days:
            played = plural(self._days, "{count} day played", "{count} days played")
        else:
            played = "A good place to begin"
        canvas.text(played, (x + 28, y + height - 34), 18, theme.GOLD, "midleft", True)

    def _draw_journey(self, canvas: Canvas, box: Box) -> None:
        x, y, width, height = box
        logbook = self.logbook
        ahead = logbook.next
        world = (ahead or STAGES[-1]).world

        def paint(card: Canvas) -> None:
            card.gradient((0, 0, width, height), (24, 40, 96), (66, 78, 156))
            draw_island_in(card, world, (width - 262, -8, 252, 210))
            card.round_corners(18)

        canvas.blit(canvas.sprite(("journey's card", world), (width, height), paint), (x, y), "topleft")
        canvas.text(f"Next: {ahead.title}" if ahead else "You have seen it all.", (x + 28, y + 82), fit=280)
        passed = sum(logbook.of(stage).passed for stage in STAGES)
        meter(canvas, (x + 28, y + 124, 250, 8), passed / len(STAGES), theme.GOLD)
        canvas.text(f"{passed} of {len(STAGES)} stages", (x + 28, y + height - 34), 18, theme.TEXT, "midleft")
        _star_count(canvas, logbook.stars, x + 278, y + height - 34)
        if logbook.marker:
            draw_keepsake(canvas, logbook.marker, (x + 252, y + 50), 48)


class GameCards(Menu):
    """A card for each free game, with the player's level and stars in it. `play` gets the chosen game's name."""

    def __init__(self, box: Box, play: Callable[[str], object]) -> None:
        super().__init__([Item(game.title, partial(play, name)) for name, game in GAMES.items()], box, across=True)
        self.standings: Mapping[str, Standing] = {}

    def show(self, standings: Mapping[str, Standing]) -> None:
        self.standings = standings

    def draw_item(self, canvas: Canvas, box: Box, index: int) -> None:
        x, y, width, height = box
        game = list(GAMES.values())[index]
        standing = self.standings.get(game.name, Standing())
        panel(canvas, box, 0.96)
        draw_preview(canvas, game.name, (x + 8, y + 8, width - 16, 108), 12)
        canvas.text(game.title, (x + 16, y + 122), 22, bold=True, fit=width - 32)
        canvas.paragraph(game.tagline, (x + 16, y + 154, width - 26, 42), 14, theme.MUTED)
        canvas.text(f"Level {standing.level}", (x + 16, y + height - 20), theme.SMALL, theme.ACCENT, "midleft", True)
        _star_count(canvas, standing.stars, x + width - 16, y + height - 20, theme.SMALL)
        _outline(canvas, box, index == self.index)


def _star_count(canvas: Canvas, count: int, right: float, y: float, size: float = 18) -> None:
    colour = theme.GOLD if count else theme.MUTED
    taken = canvas.text(f"{count:,}", (right, y), size, colour, "midright", True)
    star(canvas, (taken[0] - 0.8 * size, y), 0.55 * size, colour)


def _outline(canvas: Canvas, box: Box, focused: bool) -> None:
    if focused:
        canvas.rect((box[0] - 3, box[1] - 3, box[2] + 6, box[3] + 6), theme.ACCENT, 21, 4)


def _paint_sunrise(canvas: Canvas, width: float, height: float) -> None:
    sun = width - 140, height - 72
    canvas.glow(sun, 220, (255, 196, 120), 0.85)
    canvas.circle(sun, 54, (255, 232, 170))
    canvas.ellipse((width - 40, height + 16), 230, 72, (120, 70, 128))
    canvas.ellipse((170, height + 16), 360, 84, (66, 48, 110))
