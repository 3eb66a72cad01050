"""The summary of a stored session, of any kind and however it ended, for progress, reports and exports."""

import logging
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import datetime
from functools import cached_property
from typing import Any

import numpy as np

from engine.decoding.band import Band
from engine.dsp.envelope import MEMORY_S
from engine.errors import MindpilotError
from engine.formats.recording import Recording
from engine.messages import Message
from engine.runtime.decision import Decision
from engine.signals import GAP_LABEL, Event
from engine.sources.base import Kind
from engine.store.changes import CHANGES, is_change
from engine.store.sessions import Session
from engine.store.study_register import StudyRegister
from engine.training.trials import ScoredBlock, band_amplitudes, score_block

log = logging.getLogger(__name__)

_KEPT_NOTES = CHANGES | {"block", "trained", "round", "result"}  # the others are many
_DAMAGE = (KeyError, TypeError, ValueError, AttributeError, IndexError)


class SessionSummary:
    """The facts and figures of one stored session. The header is read at once, and the rest when it is asked for.

    band: what it trained and where, if that was a band.
    hidden: it belongs to a study that is still blind, so it gives no result and no feedback.
    arm: once revealed, its `name`, its `feedback` in words, and whether that was a `sham`.
    """

    def __init__(self, session: Session) -> None:
        self.session = session
        self.header = header = session.header
        self.kind: Kind = header["source"]["kind"]
        self.started = datetime.fromisoformat(header["started"])
        self.settings: dict[str, Any] = header.get("settings") or {}
        self.is_game = "game" in header
        self.activity: str = header.get("protocol") or header.get("game") or "recording"
        self.title: str = self.settings.get("title") or self.activity.capitalize()
        self.band = _band_of(header)
        self.register = StudyRegister(header["study"]["name"]) if header.get("study") else None
        self.arm = self.register.revealed.get(header["study"]["person"]) if self.register else None
        self.hidden = self.register is not None and self.arm is None
        self.sham = bool(self.arm and self.arm["sham"])

    @property
    def number(self) -> int:
        """Its place in the profile, or 0 if its folder has been renamed."""
        digits = self.session.folder.name.partition("_")[0]
        return int(digits) if digits.isdecimal() else 0

    @property
    def ending(self) -> str:
        if not self.header.get("closed"):
            return "cut off"
        return "completed" if self.header.get("completed", self.is_game) else "stopped early"

    @property
    def seconds(self) -> float:
        if "seconds" in self.header:
            return self.header["seconds"]
        return self.recording.seconds if self.recording else 0.0

    @cached_property
    def recording(self) -> Recording | None:
        try:
            return self.session.recording() if self.header.get("seconds") != 0 else None
        except MindpilotError as error:
            log.warning(error)
            return None

    def notes(self, kind: str) -> list[dict[str, Any]]:
        return [] if self.hidden else [note for note in self._notes if note["kind"] == kind]

    @property
    def changes(self) -> list[dict[str, Any]]:
        """The trainer's changes and notes. They are the same in every arm of a study, so they are never hidden."""
        return sorted(filter(is_change, self._notes), key=lambda note: note["t"])

    def decisions(self) -> list[Decision]:
        """Not kept, because there are many. While hidden they say only when the signal was blocked."""
        decisions = self.session.decisions()
        return [Decision(each.t, blocked=each.blocked) for each in decisions] if self.hidden else decisions

    def feedback(self) -> list[tuple[float, float]]:
        """The time and the value, from 0 to 1, of what was shown."""
        notes = [] if self.hidden else self.session.notes()
        shown = [(note["t"], note["value"]) for note in notes if note["kind"] == "feedback"]
        if self.is_game and not shown:  # it has no gauge of its own, and was steered by the decisions
            return [(each.t, each.level) for each in self.decisions() if each.probs]
        return shown

    @property
    def rounds(self) -> list[dict[str, Any]]:
        return self.notes("result")

    @property
    def assisted_s(self) -> float:
        """A round that was cut off counts to the end of the recording."""
        seconds = sum(each["played_s"] for each in self.rounds if each["assistance"])
        begun = self.notes("round")
        if begun and begun[-1]["assistance"] and not self.header.get("closed"):
            seconds += 0 if self.rounds and self.rounds[-1]["t"] > begun[-1]["t"] else self.seconds - begun[-1]["t"]
        return seconds

    @property
    def marks(self) -> list[str]:
        """The ways in which it was not a live person's unaided, completed play."""
        marks = {
            self.kind: self.kind != "live",
            "autopilot": self.header.get("autopilot"),
            "assisted": self.assisted_s,
            "sham": self.sham,
            "blind": self.hidden,
            self.ending: self.ending != "completed",
        }
        return [mark for mark, applies in marks.items() if applies]

    @property
    def skill(self) -> dict[str, Any] | None:
        """`Skill.summary` of the model that it trained; for a game, of its last laps. A sham does not affect it."""
        found = [skill for note in self.notes("trained") if (skill := note.get("skill") or note["held_out"])]
        return found[-1] if found and found[-1]["trials"] else None

    @property
    def results(self) -> dict[str, Any]:
        """What a protocol's session found, as `session --json` gave it."""
        return {} if self.hidden else self.header.get("results") or {}

    @property
    def classes(self) -> list[str]:
        return next((note["classes"] for note in self.notes("round")), self.header.get("classes") or [])

    @property
    def blocked_s(self) -> dict[str, float]:
        """The time without a reading, by its cause."""
        return self._digest[1]

    @property
    def blocks(self) -> list[ScoredBlock]:
        return self._digest[0]

    def readings(self) -> dict[str, Counter[str]]:
        """For each task that was asked, how often each class was shown."""
        tasks: dict[str, Counter[str]] = {}
        for block in self.blocks:
            if block.states:
                tasks.setdefault(block.event.label, Counter()).update(block.states)
        return tasks

    def amplitudes(self) -> dict[str, float | None]:
        """Of the trained band: at rest `before`, `during` training, and at rest `after` it."""
        return band_amplitudes(self.blocks)

    @cached_property
    def _notes(self) -> list[dict[str, Any]]:
        return [note for note in self.session.notes() if note["kind"] in _KEPT_NOTES]

    @cached_property
    def _block_notes(self) -> list[dict[str, Any]]:
        return [note for note in self._notes if note["kind"] == "block"]

    @cached_property
    def _digest(self) -> tuple[list[ScoredBlock], dict[str, float]]:
        decisions = self.decisions()
        times = np.array([decision.t for decision in decisions])
        blocked: dict[str, float] = {}
        for decision, elapsed in zip(decisions, np.diff(times, prepend=0).tolist(), strict=True):
            if decision.blocked:
                blocked[decision.blocked] = blocked.get(decision.blocked, 0.0) + elapsed
        events = self.recording.events if self.recording else ()
        cued = [each for each in events if each.label != GAP_LABEL and not each.label.startswith("marker:")]
        return [self._block(event, decisions) for event in cued], blocked

    def _block(self, event: Event, decisions: Sequence[Decision]) -> ScoredBlock:
        block = score_block(event, decisions, self._use_of(event))
        # A study logs no amplitude, and the baseline that gave an alpha peak logged that of the unmoved band.
        unlogged = block.amplitude is None or event.end <= self.header.get("band_since", 0) + 1e-6
        if self.band and unlogged and self.recording:
            return remeasured(block, self.band, self.recording, decisions)
        return block

    def _use_of(self, event: Event) -> str:
        """A block that was cut off has no note, and is taken to be like the last one with its label."""
        notes = [note for note in self._block_notes if note["label"] == event.label and note["t"] < event.onset + 0.05]
        return notes[-1]["use"] if notes else "play" if self.is_game else "unknown"


