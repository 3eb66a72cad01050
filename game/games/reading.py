"""A decoder's output, fitted to the range that this player has today."""

import math
from collections.abc import Sequence

from engine.dsp.ewma import smooth
from engine.runtime.decision import Decision

_SMOOTHING_S = 0.5
_SUREST = 1e-3
_REACH = 2.4  # the log odds that the player's usual swing is stretched or shrunk to
_GAINS = (0.7, 4.0)  # so that a signal with no swing at all is not blown up into one
_USUAL_SWING, _USUAL_S = 1.0, 4.0
_HALF_TRUST_S = 1.5
_MEMORY_S = 45.0
_HYSTERESIS = 0.1


class Reading:
    """Which of a game's sides the player is on, and how far.

    The middle moves to halfway between the player's own states, and a small swing is stretched, so that a weak or
    lopsided decoder still reaches both ends. Without `fit`, the decoder is taken as it is.

    sides: the groups of classes that the game tells apart.
    evidence: each side's smoothed log probability, less their mean, before any fitting.
    shares: each side's probability after it.
    side: the side that leads, with a little hysteresis.
    """

    def __init__(self, classes: Sequence[str], sides: Sequence[Sequence[str]], fit: bool) -> None:
        self.sides = sides
        self.evidence = [0.0] * len(sides)
        self.shares = [1 / len(sides)] * len(sides)
        self.side: int | None = None
        self._fit = fit
        self._probs = dict.fromkeys(classes, 1 / len(classes))
        self._typical = [[0.0] * len(sides) for _ in sides]
        self._seen_s = [0.0] * len(sides)
        self._power, self._power_s = _USUAL_SWING**2, _USUAL_S

    def side_of(self, label: str | None) -> int | None:
        return next((index for index, side in enumerate(self.sides) if label in side), None)

    def read(self, decision: Decision, dt: float, asked: int | None) -> None:
        """`asked` is the side that the player has had time to take up, if there is one."""
        self._smooth(decision, dt)
        logs = [math.log(max(_SUREST, *(self._probs[name] for name in side))) for side in self.sides]
        self.evidence = [each - sum(logs) / len(logs) for each in logs]
        odds = [math.exp(each) for each in (self._fitted(dt, asked) if self._fit else self.evidence)]
        self.shares = [each / sum(odds) for each in odds]
        best = self.shares.index(max(self.shares))
        rival = sorted(self.shares)[-2] if self.side is None else self.shares[self.side]
        if self.shares[best] > rival + _HYSTERESIS:
            self.side = best

    def _smooth(self, decision: Decision, dt: float) -> None:
        if len(self._probs) == 2:
            self._probs = dict(zip(self._probs, (decision.level, 1 - decision.level), strict=True))
            return
        for name, share in (decision.probs or {}).items():
            self._probs[name] = smooth(self._probs[name], share, dt, _SMOOTHING_S)

    def _fitted(self, dt: float, asked: int | None) -> list[float]:
        if asked is not None and dt:
            self._seen_s[asked] = seen_s = min(_MEMORY_S, self._seen_s[asked] + dt)
            pairs = zip(self._typical[asked], self.evidence, strict=True)
            self._typical[asked] = [usual + (now - usual) * dt / seen_s for usual, now in pairs]
        trust = min(self._seen_s) / (min(self._seen_s) + _HALF_TRUST_S)
        middle = [trust * sum(column) / len(column) for column in zip(*self._typical, strict=True)]
        centred = [now - usual for now, usual in zip(self.evidence, middle, strict=True)]
        self._power_s = min(_MEMORY_S, self._power_s + dt)
        # Until the middle is known, a lopsided decoder would pass for one with a wide swing.
        self._power += trust * ((max(centred) - min(centred)) ** 2 - self._power) * dt / self._power_s
        gain = min(_GAINS[1], max(_GAINS[0], _REACH / math.sqrt(self._power)))
        return [gain * each for each in centred]
