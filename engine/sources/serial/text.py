"""Lines of numbers, one sample a line, as an Arduino sketch prints them: `1.2,3.4` or `Fp1:1.2,Fp2:3.4`."""

import logging
import re

import numpy as np

from engine.electrodes import position
from engine.errors import MindpilotError
from engine.messages import Cause, Message, Remedy
from engine.signals import MAX_CHANNELS, Array
from engine.sources.serial.parser import SerialParser

log = logging.getLogger(__name__)

_NUMERALS = b"-+0123456789.e,; \t"
_NOT_FINITE = re.compile(rb"nan|inf")
_LABELLED = re.compile(
    rb"([a-z_][\w .-]{0,31}?) ?[:=][ \t]*([-+0-9.]{1,24}(?:e[-+]?\d{1,3})?|nan|-?inf|ovf)(?:[,; \t]+|$)", re.I
)
_TO_SPACES = bytes.maketrans(b",;", b"  ")
_LONGEST_LINE = 32 * MAX_CHANNELS
_LINES_TO_SETTLE = 8
_LARGEST_COUNT = 2**53


Labels = tuple[str, ...]


class TextParser(SerialParser):
    """Parses lines of text into rows of numbers. What is not a whole sample is skipped.

    channels: how many the user has named, if they name them all. Lines with labels may have more.
    """

    def __init__(self, name: str, channels: int | None, counted: bool | None) -> None:
        self.channels, self.counted = channels, counted
        self.bytes_per_sample = 4.0 * (channels or 0)
        self._name = name
        self._width: int | None = None
        self._line_labels: Labels = ()
        self._rest = b""
        self._held: dict[Labels, list[list[float]]] = {}
        self._fresh = self._starting = self._suspect = True
        self._warned = False

    def pause(self, long: bool) -> None:
        """Note that nothing came.

        Right after opening, that shows no line to be under way; a long pause may be a reboot.
        """
        if self._fresh:
            self._suspect = False
        elif long:
            self._starting, self._suspect, self._rest = True, self._suspect or bool(self._rest), b""

    def feed(self, data: bytes) -> Array:
        self._fresh = False
        *lines, rest = (self._rest + data).replace(b"\r", b"\n").split(b"\n")
        self._rest = rest if len(rest) <= _LONGEST_LINE else b"?"
        rows = []
        for line in filter(None, lines):
            labels, row = self._whole_row(line)
            if not row:
                continue
            if self._width is None:
                rows += self._settle(labels, row, len(line) + 1)
            elif (labels, len(row)) == (self._line_labels, self._width) and (not self.counted or _is_count(row[0])):
                rows.append(row)
            elif bool(labels) == bool(self._line_labels):  # the other kind of line is a sketch's chatter
                self._skip(line)
        return np.array(rows, float).reshape(len(rows), self._width or 0)

    def renewed(self) -> "TextParser":
        return TextParser(self._name, self.channels, self.counted)

    def _whole_row(self, line: bytes) -> tuple[Labels, list[float]]:
        """A line's labels and numbers; no numbers if it is to be skipped.

        Bare numbers that were cut can pass for whole, so their first line after joining or boot text is dropped.
        """
        if not (written := line.removeprefix(b"\xef\xbb\xbf").strip(b" \t,;\0")):
            return (), []
        line = written.lower().replace(b"ovf", b"nan")
        if len(line) > _LONGEST_LINE or not _is_numeric(line):
            self._suspect = self._starting
            return _labelled(written) if len(line) <= _LONGEST_LINE else ((), [])
        suspect, self._suspect, self._starting = self._suspect, False, False
        if suspect:
            return (), []
        if b";" in line or (b"\t" in line and b",\t" not in line):
            line = line.replace(b",", b".")
        try:
            return (), list(map(float, line.translate(_TO_SPACES).split()))
        except ValueError:
            self._skip(line)
            return (), []

    def _settle(self, labels: Labels, row: list[float], length: int) -> list[list[float]]:
        """Hold rows back until they show the layout."""
        if len(labels) == 1 < (self.channels or 0):  # such as a countdown at the start
            return []
        held = self._held.get(labels, [])
        held = [*held, row] if held and len(held[0]) == len(row) else [row]
        self._held = {(): self._held.get((), []), labels: held}  # chatter does not interrupt bare numbers
        plain = len(row) == self.channels and not self.counted
        if len(held) < (2 if plain else _LINES_TO_SETTLE):
            return []
        if self.counted is None:
            firsts = [numbers[0] for numbers in held]
            counts = all(map(_is_count, firsts)) and 2 * np.sum(np.diff(firsts) == 1) >= len(held)
            is_electrode = bool(labels) and position(labels[0]) is not None
            self.counted = bool(counts and len(row) > 1 and not plain and not is_electrode)
        channels = len(row) - self.counted
        if (not labels and channels != (self.channels or channels)) or not channels:
            raise MindpilotError(_misfit(self._name, channels, self.channels, self.counted))
        self.channels, self._width, self.bytes_per_sample = channels, len(row), length
        self._line_labels, self.labels = labels, labels[self.counted :]
        return [numbers for numbers in held if not self.counted or _is_count(numbers[0])]

    def _skip(self, line: bytes) -> None:
        if not self._warned:
            self._warned = True
            log.warning(
                "%s sent a damaged line (%.40s); such lines are skipped.", self._name, line.decode(errors="replace")
            )


def _is_numeric(line: bytes) -> bool:
    """A regular expression over the whole line would cost a fast board as much as decoding it."""
    return not line.translate(None, _NUMERALS) or not _NOT_FINITE.sub(b"", line).translate(None, _NUMERALS)


def _labelled(line: bytes) -> tuple[Labels, list[float]]:
    """The labels and numbers of a line for Arduino's plotter; neither if it is some other text."""
    labels, numbers, place = [], [], 0
    while place < len(line):
        if not (field := _LABELLED.match(line, place)):
            return (), []
        try:
            numbers.append(float(field[2].lower().replace(b"ovf", b"nan")))
        except ValueError:
            return (), []
        labels.append(field[1].decode())
        place = field.end()
    return tuple(labels), numbers


def _misfit(name: str, sent: int, named: int | None, has_counter: bool) -> Message:
    given = named or "none"
    if has_counter:
        cause = Cause(
            f"{name} sends {sent} channels a line after its counter, but --channels names {given}.",
            screen=f"{name} sends {sent} channels a line after its counter, but the list of electrodes names {given}.",
        )
    else:
        cause = Cause(
            f"{name} sends {sent} channels a line, but --channels names {given}.",
            screen=f"{name} sends {sent} channels a line, but the list of electrodes names {given}.",
        )
    remedy = Remedy.everywhere("Give one name for each, or choose among them, as in Ch1=Fp1.", "electrodes")
    return Message(cause, remedy)


def _is_count(value: float) -> bool:
    return value.is_integer() and abs(value) < _LARGEST_COUNT
