"""Achanccaray's (2009) detector: wavelet kurtosis and Renyi entropy into one net for eyes and one for muscle."""

from collections.abc import Sequence
from functools import cache
from typing import Self

import numpy as np
from scipy import signal

from engine.artifacts.adaptive import RunningAdaptive
from engine.artifacts.base import Detector, Finding, RunningDetector
from engine.artifacts.cues import CUES, TRIAL_S, cued_windows, nearest_channels, shared_channels
from engine.classifiers.base import Classifier
from engine.classifiers.mlp import Perceptron
from engine.classifiers.pnn import ProbabilisticNet
from engine.dsp.wavelets import sub_bands
from engine.dsp.windows import SlidingWindow
from engine.electrodes import find_channels
from engine.errors import MindpilotError
from engine.formats.recording import Recording
from engine.signals import Array, Blocked

_ELECTRODES = ("Fp1", "Fp2", "P4", "P3")  # the muscle net sees the first three
_LOW_PASS_HZ = 30.0
_STEP_S = 0.25
_FEWEST_WINDOWS = 5


def kurtosis(values: Array) -> Array:
    """Achanccaray's kurtosis, m4 - 3 m2^2, along the last axis. It grows with the amplitude."""
    squares = (values - values.mean(axis=-1, keepdims=True)) ** 2
    return (squares**2).mean(axis=-1) - 3 * squares.mean(axis=-1) ** 2


def renyi_entropy(values: Array) -> Array:
    """Renyi entropy of order 2, along the last axis, from a Gaussian kernel estimate of Silverman's width."""
    kernel = values.var(axis=-1, ddof=1) * (4 / (3 * values.shape[-1])) ** 0.4 + 1e-12  # its variance
    distances = values[..., :, None] - values[..., None, :]
    overlap = np.exp(-(distances**2) / (4 * kernel[..., None, None])).mean(axis=(-2, -1))
    return -np.log(overlap / np.sqrt(4 * np.pi * kernel))


def _features(window: Array, rate: float) -> dict[str, Array]:
    """The inputs of the eye net and of the muscle net, for one trial.

    The nets standardise over the training set. Doing so to each trial would hide a steady clench.
    """
    bands = sub_bands(signal.sosfilt(_low_pass(rate), window - window[:, :1]), rate)
    peaks = np.array([kurtosis(bands["theta"]), kurtosis(bands["beta"])])
    theta, beta = np.sign(peaks) * np.abs(peaks) ** 0.25  # back in microvolts, so that one trial cannot swamp the rest
    return {
        "eye": np.concatenate([theta, beta]),
        "muscle": np.concatenate([renyi_entropy(bands["beta"][:3]), beta[:3]]),
    }


@cache
def _low_pass(rate: float) -> Array:
    return signal.butter(4, min(_LOW_PASS_HZ, 0.45 * rate), fs=rate, output="sos")


class KurtosisPnn(Detector):
    """Achanccaray: wavelet kurtosis and Renyi entropy into two probabilistic nets; either one rejects.

    He asks the nets once a trial. Here they are asked eight times as often, so they must reach `confidence`.
    """

    learns = must_learn = True
    net: type[Classifier] = ProbabilisticNet

    def __init__(self, confidence: float = 2 / 3) -> None:
        self.confidence = confidence

    def fit(self, recordings: Sequence[Recording]) -> Self:
        self.channels_ = nearest_channels(_ELECTRODES, shared_channels(recordings))
        trials = [
            (CUES[label], block, _features(window, rate))
            for label, block, rate, window in cued_windows(recordings, self.channels_, _STEP_S)
        ]
        if min(sum(kind == each for each, _, _ in trials) for kind in CUES.values()) < _FEWEST_WINDOWS:
            raise MindpilotError(
                "This artifact detector learns from cued blinks, clenches and stillness, and the runs have too few; "
                "add a run of mindpilot session artifacts, or use --artifacts default."
            )
        self.nets_ = {}
        for kind in ("eye", "muscle"):
            rows = [(features[kind], each == kind, block) for each, block, features in trials if each in (kind, None)]
            X, y, blocks = (np.array(column) for column in zip(*rows, strict=True))
            self.nets_[kind] = self.net().fit(X, y.astype(int), blocks)
        return self

    def found_in(self, window: Array, rate: float) -> set[str]:
        """The kinds of artifact in a trial of `channels_`."""
        features = _features(window, rate)
        beliefs = {kind: net.predict_proba(features[kind][None])[0, 1] for kind, net in self.nets_.items()}
        return {kind for kind, belief in beliefs.items() if belief >= self.confidence}

    def open(self, rate: float, channels: Sequence[str]) -> RunningDetector:
        return _RunningNets(self, rate, channels)


class KurtosisMlp(KurtosisPnn):
    """Achanccaray: wavelet kurtosis and Renyi entropy into two perceptrons; either one rejects."""

    net = Perceptron


class _RunningNets(RunningAdaptive):
    """Runs the nets on a sliding window of one trial.

    The nets answer only once a trial is whole, so the default still guards against muscle and movement.
    """

    def __init__(self, detector: KurtosisPnn, rate: float, channels: Sequence[str]) -> None:
        super().__init__(rate, channels)
        self._detector = detector
        self._picks = [find_channels([name], channels)[0] for name in detector.channels_]
        self._window = SlidingWindow(round(TRIAL_S * rate))
        self._found: set[str] = set()
        self._due = self._rejected_until = 0.0

    def restart(self) -> None:
        super().restart()
        self._window.reset()
        self._found = set()

    def step(self, samples: Array) -> Finding:
        guarded = super().step(samples).blocked
        self._window.push(samples[self._picks])
        if self._window.full and self.now >= self._due:
            self._found, self._due = self._detector.found_in(self._window.samples, self.rate), self.now + _STEP_S
        # A decoder stays blocked until its window is past a block, so one block rejects the whole trial.
        kind: Blocked | None = None
        if self._found and self.now >= self._rejected_until:
            kind, self._rejected_until = "eye" if "eye" in self._found else "muscle", self.now + TRIAL_S
        return Finding(samples, guarded or kind, "eye" in self._found)
