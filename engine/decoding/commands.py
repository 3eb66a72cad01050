"""From each window's probabilities to a steady state, level and command."""

from collections.abc import Sequence
from dataclasses import dataclass

from engine.classifiers.base import scores_of_one
from engine.dsp.ewma import smooth_each
from engine.runtime.decision import Decision
from engine.signals import Blocked

_LEVEL_SMOOTHING_S = 0.5


@dataclass(frozen=True)
class CommandThresholds:
    """The thresholds at which commands start and end.

    A command starts when its lead passes `start`, and lasts until that falls below `release`.
    The lead is in log odds, smoothed over `smoothing_s`: over the rest class, or without one over the runner-up.
    """

    smoothing_s: float = 0.3
    start: float = 1.1
    release: float = 0.4


class CommandFilter:
    """Turns each window's probabilities into a `Decision`, with smoothing and hysteresis.

    lead: the best command's lead at the last reading, as `CommandThresholds` defines it.
    """

    def __init__(self, classes: Sequence[str], rest: str | None, thresholds: CommandThresholds) -> None:
        self._classes, self._thresholds = classes, thresholds
        self._rest = None if rest is None else classes.index(rest)
        self._commands = [index for index in range(len(classes)) if index != self._rest]
        self._smoothed = [1 / len(classes)] * len(classes)
        self._evidence = [0.0] * len(classes)
        self._state: str | None = None
        self._held: int | None = None
        self._t = 0.0
        self.lead = 0.0

    def step(self, t: float, probs: Sequence[float] | None, blocked: Blocked | None = None) -> Decision:
        """The decision at time `t`, from that window's probabilities.

        Without a reading the state and level stand still; any command is dropped, and must be earned again.
        """
        elapsed, self._t = t - self._t, t
        if probs is None:
            self._held = None
            self._evidence = [0.0] * len(self._classes)
            return Decision(t, None, self._state, self._smoothed[0], None, blocked)
        probs = list(map(float, probs))
        self._smoothed = smoothed = smooth_each(self._smoothed, probs, elapsed, _LEVEL_SMOOTHING_S)
        self._evidence = smooth_each(self._evidence, scores_of_one(probs), elapsed, self._thresholds.smoothing_s)
        self._state = self._classes[smoothed.index(max(smoothed))]
        self._choose(self._evidence)
        command = None if self._held is None else self._classes[self._held]
        named = dict(zip(self._classes, probs, strict=True))
        return Decision(t, named, self._state, smoothed[0], command)

    def _choose(self, evidence: list[float]) -> None:
        start, release = self._thresholds.start, self._thresholds.release
        best, *others = sorted(self._commands, key=evidence.__getitem__, reverse=True)
        rival = evidence[others[0] if self._rest is None else self._rest]
        self.lead = evidence[best] - rival
        if self._held is not None:
            overtaken = evidence[best] - evidence[self._held] > start - release
            if overtaken or evidence[self._held] - rival < release:
                self._held = None
        if self._held is None and self.lead >= start:
            self._held = best
