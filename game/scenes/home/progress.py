"""A player's progress, what to play next, and the way to their report."""

import itertools
import webbrowser
from collections.abc import Callable
from dataclasses import replace
from datetime import date
from functools import partial
from pathlib import Path

import pygame

from engine.analysis.trends import Trend, trends_of
from engine.errors import MindpilotError
from engine.files import writing
from engine.sources.base import Kind
from engine.store.profiles import Profile
from engine.store.summary import in_minutes, so_many, summarise
from game.app import App
from game.games import GAMES
from game.journey.advice import advise
from game.play.player import Player
from game.play.progress import Progress
from game.scene import PlayerScene
from game.scenes.common.dialogue import Dialogue, Waiting
from game.scenes.headset.connecting import when_connected
from game.scenes.session import start_session
from game.ui import Canvas, Item, Menu, MenuGroup, backdrop, heading, hints, is_back, panel, star, theme
from training_protocols.library import load_protocol

_RECENT = 30
_TURNS = {pygame.K_UP: -1, pygame.K_DOWN: 1}
_LEFT, _RIGHT, _TOP, _BOTTOM = 150, 716, 276, 460


class ProgressScene(PlayerScene):
    """The screen with a player's trends, their standing in each game, and advice on what to play next.

    Making one reads the sessions, so do that in the background. `play` starts the game of that name.
    """

    counts_as_play = False

    def __init__(self, app: App, player: Player, profile: Profile, play: Callable[[str], object]) -> None:
        super().__init__(app, player)
        self._profile, self._play = profile, play
        sessions = profile.sessions()
        summaries = summarise(sessions[-_RECENT:])
        self.trends, self.shown = trends_of(summaries), 0
        self._kind: Kind = summaries[-1].kind if summaries else "live"
        self._standings = {name: Progress(profile, self._kind).standing(name) for name in GAMES}
        self.advice = advise(summaries, profile.model(), self._standings)
        time = in_minutes(sum(session.header.get("seconds", 0) for session in sessions))
        self._subtitle = f"{profile.name} · {so_many(len(sessions), 'session')}, {time}" if sessions else profile.name
        items = [Item("Open the report", self._report, enabled=bool(sessions)), Item("Back", app.scenes.pop)]
        self._next = "Your study"
        if name := self.advice.name:
            self._next = GAMES[name].title if name in GAMES else _title_of(name)
            items.insert(0, Item(f"{'Play' if name in GAMES else 'Begin'} {self._next}", partial(self._start, name)))
        self.menu = Menu(items, (theme.MARGIN, 596, 700, 58), across=True)
        turns = [Item("←", partial(self._turn, -1)), Item("→", partial(self._turn, 1))] * (len(self.trends) > 1)
        self.menus = MenuGroup(self.menu, Menu(turns, (616, 176, 132, 38), across=True))

    def handle(self, event: pygame.Event) -> bool:
        if is_back(event):
            self.app.scenes.pop()
        elif event.type == pygame.KEYDOWN and event.key in _TURNS:
            self._turn(_TURNS[event.key])
        elif event.type == pygame.MOUSEWHEEL:
            self._turn(-event.y)
        else:
            return self.menus.handle(event)
        return True

    def draw(self, canvas: Canvas, dt: float) -> None:
        backdrop(canvas)
        heading(canvas, "Your progress", self._subtitle)
        panel(canvas, (theme.MARGIN, 160, 700, 416))
        if self.trends:
            self._draw_trend(canvas, self.shown % len(self.trends))
        else:
            text = "There is nothing to chart yet.\nEach session with a result adds a point here."
            canvas.paragraph(text, (114, 330, 600, 90), colour=theme.MUTED, centred=True)
        panel(canvas, (784, 160, 432, 196))
        canvas.text("UP NEXT", (812, 182), theme.SMALL, theme.GOLD, bold=True)
        canvas.text(self._next, (812, 204), 32, bold=True, fit=376)
        canvas.paragraph(self.advice.why, (812, 256, 376, 88), 18, theme.MUTED)
        self._draw_games(canvas)
        self.menus.draw(canvas)
        more = [("Up, Down", "Other charts")] if len(self.trends) > 1 else []
        hints(canvas, [*more, ("Enter", "Choose"), ("Esc", "Back")])

    def _turn(self, by: int) -> None:
        self.shown += by

    def _draw_trend(self, canvas: Canvas, index: int) -> None:
        trend = self.trends[index]
        canvas.text(replace(trend, has_namesake=False).title, (96, 176), 24, bold=True, fit=440)
        canvas.text(trend.where, (96, 216), 16, theme.ACCENT, fit=636)
        if len(self.trends) > 1:
            canvas.text(f"{index + 1} of {len(self.trends)}", (604, 195), theme.SMALL, theme.MUTED, "midright")
        _draw_chart(canvas, trend)
        canvas.paragraph(trend.in_words(), (96, 494, 636, 72), 17, theme.MUTED)

    def _draw_games(self, canvas: Canvas) -> None:
        panel(canvas, (784, 376, 432, 200))
        title = "GAMES" if self._kind == "live" else f"GAMES ON {self._kind.upper()} EEG"
        canvas.text(title, (812, 396), theme.SMALL, theme.ACCENT, bold=True)
        for row, (name, standing) in enumerate(self._standings.items()):
            y = 422 + 140 * (row + 0.5) / len(self._standings)
            canvas.text(GAMES[name].title, (812, y), 18, anchor="midleft", bold=True, fit=100)
            facts = f"level {standing.level} · best {standing.best:,}" if standing.rounds else "no round yet"
            if GAMES[name].steady:
                facts = so_many(standing.rounds, "sitting") if standing.rounds else "not tried yet"
            canvas.text(facts, (920, y), 16, theme.MUTED, "midleft", fit=190)
            if standing.rounds:
                star(canvas, (1178, y), 10)
                canvas.text(str(standing.stars), (1160, y), 18, theme.GOLD, "midright", True)

    def _start(self, name: str) -> None:
        app = self.app
        app.scenes.pop()
        if name in GAMES:
            self._play(name)
        else:
            when_connected(app, self.player, lambda: app.scenes.push(start_session(app, self.player, name)))

    def _report(self) -> None:
        def opened(path: Path) -> None:
            where = "It opens in your browser." if webbrowser.open(path.resolve().as_uri()) else "Open it in a browser."
            self.app.scenes.push(Dialogue(self.app, "Your report", f"{where} It is kept as {path}"))

        self.app.scenes.push(Waiting(self.app, "Writing your report", partial(_write_report, self._profile), opened))


