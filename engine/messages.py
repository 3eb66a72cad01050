"""A message as a value: a cause and a remedy, each in whole sentences for the terminal and for a screen."""

from dataclasses import dataclass
from typing import Literal

Button = Literal["electrodes", "details", "headset", "connect", "train"]
"""What a screen can offer: to name the electrodes, edit the headset's details, choose one, connect again, or train."""


@dataclass(frozen=True)
class Cause:
    """What is wrong. Only the terminal's words may name a flag or a command."""

    terminal: str
    screen: str


@dataclass(frozen=True)
class Remedy:
    """What to do about it, and the button that does it. One that needs a terminal has no words for a screen."""

    terminal: str
    screen: str = ""
    button: Button | None = None

    @classmethod
    def everywhere(cls, sentence: str, button: Button) -> "Remedy":
        """One that has a button, and reads the same in the terminal and on a screen."""
        return cls(sentence, sentence, button)


@dataclass(frozen=True, init=False)
class Message:
    """A cause and its remedy, to raise as a `MindpilotError` or to log as a warning.

    Either may be a plain sentence, which is then the same everywhere. `str` gives the terminal's wording, in which a
    semicolon parts the two: Message("It is empty.", "Copy it again.") is "It is empty; copy it again."
    """

    cause: Cause
    remedy: Remedy

    def __init__(self, cause: Cause | str, remedy: Remedy | str = "") -> None:
        object.__setattr__(self, "cause", Cause(cause, cause) if isinstance(cause, str) else cause)
        object.__setattr__(self, "remedy", Remedy(remedy, remedy) if isinstance(remedy, str) else remedy)

    def __str__(self) -> str:
        if not self.remedy.terminal:
            return self.cause.terminal
        return f"{self.cause.terminal.removesuffix('.')}; {uncapitalised(self.remedy.terminal)}"

    def after(self, sentence: str) -> "Message":
        """The same message behind a sentence that says what came of it, such as 'The note was not kept.'"""
        return Message(Cause(f"{sentence} {self.cause.terminal}", f"{sentence} {self.cause.screen}"), self.remedy)

    def about(self, place: object) -> "Message":
        """The same message behind the file or the setting that it concerns, and a colon."""
        return Message(Cause(f"{place}: {self.cause.terminal}", f"{place}: {self.cause.screen}"), self.remedy)


def uncapitalised(sentence: str) -> str:
    """A sentence as the terminal prints it after a colon or a semicolon."""
    return sentence[:1].lower() + sentence[1:]


def as_clause(words: Message | str) -> str:
    """A sentence as the terminal's tables and the JSON give it, with no capital and no full stop."""
    return uncapitalised(str(words)).removesuffix(".")
