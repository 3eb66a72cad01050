"""The error that is shown to the user, and helpers for wording it."""

import difflib
import importlib
from collections.abc import Iterable
from types import ModuleType


class MindpilotError(Exception):
    """Bad input or a fault in the set-up. The message is one sentence: the cause, then the remedy."""


def listing(words: Iterable[object], most: int = 12) -> str:
    """Words joined by commas, cut short so that a message stays readable."""
    shown = [str(word) for word in words]
    more = f" and {len(shown) - most} more" if len(shown) > most else ""
    return ", ".join(shown[:most]) + more


def printable(text: str, stand_in: str = " ") -> str:
    """A user's text on one line, with nothing in it that could steer a terminal or upset a font."""
    return "".join(letter if letter.isprintable() else stand_in for letter in text)


def suggestion(word: str, valid: Iterable[str]) -> str:
    """The remedy for an unknown word: the nearest valid one, or else all of them."""
    choices = list(valid)
    by_lower = {choice.lower(): choice for choice in choices}
    nearest = difflib.get_close_matches(word.lower(), by_lower, n=1)
    return (
        f"use '{by_lower[nearest[0]]}' if that is what you meant" if nearest else f"use one of {listing(choices, 24)}"
    )


def import_extra(module: str, extra: str) -> ModuleType:
    """Import a library that comes with an extra, or say how to get it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise MindpilotError(
            f'{module} is not installed; run pip install ".[{extra}]" in the mindpilot folder to add it.'
        ) from error
