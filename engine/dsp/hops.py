"""Cutting a stream into hops on a fixed grid of the sample clock."""

import math

import numpy as np

from engine.signals import Array


class Hops:
    """Cuts a stream into `pace` hops a second.

    Hop k ends on the first whole sample at or after k / pace seconds, so hops differ by at most one sample.
    """

    def __init__(self, rate: float, pace: int) -> None:
        self.received = 0
        self._rate = rate
        self._pace = pace
        self._done = 0
        self._pending: list[Array] = []

    def push(self, samples: Array) -> list[tuple[float, Array]]:
        """Each hop that is now complete, with the stream time at its end."""
        if samples.shape[1]:
            self._pending.append(samples)
            self.received += samples.shape[1]
        if self.received < self._edge(self._done + 1):
            return []
        joined, origin = np.concatenate(self._pending, axis=1), self._edge(self._done)
        hops, start = [], origin
        while (end := self._edge(self._done + 1)) <= self.received:
            hops.append((end / self._rate, joined[:, start - origin : end - origin]))
            self._done, start = self._done + 1, end
        self._pending = [joined[:, start - origin :]]
        return hops

    def _edge(self, hop: int) -> int:
        return math.ceil(hop * self._rate / self._pace - 1e-9)
