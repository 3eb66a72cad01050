"""Appending to files from a thread of their own, so that a slow disk holds up no decision."""

import os
import threading
from collections.abc import Callable
from pathlib import Path
from typing import BinaryIO

from engine.errors import MindpilotError
from engine.files import writing

PERIOD_S = 0.4
MOST_WAITING_BYTES = 128_000_000


class BackgroundWriter:
    """Appends bytes to files from its own thread.

    Any thread may append. A failed write, as on a full disk, is raised by the next call of `check` or `flush`.
    """

    def __init__(self, after_writing: Callable[[], None]) -> None:
        self.written: dict[Path, int] = {}
        self._after_writing = after_writing
        self._files: dict[Path, BinaryIO] = {}
        self._waiting: dict[Path, bytearray] = {}
        self._lock, self._disk = threading.Lock(), threading.Lock()
        self._due = threading.Event()
        self._closed = False
        self._error: MindpilotError | None = None
        self._thread = threading.Thread(target=self._run, name="writer", daemon=True)

    def create(self, path: Path) -> None:
        """Begin a file that must not exist yet."""
        with self._disk, writing(path):
            self._files[path], self.written[path] = path.open("xb", buffering=0), 0

    def start(self) -> None:
        self._thread.start()

    def append(self, path: Path, content: bytes) -> None:
        with self._lock:
            if self._closed or self._error:
                return
            waiting = self._waiting.setdefault(path, bytearray())
            waiting += content
            behind = len(waiting) > MOST_WAITING_BYTES
        if behind:
            self.flush()

    def hurry(self) -> None:
        """Write soon, without waiting for it."""
        self._due.set()

    def check(self) -> None:
        if self._error:
            raise self._error

    def flush(self) -> None:
        """Return once everything so far is in the files."""
        if not self._closed:
            self._write()
        self.check()

    def close(self) -> None:
        with self._lock:
            if self._closed:
                return
            self._closed = True
        self.hurry()
        if self._thread.is_alive():
            self._thread.join()
        self._write()
        for file in self._files.values():
            file.close()
        self.check()

    def _run(self) -> None:
        while not self._closed and not self._error:
            self._due.wait(PERIOD_S)
            self._due.clear()
            self._write()

    def _write(self) -> None:
        with self._disk:
            with self._lock:
                batch, self._waiting = self._waiting, {}
            if self._error:
                return
            try:
                for path, content in batch.items():
                    self._write_all(path, content)
                self._after_writing()
                for path in batch:
                    with writing(path):
                        os.fsync(self._files[path].fileno())
            except MindpilotError as error:
                self._error = error

    def _write_all(self, path: Path, content: bytearray) -> None:
        with writing(path):
            while content:
                count = self._files[path].write(content)
                self.written[path] += count
                del content[:count]
