"""Semin's twenty features of motor imagery."""

from collections.abc import Sequence
from typing import ClassVar, Self

import numpy as np
from scipy import signal

from engine.dsp.filters import band_pass
from engine.dsp.measures import best_match, katz_dimension, sample_entropy
from engine.dsp.reference import REFERENCES, reference_matrix
from engine.electrodes import find_channels
from engine.errors import MindpilotError
from engine.features import genetic
from engine.features.base import CueWindows, Features, FrontEnd
from engine.features.spatial import (
    TOP_HZ,
    class_covariances,
    cut,
    first_windows,
    log_variance,
    means_from_cue,
    spatial_filters,
    working_rate,
)
from engine.limits import Limits, check_band, check_span
from engine.messages import Remedy
from engine.signals import Array

_SLOW_HZ = 2.0
_MEASURES = {"variance": log_variance, "Katz": katz_dimension, "entropy": sample_entropy}


class Readiness(FrontEnd):
    """A front end for the lateralised readiness potential: (C3 − C4) / 2, low-passed.

    It is negative as the right hand prepares to move, and positive for the left.
    """

    def __init__(self, source_rate: float, rate: float, weights: Array, window_s: float) -> None:
        super().__init__(source_rate, rate, [signal.butter(2, _SLOW_HZ, fs=rate, output="sos")], window_s)
        self._weights = weights

    def push(self, samples: Array) -> None:
        super().push(self._weights[None] @ samples)


class Waves(FrontEnd):
    """A front end that observes the band-passed EEG, and optionally the readiness potential."""

    def __init__(
        self, source_rate: float, rate: float, band: Array, window_s: float, readiness: Readiness | None
    ) -> None:
        super().__init__(source_rate, rate, [band], window_s)
        self._readiness = readiness

    def reset(self) -> None:
        super().reset()
        if self._readiness:
            self._readiness.reset()

    def push(self, samples: Array) -> None:
        super().push(samples)
        if self._readiness:
            self._readiness.push(samples)

    def observe(self) -> Array:
        """The window, (channels, samples), with one more row for the readiness potential if that is wanted."""
        extra = [self._readiness.observe()[0]] if self._readiness else []
        return np.vstack([self._window.samples[0], *extra], dtype=np.float32)


class SpatialPatterns(Features):
    """Common spatial patterns: their variance, Katz dimension and entropy, and matched filters (Semin).

    With `search`, a genetic algorithm chooses `template` and a band within `search_band`, and `band` is not used.
    `template` counts from the cue if `cue_locked`, and else from the start of each block's first training window.
    """

    limits: ClassVar[Limits] = {
        "window": (0.25, 4),
        "band": (0.5, TOP_HZ),
        "reference": REFERENCES,
        "pairs": (1, 16),
        "shrinkage": (1e-6, 0.99),
        "template": (0, 4),
        "search_band": (0.5, TOP_HZ),
    }

    def __init__(
        self,
        channels: Sequence[str] = (),
        window: float = 2.0,
        band: tuple[float, ...] = (8.0, 30.0),
        reference: str = "ear",
        pairs: int = 3,
        shrinkage: float = 0.1,
        template: tuple[float, ...] = (0.4, 0.7),
        readiness: bool = False,
        search: bool = False,
        search_band: tuple[float, ...] = (4.0, 43.0),
        cue_locked: bool = False,
    ) -> None:
        self.channels = channels
        self.window = window
        self.band = band
        self.reference = reference
        self.pairs = pairs
        self.shrinkage = shrinkage
        self.template = template
        self.readiness = readiness
        self.search = search
        self.search_band = search_band
        self.cue_locked = cue_locked

    @property
    def rate(self) -> float:
        """The rate of the observations, in hertz."""
        return working_rate((self.search_band if self.search else self.band)[-1])

    def front_end(self, source_rate: float) -> FrontEnd:
        option = "search_band" if self.search else "band"
        low, high = check_band(getattr(self, option), source_rate, option)
        if check_span("template", self.template, 0.05)[1] > self.window and not self.search:
            raise MindpilotError(
                f"The template ends after the {self.window:g} s window.",
                Remedy("Move it with --option template=0,0.2."),
            )
        readiness = self.readiness_front_end(source_rate, self.window) if self.readiness else None
        return Waves(source_rate, self.rate, band_pass(low, high, self.rate, order=5), self.window, readiness)

    def readiness_front_end(self, source_rate: float, window_s: float) -> Readiness:
        c3, c4 = reference_matrix(self.reference, self.channels)[find_channels(("C3", "C4"), self.channels)]
        return Readiness(source_rate, self.rate, (c3 - c4) / 2, window_s)

    def fit(self, X: Array, y: Array, groups: Array | None = None) -> Self:
        groups = np.arange(len(y)) if groups is None else groups
        return self.fit_at_cues(X, y, groups, first_windows(X, y, groups, X.shape[-1] / self.rate))

    def fit_at_cues(self, X: Array, y: Array, groups: Array, cues: CueWindows) -> Self:
        classes, labels = np.unique(y, return_inverse=True)
        cues = cues._replace(X=cues.X[:, : len(self.channels)], y=np.searchsorted(classes, cues.y))
        self.band_, self.template_ = self.band, self.template
        if self.search:
            eeg = X[:, : len(self.channels)]
            self.band_, self.template_ = genetic.search(
                eeg, labels, groups, cues, self._unmixing, self.search_band, self.rate
            )
        self.filters_ = self._unmixing(self.waves(X), labels)
        means = means_from_cue(self.filters_[0] @ self.waves(cues.X), cues.y, cues.since_cue, len(classes), self.rate)
        self.templates_ = cut(means, self.template_, self.rate)
        return self

    def _unmixing(self, waves: Array, labels: Array) -> Array:
        """The reference and the spatial filters as one matrix."""
        reference = reference_matrix(self.reference, self.channels)
        filters = spatial_filters(class_covariances(waves, labels, reference), self.pairs, self.shrinkage)
        return (filters @ reference).astype(waves.dtype)

    def waves(self, X: Array) -> Array:
        """The channels in the band that the filters were made for."""
        eeg = X[:, : len(self.channels)]
        return genetic.in_band(eeg, self.band_, self.rate) if self.search else eeg

    def transform(self, X: Array) -> Array:
        sources = self.filters_ @ self.waves(X)
        columns = [*(measure(sources) for measure in _MEASURES.values()), best_match(sources[:, 0], self.templates_)]
        return np.hstack([*columns, X[:, len(self.channels) :].mean(axis=2)], dtype=float)

    def names(self) -> list[str]:
        measures = [f"{measure} {number + 1}" for measure in _MEASURES for number in range(len(self.filters_))]
        matches = [f"match {number + 1}" for number in range(len(self.templates_))]
        readiness = ["readiness"] if self.readiness else []
        return [*measures, *matches, *readiness]
