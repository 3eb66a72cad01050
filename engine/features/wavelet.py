"""Achanccaray's wavelet features."""

from collections.abc import Sequence
from itertools import product
from typing import ClassVar

import numpy as np
import pywt
from scipy import signal

from engine.classifiers.pnn import ProbabilisticNet
from engine.dsp.fades import faded_out
from engine.dsp.filters import notch
from engine.dsp.measures import TINY
from engine.dsp.wavelets import SUB_BANDS, sub_bands
from engine.features.base import FrontEnd
from engine.features.selection import Selection
from engine.limits import Limits, check_rate
from engine.signals import Array

_RATE_HZ = 128.0
_LOW_PASS_HZ = 30.0


def _mean(coefficients: Array, weights: Array) -> Array:
    return coefficients.mean(axis=-1) / weights.mean()


def _log_energy(coefficients: Array, weights: Array) -> Array:
    return np.log(np.vecdot(coefficients, coefficients) / coefficients.shape[-1] / (weights**2).mean() + TINY)


# Each takes the weights by which the samples were faded, and makes up for what that took away.
_MEASURES = {"mean": _mean, "energy": _log_energy}


class WaveletBands(FrontEnd):
    """A front end that observes measures of each rhythm's wavelet coefficients."""

    def __init__(self, source_rate: float, settings: "Wavelets") -> None:
        low_pass = signal.butter(4, _LOW_PASS_HZ, fs=_RATE_HZ, output="sos")
        filters = [np.vstack([low_pass, notch(settings.mains, _RATE_HZ)])]
        super().__init__(source_rate, _RATE_HZ, filters, settings.window)
        self._settings, self.partial = settings, settings.partial
        self._times = np.arange(1 - self._window.length, 1) / _RATE_HZ - self.delay
        self._weights = faded_out(self._times, ())

    def leave_out(self, spans: Sequence[tuple[float, float]]) -> None:
        self._weights = faded_out(self._times, spans if self.partial else ())

    def observe(self) -> Array:
        """The measures, (channels, bands x measures)."""
        rhythms = sub_bands(self._window.samples[0] * self._weights, _RATE_HZ, self._settings.wavelet)
        wanted = product(self._settings.bands, self._settings.measures)
        return np.column_stack([_MEASURES[measure](rhythms[band], self._weights) for band, measure in wanted])


class Wavelets(Selection):
    """Means and energies of wavelet coefficients in five rhythms, narrowed by band and channel (Achanccaray).

    With `partial`, an artifact is left out of the window. Without, it costs the whole window, as it costs him a trial.
    """

    judge = ProbabilisticNet
    limits: ClassVar[Limits] = {
        "wavelet": tuple(pywt.wavelist(kind="discrete")),
        "mains": (45, 63),
        "bands": SUB_BANDS,
        "measures": tuple(_MEASURES),
        "points": (0, 400),
    }

    def __init__(
        self,
        channels: Sequence[str] = (),
        window: float = 2.0,
        wavelet: str = "db4",
        mains: float = 60.0,
        bands: tuple[str, ...] = SUB_BANDS,
        measures: tuple[str, ...] = tuple(_MEASURES),
        at: tuple[str, ...] = (),
        points: int = 0,
        partial: bool = True,
    ) -> None:
        self.channels = channels
        self.window = window
        self.wavelet = wavelet
        self.mains = mains
        self.bands = bands
        self.measures = measures
        self.at = at
        self.points = points
        self.partial = partial

    def front_end(self, source_rate: float) -> FrontEnd:
        check_rate(source_rate, _LOW_PASS_HZ, "Record faster, or use another decoder.")
        return WaveletBands(source_rate, self)

    def names(self) -> list[str]:
        every = [" ".join(words) for words in product(self.channels, self.bands, self.measures)]
        return [every[index] for index in self.kept_]
