"""Starting the kiosk from the menu."""

from pathlib import Path

from engine.errors import MindpilotError
from engine.robot.reasons import Stop
from game.app import App
from game.games import GAMES
from game.kiosk.day import Day
from game.kiosk.logo import load_logo
from game.kiosk.scene import Kiosk
from game.kiosk.settings import KioskSettings
from game.play.player import Player
from game.scene import Scene
from game.scenes.common.dialogue import trouble_dialogue
from game.scenes.common.file_chooser import FileChooser
from game.scenes.common.form import Form
from game.scenes.headset.connecting import when_connected
from game.ui import Canvas, Item, Stepper, backdrop, heading, panel, theme

_ABOUT = (
    "The kiosk fills the screen and runs all day. It leads each visitor from putting on the headset to a score, and "
    "keeps no EEG unless a settings file turns that on.\n\n"
    "Visitors cannot leave it. Ctrl+Shift+Q ends it, and closes mindpilot."
)


class KioskStart(Form):
    """The screen for choosing the kiosk's game, its length and a settings file, and for starting it."""

    def __init__(self, app: App, player: Player) -> None:
        self.player = player
        self.settings = KioskSettings()
        self._file = "None"
        buttons = [
            Item("Start the kiosk", lambda: when_connected(app, player, self._start)),
            Item("Back", app.scenes.pop),
        ]
        super().__init__(app, (theme.MARGIN, 170, 620, 300), 66, buttons, (theme.MARGIN, 556, 620, 60))
        self.menus.focus(self.buttons)

    def rows(self) -> list[Stepper]:
        settings = self.settings
        play = settings.times.play
        games = {name: game.title for name, game in GAMES.items() if not game.steady or name == settings.game}
        return [
            Stepper.among("Game", games, settings.game, lambda name: self._change(game=name)),
            Stepper.number("Length of play", f"{play:g} s", play, (30, 600, 15), self._set_play),
            Stepper("Settings file", self._choose_file, self._file),
        ]

    def draw(self, canvas: Canvas, dt: float) -> None:
        backdrop(canvas)
        heading(canvas, "Kiosk", "For an open day or an exhibition, with the headset that you have chosen.")
        panel(canvas, (720, 170, 496, 446))
        canvas.paragraph(_ABOUT, (752, 202, 432, 390), 22)
        super().draw(canvas, dt)

    def _change(self, **changes: object) -> None:
        self.settings = self.settings.model_copy(update=changes)

    def _set_play(self, seconds: float) -> None:
        self._change(times=self.settings.times.model_copy(update={"play": seconds}))

    def _choose_file(self) -> None:
        def load(path: Path) -> None:
            try:
                self.settings = KioskSettings.load(path)
                self._file = path.name
            except MindpilotError as error:
                self.app.scenes.push(trouble_dialogue(self.app, "That file cannot be used", error))

        self.app.scenes.push(FileChooser(self.app, "Choose the kiosk's settings", (".toml",), load))

    def _start(self) -> None:
        """Hand the whole window over, with nothing left of the player, their screens or an armed robot."""
        app = self.app
        app.robot.stop(Stop.KIOSK_BEGAN)
        app.close_console()
        self.player.sign_in(None)
        first = open_kiosk(app, self.player, self.settings)
        app.window.set_full_screen(not app.options.headless)
        app.scenes.start_over(first)


def open_kiosk(app: App, player: Player, settings: KioskSettings) -> Scene:
    return Day(app, player, settings, load_logo(settings.logo) if settings.logo else None).open(Kiosk)
