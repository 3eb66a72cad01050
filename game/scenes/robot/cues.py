"""The command test's rules: cue an action, and see which one comes out first, and when."""

import random
import statistics
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from typing import Any

REST_S = 3.0
ANSWER_S = 8.0
FEWEST_CUES = 10
_CARRY_OVER_S = 3.0  # a command that was already going at the cue counts only if it lasts this long


@dataclass(frozen=True)
class Response:
    """One trial of the command test: the action cued, the action that came, and the seconds that it took."""

    cue: str
    answer: str
    seconds: float


class CommandTest:
    """The state and score of one command test.

    Every action is cued equally often. The answer is the first movement, or 'stop' if there is none in time.
    """

    def __init__(self, actions: Iterable[str], seed: int) -> None:
        choices = sorted(set(actions))
        self.cues = choices * -(-FEWEST_CUES // len(choices))
        random.Random(seed).shuffle(self.cues)
        self.trials: list[Response] = []
        self.cue: str | None = None
        self.elapsed = 0.0
        self._carried = "stop"

    @property
    def done(self) -> bool:
        return len(self.trials) == len(self.cues)

    def step(self, seconds: float, action: str) -> None:
        self.elapsed += seconds
        if self.cue is None:
            if self.elapsed >= REST_S and not self.done:
                self.cue, self.elapsed, self._carried = self.cues[len(self.trials)], 0.0, action
            return
        if action != self._carried or self.elapsed >= _CARRY_OVER_S:
            self._carried = "stop"
        if action not in ("stop", self._carried) or self.elapsed >= ANSWER_S:
            self.trials.append(Response(self.cue, action, round(self.elapsed, 3)))
            self.interrupt()

    def interrupt(self) -> None:
        """Go back to rest. A cue that was not answered comes again."""
        self.cue, self.elapsed = None, 0.0

    def summary(self) -> dict[str, Any]:
        right = [trial for trial in self.trials if trial.answer == trial.cue]
        times = [trial.seconds for trial in right if trial.cue != "stop"]
        return {
            "cues": len(self.trials),
            "right": len(right),
            "chance": 1 / len(set(self.cues)),
            "median_seconds": statistics.median(times) if times else None,
            "trials": [asdict(trial) for trial in self.trials],
        }
