"""From each window's probabilities to a steady state, level and command."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.runtime.decision import Decision
from engine.signals import Array, Blocked


@dataclass(frozen=True)
class Thresholds:
    """A command starts when its smoothed probability passes `start`, and lasts until that falls below `release`."""

    smoothing_s: float = 0.5
    start: float = 0.75
    release: float = 0.6


class Steering:
    def __init__(self, classes: Sequence[str], rest: str | None, thresholds: Thresholds) -> None:
        self._classes, self._rest, self._thresholds = classes, rest, thresholds
        self._evidence = np.full(len(classes), 1 / len(classes))
        self._state: str | None = None
        self._held: int | None = None
        self._t = 0.0

    def step(self, t: float, probs: Array | None, blocked: Blocked | None = None) -> Decision:
        """Without a reading the state and level stand still, and any command is dropped."""
        elapsed, self._t = t - self._t, t
        if probs is None:
            self._held = None
            return Decision(t, None, self._state, float(self._evidence[0]), None, blocked)
        self._evidence += (probs - self._evidence) * -math.expm1(-elapsed / self._thresholds.smoothing_s)
        best = int(self._evidence.argmax())
        self._state = self._classes[best]
        if self._held is not None and self._evidence[self._held] < self._thresholds.release:
            self._held = None
        if self._held is None and self._state != self._rest and self._evidence[best] >= self._thresholds.start:
            self._held = best
        command = None if self._held is None else self._classes[self._held]
        named = dict(zip(self._classes, probs.tolist(), strict=True))
        return Decision(t, named, self._state, float(self._evidence[0]), command)
