"""The error that is shown to the user, helpers for wording it, and its rewording for a screen."""

import difflib
import importlib
import re
from collections.abc import Iterable
from types import ModuleType
from typing import NamedTuple

from engine.messages import Button, Cause, Message, Remedy


class MindpilotError(Exception):
    """Bad input or a fault in the set-up. It takes a cause and a remedy as `Message` does, or a whole message.

    `str(error)` is the terminal's one sentence, and `explain(error)` is what a screen shows.
    """

    def __init__(self, cause: Message | Cause | str = "", remedy: Remedy | str = "") -> None:
        if isinstance(cause, Message):
            self.message = cause
        else:
            self.message = Message(cause if isinstance(cause, Cause) else str(cause), remedy)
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
    reworded = _explain_text(f"{message.cause.screen} {message.remedy.screen}".strip())
    return Explanation(reworded.words, message.remedy.button or reworded.remedy)


class _Rewording(NamedTuple):
    """What a flag is called in a cause, and what is said in place of a remedy that uses it."""

    noun: str
    advice: str = ""
    remedy: Button | None = None


_TRAIN = _Rewording("training", "choose a protocol under Train", "train")
_REWORDINGS = {
    "--channels": _Rewording("the list of electrodes", "name its electrodes under Headset", "electrodes"),
    "--rate": _Rewording("the rate that was given", "check its rate under Headset", "details"),
    "--unit": _Rewording("the unit that was given", "check its unit under Headset", "details"),
    "--baud": _Rewording("the baud", "check its baud under Headset", "details"),
    "--source-option": _Rewording("the headset's options", "check its other settings under Headset", "details"),
    "--source": _Rewording("the headset", "choose another under Headset", "headset"),
    "--at": _Rewording("the list of sites", "choose other sites for the protocol under Train", "train"),
    "--map": _Rewording("the map of classes to actions"),
    "--force-reinstall": _Rewording("a fresh installation", "install that library again"),
    "--model": _TRAIN._replace(noun="the model"),
    "--classes": _TRAIN._replace(noun="the list of tasks"),
    "python -m nidaqmx": _Rewording("NI's installer", "install it from ni.com"),
    "mindpilot session": _TRAIN,
    "mindpilot train": _TRAIN,
}
# Any flag, or one of those commands, as a word of its own: not in quotes, and no part of a path.
_TERMINAL = re.compile(rf"(?<![^\s(])(?:--[a-z][a-z-]*[a-z]|{'|'.join(_REWORDINGS)})(?![\w/\\-]|\.\w)")


def _explain_text(trouble: str) -> Explanation:
    """An error or a warning as a screen may show it, with no flag or command in it.

    The cause stays. A remedy that needs a terminal gives way to the window's own, or is left out if there is none.
    """
    remedies: list[Button | None] = []
    words = " ".join(_reworded(sentence, remedies) for sentence in re.split(r"(?<=\.) (?=[A-Z])", str(trouble)))
    return Explanation(words, next(filter(None, remedies), "connect" if "connect it again" in words else None))


def _rewording(flag: str) -> _Rewording:
    return _REWORDINGS.get(flag) or _Rewording(f"the {flag[2:].replace('-', ' ')} setting")


def _reworded(sentence: str, remedies: list[Button | None]) -> str:
    if not (flags := _TERMINAL.findall(sentence)):
        return sentence
    remedies += [_rewording(flag).remedy for flag in flags]
    bare = re.sub(r" \([^()]*\)", lambda aside: "" if _TERMINAL.search(aside[0]) else aside[0], sentence.rstrip("."))
    cause, *clauses = re.split(r"; |, so (?=give |name |add |use |check )", bare)
    kept = [", or ".join(dict.fromkeys(filter(None, map(_advice, clause.split(", or "))))) for clause in clauses]
    reworded = _TERMINAL.sub(lambda flag: _rewording(flag[0]).noun, cause)
    if _TERMINAL.match(cause):
        reworded = reworded[0].upper() + reworded[1:]
    return "; ".join(filter(None, [reworded, *kept])) + "."


def _advice(remedy: str) -> str:
    """One remedy for a screen. A condition, and the settings that it gives as examples, are kept."""
    if not (flags := _TERMINAL.findall(remedy)):
        return remedy
    advice = next(filter(None, (_rewording(flag).advice for flag in flags)), "")
    examples = re.findall(r"\w+=[^\s,]*", remedy) if "--source-option" in flags else []
    condition = re.search(r" if (?:that|you) [a-z ]+$", remedy)
    return advice and advice + f" ({', '.join(examples)})" * bool(examples) + (condition[0] if condition else "")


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
            f"{module} is not installed.", f'Run pip install ".[{extra}]" in the mindpilot folder to add it.'
        ) from error
