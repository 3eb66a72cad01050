"""Calibrating a classifier's scores into probabilities, and correcting them for slow drift."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import log_softmax

from engine.classifiers.base import probs_of
from engine.signals import Array

_GAINS = (0.3, 3.0)
_TRUST = 0.02  # in the classifier's own confidence, so that a handful of trials cannot move the gain far
_MEMORY_S = 120.0
_LONGEST_STEP_S = 1.0


@dataclass(frozen=True, eq=False)
class Calibration:
    """The calibration of a classifier's scores, measured on windows of known class.

    gain: the factor that makes them honest log odds.
    typical: (classes, classes), the mean of those log odds during each class.
    shares: how much of the time each class took.
    """

    gain: float
    typical: Array
    shares: Array

    @classmethod
    def of(cls, scores: Array, y: Array, held_out: bool = True) -> Self:
        """Calibrate on `scores`, (windows, classes), whose true class indices are `y`.

        Scores on the very windows that were trained on are overconfident, so they leave the gain alone.
        """
        counts = np.bincount(y)

        def loss(log_gain: float) -> float:
            logs = log_softmax(np.exp(log_gain) * scores, axis=1)[np.arange(len(y)), y]
            return _TRUST * log_gain**2 - np.average(logs, weights=1 / counts[y])

        gain = float(np.exp(minimize_scalar(loss, bounds=np.log(_GAINS)).x)) if held_out else 1.0
        typical = gain * np.array([scores[y == label].mean(axis=0) for label in range(len(counts))])
        return cls(gain, typical - typical.mean(axis=0), counts / len(y))


class Recentring:
    """Takes a slowly changing offset out of one run's scores, with no labels.

    The offset is the running mean of what the decoded class leaves unexplained. A plain running mean would make a state
    fade while it is held; this one stands still as long as that state is clearly read.

    patience_s: how many seconds of the run weigh as much as the starting offset; 0 keeps that for good.
    """

    def __init__(self, calibration: Calibration, patience_s: float, offset: Array | float = 0.0) -> None:
        self._calibration, self._offset, self._weight_s = calibration, offset, patience_s
        self._t = 0.0

    def step(self, t: float, scores: Array) -> Array:
        """This window's probabilities."""
        calibration = self._calibration
        elapsed, self._t = min(t - self._t, _LONGEST_STEP_S), t
        centred = calibration.gain * scores - self._offset
        probs = probs_of(centred)
        if self._weight_s:
            self._weight_s = min(self._weight_s + elapsed, _MEMORY_S)
            belief = probs * calibration.shares
            unexplained = centred - belief @ calibration.typical / belief.sum()
            self._offset = self._offset + unexplained * (elapsed / self._weight_s)
        return probs
