"""Sham feedback, behind a decoder that looks the same in every arm."""

from bisect import bisect_right
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from itertools import cycle

from engine.artifacts.verdict import CleanHop
from engine.errors import MindpilotError, listing
from engine.runtime.decision import Decision
from engine.runtime.decoder import DecodeHop, Decoder
from engine.store.sessions import Session

Opener = Callable[[float, Sequence[str]], DecodeHop]
Tape = dict[str, list[list[Decision]]]
"""What another session fed back: for each task, the readings of each of its blocks."""


class Masked(Decoder):
    """A decoder that hides whether its feedback is the person's own or a sham.

    The person's own decoder says when there is a reading, so their artifacts show. A `sham` says what it reads.
    No arm gives an amplitude: beside the level, it would show whether the one follows the other.
    """

    def __init__(self, own: Decoder, sham: Opener | None = None) -> None:
        self.classes, self.rest, self.pace, self.artifacts = own.classes, own.rest, own.pace, own.artifacts
        self._own, self._sham = own, sham if own.classes else None

    def picks(self, channels: Sequence[str]) -> list[int]:
        return self._own.picks(channels)

    def open(self, rate: float, channels: Sequence[str]) -> DecodeHop:
        read_own = self._own.open(rate, channels)
        read_sham = self._sham and self._sham(rate, channels)
        shown: Decision | None = None

        def read(t: float, hop: CleanHop) -> Decision:
            nonlocal shown
            own = read_own(t, hop)
            other = read_sham(t, hop) if read_sham else own
            if own.probs:
                shown = other
                return Decision(t, other.probs, other.state, other.level, other.command)
            still = shown or own
            return Decision(t, None, still.state, still.level, None, own.blocked)

        return read


def tape_of(session: Session, tasks: Sequence[str]) -> Tape:
    readings = [decision for decision in session.decisions() if decision.probs]
    times = [reading.t for reading in readings]
    tape: Tape = {}
    for note in session.notes():
        if note["kind"] == "block" and note["feedback"] != "none":
            start, stop = (bisect_right(times, t) for t in (note["t"], note["t"] + note["duration"]))
            if start < stop:
                tape.setdefault(note["label"], []).append(readings[start:stop])
    if not tape or set(tape) != set(tasks):
        raise MindpilotError(
            f"{session.folder} does not hold feedback for exactly {listing(tasks)}.", "Name a session that does."
        )
    return tape


class Playback:
    """A sham that replays a donor session's decisions.

    At each cue it goes to the tape's next block of that task, so the sham follows the cues as its donor did.
    """

    def __init__(self, tape: Tape) -> None:
        self._blocks = {label: cycle(blocks) for label, blocks in tape.items()}
        self._playing = _to_and_fro(next(iter(tape.values()))[-1])
        self._coming: deque[tuple[float, Iterator[Decision]]] = deque()

    def cue(self, label: str | None, at: float) -> None:
        """Queue the next block of a task. The game's thread calls this, ahead of the stream time `at`."""
        if blocks := self._blocks.get(label or ""):
            self._coming.append((at, _to_and_fro(next(blocks))))

    def open(self, rate: float, channels: Sequence[str]) -> DecodeHop:
        return self._read

    def _read(self, t: float, hop: CleanHop) -> Decision:
        while self._coming and t > self._coming[0][0]:
            self._playing = self._coming.popleft()[1]
        return next(self._playing)


def _to_and_fro(readings: list[Decision]) -> Iterator[Decision]:
    """Loop over the readings, forwards and then backwards.

    The donor's artifacts are cut out, so a block can run short. Turning back makes no jump.
    """
    return cycle(readings + readings[-2:0:-1])
