"""The first screen: the games, and the way to everything else."""

import logging
import math
from collections.abc import Callable
from functools import partial
from pathlib import Path

import pygame

from engine.errors import MindpilotError
from engine.messages import Button
from engine.sources import kind_of, split_source
from game.app import App
from game.games import GAMES
from game.journey.logbook import Logbook
from game.play.player import Player
from game.scene import PlayerScene, Scene
from game.scenes.common.dialogue import Dialogue, Waiting
from game.scenes.headset.connecting import connect_to, edit_details, place_electrodes, when_connected
from game.scenes.headset.search import HeadsetSearch
from game.scenes.headset.signal_check import SignalCheck
from game.scenes.home.cards import DailyCards, GameCards
from game.scenes.home.progress import ProgressScene
from game.scenes.home.settings import SettingsScene
from game.scenes.journey.map import JourneyMap
from game.scenes.journey.today import Today
from game.scenes.play.cinema import game_scene
from game.scenes.players import Players, ask_for_player
from game.scenes.robot.panel import RobotPanel
from game.scenes.session.protocol_choice import ProtocolChoice
from game.ui import Box, Canvas, Item, Menu, MenuGroup, ambient, backdrop, hints, theme

log = logging.getLogger(__name__)

_WHO: Box = (716, 28, 500, 66)
_DAILY: Box = (theme.MARGIN, 146, 1152, 192)
_CARDS: Box = (theme.MARGIN, 352, 1152, 232)
_BUTTONS: Box = (theme.MARGIN, 598, 1152, 52)


class _Buttons(Menu):
    """A row in which a longer label gets a wider button."""

    def boxes(self) -> dict[int, Box]:
        (x, y, width, height), boxes = self.box, {}
        shares = [len(item.label) + 7 for item in self.items]
        for index, share in enumerate(shares):
            step = (width + 10) * share / sum(shares)
            boxes[index], x = (x, y, step - 10, height), x + step
        return boxes