def _title_of(protocol: str) -> str:
    """One of the user's own may have been spoilt since. Beginning it then says how."""
    try:
        return load_protocol(protocol).title
    except MindpilotError:
        return protocol


def _write_report(profile: Profile) -> Path:
    """Write a report into the profile's folder, so that deleting a player leaves nothing with their name."""
    from engine.analysis.report import write_report

    folder = profile.folder / "reports"
    with writing(folder):
        folder.mkdir(exist_ok=True)
    paths = (folder / f"{date.today()}_{number}.html" for number in itertools.count(1))
    path = next(path for path in paths if not path.exists())
    write_report(path, profile.name, profile.sessions())
    return path


def _draw_chart(canvas: Canvas, trend: Trend) -> None:
    values, reference = [score.value for score in trend.scores], trend.scores[-1].reference
    low, high = (0.0, 100.0) if reference else (10 * (min(0, *values) // 10), 10 * (max(0, *values) // 10 + 1))

    def height(value: float) -> float:
        return _BOTTOM - (_BOTTOM - _TOP) * (value - low) / (high - low)

    for value in (low, high):
        canvas.line((_LEFT, height(value)), (_RIGHT, height(value)), theme.RAISED)
        canvas.text(f"{value:.0f}%", (_LEFT - 10, height(value)), 14, theme.MUTED, "midright")
    for x in range(_LEFT, _RIGHT - 6, 14):
        canvas.line((x, height(reference)), (x + 7, height(reference)), theme.MUTED)
    canvas.text("guessing" if reference else "rest", (_LEFT, height(reference) + 4), 14, theme.MUTED)
    points = [(_LEFT + (_RIGHT - _LEFT) * (k + 0.5) / len(values), height(value)) for k, value in enumerate(values)]
    canvas.lines(points, theme.ACCENT, 3)
    for point in points:
        canvas.circle(point, 6, theme.ACCENT)
    canvas.circle(points[-1], 8, theme.GOLD)
    last_x, y = points[-1]
    clear_of_line = 26 if 0 < y - height(reference) < 44 else -26
    canvas.text(trend.scores[-1].figure, (last_x, y + clear_of_line), 20, theme.GOLD, "center", True)
