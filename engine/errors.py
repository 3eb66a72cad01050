"""The error that is shown to the user, its words for a screen, and helpers for wording it."""

import difflib
import importlib
from collections.abc import Iterable
from types import ModuleType
from typing import NamedTuple

from engine.messages import Button, Cause, Message, Remedy


class MindpilotError(Exception):
    """Bad input or a fault in the set-up. It takes a cause and a remedy as `Message` does, or a whole message.

    `str(error)` is the terminal's one sentence, and `explain(error)` is what a screen shows.
    """

    def __init__(self, *parts: object) -> None:
        match parts:
            case [Message() as message]:
                self.message = message
            case [Cause() | str() as cause]:
                self.message = Message(cause)
            case [Cause() | str() as cause, Remedy() | str() as remedy]:
                self.message = Message(cause, remedy)
            case _:  # whatever another program would give any exception
                super().__init__(*parts)
                self.message = Message(str(self))
                return
        super().__init__(str(self.message))


class Explanation(NamedTuple):
    """A message in a player's words, and the button that should be offered for its remedy."""

    words: str
    remedy: Button | None = None


def message_of(trouble: object) -> Message:
    """An error's message. Anything that has none, such as a library's error, is a cause with no remedy."""
    if isinstance(trouble, MindpilotError):
        return trouble.message
    return trouble if isinstance(trouble, Message) else Message(str(trouble))


def explain(trouble: object) -> Explanation:
    """An error or a message as a screen shows it. Anything else is shown as its text."""
    message = message_of(trouble)
    return Explanation(f"{message.cause.screen} {message.remedy.screen}".strip(), message.remedy.button)


def listing(words: Iterable[object], most: int = 12) -> str:
    """Words joined by commas, cut short so that a message stays readable."""
    shown = [str(word) for word in words]
    more = f" and {len(shown) - most} more" if len(shown) > most else ""
    return ", ".join(shown[:most]) + more


def printable(text: str, stand_in: str = " ") -> str:
    """A user's text on one line, with nothing in it that could steer a terminal or upset a font."""
    return "".join(letter if letter.isprintable() else stand_in for letter in text)


def suggest(word: str, valid: Iterable[str]) -> str:
    """The remedy for an unknown word: the nearest valid one, or else all of them."""
    choices = list(valid)
    by_lower = {choice.lower(): choice for choice in choices}
    nearest = difflib.get_close_matches(word.lower(), by_lower, n=1)
    if nearest:
        return f"Use '{by_lower[nearest[0]]}' if that is what you meant."
    return f"Use one of {listing(choices, 24)}."


def import_extra(module: str, extra: str) -> ModuleType:
    """Import a library that comes with an extra, or say how to get it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise MindpilotError(
            f"{module} is not installed.", f'Run pip install ".[{extra}]" in the mindpilot folder to add it.'
        ) from error
