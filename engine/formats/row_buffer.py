"""Rows of numbers that had to be parsed once, kept in a temporary file when they are too many for memory."""

import tempfile
import threading
import weakref
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from engine.files import writing
from engine.signals import Array

_BYTES_IN_MEMORY = 32_000_000
_PIECE_VALUES = 1_000_000


class RowBuffer:
    """An append-only table of floats, `width` to a row, that moves from memory to a temporary file as it grows."""

    def __init__(self, width: int) -> None:
        self.width = width
        self.rows = 0
        self._file = tempfile.SpooledTemporaryFile(_BYTES_IN_MEMORY)  # noqa: SIM115
        self._lock = threading.Lock()
        weakref.finalize(self, self._file.close)

    def append(self, rows: Array) -> None:
        with self._lock, writing(Path(tempfile.gettempdir())):
            self._file.seek(self.rows * self.width * 8)
            self._file.write(rows.astype(float).tobytes())
        self.rows += len(rows)

    def read(self, start: int, stop: int, columns: Sequence[int]) -> Array:
        """These columns of the rows from `start` up to `stop`, shaped (columns, rows)."""
        parts = [piece.T[list(columns)] for piece in self.pieces(start, stop)]
        return np.hstack(parts) if parts else np.empty((len(columns), 0))

    def pieces(self, start: int, stop: int) -> Iterator[Array]:
        """The rows from `start` up to `stop`, in pieces shaped (rows, width)."""
        step = _PIECE_VALUES // self.width
        for first in range(start, stop, step):
            with self._lock:
                self._file.seek(first * self.width * 8)
                content = self._file.read(min(step, stop - first) * self.width * 8)
            yield np.frombuffer(content).reshape(-1, self.width)
