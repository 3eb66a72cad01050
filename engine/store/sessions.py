"""A session is a folder: raw EEG and its events, the decisions, notes on what was shown, and a header."""

import json
import threading
from collections.abc import Iterator, Mapping
from contextlib import ExitStack
from datetime import datetime
from pathlib import Path
from typing import Any, Self

import numpy as np

from engine import __version__
from engine.errors import MindpilotError
from engine.files import read_text, reading, write_atomically, writing
from engine.formats import Recording, open_recording
from engine.runtime.decision import Decision
from engine.signals import GAP_LABEL, Event
from engine.sources.base import Chunk, Source
from engine.store.recorder import Recorder

FORMAT = "mindpilot-session"
VERSION = 1
HEADER, EEG, DECISIONS, NOTES = "session.json", "eeg.vhdr", "decisions.jsonl", "notes.jsonl"


class SessionWriter:
    """Any thread may call it. `header` adds to the header: the protocol, the settings, the seed."""

    def __init__(self, folder: Path, source: Source, header: Mapping[str, Any]) -> None:
        self.folder = folder
        self._lock = threading.Lock()
        self._closed = False
        self._header = {
            "format": FORMAT,
            "version": VERSION,
            "program": __version__,
            "started": datetime.now().astimezone().isoformat(timespec="seconds"),
            "source": {"kind": source.origin, "name": source.name, "rate": source.rate, "channels": source.channels},
        }
        with writing(folder):
            folder.mkdir(parents=True, exist_ok=True)
        if (folder / HEADER).exists():
            raise MindpilotError(f"{folder} already holds a session, which is left alone; choose another folder.")
        with ExitStack() as on_failure:
            self._recorder = recorder = on_failure.enter_context(Recorder(folder / EEG, source))
            recorder.writer.create(folder / DECISIONS)
            recorder.writer.create(folder / NOTES)
            self.update(**{**header, **self._header})
            on_failure.pop_all()
        self.begin_block, self.end_block = recorder.begin_block, recorder.end_block

    def tap(self, chunk: Chunk) -> None:
        """The source's own events are kept as moments under another name: only the session's blocks are classes."""
        theirs = [event for event in chunk.events if event.label != GAP_LABEL]
        self._recorder.tap(Chunk(chunk.samples, tuple(Event(e.onset, 0.0, f"marker:{e.label}") for e in theirs)))

    def log(self, decision: Decision) -> None:
        self._append(DECISIONS, decision.to_json())

    def note(self, kind: str, /, **fields: Any) -> None:
        """Log what else happened. Without a `t` of its own, a note is placed at the newest sample."""
        self._append(NOTES, json.dumps({"t": round(self._recorder.seconds, 6), **fields, "kind": kind}, default=_plain))

    def update(self, **fields: Any) -> None:
        with self._lock:
            self._header |= fields
            write_atomically(self.folder / HEADER, json.dumps(self._header, indent=1, default=_plain))

    def flush(self) -> None:
        """Wait until all that has come so far can be read through `Session`."""
        self._recorder.writer.flush()

    def close(self) -> None:
        if not self._closed:
            self._closed = True
            self._recorder.close()
            self.update(seconds=self._recorder.seconds, lost_samples=self._recorder.lost_samples, closed=True)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _append(self, name: str, line: str) -> None:
        self._recorder.writer.append(self.folder / name, f"{line}\n".encode())


class Session:
    """A session on disk: finished, killed, or still being written."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        path = folder / HEADER
        try:
            self.header: dict[str, Any] = json.loads(read_text(path, most_bytes=50_000_000))
            if self.header["version"] > VERSION:
                raise MindpilotError(f"{path} was written by a newer mindpilot; update this one.")
            self.kind: str = self.header["source"]["kind"]
        except (ValueError, KeyError, TypeError, RecursionError) as error:
            raise MindpilotError(f"{path} is damaged; restore it from a backup, or open {EEG} beside it.") from error

    def recording(self) -> Recording:
        return open_recording(self.folder / EEG)

    def decisions(self) -> list[Decision]:
        try:
            return [Decision(**fields) for fields in self._lines(DECISIONS)]
        except TypeError as error:
            raise MindpilotError(f"{self.folder / DECISIONS} holds no decisions; restore it from a backup.") from error

    def notes(self) -> list[dict[str, Any]]:
        return list(self._lines(NOTES))

    def _lines(self, name: str) -> Iterator[dict[str, Any]]:
        path = self.folder / name
        with reading(path), path.open("rb") as file:
            for number, line in enumerate(file, 1):
                try:
                    yield json.loads(line)
                except ValueError as error:
                    if line.endswith(b"\n") and line.strip():  # a crash may cut the last line short
                        raise MindpilotError(f"{path} is damaged at line {number}; delete that line.") from error


def _plain(value: object) -> object:
    return value.tolist() if isinstance(value, np.generic | np.ndarray) else str(value)
