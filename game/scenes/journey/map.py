"""The journey's map."""

import math
from collections.abc import Sequence
from functools import partial

import pygame

from engine.sources.base import Kind
from engine.wording import plural
from game.app import App
from game.games import GAMES
from game.games.preview import draw_preview
from game.games.worlds import WORLDS
from game.journey.keepsakes import KEEPSAKES
from game.journey.logbook import TRIES_TO_PASS, Logbook, StageAttempt
from game.journey.stages import STAGES, STATION, JourneyStage
from game.play.player import Player
from game.scene import PlayerScene
from game.scenes.journey.islands import ISLANDS, draw_island, draw_path, draw_sky, place_of
from game.scenes.journey.keepsakes import draw_keepsake
from game.scenes.journey.rounds import play_stage
from game.scenes.journey.shelf import Shelf
from game.ui import (
    Box,
    Canvas,
    Item,
    Menu,
    MenuGroup,
    Point,
    ambient,
    approach,
    hints,
    is_back,
    panel,
    shapes,
    star,
    stars,
    theme,
)

_STOP = 19
_CARD: Box = (theme.MARGIN, 552, 1152, 112)
_BUTTON_WIDTH = 200
_HINTS = [("Arrows", "Move"), ("Enter", "Choose"), ("Esc", "Back")]
_KEPT_APART: dict[Kind, str] = {
    "simulated": "on simulated EEG, kept apart",
    "replayed": "on replayed EEG, kept apart",
}


def whose(player: Player) -> str:
    """The player's name, and the source unless it is their own head."""
    name = player.stored_profile.name if player.stored_profile else "Guest"
    kind = player.acquisition.origin
    return name if kind == "live" else f"{name} · {_KEPT_APART[kind]}"


def world_title(world: str) -> str:
    return "Robot Station" if world == STATION else WORLDS[world].title


class _Stops(Menu):
    """The stages, as stops along the path. A pointer that only passes over one does not choose it."""

    def boxes(self) -> dict[int, Box]:
        return {index: (x - 28, y - 28, 56, 56) for index, (x, y) in enumerate(map(place_of, STAGES))}

    def draw_item(self, canvas: Canvas, box: Box, index: int) -> None:
        """The map draws them, as it knows their stars."""


class _Buttons(Menu):
    """The chosen stage's buttons, which grow leftwards from the end of its card."""

    def set_items(self, items: Sequence[Item]) -> None:
        super().set_items(items)
        width = _BUTTON_WIDTH * len(items)
        self.box = (1196 - width, 580, width, 56)


