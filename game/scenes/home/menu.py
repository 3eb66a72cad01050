"""The first screen: the games, and the way to everything else."""

import logging
import math
from collections.abc import Callable, Hashable
from functools import partial
from pathlib import Path

import pygame

from engine.errors import MindpilotError
from engine.messages import Button
from engine.sources import kind_of, split_source
from engine.sources.base import Source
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
from game.scenes.home.progress import ProgressScene, Review, review_of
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
_NEW_HEADSET = (
    "You have trained on a headset with other electrodes. That model is kept for it, and cannot read this one. "
    "Any game learns this headset as you play, and three minutes of training get there sooner."
)


class _Buttons(Menu):
    """A row in which a longer label gets a wider button."""

    def boxes(self) -> dict[int, Box]:
        x, y, width, height = self.box
        boxes = {}
        shares = [len(item.label) + 7 for item in self.items]
        for index, share in enumerate(shares):
            step = (width + 10) * share / sum(shares)
            boxes[index] = (x, y, step - 10, height)
            x += step
        return boxes


class MainMenu(PlayerScene):
    """The main menu: Today and the journey, a card for each free game, and buttons for the other screens.

    kiosk: makes the screen that starts the kiosk.
    """

    counts_as_play = False

    def __init__(self, app: App, player: Player, kiosk: Callable[[App, Player], Scene] | None = None) -> None:
        super().__init__(app, player)
        self._kiosk = kiosk
        self.daily = DailyCards(_DAILY, self._begin_today, self._open_map)
        self.cards = GameCards(_CARDS, self._play)
        self.buttons = _Buttons([], _BUTTONS, across=True)
        self._who = Menu([], _WHO, across=True)
        self.menus = MenuGroup(self.daily, self.cards, self.buttons, self._who)
        self._clock = 0.0
        self._trained = False
        self._checked: Source | None = None
        self._plays_untrained: Hashable = None  # the player and the channels for which that was chosen

    def enter(self) -> None:
        self.resume()

    def resume(self) -> None:
        self.player.acquisition.stop()
        profile = self.player.stored_profile
        self._trained = bool(profile and profile.model_path("live"))
        name = profile.name if profile else "Guest"
        self._who.set_items(
            [Item("Player", self._choose_player, name), Item("Headset", self._choose_headset, self._headset)]
        )
        self._list_buttons()
        progress = self.player.progress
        self.cards.show({game: progress.standing(game) for game in GAMES})
        try:
            logbook = progress.logbook()
        except MindpilotError as error:  # the rest of the menu must still work
            logbook = Logbook()
            log.warning(error)
        self.daily.show(logbook, progress.days_played(logbook))

    def remedy(self, remedy: Button) -> Item:
        """The button for a remedy. It closes the scenes above this one."""
        ways: dict[Button, tuple[str, Callable[[], object]]] = {
            "electrodes": ("Name the electrodes", self._name_electrodes),
            "details": ("Edit its details", self._edit_details),
            "headset": ("Choose a headset", self._choose_headset),
            "connect": ("Connect again", self._connect_again),
            "train": ("Train", self._train),
        }
        if remedy == "electrodes" and self._simulated:
            remedy = "details"
        label, action = ways[remedy]

        def take() -> None:
            self.app.scenes.return_to(self)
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
        if self.player.acquisition.origin == "simulated":
            return "This EEG is simulated, so its stars are kept apart from yours."
        if self.player.acquisition.origin == "replayed":
            return "This EEG is a recording, so its stars are kept apart from yours."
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
        items = [Item("Train", self._train), Item("Progress", self._show_progress), Item("Robot", self._open_robot)]
        if self.app.console_is_open:
            items.append(Item("Close trainer's window", self.app.close_console))
        else:
            items.append(Item("Trainer's window", self.app.open_console))
        if self._kiosk:
            items.append(Item("Kiosk", partial(self._open, self._kiosk)))
        items.append(Item("Settings", lambda: self.app.scenes.push(SettingsScene(self.app))))
        items.append(Item("Quit", self.app.quit))
        self.buttons.set_items(items)

    def _open(self, make_scene: Callable[[App, Player], Scene]) -> None:
        self.app.scenes.push(make_scene(self.app, self.player))

    def _choose_player(self) -> None:
        self._open(Players)

    def _open_robot(self) -> None:
        when_connected(self.app, self.player, partial(self._open, RobotPanel))

    def _begin_today(self) -> None:
        self._when_ready(partial(self._open, Today))

    def _open_map(self) -> None:
        self._when_ready(partial(self._open, JourneyMap))

    def _play(self, name: str, media: Path | None = None) -> None:
        self._when_ready(lambda: self.app.scenes.push(game_scene(self.app, self.player, name, media)))

    def _when_ready(self, play: Callable[[], object]) -> None:
        """Play, once the source is open and a headset's signal has been checked."""

        def start() -> None:
            source = self.player.acquisition.source
            if source.kind == "live" and source is not self._checked:
                self._check_signal(partial(self._offer_training, play), "Start")
            else:
                self._offer_training(play)

        when_connected(self.app, self.player, start)

    def _offer_training(self, play: Callable[[], object]) -> None:
        """Play, but on a headset that none of the player's models can read, first ask whether to train."""
        options = self.app.options
        profile = self.player.stored_profile
        source = self.player.acquisition.source
        wearer = (self.player.profile.code, source.channels)
        if not profile or options.choice.names_a_decoder or options.unattended or self._plays_untrained == wearer:
            play()
            return

        def play_untrained() -> None:
            self._plays_untrained = wearer
            play()

        def ask_if_new(is_new: bool) -> None:
            if not is_new:
                play()
                return
            answers = [Item("Back", lambda: None), Item("Train", self._train), Item("Play untrained", play_untrained)]
            self.app.scenes.push(Dialogue(self.app, "A new headset", _NEW_HEADSET, answers, default=1))

        find_out = partial(profile.is_new_headset, source.origin, source.channels)  # it may have to open old models
        self.app.scenes.push(Waiting(self.app, "Getting ready…", find_out, ask_if_new))

    def _name_electrodes(self) -> None:
        place_electrodes(self.app, self.player, self._check_signal)

    def _edit_details(self) -> None:
        edit_details(self.app, self.player, self.player.acquisition.spec, self._check_signal)

    def _connect_again(self) -> None:
        connect_to(self.app, self.player, self.player.acquisition.spec, self._check_signal)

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
        profile = self.player.stored_profile
        if profile is None:
            ask_for_player(self.app, self.player, self._show_progress)
            return

        def show(review: Review) -> None:
            self.app.scenes.push(ProgressScene(self.app, self.player, review, self._play))

        self.app.scenes.push(
            Waiting(
                self.app,
                "Looking through your sessions",
                partial(review_of, profile, self.player.acquisition.origin),
                show,
            )
        )

    def _train(self) -> None:
        if self.player.stored_profile:
            self._open(ProtocolChoice)
        else:
            ask_for_player(self.app, self.player, self._train)