class MainMenu(PlayerScene):
    """The main menu: Today and the journey, a card for each free game, and buttons for the other screens.

    kiosk: makes the screen that starts the kiosk.
    """

    counts_as_play = False

    def __init__(self, app: App, player: Player, kiosk: Callable[[App, Player], Scene] | None = None) -> None:
        super().__init__(app, player)
        self._kiosk = kiosk
        daily = [Item("Today", self._begin_today), Item("Journey", self._open_map)]
        self.daily = DailyCards(daily, _DAILY, across=True)
        self.cards = GameCards(
            [Item(game.title, partial(self._play, name)) for name, game in GAMES.items()], _CARDS, across=True
        )
        self.buttons, self._who = _Buttons([], _BUTTONS, across=True), Menu([], _WHO, across=True)
        self.menus = MenuGroup(self.daily, self.cards, self.buttons, self._who)
        self._clock = 0.0
        self._checked: object = None
        self._untrained: object = None

    def enter(self) -> None:
        self.resume()

    def resume(self) -> None:
        app = self.app
        self.player.acquisition.stop()
        self._trained = bool(self.player.stored_profile and self.player.stored_profile.model_path("live"))
        self._who.items = [
            Item(
                "Player",
                lambda: app.scenes.push(Players(app, self.player)),
                self.player.stored_profile.name if self.player.stored_profile else "Guest",
            ),
            Item("Headset", self._choose_headset, self._headset),
        ]
        self._list_buttons()
        self.cards.standings = {name: self.player.progress.standing(name) for name in GAMES}
        try:
            self.daily.logbook = self.player.progress.logbook()
        except MindpilotError as error:  # the rest of the menu must still work
            self.daily.logbook = Logbook()
            log.warning(error)
        self.daily.days = self.player.progress.days_played(self.daily.logbook)

    def remedy(self, remedy: Button) -> Item:
        """The button for a remedy. It closes the scenes above this one."""
        app = self.app
        ways: dict[Button, tuple[str, Callable[[], object]]] = {
            "electrodes": ("Name the electrodes", partial(place_electrodes, app, self.player, self._check_signal)),
            "details": (
                "Edit its details",
                lambda: edit_details(app, self.player, self.player.acquisition.spec, self._check_signal),
            ),
            "headset": ("Choose a headset", self._choose_headset),
            "connect": (
                "Connect again",
                lambda: connect_to(app, self.player, self.player.acquisition.spec, self._check_signal),
            ),
            "train": ("Train", self._train),
        }
        label, action = ways["details" if remedy == "electrodes" and self._simulated else remedy]

        def take() -> None:
            app.scenes.return_to(self)
            action()

        return Item(label, take)

    def handle(self, event: pygame.Event) -> bool:
        if event.type == pygame.DROPFILE:
            self._play("cinema", Path(event.file))
            return True
        return self.menus.handle(event)

    def update(self) -> None:
        self._list_buttons()  # the trainer's window can be closed from outside
        options = self.app.options
        if options.headless or (options.seconds and self._clock >= options.seconds):
            self.app.quit()

    def draw(self, canvas: Canvas, dt: float) -> None:
        self._clock += dt
        backdrop(canvas)
        self._draw_wave(canvas)
        canvas.text("mindpilot", (theme.MARGIN, 20), 54, bold=True)
        canvas.text(self._advice, (theme.MARGIN, 106), 18, theme.MUTED, fit=1152)
        self.menus.draw(canvas)
        hints(canvas, [("Arrows", "Move"), ("Enter", "Choose"), ("F11", "Full screen"), ("M", "Mute")])

    @property
    def _simulated(self) -> bool:
        return kind_of(self.player.acquisition.spec.text) == "simulated"

    @property
    def _headset(self) -> str:
        prefix, address = split_source(self.player.acquisition.spec.text)
        return {"sim": "Simulated", "osc": "A phone", "replay": Path(address).name}.get(prefix, address)

    @property
    def _advice(self) -> str:
        if self._simulated:
            return "No headset needed: you tell a simulated player what to think. Its stars are kept apart from yours."
        if self.player.acquisition.origin != "live":
            what = "simulated" if self.player.acquisition.origin == "simulated" else "a recording"
            return f"This EEG is {what}, so its stars are kept apart from yours."
        if self.player.stored_profile is None:
            return "Play with your brain waves. Choose a player's name at any time, and you keep what you have earned."
        if self._trained:
            return f"Welcome back, {self.player.stored_profile.name}."
        return "Play with your brain waves. Every game learns to read you as you play."

    def _draw_wave(self, canvas: Canvas) -> None:
        """Draw the wave beside the title. It is an ornament, not a signal."""
        for colour, pace, length in ((theme.LINE, 0.9, 19), (theme.ACCENT, 1.5, 11)):
            phase = pace * ambient(self._clock)
            swells = {x: 22 * math.sin((x - 350) / 336 * math.pi) ** 2 for x in range(350, 687, 3)}
            canvas.lines([(x, 62 + swell * math.sin(x / length - phase)) for x, swell in swells.items()], colour)

    def _list_buttons(self) -> None:
        app, kiosk = self.app, self._kiosk
        self.buttons.items = [
            Item("Train", self._train),
            Item("Progress", self._show_progress),
            Item(
                "Robot", lambda: when_connected(app, self.player, lambda: app.scenes.push(RobotPanel(app, self.player)))
            ),
            Item("Close trainer's window", app.close_console)
            if app.console_is_open
            else Item("Trainer's window", app.open_console),
            *([Item("Kiosk", lambda: app.scenes.push(kiosk(app, self.player)))] if kiosk else []),
            Item("Settings", lambda: app.scenes.push(SettingsScene(app))),
            Item("Quit", app.quit),
        ]

    def _begin_today(self) -> None:
        self._when_ready(lambda: self.app.scenes.push(Today(self.app, self.player)))

    def _open_map(self) -> None:
        self._when_ready(lambda: self.app.scenes.push(JourneyMap(self.app, self.player)))

    def _play(self, name: str, media: Path | None = None) -> None:
        self._when_ready(lambda: self.app.scenes.push(game_scene(self.app, self.player, name, media)))

    def _when_ready(self, play: Callable[[], object]) -> None:
        """Play, once the source is open and a headset's signal has been checked."""
        app = self.app

        def start() -> None:
            if self.player.acquisition.source.kind == "live" and self._checked is not self.player.acquisition.source:
                self._check_signal(partial(self._offer_training, play), "Start")
            else:
                self._offer_training(play)

        when_connected(app, self.player, start)

    def _offer_training(self, play: Callable[[], object]) -> None:
        """Play, but on a headset that none of the player's models can read, first ask whether to train."""
        app, profile, source = self.app, self.player.stored_profile, self.player.acquisition.source
        asked = (profile and profile.code, source.channels)

        def untrained() -> None:
            self._untrained = asked
            play()

        def answer(is_new: bool) -> None:
            text = (
                "You have trained on a headset with other electrodes. That model is kept for it, and cannot read this "
                "one. Any game learns this headset as you play, and three minutes of training get there sooner."
            )
            answers = [Item("Back", lambda: None), Item("Train", self._train), Item("Play untrained", untrained)]
            if is_new:
                app.scenes.push(offer := Dialogue(app, "A new headset", text, answers))
                offer.menu.index = 1
            else:
                play()

        if not profile or app.options.choice.names_a_decoder or app.options.unattended or self._untrained == asked:
            play()
        else:  # an older profile's models have to be opened
            app.scenes.push(
                Waiting(app, "Getting ready…", partial(profile.is_new_headset, source.origin, source.channels), answer)
            )

    def _choose_headset(self) -> None:
        def connected() -> None:
            self.app.scenes.pop()
            self._check_signal()

        self.app.scenes.push(HeadsetSearch(self.app, self.player, connected))

    def _check_signal(self, then: Callable[[], object] = lambda: None, verb: str = "Done") -> None:
        def checked() -> None:
            self._checked = self.player.acquisition.source
            self.app.scenes.pop()
            then()

        self.app.scenes.push(SignalCheck(self.app, self.player, checked, verb))

    def _show_progress(self) -> None:
        app = self.app
        if self.player.stored_profile:
            reading = partial(ProgressScene, app, self.player, self.player.stored_profile, self._play)
            app.scenes.push(Waiting(app, "Looking through your sessions", reading, app.scenes.push))
        else:
            ask_for_player(app, self.player, self._show_progress)

    def _train(self) -> None:
        if self.player.stored_profile:
            self.app.scenes.push(ProtocolChoice(self.app, self.player))
        else:
            ask_for_player(self.app, self.player, self._train)