class JourneyMap(PlayerScene):
    """The map: every stage with its stars, and a card for the one that is chosen."""

    counts_as_play = False

    def __init__(self, app: App, player: Player) -> None:
        super().__init__(app, player)
        self._read()
        self._chosen = STAGES.index(self.logbook.next or STAGES[-1])
        stops = [Item(each.title, partial(self._pick, each)) for each in STAGES]
        self._stops = _Stops(stops, (0, 0, 0, 0), across=True)
        self._buttons = _Buttons([], _CARD, across=True)
        shelf = Menu([Item("Keepsakes", lambda: app.scenes.push(Shelf(app, player)))], (1046, 26, 170, 44), across=True)
        self.menus = MenuGroup(self._stops, self._buttons, shelf)
        self._marker: Point = place_of(self.stage)
        self._clock = 0.0
        self._news = ""
        self._choose(self._chosen)

    @property
    def stage(self) -> JourneyStage:
        return STAGES[self._chosen]

    def resume(self) -> None:
        self._read()

    def handle(self, event: pygame.Event) -> bool:
        if is_back(event):
            self.app.scenes.pop()
            return True
        if event.type == pygame.MOUSEMOTION and self._is_on_a_stop(event.pos):
            return True  # or the way to the Play button would lead over other stages
        if event.type == pygame.KEYDOWN and event.key == pygame.K_DOWN and self._stops.has_focus:
            if self._buttons.items:
                self.menus.focus(self._buttons)
            return True
        if event.type == pygame.KEYDOWN and event.key == pygame.K_UP and self._buttons.has_focus:
            self._choose(self._chosen)
            return True
        used = self.menus.handle(event)
        if self.app.scenes.top is self and self._stops.has_focus and self._stops.index != self._chosen:
            self._choose(self._stops.index)
        return used

    def draw(self, canvas: Canvas, dt: float) -> None:
        self._clock += dt
        reached = self.logbook.open
        draw_sky(canvas)
        for world in ISLANDS:
            draw_island(canvas, world, any(stage.world == world for stage in reached))
        draw_path(canvas, len(reached))
        for world, island in ISLANDS.items():
            x, y = island.centre
            half = round(canvas.measure(world_title(world), theme.SMALL, True) / 2) + 12
            y += round(0.34 * island.reach) + 28
            canvas.rect((x - half, y - 12, 2 * half, 24), theme.faded(theme.NIGHT, 0.6), 12)
            canvas.text(world_title(world), (x, y), theme.SMALL, anchor="center", bold=True)
        for stage in STAGES:
            self._draw_stop(canvas, stage, stage in reached)
        self._draw_marker(canvas, dt)
        self._draw_top(canvas)
        self._draw_card(canvas)
        self.menus.draw(canvas)
        canvas.rect((0, 672, theme.WIDTH, 48), theme.faded(theme.NIGHT, 0.7))
        hints(canvas, _HINTS, 696)

    def _read(self) -> None:
        self.logbook: Logbook = self.player.progress.logbook()
        self._standings = self.player.progress.journey_standings()

    def _is_on_a_stop(self, pos: Point) -> bool:
        at = self.app.window.canvas.to_logical(pos)
        return any(shapes.inside(at, box) for box in self._stops.boxes().values())

    def _choose(self, index: int) -> None:
        self._chosen = index
        self.menus.focus(self._stops, index)
        stage = self.stage
        record = self.logbook.of(stage)
        items = []
        if stage in self.logbook.open:
            items.append(Item("Play", self._play))
            if record.tries and not (record.stars or stage.eyes_closed):
                items.append(Item("With eyes closed", partial(self._play, True)))
        self._buttons.set_items(items)

    def _pick(self, stage: JourneyStage) -> None:
        if stage is not self.stage:
            self._choose(STAGES.index(stage))
        elif stage in self.logbook.open:
            self._play()

    def _play(self, eyes_closed: bool = False) -> None:
        play_stage(self.app, self.player, self.stage, self._played, eyes_closed)

    def _played(self, attempt: StageAttempt | None, _goes_on: bool) -> None:
        before = self.logbook
        self._read()
        news = []
        if before.next and not self.logbook.next:
            news.append("You have come to the journey's end.")
        found = self.logbook.keepsakes[len(before.keepsakes) :]
        if found:
            news.append(f"You found the {found[-1].name}!")
        self._news = " ".join(news)
        if news:
            self.app.audio.play("star")
        newly_passed = attempt and self.logbook.of(self.stage).passed and not before.of(self.stage).passed
        goes_on = newly_passed and self.stage is not STAGES[-1]
        self._choose(self._chosen + 1 if goes_on else self._chosen)

    def _draw_stop(self, canvas: Canvas, stage: JourneyStage, is_open: bool) -> None:
        x, y = place_of(stage)
        record = self.logbook.of(stage)
        if stage is self.stage:
            canvas.glow((x, y), 58, theme.WHITE, 0.7 + 0.2 * math.sin(3 * ambient(self._clock)))
        ground = theme.TEXT if is_open else theme.RAISED
        if record.stars:
            ground = theme.GOLD

        def paint(sheet: Canvas) -> None:
            sheet.circle((32, 27), _STOP + 2, theme.faded(theme.NIGHT, 0.5))
            sheet.circle((32, 24), _STOP + 2, theme.NIGHT)
            sheet.circle((32, 24), _STOP - 1, ground)
            if is_open:
                sheet.rect((7, 42, 50, 18), theme.NIGHT, 9)
                stars(sheet, (32, 51.5), record.stars, 6.5)

        canvas.blit(canvas.sprite(("stop", ground, record.stars), (64, 64), paint), (x, y + 8))
        canvas.text(str(STAGES.index(stage) + 1), (x, y), 17, theme.NIGHT if is_open else theme.MUTED, "center", True)

    def _draw_marker(self, canvas: Canvas, dt: float) -> None:
        x, y = (approach(now, goal, dt) for now, goal in zip(self._marker, place_of(self.stage), strict=True))
        self._marker = (x, y)
        y = y - 56 + 3 * math.sin(3 * ambient(self._clock))
        canvas.polygon([(x - 11, y + 19), (x + 11, y + 19), (x, y + 35)], theme.WHITE)
        canvas.circle((x, y), 25, theme.WHITE)
        canvas.circle((x, y), 22, theme.PANEL)
        if self.logbook.marker:
            draw_keepsake(canvas, self.logbook.marker, (x, y), 34)
        else:
            canvas.text("You", (x, y), theme.SMALL, theme.TEXT, "center", True)

    def _draw_top(self, canvas: Canvas) -> None:
        canvas.text("Journey", (theme.MARGIN, 18), 36, bold=True)
        canvas.text(whose(self.player), (theme.MARGIN, 66), 16, theme.TEXT, fit=330)
        taken = canvas.text(str(self.logbook.stars), (1026, 48), 26, theme.GOLD, "midright", True)
        star(canvas, (taken[0] - 18, 48), 13)
        if self._news:
            width = round(canvas.measure(self._news, 18, True)) + 48
            canvas.rect((620 - width / 2, 26, width, 44), theme.GOLD, 22)
            canvas.text(self._news, (620, 48), 18, theme.NIGHT, "center", True)

    def _draw_card(self, canvas: Canvas) -> None:
        stage = self.stage
        record = self.logbook.of(stage)
        panel(canvas, _CARD, 0.95)
        if stage.is_a_game:
            draw_preview(canvas, stage.game, (72, 560, 170, 96), 12, stage.world)
        else:
            canvas.rect((72, 560, 170, 96), theme.DUSK, 12)
            draw_keepsake(canvas, KEEPSAKES[-1], (157, 608), 80)
        room = 916 - _BUTTON_WIDTH * len(self._buttons.items)
        taken = canvas.text(stage.title, (262, 561), 26, bold=True)
        stars(canvas, (taken[0] + taken[2] + 50, 580), record.stars, 11)
        news = WORLDS[stage.world].news if stage.is_a_game and len(self._buttons.items) < 2 else ""
        canvas.text(f"{stage.about} {news}", (262, 600), 17, fit=room)
        canvas.text(self._remark(), (262, 630), theme.SMALL, theme.MUTED, fit=room)

    def _remark(self) -> str:
        stage = self.stage
        record = self.logbook.of(stage)
        if stage not in self.logbook.open:
            return f"A star on {STAGES[self._chosen - 1].title} opens it, or two tries there."
        facts = ["Robot"]
        if stage.is_a_game:
            standing = self._standings[stage.game]
            facts = [GAMES[stage.game].title, f"level {standing.level}"]
            if record.best or standing.best:
                facts.append(f"best here {record.best:,}" if record.best else f"your best anywhere {standing.best:,}")
        if record.tries and stage is self.logbook.open[-1] and stage is not STAGES[-1]:
            one = "{count} more try opens the next, star or not"
            many = "{count} more tries open the next, star or not"
            facts.append(plural(TRIES_TO_PASS - record.tries, one, many))
        elif not self._chosen and self.logbook.brought:
            one = "you brought {count} star from the free games"
            many = "you brought {count} stars from the free games"
            facts.append(plural(self.logbook.brought, one, many))
        return " · ".join(facts)
