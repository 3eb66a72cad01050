"""The first screen: the games, and the way to everything else."""

import math
from functools import partial

import pygame

from engine.sources import kind_of, split_source
from game.app import App
from game.games import GAMES
from game.games.face.portrait import Portrait
from game.games.preview import draw_preview
from game.scene import Scene
from game.scenes.connecting import when_connected
from game.scenes.dialogue import Waiting
from game.scenes.headset_search import HeadsetSearch
from game.scenes.play import PlayScene
from game.scenes.players import Players, ask_for_player
from game.scenes.progress import ProgressScene
from game.scenes.protocol_choice import ProtocolChoice
from game.scenes.robot.panel import RobotPanel
from game.scenes.signal_check import SignalCheck
from game.ui import Box, Canvas, Item, Menu, backdrop, hints, panel, theme

_CARDS: Box = (theme.MARGIN, 236, 1152, 290)
_BUTTONS: Box = (theme.MARGIN, 554, 1152, 72)


class _Cards(Menu):
    def draw_item(self, canvas: Canvas, box: Box, index: int) -> None:
        game, focused = list(GAMES.values())[index], index == self.index
        x, y, width, height = box[0], box[1] - 8 * focused, box[2], box[3]
        if focused:
            canvas.glow((x + width / 2, y + height / 2), (260, 260), theme.ACCENT, 0.4)
        panel(canvas, (x, y, width, height), 0.96)
        draw_preview(canvas, game.name, (x + 8, y + 8, width - 16, 170), 12)
        canvas.text(
            game.title, (x + 20, y + 188), 26, theme.ACCENT if focused else theme.TEXT, bold=True, fit=width - 40
        )
        canvas.paragraph(game.tagline, (x + 20, y + 228, width - 40, 50), 16, theme.MUTED)
        if focused:
            canvas.rect((x, y, width, height), theme.ACCENT, 18, 3)


class MainMenu(Scene):
    """The main menu: a card for each game, above a row of buttons for the other screens."""

    counts_as_play = False

    def __init__(self, app: App) -> None:
        super().__init__(app)
        self.cards = _Cards(
            [Item(game.title, partial(self._play, name)) for name, game in GAMES.items()], _CARDS, across=True
        )
        self.buttons = Menu([], _BUTTONS, across=True)
        self.buttons.index = -1
        self._clock = 0.0
        self._checked: object = None

    def enter(self) -> None:
        self.resume()

    def resume(self) -> None:
        app = self.app
        app.acquisition.stop()
        self._trained = bool(app.profile and app.profile.model_path("live"))
        self.buttons.items = [
            Item("Train", self._train, "Teach it your brain"),
            Item("Progress", self._show_progress, "What to play next"),
            Item("Player", lambda: app.push(Players(app)), app.profile.name if app.profile else "Guest"),
            Item("Headset", lambda: app.push(HeadsetSearch(app, self._check_signal)), self._headset),
            Item("Robot", lambda: when_connected(app, lambda: app.push(RobotPanel(app))), "Real or virtual"),
            Item("Quit", app.quit, "See you soon"),
        ]

    def handle(self, event: pygame.Event) -> bool:
        on_cards = self.cards.index >= 0
        if event.type == pygame.KEYDOWN and event.key in (pygame.K_UP, pygame.K_DOWN):
            self._focus(self.buttons if on_cards else self.cards)
            return True
        if event.type in (pygame.MOUSEMOTION, pygame.MOUSEBUTTONDOWN):
            on_cards = self.app.window.canvas.to_logical(event.pos)[1] < _BUTTONS[1] - 14
            self._focus(self.cards if on_cards else self.buttons)
        return (self.cards if on_cards else self.buttons).handle(event)

    def update(self) -> None:
        options = self.app.options
        if options.headless or (options.seconds and self._clock >= options.seconds):
            self.app.quit()

    def draw(self, canvas: Canvas, dt: float) -> None:
        self._clock += dt
        backdrop(canvas)
        self._draw_wave(canvas)
        Portrait(canvas, (1100, 128), 0.72 + 0.06 * math.sin(self._clock * 0.7), 0.34).draw()
        canvas.text("mindpilot", (theme.MARGIN, 40), 68, bold=True)
        canvas.text("Play with your brain waves.", (theme.MARGIN, 132), 24, theme.ACCENT, bold=True)
        canvas.text(self._advice, (theme.MARGIN, 174), 18, theme.MUTED, fit=920)
        self.cards.draw(canvas)
        self.buttons.draw(canvas)
        hints(canvas, [("Arrows", "Move"), ("Enter", "Choose"), ("F11", "Full screen"), ("M", "Mute")])

    @property
    def _simulated(self) -> bool:
        return kind_of(self.app.acquisition.spec.text) == "simulated"

    @property
    def _headset(self) -> str:
        return "Simulated" if self._simulated else split_source(self.app.acquisition.spec.text)[1]

    @property
    def _advice(self) -> str:
        if self._simulated:
            return "No headset needed: pick a game, and the number keys tell a simulated player what to think."
        if self.app.profile and self._trained:
            return f"Pick a game, {self.app.profile.name}, or see what Progress suggests."
        return "Pick a game. Train first for the best control, or let the race teach the decoder as you play."

    def _draw_wave(self, canvas: Canvas) -> None:
        """Draw the wave beside the title. It is an ornament, not a signal."""
        for colour, pace, length in ((theme.LINE, 0.9, 23), (theme.ACCENT, 1.5, 14)):
            points = [
                (x, 100 + 26 * math.sin((x - 470) / 520 * math.pi) ** 2 * math.sin(x / length - pace * self._clock))
                for x in range(470, 991, 4)
            ]
            canvas.lines(points, colour)

    def _focus(self, row: Menu) -> None:
        other = self.buttons if row is self.cards else self.cards
        if row.index < 0:
            row.index, other.index = int((other.index + 0.5) / len(other.items) * len(row.items)), -1

    def _play(self, name: str) -> None:
        app = self.app

        def start() -> None:
            if app.acquisition.source.kind == "live" and self._checked is not app.acquisition.source:
                app.push(SignalCheck(app, checked))
            else:
                app.push(PlayScene(app, name))

        def checked() -> None:
            self._checked = app.acquisition.source
            app.replace(PlayScene(app, name))

        when_connected(app, start)

    def _check_signal(self) -> None:
        def checked() -> None:
            self._checked = self.app.acquisition.source
            self.app.pop()

        self.app.replace(SignalCheck(self.app, checked, "Done"))

    def _show_progress(self) -> None:
        app = self.app
        if app.profile:
            reading = partial(ProgressScene, app, app.profile, self._play)
            app.push(Waiting(app, "Looking through your sessions", reading, app.push))
        else:
            ask_for_player(app, self._show_progress)

    def _train(self) -> None:
        if self.app.profile:
            self.app.push(ProtocolChoice(self.app))
        else:
            ask_for_player(self.app, self._train)
