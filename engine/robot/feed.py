"""The robot's own view of a run: its lane of the decision queue, and whether that can be trusted."""

import math

from engine.artifacts.check import check_signal
from engine.errors import MindpilotError
from engine.robot.lateness import LATE_S, Lateness
from engine.robot.reasons import BlockedSignal, Flaw, Misfit, MissingProof, Stop
from engine.robot.safety import FRESH_S
from engine.robot.steering.pilot import Pilot
from engine.runtime.decision import Decision
from engine.runtime.decoder import Decoder
from engine.runtime.thread import DspThread

_LANE_CAPACITY = 16_384  # a sped-up replay must not outrun it while a write waits


def missing_proof(decoder: Decoder) -> MissingProof | None:
    """None if this decoder's stored test has earned it control of a robot."""
    return None if decoder.skill.above_chance else MissingProof(decoder.skill)


class Feed:
    """One run's decisions as the robot reads them. Make it before the run's first decision.

    pilot: whose pointer, map and live proof count.
    until: the stream time at which the run is over for the robot.
    late_s: how far behind the link already was.
    over: why it will bring no more decisions, if it will not.
    misfit: why the map does not fit the decoder, if it does not.
    """

    def __init__(self, thread: DspThread, pilot: Pilot, until: float | None = None, late_s: float = 0.0) -> None:
        self.over: Stop | None = None
        self.latest: Decision | None = None
        self.lane = thread.queue.lane(_LANE_CAPACITY)
        self.pilot = pilot
        self.origin = thread.source.origin
        self._thread = thread
        self._until = until or math.inf
        self._lateness = Lateness(late_s)
        self._void_move = self.pilot.pointed.move
        self.misfit: Misfit | None = None
        self.adopt()

    @property
    def fault(self) -> Stop | None:
        """Why the run cannot drive a robot at all, if it cannot."""
        if self.over:
            return self.over
        return Stop.SIGNAL_LOST if self._thread.lost else None

    @property
    def flaw(self) -> Flaw | BlockedSignal | None:
        """Why the signal is not good enough to arm on, if it is not."""
        if self.latest is None or (self.latest.probs is None and not self.latest.blocked):
            return Flaw.WARMING_UP
        if self._late_s > LATE_S:
            return Flaw.LATE
        if _usable(self.latest):
            return None
        return BlockedSignal(self.latest.blocked) if self.latest.blocked else Flaw.CHECK_FAILS

    @property
    def proven_live(self) -> bool:
        """Whether this person has passed the live proof with this decoder."""
        return self.pilot.vouches_for(self.decoder)

    @property
    def no_proof(self) -> MissingProof | None:
        """None if the decoder has earned control, by its stored test or a live one."""
        return None if self.proven_live else missing_proof(self.decoder)

    @property
    def pointer_is_fitted(self) -> bool:
        """Whether there is a pointer, and it has been fitted to this person's effort."""
        pointer = self.pilot.pointer
        return pointer is not None and not pointer.tuning.provisional

    def take(self, timeout: float) -> list[Decision]:
        ended = self.lane.ended
        try:
            decisions = self.lane.take(timeout)
        except BaseException:  # the run's owner gets the same error from its own lane, and reports it
            self.over = Stop.DECODER_FAILED
            return []
        last = next((index for index, decision in enumerate(decisions) if decision.t >= self._until), None)
        if last is not None:
            del decisions[last + 1 :]
        if ended or last is not None:
            self.over = Stop.RUN_ENDED
        for decision in decisions:
            self._lateness.note(decision)
        self.latest = decisions[-1] if decisions else self.latest
        return decisions

    def swapped(self) -> bool:
        """Whether the decoder has changed since the last call. Ask after `take`, and before acting on its decisions."""
        if self._thread.pipeline.decoder is self.decoder:
            return False
        self.adopt()
        return True

    def action(self, decision: Decision) -> str:
        """What direct steering makes of this decision."""
        return self.actions.get(decision.command or "", "stop") if _usable(decision) else "stop"

    def wish(self, now: float, heeded: bool) -> tuple[str, float]:
        """What the brain asks of the robot, and since when that counts as fresh.

        heeded: the robot is armed for the brain, and listening. It never joins a pointer's move that is under way.
        """
        latest = self.latest
        if latest is None:
            return "stop", -math.inf
        at = latest.arrived - max(0.0, self._late_s - (LATE_S - FRESH_S))
        if not self.pointing:
            return self.action(latest), at
        pointed = self.pilot.pointed
        if not (heeded and _usable(latest) and now - min(at, pointed.arrived) <= FRESH_S):
            self._void_move = pointed.move
        return (pointed.action if pointed.move > self._void_move else "stop"), at

    def adopt(self) -> None:
        """Take up the decoder that is running, with the pilot's present steering and map."""
        self.decoder = decoder = self._thread.pipeline.decoder
        self.pointing = self.pilot.points_with(decoder)
        try:
            self.actions = self.pilot.actions_with(decoder)
            self.misfit = None
        except MindpilotError as error:
            self.actions = {}
            self.misfit = Misfit(error.message)

    @property
    def _late_s(self) -> float:
        """A source that keeps to its reader's pace is never late."""
        return 0.0 if self._thread.in_step else self._lateness.seconds


def _usable(decision: Decision) -> bool:
    """Never lenient: a headset on the desk gives noise that no detector blocks."""
    return check_signal(decision.channels, decision.blocked).usable
