"""Achanccaray's (2009) detector: wavelet kurtosis and Renyi entropy into one net for eyes and one for muscle."""

from collections.abc import Sequence
from functools import cache
from statistics import median
from typing import Self

import numpy as np
from scipy import ndimage, signal

from engine import remedies
from engine.artifacts.adaptive import RunningAdaptive
from engine.artifacts.base import Detector, Finding, RunningDetector
from engine.artifacts.cues import CUES, TRIAL_S, cued_windows, nearest_channels, shared_channels
from engine.classifiers.base import Classifier
from engine.classifiers.mlp import Perceptron
from engine.classifiers.pnn import ProbabilisticNet
from engine.classifiers.ranking import held_out_errors, ranked
from engine.classifiers.tuned import inner_folds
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
_KINDS: tuple[Blocked, ...] = ("eye", "muscle")
_PIECES = 8
_ALPHA_CYCLE_S = 0.1  # a mean over this long hides alpha and beta, and leaves the eyes
_STANDS_OUT = 1.5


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


def _rhythms(window: Array, rate: float) -> dict[str, Array]:
    return sub_bands(signal.sosfilt(_low_pass(rate), window - window[:, :1]), rate)


def _inputs(rhythms: dict[str, Array], kind: str) -> Array:
    """All that the net for this kind of artifact may choose from, for one trial.

    The eyes are strongest in delta, which he leaves out. Kurtosis is near zero in clean EEG, where its sign is chance,
    so only its size is taken. The nets standardise over the training set: within a trial it would hide a steady clench.
    """
    if kind == "muscle":
        spread, peaked = rhythms["beta"][:3], [rhythms["beta"][:3]]
    else:
        spread, peaked = rhythms["delta"], [rhythms[band] for band in ("delta", "theta", "beta")]
    return np.concatenate([renyi_entropy(spread), *(np.log1p(np.abs(kurtosis(band))) for band in peaked)])


def _former_inputs(rhythms: dict[str, Array], kind: str) -> Array:
    """The inputs of the nets in model files of format 3 and earlier."""
    peaks = np.array([kurtosis(rhythms["theta"]), kurtosis(rhythms["beta"])])
    theta, beta = np.sign(peaks) * np.abs(peaks) ** 0.25
    return np.concatenate([renyi_entropy(rhythms["beta"][:3]), beta[:3]] if kind == "muscle" else [theta, beta])


def _telling(table: Array, labels: Array, blocks: Array) -> Array:
    """The few best inputs, as many as do best on held-out blocks. Given all, a net drowns in those that are noise."""
    counts, folds = np.array([2, 4, table.shape[1]]), inner_folds(labels, blocks)
    errors = held_out_errors(ProbabilisticNet(), table, labels, folds, counts)
    return ranked(table, labels)[: counts[errors.argmin()]]


def _is_loud_now(waves: Array, going_on: bool) -> bool:
    """Whether an artifact in this window would lie in its newest piece: the nets say what is there, and not when."""
    pieces = waves[:, waves.shape[1] % _PIECES :].reshape(len(waves), _PIECES, -1)
    sizes = np.sqrt(pieces.var(axis=2).sum(axis=0)).tolist()  # about its own mean, so a slow tail does not count
    # An artifact that goes on soon fills its window, and is then no louder than the rest.
    return sizes[-1] >= max(sizes) / 2 and (going_on or sizes[-1] > _STANDS_OUT * median(sizes))


@cache
def _low_pass(rate: float) -> Array:
    return signal.butter(4, min(_LOW_PASS_HZ, 0.45 * rate), fs=rate, output="sos")


