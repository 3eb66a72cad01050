"""The robot's own view of a run: its lane of the decision queue, and whether that can be trusted."""

import math
from collections.abc import Mapping

from engine.artifacts.check import check_signal
from engine.decoding.skill import Skill
from engine.errors import MindpilotError
from engine.robot.actions import action_map
from engine.runtime.decision import Decision
from engine.runtime.decoder import Decoder
from engine.runtime.thread import DspThread

_LANE_CAPACITY = 16_384  # a sped-up replay must not outrun it while a write waits


def skill_of(decoder: Decoder) -> Skill:
    """A decoder that was not tested on its player, such as a band, has no trials."""
    return getattr(decoder, "skill", Skill())


def missing_proof(decoder: Decoder) -> str | None:
    """Why this decoder has not earned control of a robot, if it has not."""
    skill = skill_of(decoder)
    if skill.above_chance:
        return None
    if skill.shortfall:
        had, needed, things = skill.shortfall
        return f"the model's skill was tested on {had} {things}, and proof takes {needed}"
    return f"the model's skill is not above chance ({skill.correct} of {skill.trials} trials, p = {skill.p_value:.2f})"


def false_starts_in_words(decoder: Decoder) -> str:
    rate = skill_of(decoder).false_starts_per_min
    return "false starts not measured" if rate is None else f"{rate:.1f} false starts a minute"


class Feed:
    """One run's decisions as the robot reads them. Make it before the run's first decision.

    until: the stream time at which the run is over for the robot.
    misfit: why the map does not fit the decoder, if it does not.
    """

    def __init__(self, thread: DspThread, given: Mapping[str, str], until: float | None = None) -> None:
        self.over: str | None = None
        self.latest: Decision | None = None
        self.lane = thread.queue.lane(_LANE_CAPACITY)
        self._thread, self._given, self._until = thread, given, until or math.inf
        self.misfit: str | None = None
        self._adopt()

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
        if _usable(self.latest):
            return None
        return f"the signal is blocked ({self.latest.blocked})" if self.latest.blocked else "the signal check fails"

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
        self.latest = decisions[-1] if decisions else self.latest
        return decisions

    def swapped(self) -> bool:
        """Whether the decoder has changed since the last call. Ask after `take`, and before acting on its decisions."""
        if self._thread.pipeline.decoder is self.decoder:
            return False
        self._adopt()
        return True

    def action(self, decision: Decision) -> str:
        """What the robot is to do on this decision."""
        return self.actions.get(decision.command or "", "stop") if _usable(decision) else "stop"

    def _adopt(self) -> None:
        self.decoder = self._thread.pipeline.decoder
        try:
            self.actions, self.misfit = action_map(self.decoder.classes, self.decoder.rest, self._given), None
        except MindpilotError as error:
            self.actions, self.misfit = {}, str(error).rstrip(".")


def _usable(decision: Decision) -> bool:
    """Never lenient: a headset on the desk gives noise that no detector blocks."""
    return check_signal(decision.channels, decision.blocked).usable
