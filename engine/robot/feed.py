"""The robot's own view of a run: its lane of the decision queue, and whether that can be trusted."""

import math
from collections.abc import Mapping

from engine.artifacts.check import check_signal
from engine.errors import MindpilotError
from engine.robot.actions import action_map
from engine.robot.lateness import LATE_S, Lateness
from engine.robot.pilot import Pilot
from engine.robot.safety import FRESH_S
from engine.runtime.decision import Decision
from engine.runtime.decoder import Decoder
from engine.runtime.thread import DspThread

_LANE_CAPACITY = 16_384  # a sped-up replay must not outrun it while a write waits
_ORIGINS = {"live": "a live headset", "simulated": "the simulator", "replayed": "recorded EEG"}


def missing_proof(decoder: Decoder) -> str | None:
    """Why this decoder's stored test has not earned it control of a robot, if it has not."""
    skill = decoder.skill
    if skill.above_chance:
        return None
    if not skill.trials:
        return "control with this decoder has not been proven yet"
    if skill.shortfall:
        had, needed, things = skill.shortfall
        return f"the model's skill was tested on {had} {things}, and proof takes {needed}"
    return f"the model's skill is not above chance ({skill.correct} of {skill.trials} trials, p = {skill.p_value:.2f})"


class Feed:
    """One run's decisions as the robot reads them. Make it before the run's first decision.

    pilot: whose pointer, map and live proof count. A map alone stands for direct steering with it.
    until: the stream time at which the run is over for the robot.
    late_s: how far behind the link already was.
    misfit: why the map does not fit the decoder, if it does not.
    """

    def __init__(
        self, thread: DspThread, pilot: Pilot | Mapping[str, str], until: float | None = None, late_s: float = 0.0
    ) -> None:
        self.over: str | None = None
        self.latest: Decision | None = None
        self.lane = thread.queue.lane(_LANE_CAPACITY)
        self.pilot = pilot if isinstance(pilot, Pilot) else Pilot("direct", pilot)
        self.origin = thread.source.origin
        self._thread, self._until = thread, until or math.inf
        self._lateness = Lateness(late_s)
        self._void_move = self.pilot.pointed.move
        self.misfit: str | None = None
        self.adopt()

    @property
    def fault(self) -> str | None:
        if self.over:
            return self.over
        return "the signal was lost" if self._thread.lost else None

    @property
    def flaw(self) -> str | None:
        """Why the signal is not good enough to arm on, if it is not."""
        if self.latest is None or (self.latest.probs is None and not self.latest.blocked):
            return "the decoder is warming up"
        if self._late_s > LATE_S:
            return "the signal arrives late, because the headset's link is too slow or its rate is wrong"
        if _usable(self.latest):
            return None
        return f"the signal is blocked ({self.latest.blocked})" if self.latest.blocked else "the signal check fails"

    @property
    def no_proof(self) -> str | None:
        """Why the decoder has not earned control, by its stored test or a live one, if it has not."""
        return None if self.pilot.vouches_for(self.decoder) else missing_proof(self.decoder)

    @property
    def source_in_words(self) -> str:
        return _ORIGINS[self.origin]

    @property
    def false_starts_in_words(self) -> str:
        """What is known of moves that nobody asks for."""
        if self.pointing:
            unfitted = self.pilot.pointer is None or self.pilot.pointer.tuning.provisional
            return "steering by pointer" + ", which errs more until the live proof has fitted it" * unfitted
        if self.pilot.vouches_for(self.decoder) and (stray := self.pilot.stray) is not None:
            return f"it would have moved during {stray:.0%} of the proof's rest"
        rate = self.decoder.skill.false_starts_per_min
        return "false starts not measured" if rate is None else f"{rate:.1f} false starts a minute"

    def take(self, timeout: float) -> list[Decision]:
        ended = self.lane.ended
        try:
            decisions = self.lane.take(timeout)
        except BaseException:  # the run's owner gets the same error from its own lane, and reports it
            self.over = "the decoder failed"
            return []
        last = next((index for index, decision in enumerate(decisions) if decision.t >= self._until), None)
        if last is not None:
            del decisions[last + 1 :]
        if ended or last is not None:
            self.over = "the run ended"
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
        if (latest := self.latest) is None:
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
            self.actions, self.misfit = action_map(decoder.classes, decoder.rest, self.pilot.map_for(decoder)), None
        except MindpilotError as error:
            self.actions, self.misfit = {}, str(error).rstrip(".")

    @property
    def _late_s(self) -> float:
        """A source that keeps to its reader's pace is never late."""
        return 0.0 if self._thread.in_step else self._lateness.seconds


def _usable(decision: Decision) -> bool:
    """Never lenient: a headset on the desk gives noise that no detector blocks."""
    return check_signal(decision.channels, decision.blocked).usable
