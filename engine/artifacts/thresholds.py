"""Two detectors from Baztarrica (2002), chapter 4, that reject whatever passes a threshold at Fp1 or Fp2."""

import logging
from collections.abc import Sequence
from functools import cache
from typing import Self

import numpy as np
from scipy import signal

from engine.artifacts.adaptive import RunningAdaptive
from engine.artifacts.base import Detector, Finding, RunningDetector
from engine.artifacts.cues import BLINK_SITES, CuedWindow, cued_windows, nearest_channels, shared_channels
from engine.dsp.windows import SlidingWindow
from engine.formats.recording import Recording
from engine.messages import Message
from engine.signals import Array

log = logging.getLogger(__name__)

_STANDS_OUT = 1.5


class BlinkThreshold(Detector):
    """The base of the detectors that compare a frontal trace with a threshold.

    `threshold` serves until cued blinks give a personal one: the geometric mean of the blinking and the still peaks.
    """

    learns = True
    threshold: float
    window: float
    hold: float

    def trace(self, samples: Array, rate: float) -> Array:
        """The values to compare with the threshold, in microvolts: one for each `window` taken from the samples."""
        raise NotImplementedError

    def learn_shape(self, still: Sequence[CuedWindow], blinks: Sequence[CuedWindow]) -> None:
        """Fit `trace` to the person, if it has anything to fit. The threshold is chosen afterwards."""

    def fit(self, recordings: Sequence[Recording]) -> Self:
        trials = list(cued_windows(recordings, nearest_channels(BLINK_SITES, shared_channels(recordings))))
        still, blinks = ([trial for trial in trials if trial.label == cue] for cue in ("still", "blink"))
        if self._typical_peak(blinks) > _STANDS_OUT * self._typical_peak(still):
            self.learn_shape(still, blinks)
            self.threshold_ = float(np.sqrt(self._typical_peak(still) * self._typical_peak(blinks)))
        else:
            log.warning(
                Message(
                    "No cued blinks stand out in these runs, so the blink threshold stays at "
                    f"{self.threshold:g} microvolts.",
                    "Record the artifacts protocol to get a personal one.",
                )
            )
        return self

    def open(self, rate: float, channels: Sequence[str]) -> RunningDetector:
        return _RunningThreshold(self, rate, channels)

    def _typical_peak(self, trials: Sequence[CuedWindow]) -> float:
        """The median, because people blink when asked to keep still and miss a cue to blink. NaN for no trials."""
        return float(np.median([self.trace(trial.samples, trial.rate).max() for trial in trials] or [np.nan]))


class FrontalEnergy(BlinkThreshold):
    """Baztarrica: rejects short windows whose energy at Fp1 or Fp2 passes a blink threshold."""

    def __init__(self, threshold: float = 50.0, window: float = 0.25, hold: float = 0.0) -> None:
        self.threshold, self.window, self.hold = threshold, window, hold

    def trace(self, samples: Array, rate: float) -> Array:
        length = window_length(self.window, rate)
        return np.sqrt(np.abs(signal.convolve(samples**2, np.full((1, length), 1 / length), "valid")))


class FirBlink(BlinkThreshold):
    """Gupta, as surveyed by Baztarrica: an FIR band-pass, then a personal blink threshold on its absolute value."""

    def __init__(
        self, threshold: float = 70.0, band: tuple[float, float] = (1.5, 8.0), window: float = 0.4, hold: float = 0.2
    ) -> None:
        self.threshold, self.band, self.window, self.hold = threshold, band, window, hold

    def trace(self, samples: Array, rate: float) -> Array:
        return np.abs(
            signal.convolve(samples, _taps(tuple(self.band), window_length(self.window, rate), rate), "valid")
        )


class _RunningThreshold(RunningAdaptive):
    """Applies a threshold to a stream. That finds only eyes, so the default guards against muscle and movement."""

    def __init__(self, detector: BlinkThreshold, rate: float, channels: Sequence[str]) -> None:
        super().__init__(rate, channels)
        self._detector = detector
        self._threshold = getattr(detector, "threshold_", detector.threshold)
        self._picks = [channels.index(name) for name in nearest_channels(BLINK_SITES, channels)]
        self._past = SlidingWindow(window_length(detector.window, rate) - 1)
        self._rejecting_until = -1.0

    def restart(self) -> None:
        super().restart()
        self._past.reset()

    def step(self, samples: Array) -> Finding:
        blocked, forehead = super().step(samples).blocked, samples[self._picks]
        if self._past.full:
            trace = self._detector.trace(np.hstack([self._past.samples, forehead]), self.rate)
            if trace.max() > self._threshold:
                self._rejecting_until = self.now + self._detector.hold
        self._past.push(forehead)
        eye = self.now <= self._rejecting_until
        return Finding(samples, blocked or ("eye" if eye else None), eye)


def window_length(seconds: float, rate: float) -> int:
    """In samples, and odd so that the window has a middle."""
    return round(seconds * rate) | 1


@cache
def _taps(band: tuple[float, ...], length: int, rate: float) -> Array:
    taps, taper = signal.firwin(length, band, pass_zero=False, fs=rate), np.hamming(length)
    return (taps - taper * taps.sum() / taper.sum())[None]  # so short a filter would otherwise let drift through
