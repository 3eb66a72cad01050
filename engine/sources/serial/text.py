"""Lines of numbers, one sample a line, as an Arduino sketch prints them."""

import logging
import re

import numpy as np

from engine.errors import MindpilotError
from engine.signals import MAX_CHANNELS, Array

log = logging.getLogger(__name__)

_LINE_END = re.compile(rb"[\r\n]+")
_NUMERIC = re.compile(rb"(?:[-+0-9.e,; \t]|nan|inf)*")
_LONGEST_LINE = 32 * MAX_CHANNELS
_LINES_TO_SETTLE = 8
_LARGEST_COUNT = 2**53


class TextParser:
    """Parses lines of text, from bytes in any pieces, into rows of numbers. What is not a whole sample is skipped.

    channels: None until the lines have shown it, unless it was given.
    counted: whether each row begins with a sample counter; likewise.
    """

    def __init__(self, name: str, channels: int | None, counted: bool | None) -> None:
        self.channels, self.counted = channels, counted
        self.bytes_per_sample = 4.0 * (channels or 0)
        self._name = name
        self._width: int | None = None
        self._rest = b""
        self._held: list[list[float]] = []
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
        """The rows that these bytes complete, (samples, columns), with any counter first."""
        self._fresh = False
        *lines, rest = _LINE_END.split(self._rest + data)
        self._rest = rest if len(rest) <= _LONGEST_LINE else b"?"
        rows = []
        for line in lines:
            if (row := self._whole_row(line)) is None:
                continue
            if self._width is None:
                rows += self._settle(row, len(line) + 1)
            elif len(row) == self._width and (not self.counted or _is_count(row[0])):
                rows.append(row)
            else:
                self._skip(line)
        return np.array(rows, float).reshape(len(rows), self._width or 0)

    def _whole_row(self, line: bytes) -> list[float] | None:
        """A line's numbers, or None if it is to be skipped.

        A line that was cut can pass for a whole one, so the first after joining, or after boot text, is dropped.
        """
        line = line.removeprefix(b"\xef\xbb\xbf").strip(b" \t,;\0").lower().replace(b"ovf", b"nan")
        if not line:
            return None
        if len(line) > _LONGEST_LINE or not _NUMERIC.fullmatch(line):
            self._suspect = self._starting
            return None
        suspect, self._suspect, self._starting = self._suspect, False, False
        if suspect:
            return None
        if b";" in line or (b"\t" in line and b",\t" not in line):
            line = line.replace(b",", b".")
        try:
            return [float(field) for field in line.replace(b",", b" ").replace(b";", b" ").split()]
        except ValueError:
            self._skip(line)
            return None

    def _settle(self, row: list[float], length: int) -> list[list[float]]:
        """Hold rows back until they show the layout."""
        self._held = held = [*self._held, row] if self._held and len(self._held[0]) == len(row) else [row]
        plain = len(row) == self.channels and not self.counted
        if len(held) < (2 if plain else _LINES_TO_SETTLE):
            return []
        if self.counted is None:
            firsts = [numbers[0] for numbers in held]
            counts = all(map(_is_count, firsts)) and 2 * np.sum(np.diff(firsts) == 1) >= len(held)
            self.counted = bool(counts and len(row) > 1 and not plain)
        channels = len(row) - self.counted
        if channels != (self.channels or channels) or not channels:
            raise MindpilotError(
                f"{self._name} sends {channels} channels a line{' after its counter' * self.counted}, but --channels "
                f"names {self.channels or 'none'}; give one name for each."
            )
        self.channels, self._width, self.bytes_per_sample = channels, len(row), length
        return [numbers for numbers in held if not self.counted or _is_count(numbers[0])]

    def _skip(self, line: bytes) -> None:
        if not self._warned:
            self._warned = True
            log.warning("%s sent a damaged line (%.40s); such lines are skipped.", self._name, line.decode())


def _is_count(value: float) -> bool:
    return value.is_integer() and abs(value) < _LARGEST_COUNT
