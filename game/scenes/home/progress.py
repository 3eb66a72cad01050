"""A player's progress, what to play next, and the way to their report."""

import itertools
import webbrowser
from collections.abc import Callable
from dataclasses import replace
from datetime import date
from functools import partial
from pathlib import Path
from typing import NamedTuple

import pygame

from engine.analysis.trends import Trend, trends_of
from engine.errors import MindpilotError
from engine.files import writing
from engine.sources.base import Kind
from engine.store.profiles import Profile
from engine.store.summary import summarise
from engine.wording import in_minutes, plural
from game.app import App
from game.games import GAMES
from game.games.standing import Standing
from game.journey.advice import Advice, advise
from game.play.player import Player
from game.play.progress import Progress
from game.scene import PlayerScene
from game.scenes.common.dialogue import Dialogue, Waiting
from game.scenes.headset.connecting import when_connected
from game.scenes.home.advice import advice_in_words
from game.scenes.session import start_session
from game.ui import Canvas, Item, Menu, MenuGroup, backdrop, heading, hints, is_back, panel, star, theme
from training_protocols.library import load_protocol

_RECENT = 30
_TURNS = {pygame.K_UP: -1, pygame.K_DOWN: 1}
_LEFT, _RIGHT, _TOP, _BOTTOM = 150, 716, 276, 460
_GAMES_CAPTIONS: dict[Kind, str] = {
    "live": "GAMES",
    "simulated": "GAMES ON SIMULATED EEG",
    "replayed": "GAMES ON REPLAYED EEG",
}


class Review(NamedTuple):
    """What a profile's sessions come to.

    kind: of the last session's source. The `standings` are those on that kind.
    """

    name: str
    sessions: int
    seconds: float
    trends: list[Trend]
    kind: Kind
    standings: dict[str, Standing]
    advice: Advice


def review_of(profile: Profile, present: Kind) -> Review:
    """It reads the sessions, so call it in the background. With none, it is of the `present` kind of source."""
    sessions = profile.sessions()
    seconds = sum(session.header.get("seconds", 0) for session in sessions)
    summaries = summarise(sessions[-_RECENT:])
    kind = summaries[-1].kind if summaries else present
    standings = {name: Progress(profile, kind).standing(name) for name in GAMES}
    advice = advise(summaries, profile.model(), standings)
    return Review(profile.name, len(sessions), seconds, trends_of(summaries), kind, standings, advice)


class ProgressScene(PlayerScene):
    """The screen with a player's trends, their standing in each game, and advice on what to play next.

    play: starts the game of that name.
    """

    counts_as_play = False

    def __init__(self, app: App, player: Player, review: Review, play: Callable[[str], object]) -> None:
        super().__init__(app, player)
        self._review = review
        self._play = play
        self._shown = 0
        self._next = "Your study"
        items = []
        advised = review.advice.name
        if advised:
            self._next = _title_of(advised)
            label = f"Play {self._next}" if advised in GAMES else f"Begin {self._next}"
            items.append(Item(label, partial(self._start, advised)))
        items.append(Item("Open the report", self._report, enabled=review.sessions > 0))
        items.append(Item("Back", app.scenes.pop))
        self.menu = Menu(items, (theme.MARGIN, 596, 700, 58), across=True)
        self.menus = MenuGroup(self.menu)
        if len(review.trends) > 1:
            turns = [Item("←", partial(self._turn, -1)), Item("→", partial(self._turn, 1))]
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
        trends = self._review.trends
        backdrop(canvas)
        heading(canvas, "Your progress", _subtitle(self._review))
        panel(canvas, (theme.MARGIN, 160, 700, 416))
        if trends:
            _draw_trend(canvas, trends, self._shown % len(trends))
        else:
            text = "There is nothing to chart yet.\nEach session with a result adds a point here."
            canvas.paragraph(text, (114, 330, 600, 90), colour=theme.MUTED, centred=True)
        panel(canvas, (784, 160, 432, 196))
        canvas.text("UP NEXT", (812, 182), theme.SMALL, theme.GOLD, bold=True)
        canvas.text(self._next, (812, 204), 32, bold=True, fit=376)
        canvas.paragraph(advice_in_words(self._review.advice), (812, 256, 376, 88), 18, theme.MUTED)
        _draw_games(canvas, self._review)
        self.menus.draw(canvas)
        more = [("Up, Down", "Other charts")] if len(trends) > 1 else []
        hints(canvas, [*more, ("Enter", "Choose"), ("Esc", "Back")])

    def _turn(self, by: int) -> None:
        self._shown += by

    def _start(self, name: str) -> None:
        self.app.scenes.pop()
        if name in GAMES:
            self._play(name)
        else:
            when_connected(self.app, self.player, partial(self._begin_session, name))

    def _begin_session(self, protocol: str) -> None:
        self.app.scenes.push(start_session(self.app, self.player, protocol))

    def _report(self) -> None:
        def opened(path: Path) -> None:
            where = "It opens in your browser." if webbrowser.open(path.resolve().as_uri()) else "Open it in a browser."
            self.app.scenes.push(Dialogue(self.app, "Your report", f"{where} It is kept as {path}"))

        profile = self.player.stored_profile
        assert profile is not None  # a guest has no sessions
        self.app.scenes.push(Waiting(self.app, "Writing your report", partial(_write_report, profile), opened))