def remeasured(block: ScoredBlock, band: Band, recording: Recording, decisions: Sequence[Decision]) -> ScoredBlock:
    """The block with the amplitude of `band`, taken from the raw EEG at the moments that had a reading."""
    event = block.event
    read = [each.t for each in decisions if each.probs and event.onset + 1e-6 < each.t <= event.end + 1e-6]
    if not read:
        return block
    ends = np.minimum(np.round(np.multiply(read, recording.rate)).astype(int), recording.samples)
    start = max(0, ends[0] - round(MEMORY_S * recording.rate))
    picked = recording.read(start, ends[-1])[band.picks(recording.channels)]
    return replace(block, amplitude=band.mean_over(picked, recording.rate, ends - start))


def _band_of(header: dict[str, Any]) -> Band | None:
    """An older protocol's header has only the settings, and the electrodes that were really used."""
    if table := header.get("band"):
        return Band.from_table(table)
    table = (header.get("settings") or {}).get("band")
    return Band.from_table(table | {"at": header["electrodes"]}) if table else None


def summarise(sessions: Iterable[Session]) -> list[SessionSummary]:
    """The summary of each session. One that is damaged is reported and left out."""
    summaries = []
    for session in sessions:
        try:
            summary = SessionSummary(session)
            _ = summary.blocks, summary.marks, summary.skill
            summaries.append(summary)
        except MindpilotError as error:
            log.warning(error.message.after("A session is left out."))
        except _DAMAGE:
            log.warning(
                Message(f"The files in {session.folder} are damaged, so it is left out.", "Restore it from a backup.")
            )
    return summaries
