"""Showing an error to the person at the window."""

import logging
from collections.abc import Callable
from functools import partial

from engine.errors import MindpilotError, explain
from game.app import App
from game.play.player import Player
from game.scene import Scene
from game.scenes.common.dialogue import Dialogue, trouble_dialogue
from game.scenes.home.menu import MainMenu
from game.ui import Item

log = logging.getLogger(__name__)

_SHOWN_S = 20.0


class _LastWords(Dialogue):
    """The dialogue for a fatal error.

    Closing it ends the program with the error, so that the terminal and the exit status tell of it too.
    If the window has a remedy, a button takes it up from the menu instead.
    """

    def __init__(self, app: App, player: Player, error: Exception) -> None:
        words, remedy = explain(_worded(error))
        answers = [Item("Close", app.quit)]
        if remedy:
            menu = MainMenu(app, player)
            button = menu.remedy(remedy)
            answers.append(Item(button.label, partial(self._mend, menu, button)))
        super().__init__(app, "mindpilot had to stop", words, answers)
        self._error: Exception | None = error
        self._left = _SHOWN_S

    def close(self) -> None:
        """It is the only scene, so it stays until the program ends or the menu takes its place."""

    def update(self) -> None:
        self._left -= 1 / 60
        if self._left < 0:
            self.app.quit()

    def leave(self) -> None:
        if self._error:
            raise self._error

    def _mend(self, menu: MainMenu, button: Item) -> None:
        self._error = None
        self.app.recover_with(lambda error: show_trouble(self.app, menu.player, error, MainMenu))
        self.app.scenes.replace(menu)
        button.action()


def show_trouble(
    app: App, player: Player, error: Exception, home: Callable[[App, Player], Scene] | None = None
) -> None:
    """Say what happened, and then go to `home` if there is one."""
    if home is None:
        app.recover_with(None)
        app.scenes.push(_LastWords(app, player, error))
        return
    if not isinstance(error, MindpilotError):
        log.info("An unexpected error:", exc_info=error)
    app.scenes.push(home(app, player))
    app.scenes.push(trouble_dialogue(app, "That had to stop", _worded(error)))


def _worded(error: Exception) -> MindpilotError:
    if isinstance(error, MindpilotError):
        return error
    return MindpilotError(
        f"Something unexpected went wrong ({type(error).__name__}: {error}). What was recorded is kept."
    )