def _subtitle(review: Review) -> str:
    if not review.sessions:
        return review.name
    return plural(
        review.sessions,
        "{name} · {count} session, {time}",
        "{name} · {count} sessions, {time}",
        name=review.name,
        time=in_minutes(review.seconds),
    )


def _title_of(name: str) -> str:
    """Of a game or a protocol. One of the user's own may have been spoilt since, and beginning it then says how."""
    if name in GAMES:
        return GAMES[name].title
    try:
        return load_protocol(name).title
    except MindpilotError:
        return name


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


def _draw_games(canvas: Canvas, review: Review) -> None:
    panel(canvas, (784, 376, 432, 200))
    canvas.text(_GAMES_CAPTIONS[review.kind], (812, 396), theme.SMALL, theme.ACCENT, bold=True)
    for row, (name, standing) in enumerate(review.standings.items()):
        y = 422 + 140 * (row + 0.5) / len(review.standings)
        canvas.text(GAMES[name].title, (812, y), 18, anchor="midleft", bold=True, fit=100)
        canvas.text(_standing_in_words(standing, GAMES[name].steady), (920, y), 16, theme.MUTED, "midleft", fit=190)
        if standing.rounds:
            star(canvas, (1178, y), 10)
            canvas.text(str(standing.stars), (1160, y), 18, theme.GOLD, "midright", True)


def _standing_in_words(standing: Standing, steady: bool) -> str:
    if not standing.rounds:
        return "not tried yet" if steady else "no round yet"
    if steady:
        return plural(standing.rounds, "{count} sitting", "{count} sittings")
    return f"level {standing.level} · best {standing.best:,}"


def _draw_trend(canvas: Canvas, trends: list[Trend], index: int) -> None:
    trend = trends[index]
    canvas.text(replace(trend, has_namesake=False).title, (96, 176), 24, bold=True, fit=440)
    canvas.text(trend.where, (96, 216), 16, theme.ACCENT, fit=636)
    if len(trends) > 1:
        canvas.text(f"{index + 1} of {len(trends)}", (604, 195), theme.SMALL, theme.MUTED, "midright")
    _draw_chart(canvas, trend)
    canvas.paragraph(trend.in_words(), (96, 494, 636, 72), 17, theme.MUTED)


def _draw_chart(canvas: Canvas, trend: Trend) -> None:
    values = [score.value for score in trend.scores]
    reference = trend.scores[-1].reference
    low = 0.0 if reference else 10 * (min(0, *values) // 10)
    high = 100.0 if reference else 10 * (max(0, *values) // 10 + 1)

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
