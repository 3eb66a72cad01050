"""The one writer of a session, for protocols, games and the kiosk."""

import json
import math
import threading
from collections.abc import Mapping
from contextlib import ExitStack
from datetime import datetime
from pathlib import Path
from typing import Any, Self

import numpy as np

from engine import __version__
from engine.errors import MindpilotError
from engine.files import write_atomically, writing
from engine.runtime.band_target import BandTarget, Threshold
from engine.runtime.decision import Decision
from engine.signals import GAP_LABEL, Event
from engine.sources.base import Chunk, Source
from engine.statistics.skill import Skill
from engine.store.recorder import Recorder
from engine.store.sessions import DECISIONS, EEG, FORMAT, HEADER, NOTES, VERSION
from engine.training.trials import LiveScorer, ScoredBlock

_FEEDBACK_NOTES_PER_S = 8


class SessionWriter:
    """Writes a new session into `folder`. `header` adds to its header: the protocol or the game, and the seed.

    `tap` is for the DSP thread, and any thread may call `note`, `update` and `flush`. The rest is for the thread that
    reads the decisions, and takes its time from the last one that was logged.
    """

    def __init__(self, folder: Path, source: Source, header: Mapping[str, Any]) -> None:
        self.folder = folder
        self.changes: list[dict[str, Any]] = []
        self._lock = threading.Lock()
        self._closed = False
        self._scorer, self._block_feedback = LiveScorer(), "none"
        self._unit = "uv"
        self._latest, self._feedback_due = Decision(0.0), 0.0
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
            raise MindpilotError(f"{folder} already holds a session, which is left alone.", "Choose another folder.")
        with ExitStack() as on_failure:
            self._recorder = recorder = on_failure.enter_context(Recorder(folder / EEG, source))
            recorder.writer.create(folder / DECISIONS)
            recorder.writer.create(folder / NOTES)
            self.update(**{**header, **self._header})
            on_failure.pop_all()

    def tap(self, chunk: Chunk) -> None:
        """The source's own events are kept as moments under another name: only the session's blocks are classes."""
        theirs = [event for event in chunk.events if event.label != GAP_LABEL]
        self._recorder.tap(Chunk(chunk.samples, tuple(Event(e.onset, 0.0, f"marker:{e.label}") for e in theirs)))

    def log(self, decision: Decision) -> None:
        self._latest = decision
        self._scorer.read(decision)
        self._append(DECISIONS, decision.to_json())

    def begin_block(self, label: str, onset: float, use: str = "play", feedback: str = "none") -> None:
        """Open a cued block, closing any that is open. `feedback` names what is shown during it."""
        self.end_block(onset)
        self._scorer.begin(label, onset, use)
        self._block_feedback = feedback
        self._recorder.begin_block(label, onset)

    def end_block(self, at: float) -> ScoredBlock | None:
        """Close the open block, if there is one, and note and return its score."""
        if block := self._scorer.end(at):
            self._recorder.end_block(at)
            self.note(
                "block",
                t=block.event.onset,
                duration=block.event.duration,
                label=block.event.label,
                use=block.use,
                feedback=self._block_feedback,
                verdicts=block.verdicts if block.amplitude is None else [],
                clean_s=round(block.clean_s, 3),
                **{f"amplitude_{self._unit}": block.amplitude},
                rewarded=block.rewarded,
            )
        return block

    def cue(self, label: str | None, game: str) -> None:
        """What a game is asking for now. A block lasts for as long as that stays the same."""
        if label is None:
            self.end_block(self._latest.t)
        elif label != self._scorer.label:
            self.begin_block(label, self._latest.t, feedback=game)

    def note_feedback(self, shown: str, value: float, threshold: Threshold | None = None) -> None:
        """The feedback's name, and its value from 0 to 1. Call it at every decision: eight a second are kept."""
        decision = self._latest
        if decision.t >= self._feedback_due - 1e-9:
            self._feedback_due = (math.floor(decision.t * _FEEDBACK_NOTES_PER_S + 1e-6) + 1) / _FEEDBACK_NOTES_PER_S
            self.note_now(
                "feedback",
                shown=shown,
                value=round(value, 3),
                command=decision.command,
                blocked=decision.blocked,
                **{f"threshold_{self._unit}": threshold and threshold.microvolts and round(threshold.microvolts, 3)},
                held=bool(threshold and threshold.held),
            )

    def note_band(self, band: BandTarget) -> None:
        """The band that is trained. If its alpha peak was found only now, it applies to the whole session."""
        self._unit = band.unit
        self.update(band=band.to_table(), band_since=round(self._latest.t, 6))

    def note_training(self, held_out: Skill | None, **more: Any) -> None:
        """A model was trained, and has this skill; None if the training failed."""
        self.note_now("trained", held_out=held_out and held_out.summary(), **more)

    def note_change(self, kind: str, /, **fields: Any) -> None:
        """A trainer's change or note, by default at the time of the last decision. It may come after the end."""
        self.changes.append(change := {"t": round(self._latest.t, 6), **fields, "kind": kind})
        if not self._closed:
            self._append(NOTES, json.dumps(change))
            return
        with writing(self.folder / NOTES), (self.folder / NOTES).open("ab") as notes:
            notes.write(f"{json.dumps(change)}\n".encode())

    def note_now(self, kind: str, /, **fields: Any) -> None:
        """A note at the time of the last decision."""
        self.note(kind, t=round(self._latest.t, 6), **fields)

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


def _plain(value: object) -> object:
    return value.tolist() if isinstance(value, np.generic | np.ndarray) else str(value)
