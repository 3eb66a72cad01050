"""Feedback that may not be the person's own, behind a readout that looks the same in every arm."""

from bisect import bisect_right
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import replace

from engine.artifacts.verdict import Screened
from engine.errors import MindpilotError, listing
from engine.runtime.decision import Decision
from engine.runtime.readout import Reader, Readout
from engine.store.sessions import Session

Opener = Callable[[float, Sequence[str]], Reader]


class Masked(Readout):
    """The person's own readout says when there is a reading, so their artifacts show. A `sham` says what it reads.

    No arm gives an amplitude: beside the level, it would show whether the one follows the other.
    """

    def __init__(self, own: Readout, sham: Opener | None = None) -> None:
        self.classes, self.rest, self.pace, self.artifacts = own.classes, own.rest, own.pace, own.artifacts
        self._own, self._sham = own, sham if own.classes else None

    def picks(self, channels: Sequence[str]) -> list[int]:
        return self._own.picks(channels)

    def open(self, rate: float, channels: Sequence[str]) -> Reader:
        read_own = self._own.open(rate, channels)
        read_sham = self._sham and self._sham(rate, channels)
        shown: Decision | None = None

        def read(t: float, hop: Screened) -> Decision:
            nonlocal shown
            own = read_own(t, hop)
            other = read_sham(t, hop) if read_sham else own
            if own.probs:
                shown = other
                return Decision(t, other.probs, other.state, other.level, other.command)
            still = shown or own
            return Decision(t, None, still.state, still.level, None, own.blocked)

        return read


class Tape:
    """The readings that another session fed back, and where each of its blocks begins among them."""

    def __init__(self, session: Session, tasks: Sequence[str]) -> None:
        self.readings = [decision for decision in session.decisions() if decision.probs]
        self.starts: dict[str, list[int]] = {}
        times = [reading.t for reading in self.readings]
        for note in session.notes():
            if note["kind"] == "block" and note["feedback"] != "none" and note["clean_s"]:
                self.starts.setdefault(note["label"], []).append(bisect_right(times, note["t"]))
        if not self.readings or set(self.starts) != set(tasks):
            raise MindpilotError(
                f"{session.folder} does not hold feedback for exactly {listing(tasks)}; name a session that does."
            )


class Playback:
    """Plays a tape, and at each cue goes to its next block of that task: the sham follows the cues as its donor did."""

    def __init__(self, tape: Tape) -> None:
        self._tape = tape
        self._blocks = {label: deque(starts) for label, starts in tape.starts.items()}
        self._jumps: deque[tuple[float, int]] = deque()
        self._place = 0

    def cue(self, label: str | None, at: float) -> None:
        """Any thread may call this, ahead of the stream time `at`."""
        if blocks := self._blocks.get(label or ""):
            self._jumps.append((at, blocks[0]))
            blocks.rotate(-1)

    def open(self, rate: float, channels: Sequence[str]) -> Reader:
        return self._read

    def _read(self, t: float, hop: Screened) -> Decision:
        while self._jumps and t > self._jumps[0][0]:
            self._place = self._jumps.popleft()[1]
        reading = self._tape.readings[self._place % len(self._tape.readings)]
        self._place += 1
        return replace(reading, t=t)
