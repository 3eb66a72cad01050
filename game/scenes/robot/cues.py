"""The command test's rules: cue an action, and see which one comes out first, and when."""

import math
import random
import statistics
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from typing import Any, Self

from engine.robot.steering.pointer import MOVES

REST_S = 3.0
ANSWER_S = 8.0
FEWEST_CUES = 10
_MOVE_ANSWER_S = 40.0
_CARRY_OVER_S = 3.0  # a command that was already going at the cue counts only if it lasts this long
_LONGEST_WAIT_S = 30.0


@dataclass(frozen=True)
class Response:
    """One trial of the command test: the action cued, the action that came, and the seconds that it took."""

    cue: str
    answer: str
    seconds: float


class CommandTest:
    """The state and score of one command test.

    Every action is cued equally often. The answer is the first movement, or 'stop' if there is none within `answer_s`.
    lap_s: each rest is longer by a random part of this, so that a pointer may be anywhere at the cue.
    """

    def __init__(self, actions: Iterable[str], seed: int, answer_s: float = ANSWER_S, lap_s: float = 0.0) -> None:
        choices = sorted(set(actions))
        self.cues = choices * math.ceil(FEWEST_CUES / len(choices))
        self._rng = random.Random(seed)
        self._rng.shuffle(self.cues)
        self.answer_s = answer_s
        self._lap_s = lap_s
        self.trials: list[Response] = []
        self.cue: str | None = None
        self.elapsed = self._waited = self._rest_s = 0.0
        self._carried = "stop"
        self.interrupt()

    @classmethod
    def of_moves(cls, seed: int, lap_s: float) -> Self:
        """The test of the four moves, with time enough for a pointer."""
        return cls(MOVES, seed, _MOVE_ANSWER_S, lap_s)

    @property
    def done(self) -> bool:
        return len(self.trials) == len(self.cues)

    def step(self, seconds: float, action: str, ready: bool = True) -> None:
        """Rest counts only while the steering is `ready` for a new command, unless that takes too long."""
        if self.cue is None:
            self._waited += seconds
            if ready or self._waited > _LONGEST_WAIT_S:
                self.elapsed += seconds
            if self.elapsed >= self._rest_s and not self.done:
                self.cue = self.cues[len(self.trials)]
                self.elapsed = 0.0
                self._carried = action
            return
        self.elapsed += seconds
        if action != self._carried or self.elapsed >= _CARRY_OVER_S:
            self._carried = "stop"
        if action not in ("stop", self._carried) or self.elapsed >= self.answer_s:
            self.trials.append(Response(self.cue, action, round(self.elapsed, 3)))
            self.interrupt()

    def interrupt(self) -> None:
        """Go back to rest. A cue that was not answered comes again."""
        self.cue = None
        self.elapsed = self._waited = 0.0
        self._rest_s = REST_S + self._rng.uniform(0, self._lap_s)

    def summary(self) -> dict[str, Any]:
        right = [trial for trial in self.trials if trial.answer == trial.cue]
        times = [trial.seconds for trial in right if trial.cue != "stop"]
        return {
            "cues": len(self.trials),
            "right": len(right),
            "wrong": sum(trial.answer not in (trial.cue, "stop") for trial in self.trials),
            "chance": 1 / len(set(self.cues)),
            "median_seconds": statistics.median(times) if times else None,
            "trials": [asdict(trial) for trial in self.trials],
        }