class KurtosisPnn(Detector):
    """Achanccaray: wavelet kurtosis and Renyi entropy into two probabilistic nets; either one rejects.

    He asks the nets once a trial. Here they may be asked at every hop, so they must reach `confidence`.

    kept_: which inputs each net takes. None in a model file of format 3 or earlier, which runs as it did then.
    """

    learns = must_learn = True
    net: type[Classifier] = ProbabilisticNet
    kept_: dict[str, Array] | None = None

    def __init__(self, confidence: float = 2 / 3) -> None:
        self.confidence = confidence

    def fit(self, recordings: Sequence[Recording]) -> Self:
        self.channels_ = nearest_channels(_ELECTRODES, shared_channels(recordings))
        trials = [
            (CUES[label], block, _rhythms(window, rate))
            for label, block, rate, window in cued_windows(recordings, self.channels_, _STEP_S)
        ]
        if min(sum(kind == each for each, _, _ in trials) for kind in CUES.values()) < _FEWEST_WINDOWS:
            raise MindpilotError(
                "This artifact detector learns from cued blinks, clenches and stillness, and the runs have too few.",
                remedies.train("Add a run of mindpilot session artifacts, or use --artifacts default."),
            )
        self.nets_, self.kept_ = {}, {}
        for kind in _KINDS:
            rows = [
                (_inputs(rhythms, kind), int(cued == kind), block)
                for cued, block, rhythms in trials
                if cued in (kind, None)
            ]
            X, y, blocks = (np.array(column) for column in zip(*rows, strict=True))
            self.kept_[kind] = _telling(X, y, blocks)
            self.nets_[kind] = self.net().fit(X[:, self.kept_[kind]], y, blocks)
        return self

    def found_in(self, window: Array, rate: float, kinds: Sequence[Blocked] = _KINDS) -> set[Blocked]:
        """Which of these kinds of artifact are in a trial of `channels_`."""
        rhythms = _rhythms(window, rate)
        return {kind for kind in kinds if self._belief(rhythms, kind) >= self.confidence}

    def open(self, rate: float, channels: Sequence[str]) -> RunningDetector:
        return (_RunningNets if self.kept_ else _FormerRunningNets)(self, rate, channels)

    def _belief(self, rhythms: dict[str, Array], kind: Blocked) -> float:
        inputs = _inputs(rhythms, kind)[self.kept_[kind]] if self.kept_ else _former_inputs(rhythms, kind)
        return self.nets_[kind].predict_proba(inputs[None])[0, 1]


class KurtosisMlp(KurtosisPnn):
    """Achanccaray: wavelet kurtosis and Renyi entropy into two perceptrons; either one rejects."""

    net = Perceptron


class _RunningNets(RunningAdaptive):
    """Runs the nets on a sliding window of one trial, and blocks while the artifact that they find is going on.

    The nets answer only once a trial is whole, so the default still guards against muscle and movement.
    """

    def __init__(self, detector: KurtosisPnn, rate: float, channels: Sequence[str]) -> None:
        super().__init__(rate, channels)
        self._detector = detector
        self._picks = [find_channels([name], channels)[0] for name in detector.channels_]
        self._window = SlidingWindow(round(TRIAL_S * rate))
        self._found: set[Blocked] = set()

    def restart(self) -> None:
        super().restart()
        self._window.reset()
        self._found = set()

    def step(self, samples: Array) -> Finding:
        guarded = super().step(samples)
        self._window.push(samples[self._picks])
        return self._judge(guarded) if self._window.full else guarded._replace(eye=False)

    def _judge(self, guarded: Finding) -> Finding:
        window = self._window.samples
        slow = ndimage.uniform_filter1d(window, round(_ALPHA_CYCLE_S * self.rate), mode="nearest")
        waves = {"eye": slow, "muscle": np.diff(window[:3])}
        suspected = [kind for kind in _KINDS if _is_loud_now(waves[kind], going_on=kind in self._found)]
        self._found = found = self._detector.found_in(window, self.rate, suspected) if suspected else set()
        blocked = guarded.blocked or next((kind for kind in _KINDS if kind in found), None)
        return guarded._replace(blocked=blocked, eye="eye" in found)


class _FormerRunningNets(_RunningNets):
    """Runs the nets of a model file of format 3 or earlier, which reject whole trials."""

    _due = _rejected_until = 0.0

    def step(self, samples: Array) -> Finding:
        return super().step(samples)._replace(confined=False)

    def _judge(self, guarded: Finding) -> Finding:
        if self.now >= self._due:
            self._found, self._due = self._detector.found_in(self._window.samples, self.rate), self.now + _STEP_S
        # A decoder stays blocked until its window is past a block, so one block rejects the whole trial.
        kind: Blocked | None = None
        if self._found and self.now >= self._rejected_until:
            kind, self._rejected_until = "eye" if "eye" in self._found else "muscle", self.now + TRIAL_S
        return guarded._replace(blocked=guarded.blocked or kind, eye="eye" in self._found)
