"""The record of what the robot read and was sent."""

import json
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from engine import clock
from engine.files import writing
from engine.runtime.decision import Decision

FORMAT_VERSION = 1


class Journal:
    """Writes JSON lines: everything to `path`, and the bare decisions to `decisions_path`."""

    def __init__(self, path: Path | None = None, decisions_path: Path | None = None) -> None:
        self._session: Callable[..., None] | None = None
        self._path = path
        self._decisions_path = decisions_path
        self._lock = threading.Lock()
        self._began = clock.now()
        self._files = {}
        for chosen in filter(None, (path, decisions_path)):
            with writing(chosen):
                self._files[chosen] = chosen.open("w", encoding="utf-8", buffering=1)
        self._entry("robot-log", format_version=FORMAT_VERSION)

    def share_with(self, note: Callable[..., None] | None) -> None:
        """Have a session's `note` get all but the decisions. Once replaced it gets no more, and may be closed."""
        with self._lock:
            self._session = note

    def note(self, kind: str, **fields: Any) -> None:
        self._entry(kind, **fields)
        with self._lock:
            if self._session:
                self._session(kind, **fields)

    def read(self, decision: Decision) -> None:
        if self._files:
            line = decision.to_json()
            self._write(self._decisions_path, line)
            self._entry("robot-decision", **json.loads(line))

    def close(self) -> None:
        for file in self._files.values():
            with suppress(OSError):  # a full disk has been reported already
                file.close()

    def _entry(self, kind: str, **fields: Any) -> None:
        self._write(self._path, json.dumps({"kind": kind, "clock": round(clock.now() - self._began, 3), **fields}))

    def _write(self, path: Path | None, line: str) -> None:
        if path:
            with self._lock, writing(path):
                self._files[path].write(line + "\n")
