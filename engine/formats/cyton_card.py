"""The text that an OpenBCI Cyton writes to its SD card, such as OBCI_01.TXT.

A row is a sample number and 8 or 16 channels in hexadecimal, now and then with three accelerometer values. A line
that begins with % is a note, and its figure follows on the next line. The file is allocated before it is written,
so zeros or whatever the card held before may follow the last row.
"""

import re
from collections import Counter
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

from engine import remedies
from engine.files import detect_encoding
from engine.formats.contents import SOURCE, Column, Contents, Unreadable
from engine.formats.row_buffer import RowBuffer
from engine.messages import Message
from engine.signals import Array

_ROW = re.compile(r"([0-9A-F]{2})((?:,[0-9A-F]{6}){8}(?:(?:,[0-9A-F]{6}){8})?)(?:,[0-9A-F]{4}){0,3},*", re.I)
_FIGURE = re.compile(r"([0-9A-F]{8})(,[0-9A-F]{8})?,*", re.I)
_FOOTER = "%total time"
_UNWRITTEN = re.compile("[\0\xff]{16}")
_RATE_HZ = 250.0  # with a Daisy too, which only the radio halves
_RATES_HZ = (250, 500, 1000, 2000, 4000, 8000, 16_000)
_MICROVOLTS = 4.5e6 / 24 / (2**23 - 1)  # for one count, at the usual gain of 24
_MAX_LINE = 4096
_BLOCK_ROWS = 10_000


def recognises(head: bytes) -> bool:
    lines = [line.strip() for line in head.decode(_encoding(head), "replace").splitlines()]
    rows = [line for line in lines if _ROW.fullmatch(line)]
    # Padded decimal numbers could look the same, but have no letters and no stamps.
    is_stamped = any(line.startswith(("%START AT", "%STOP AT")) for line in lines[:4])
    return is_stamped or (len(rows) > 2 and any(re.search("[A-F]", row, re.I) for row in rows))


def read(path: Path) -> Contents:
    card = _Card()
    for line in _lines(path):
        card.take(line)
    card.flush()
    if card.samples is None:
        raise Unreadable(
            f"{SOURCE} is from a Cyton's SD card but has no rows of samples.", "Record again, on a class 10 card."
        )
    columns = [Column("", "uV", "eeg") for _ in range(card.samples.width)]
    contents = Contents("Cyton SD card", card.rate or _RATE_HZ, columns, card.samples.rows, card.samples.read)
    contents.warnings.append(Message("it does not say its gain, so its microvolts are those of the usual gain of 24."))
    if not card.rate:
        contents.doubts["rate"] = Message(
            f"it does not say its rate, so that is taken as {_RATE_HZ:g} Hz.",
            remedies.guessed_rate("Give --rate if not."),
        )
    if card.parts > 1:
        contents.warnings.append(Message(f"its {card.parts} parts were recorded apart, and are joined end to end."))
    if card.skipped:
        contents.warnings.append(Message(f"{card.skipped:,} lines are cut off or damaged, and are skipped."))
    return contents


def _encoding(head: bytes) -> str:
    """Bytes as they are, unless an editor has saved the file again. The zeros that follow would pass for UTF-16."""
    encoding = detect_encoding(head[:4])
    return "latin-1" if encoding in ("utf-8", "cp1252") else encoding


def _lines(path: Path) -> Iterator[str]:
    """The lines up to the footer, or to the space that was never written."""
    with path.open("rb") as file:
        encoding = _encoding(file.read(4))
    with path.open(encoding=encoding, errors="replace") as text:
        for line in iter(partial(text.readline, _MAX_LINE), ""):
            written, *beyond = (part.strip() for part in _UNWRITTEN.split(line, 1))
            if written.lower().startswith(_FOOTER):
                return
            if written:
                yield written
            if beyond:
                return


class _Card:
    """Gathers a card's lines into samples. A number that the counter skips becomes a lost sample.

    rate: in hertz, once the stamps around a part have shown it.
    """

    def __init__(self) -> None:
        self.samples: RowBuffer | None = None
        self.rate: float | None = None
        self.parts = self.skipped = 0
        self._rows: list[str | None] = []
        self._note = ""
        self._number: int | None = None
        self._started_ms: int | None = None
        self._in_part = 0

    def take(self, line: str) -> None:
        if row := _ROW.fullmatch(line):
            self._row(int(row[1], 16), row[2])
        elif line.startswith("%"):
            self._note = line.upper()
        elif figure := _FIGURE.fullmatch(line):
            self._stamp(int(figure[1], 16))
        else:
            self.skipped += 1

    def flush(self) -> None:
        if not (widths := Counter(row.count(",") for row in self._rows if row)):
            return
        self.samples = self.samples or RowBuffer(widths.most_common(1)[0][0])
        whole = [row if row and row.count(",") == self.samples.width else "" for row in self._rows]
        block = np.full((len(whole), self.samples.width), np.nan)
        block[np.array(list(map(bool, whole)))] = _counts("".join(whole)).reshape(-1, block.shape[1]) * _MICROVOLTS
        self.samples.append(block)
        self._rows = []

    def _row(self, number: int, cells: str) -> None:
        self.parts += self._number is None
        missing = 0 if self._number is None else (number - self._number - 1) % 256
        missing = missing if missing < 128 else 0  # the counter stood still or began again
        self._rows += [None] * missing + [cells]
        self._number, self._in_part = number, self._in_part + missing + 1
        if len(self._rows) >= _BLOCK_ROWS:
            self.flush()

    def _stamp(self, milliseconds: int) -> None:
        if self._note.startswith("%STOP AT") and self._started_ms is not None and milliseconds > self._started_ms:
            measured = 1000 * self._in_part / (milliseconds - self._started_ms)
            self.rate = next((float(rate) for rate in _RATES_HZ if abs(measured / rate - 1) < 0.05), self.rate)
        if self._note.startswith(("%START AT", "%STOP AT")):
            self._started_ms = milliseconds if self._note.startswith("%START") else None
            self._number, self._in_part = None, 0
        self._note = ""


def _counts(cells: str) -> Array:
    """Signed 24-bit numbers from their hexadecimal digits."""
    digits = np.frombuffer(bytes.fromhex(cells.replace(",", "")), np.uint8).reshape(-1, 3)
    return np.pad(digits, ((0, 0), (0, 1))).view(">i4") >> 8
