"""The types that every reader returns: a file's contents, before the user's hints are applied."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from engine.messages import Cause, Message, Remedy
from engine.signals import MAX_CHANNELS, Array, Event

Role = Literal["eeg", "trigger", "status", "label", "other"]
"""A trigger's zero means no event, and a label's is a class. A status is a trigger port among an amplifier's flags."""

Read = Callable[[int, int, Sequence[int]], Array]
"""`read(start, stop, columns)` gives a new array of (columns, samples), each column in its own unit."""

MAX_COLUMNS = 2 * MAX_CHANNELS
MAX_EVENTS = 1_000_000
LARGEST_VALUE = 1e15  # past this a sample is damage, or the code of a word


SOURCE = "{source}"
"""Stands for the name of the file or the headset in an `Unreadable`, since a reader need not know it."""


class Unreadable(ValueError):
    """A file cannot be read. Its cause begins with `SOURCE`."""

    def __init__(self, cause: Cause | str, remedy: Remedy | str) -> None:
        super().__init__(cause, remedy)
        self._message = Message(cause, remedy)

    def __str__(self) -> str:
        return str(self.naming("It"))

    def naming(self, source: object) -> Message:
        terminal = self._message.cause.terminal.replace(SOURCE, str(source), 1)
        screen = self._message.cause.screen.replace(SOURCE, str(source), 1)
        return Message(Cause(terminal, screen), self._message.remedy)


@dataclass
class Column:
    """One signal of a file or a device: its name, its unit of voltage if known, and its role.

    is_guess: nothing that was stated settles the role, so the values may change it.
    label: what the file or device calls it, where that differs from `name`.
    count_uv: microvolts for one of its values, where those are a known converter's counts.
    step: the size of one stored count, where values were scaled from whole numbers.
    """

    name: str
    unit: str | None
    role: Role
    words: Mapping[float, str] = field(default_factory=dict)  # a column of text holds codes for these
    is_guess: bool = False
    label: str = ""
    count_uv: float | None = None
    step: float = 0.0


@dataclass
class Contents:
    """A file as its reader found it: every column, EEG or not, with samples that are read on demand.

    rate: in hertz, or None if the file does not say.
    warnings: what had to be assumed, each worded to follow "NAME: ".
    """

    format: str
    rate: float | None
    columns: list[Column]
    samples: int
    read: Read
    events: list[Event] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)
    doubts: dict[Literal["rate", "labels"], Message] = field(default_factory=dict)  # warnings that a hint ends
    gaps: Sequence[tuple[int, int]] = ()  # spans of samples that only stand in for lost ones


def check_count(count: float, what: str, most: int) -> int:
    """Return a size that a header claims, or refuse it before anything is allocated for it."""
    if not 1 <= count <= most:
        raise Unreadable(
            f"{SOURCE} claims {count:,} {what}, where 1 to {most:,} can be read.", "Export the recording again."
        )
    return int(count)


def one_line(error: Exception) -> str:
    """A library's error message, shortened to fit inside one of our sentences."""
    return " ".join(str(error).split())[:160].rstrip(".") or type(error).__name__


def decode(raw: bytes) -> str:
    """A text field of a binary file, which may be padded with spaces or zeros."""
    raw = raw.split(b"\0")[0]
    try:
        return raw.decode().strip()
    except UnicodeDecodeError:
        return raw.decode("latin-1").strip()
