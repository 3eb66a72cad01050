"""Showing an error to the person at the window."""

import logging
from collections.abc import Callable

from engine.errors import MindpilotError
from game.app import App
from game.scene import Scene
from game.scenes.dialogue import Dialogue
from game.ui import Item

log = logging.getLogger(__name__)

_SHOWN_S = 20.0


class _LastWords(Dialogue):
    """The dialogue for a fatal error.

    Closing it ends the program with the error, so that the terminal and the exit status tell of it too.
    """

    def __init__(self, app: App, error: Exception) -> None:
        super().__init__(app, "mindpilot had to stop", _in_words(error), [Item("Close", app.quit)])
        self._error, self._left = error, _SHOWN_S

    def update(self) -> None:
        self._left -= 1 / 60
        if self._left < 0:
            self.app.quit()

    def leave(self) -> None:
        raise self._error


def show_trouble(app: App, error: Exception, home: Callable[[App], Scene] | None = None) -> None:
    """Say what happened, and then go to `home` if there is one."""
    if home is None:
        app.recover = None
        app.push(_LastWords(app, error))
        return
    if not isinstance(error, MindpilotError):
        log.info("An unexpected error:", exc_info=error)
    app.push(home(app))
    app.push(Dialogue(app, "That had to stop", _in_words(error)))


def _in_words(error: Exception) -> str:
    if isinstance(error, MindpilotError):
        return str(error)
    return f"Something unexpected went wrong ({type(error).__name__}: {error}). What was recorded is kept."
