"""Samples that lie in a file as records of one size, as in EDF, GDF, BrainVision and BCI2000.

They are read, not mapped: the mapped pages of a long file would pile up in resident memory.
docs/formats.md says why MNE does not read these formats for us.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from pathlib import Path

import numpy as np

from engine import remedies
from engine.files import reading
from engine.formats.contents import SOURCE, Column, Contents, Unreadable, check_count
from engine.messages import Message
from engine.signals import Array

INT24 = "V3"
_MAX_RECORD_BYTES = 2**28


@dataclass(frozen=True)
class Field:
    """One signal's share of a record. Its values are the stored numbers times `gain`, plus `offset`."""

    dtype: str
    count: int = 1
    gain: float = 1.0
    offset: float = 0.0

    @classmethod
    def ranged(cls, dtype: str, count: int, physical: Sequence[float], digital: Sequence[float]) -> "Field":
        if digital[0] == digital[1] or physical[0] == physical[1]:
            return cls(dtype, count)
        gain = (physical[1] - physical[0]) / (digital[1] - digital[0])
        return cls(dtype, count, gain, physical[0] - gain * digital[0])

    @property
    def size(self) -> int:
        return np.dtype(self.dtype).itemsize * self.count

    def values(self, raw: Array) -> Array:
        """From bytes shaped (records, size) to one row of values."""
        if self.dtype == INT24:
            wide = np.zeros((len(raw) * self.count, 4), np.uint8)
            wide[:, 1:] = raw.reshape(-1, 3)
            stored = wide.view("<i4") >> 8
        else:
            stored = raw.view(self.dtype)
        with np.errstate(all="ignore"):
            return stored.astype(float).ravel() * self.gain + self.offset


@dataclass
class Records:
    """A reader of the fixed-size records in a file, which begin at `first_byte` and each hold `fields`."""

    path: Path
    first_byte: int
    fields: Sequence[Field]
    pace: int = 1  # samples that `read` gives for each record

    @cached_property
    def edges(self) -> list[int]:
        """Where each field begins in a record, and then the record's size."""
        edges = [0, *accumulate(field.size for field in self.fields)]
        check_count(edges[-1], "bytes in a record", _MAX_RECORD_BYTES)
        return edges

    def count(self, claimed: int | None, warnings: list[Message]) -> int:
        """How many whole records there are. A recorder that was killed leaves no claim."""
        present, spare = divmod(max(0, self.path.stat().st_size - self.first_byte), self.edges[-1])
        if claimed is None or claimed <= 0:
            if spare:
                warnings.append(Message("it is cut off in the middle of its last samples, which are left out."))
            return present
        if present < claimed:
            raise Unreadable(
                f"{SOURCE} is cut off, with only {present * self.pace:,} of the {claimed * self.pace:,} samples that "
                "its header claims.",
                "Copy or export it again.",
            )
        return claimed

    def raw(self, first: int, last: int) -> Array:
        """The bytes of the records from `first` up to `last`, shaped (records, size)."""
        size = self.edges[-1]
        with reading(self.path), self.path.open("rb") as file:
            file.seek(self.first_byte + first * size)
            content = file.read((last - first) * size)
            if len(content) < (last - first) * size:
                raise OSError(0, "it has shrunk since it was opened")
        return np.frombuffer(content, np.uint8).reshape(-1, size)

    def read(self, start: int, stop: int, columns: Sequence[int]) -> Array:
        first = start // self.pace
        raw = self.raw(first, -(-stop // self.pace))
        wanted = np.arange(start, stop) - first * self.pace
        out = np.empty((len(columns), stop - start))
        for row, column in enumerate(columns):
            field = self.fields[column]
            values = field.values(raw[:, self.edges[column] : self.edges[column + 1]])
            out[row] = values[wanted * field.count // self.pace]  # a slower signal holds its value
        return out

    def contents(self, format: str, columns: list[Column], seconds: float, claimed: int) -> Contents:
        """The `Contents` of records that last `seconds` and give each signal its own rate.

        The fastest EEG sets the pace.
        """
        counts = [(column.name, field.count) for column, field in zip(columns, self.fields, strict=True)]
        eeg = [count for count, column in zip(counts, columns, strict=True) if column.role == "eeg"] or counts
        self.pace = max(count for _, count in eeg)
        rate = self.pace / seconds if seconds > 0 else None
        warnings: list[Message] = []
        if slower := [name for name, count in eeg if count < self.pace]:
            warnings.append(
                Message(
                    f"its channels have mixed rates: {', '.join(slower)} are resampled to the fastest by "
                    "holding each value.",
                    remedies.electrodes("Choose channels of one rate with --channels."),
                )
            )
        return Contents(format, rate, columns, self.count(claimed, warnings) * self.pace, self.read, warnings=warnings)
