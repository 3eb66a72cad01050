"""The format of a stored session, and its one reader.

A session is a folder: raw EEG with its cues, the decisions, notes on what was shown, and a header.
"""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from engine.errors import MindpilotError
from engine.files import read_text, reading
from engine.formats import Recording, open_recording
from engine.runtime.decision import Decision

FORMAT = "mindpilot-session"
VERSION = 2
HEADER, EEG, DECISIONS, NOTES = "session.json", "eeg.vhdr", "decisions.jsonl", "notes.jsonl"


class Session:
    """A session on disk: finished, killed, or still being written. One of an older format reads as a current one."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        path = folder / HEADER
        try:
            self.header: dict[str, Any] = json.loads(read_text(path, most_bytes=50_000_000))
            if self.header["version"] > VERSION:
                raise MindpilotError(f"{path} was written by a newer mindpilot.", "Update this one.")
            self.kind: str = self.header["source"]["kind"]
        except (ValueError, KeyError, TypeError, RecursionError) as error:
            raise MindpilotError(
                f"{path} is damaged.", f"Restore it from a backup, or open {EEG} beside it."
            ) from error

    def recording(self) -> Recording:
        return open_recording(self.folder / EEG)

    def decisions(self) -> list[Decision]:
        try:
            return [Decision(**fields) for fields in self._lines(DECISIONS)]
        except TypeError as error:
            raise MindpilotError(
                f"{self.folder / DECISIONS} holds no decisions.", "Restore it from a backup."
            ) from error

    def notes(self) -> list[dict[str, Any]]:
        notes = self._lines(NOTES)
        return list(map(self._from_format_1, notes) if self.header["version"] == 1 else notes)

    def _from_format_1(self, note: dict[str, Any]) -> dict[str, Any]:
        """A game wrote its feedback's value under `shown`, and had a note of its own for training."""
        match note:
            case {"kind": "feedback", "shown": int() | float() as value}:
                return note | {"shown": self.header.get("game"), "value": value}
            case {"kind": "training", "candidate": held_out, **rest}:
                return rest | {"kind": "trained", "held_out": held_out}
        return note

    def _lines(self, name: str) -> Iterator[dict[str, Any]]:
        path = self.folder / name
        with reading(path), path.open("rb") as file:
            for number, line in enumerate(file, 1):
                try:
                    yield json.loads(line)
                except ValueError as error:
                    if line.endswith(b"\n") and line.strip():  # a crash may cut the last line short
                        raise MindpilotError(f"{path} is damaged at line {number}.", "Delete that line.") from error
