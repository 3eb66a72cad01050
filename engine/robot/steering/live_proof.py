"""The live proof of control: cues drawn at random, and a sequential test of whether the decoder follows them."""

import random
from bisect import bisect
from collections.abc import Mapping, Sequence
from itertools import accumulate
from typing import Any, Literal

from engine.statistics.sequential import SequentialTest, Wealth
from engine.statistics.settled import SettledScores

LONGEST_S = 180.0
BLOCK_S = 4.0
_UNSETTLED_S = 2.0
_LEAD_IN_S = 3.0
_MOSTLY = 0.5

Trouble = Literal["signal", "control"]


class LiveProof:
    """One attempt, on the sample clock. The decoder must stay as it is meanwhile.

    afterwards: the cues to give after a pass, each with its seconds, as far as the time allows. Nothing is bet on them.
    patience_s: how long it waits for the first reading, as walk-up needs a baseline.
    cue: the class that is asked for now; None before the first.
    seconds: since the first cue.
    wealth: what the next attempt starts from, once this one is done. None if its stake is forfeit.
    """

    def __init__(
        self,
        classes: Sequence[str],
        rng: random.Random,
        wealth: Wealth | None = None,
        afterwards: Sequence[tuple[str, float]] = (),
        patience_s: float = 30.0,
    ) -> None:
        self.test = SequentialTest(classes, wealth)
        self.cue: str | None = None
        self.seconds = 0.0
        self.passed_at: float | None = None
        self.done = False
        self.wealth: Wealth | None = None
        self._brought = wealth or Wealth()
        self._afterwards = afterwards
        self._rng = rng
        self._patience_s = patience_s
        self._lead_in_s = _LEAD_IN_S
        self._blocks = self._unread = 0
        self._scores = SettledScores[Mapping[str, float]](_UNSETTLED_S)

    @property
    def passed(self) -> bool:
        return self.test.passed

    @property
    def seconds_left(self) -> float:
        """At most."""
        end = LONGEST_S if self.passed_at is None else self.passed_at + sum(seconds for _, seconds in self._afterwards)
        return min(end, LONGEST_S) - self.seconds

    @property
    def trouble(self) -> Trouble:
        """What most likely kept it from passing."""
        return "signal" if self._unread > _MOSTLY * self._blocks else "control"

    def step(self, dt: float, scores: Mapping[str, float] | None) -> None:
        """Go on by `dt` seconds, with each class's score at the end of them, or None if there is no reading."""
        if self.done:
            return
        if self.cue is None:
            self._patience_s -= dt
            if scores is not None or self._patience_s < 0:
                self._lead_in_s -= dt
            if self._lead_in_s <= 0:
                self._draw_cue()
            return
        self.seconds += dt
        into_block = self.seconds - self._blocks * BLOCK_S
        if not self.passed and scores:
            self._scores.add(self.seconds, scores)
        if not self.passed and into_block >= BLOCK_S - 1e-6:
            self._end_block(self.cue)
        if self.seconds_left <= 1e-6:
            self._finish(self.test.wealth)
        elif self.passed_at is not None:
            ends = accumulate(seconds for _, seconds in self._afterwards)
            self.cue = self._afterwards[bisect(list(ends), self.seconds - self.passed_at)][0]

    def give_up(self) -> None:
        """Whoever stops in the middle of a block may have felt how it was going, so they get nothing back."""
        if self.passed:
            self._finish(self.test.wealth)
        elif self._blocks:
            self._finish(None)
        else:
            self._finish(self._brought)

    def summary(self) -> dict[str, Any]:
        """The figures, for JSON. The time is that of the pass, or of the whole attempt."""
        seconds = round(min(self.passed_at or self.seconds, LONGEST_S), 3)
        return {"proven": self.passed, "proof_seconds": seconds, "blocks": self.test.blocks, "right": self.test.right}

    def _finish(self, wealth: Wealth | None) -> None:
        self.wealth = wealth
        self.done = True
        self.cue = None

    def _end_block(self, cue: str) -> None:
        readings = self._scores.end()
        self.test.weigh_mean(cue, readings)
        self._blocks += 1
        if not readings:
            self._unread += 1
        self.passed_at = self.seconds if self.passed else None
        self._draw_cue()

    def _draw_cue(self) -> None:
        self.cue = self._rng.choice(self.test.classes)
        self._scores.begin(self.cue, self._blocks * BLOCK_S)
