"""Calibrating a classifier's scores into probabilities, and correcting them for slow drift."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from operator import mul
from typing import Self

import numpy as np
import scipy

from engine.classifiers.base import probs_of_one
from engine.signals import Array

_GAINS = (0.3, 3.0)
_TRUST = 0.02  # in the classifier's own confidence, so that a handful of trials cannot move the gain far
_BLOCKS_FOR_GAIN, _BLOCKS_FOR_LEAD = 2, 8  # of each class, for what they show to count as much as what is usual
_USUAL_LEAD = 0.45  # of a class's score over the mean of all, during that class
_EVIDENCE_WEIGHT = 2.0
_MOSTLY = 10.0  # to one
_MEMORY_S = 120.0
_LONGEST_STEP_S = 1.0


@dataclass(frozen=True, eq=False)
class Calibration:
    """The calibration of a classifier's scores, measured on windows of known class.

    gain: the factor that makes them honest log odds.
    typical: (classes, classes), the mean of those log odds during each class.
    shares: how much of the time each class is expected to take.
    evidence_weight: the factor on the log probabilities when recentring judges which class it is. It is surer than
    they are, as they allow for the difference between blocks, which does not come and go within one.
    """

    gain: float
    typical: Array
    shares: Array
    evidence_weight: float = 1.0

    @classmethod
    def usual(cls, y: Array) -> Self:
        """For a model that could not be tested: its scores on the windows that it learnt from are overconfident."""
        counts = np.bincount(y)
        typical = _USUAL_LEAD * (len(counts) * np.eye(len(counts)) - 1) / (len(counts) - 1)
        return cls(1.0, typical, counts / len(y), _EVIDENCE_WEIGHT)

    @classmethod
    def of(cls, scores: Array, y: Array, blocks: float) -> Self:
        """Calibrate on held-out `scores`, (windows, classes), whose true class indices are `y`.

        blocks: how many they come from. The fewer, the nearer the result stays to the usual.
        """
        counts, usual = np.bincount(y), cls.usual(y)

        def loss(log_gain: float) -> float:
            logs = scipy.special.log_softmax(np.exp(log_gain) * scores, axis=1)[np.arange(len(y)), y]
            return _TRUST * log_gain**2 - np.average(logs, weights=1 / counts[y])

        for_gain, for_lead = (blocks / (blocks + len(counts) * n) for n in (_BLOCKS_FOR_GAIN, _BLOCKS_FOR_LEAD))
        gain = float(np.exp(for_gain * scipy.optimize.minimize_scalar(loss, bounds=np.log(_GAINS)).x))
        seen = gain * np.array([scores[y == label].mean(axis=0) for label in range(len(counts))])
        return replace(usual, gain=gain, typical=for_lead * (seen - seen.mean(axis=0)) + (1 - for_lead) * usual.typical)

    def expecting(self, index: int) -> Self:
        """The same, for use in which one class takes most of the time, as rest does between commands."""
        shares = np.where(np.arange(len(self.shares)) == index, _MOSTLY, 1.0)
        return replace(self, shares=shares / shares.sum())


class Recentring:
    """Takes a slowly changing offset out of one run's scores, with no labels.

    The offset is the running mean of what the decoded class leaves unexplained. A plain running mean would make a state
    fade while it is held; this one stands still as long as that state is clearly read.

    patience_s: how many seconds of the run weigh as much as the starting offset; 0 keeps that for good.
    """

    def __init__(self, calibration: Calibration, patience_s: float, offset: Array | float = 0.0) -> None:
        self._gain = calibration.gain
        self._evidence_weight = calibration.evidence_weight
        self._weight_s = patience_s
        self._shares = calibration.shares.tolist()
        self._typical = calibration.typical.T.tolist()
        self._offset: list[float] = (np.zeros(len(self._shares)) + offset).tolist()
        self._t = 0.0

    def step(self, t: float, scores: Sequence[float]) -> list[float]:
        """This window's probabilities."""
        elapsed, self._t = min(t - self._t, _LONGEST_STEP_S), t
        centred = [self._gain * score - offset for score, offset in zip(scores, self._offset, strict=True)]
        probs = probs_of_one(centred)
        if self._weight_s:
            self._weight_s = min(self._weight_s + elapsed, _MEMORY_S)
            belief = [prob**self._evidence_weight * share for prob, share in zip(probs, self._shares, strict=True)]
            for index, typical in enumerate(self._typical):
                unexplained = centred[index] - sum(map(mul, belief, typical)) / sum(belief)
                self._offset[index] += unexplained * elapsed / self._weight_s
        return probs
