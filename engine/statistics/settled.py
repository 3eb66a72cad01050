"""Collecting a decoder's scores under each cue, leaving out the time that a person needs to follow it."""

import math
from collections import deque
from typing import Generic, TypeVar

from engine.signals import SETTLE_S

_MOST_KEPT = 4096  # for each cue

Score = TypeVar("Score")


class SettledScores(Generic[Score]):
    """The latest scores under each cue, of those that came more than `settle_s` and at most `until_s` after it.

    cue: what is asked for now. While it is None, nothing is kept.
    """

    def __init__(self, settle_s: float = SETTLE_S, until_s: float = math.inf) -> None:
        self.cue: str | None = None
        self._cued_at = 0.0
        self._settle_s = settle_s
        self._until_s = until_s
        self._kept: dict[str, deque[Score]] = {}

    def __getitem__(self, cue: str) -> list[Score]:
        return list(self._kept.get(cue, ()))

    def begin(self, cue: str | None, t: float) -> None:
        """Begin a block at `t`. It has to settle, even if its cue is the same as the last."""
        self.cue = cue
        self._cued_at = t

    def follow(self, cue: str | None, t: float) -> None:
        """Begin a block at `t` if the cue has changed."""
        if cue != self.cue:
            self.begin(cue, t)

    def add(self, t: float, score: Score) -> None:
        if self.cue and self._settle_s < t - self._cued_at <= self._until_s:
            self._kept.setdefault(self.cue, deque(maxlen=_MOST_KEPT)).append(score)

    def end(self) -> list[Score]:
        """End the block, and hand over the scores of its cue, which are then forgotten."""
        if self.cue is None:
            return []
        scores = list(self._kept.pop(self.cue, ()))
        self.cue = None
        return scores
