"""Windows of EEG that hold no artifact, for decoding."""

import math

from engine.artifacts.verdict import CleanHop
from engine.features.base import Features
from engine.signals import Array, Blocked


class CleanWindow:
    """Feeds clean hops to a feature front end, and offers its window only when all of that window is clean.

    blocked: why the window is not clean, or None.
    """

    def __init__(self, features: Features, rate: float) -> None:
        self.blocked: Blocked | None = None
        self._front_end = features.front_end(rate)
        self._window_s = features.window
        self._spoilt_at = -math.inf

    def push(self, t: float, hop: CleanHop) -> None:
        if hop.restart:
            self._front_end.reset()
        self._front_end.push(hop.samples)
        if hop.blocked:
            self.blocked, self._spoilt_at = hop.blocked, t
        elif t - self._spoilt_at > self._window_s - 1e-6:
            self.blocked = None

    def observe(self) -> Array | None:
        """The newest window, or None while blocked or warming up."""
        return self._front_end.observe() if self._front_end.ready and not self.blocked else None
