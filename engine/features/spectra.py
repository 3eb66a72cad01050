"""Windows as Fourier coefficients. A band is then a slice, with no filter to run and no delay to wait for."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np
import scipy

from engine.dsp.fades import faded_out
from engine.dsp.fourier import fourier_matrix
from engine.errors import MindpilotError
from engine.features.base import FrontEnd
from engine.signals import Array

RATE_HZ = 128.0
_TAPERED = 0.1  # of the window: any more throws away data that the decoder needs
POWER_FLOOR = 1e-6
_SMALL_PRODUCT = 250_000  # about ten channels


class Spectra(FrontEnd):
    """A front end that observes the Fourier coefficients of a tapered window, below `highest` hertz.

    The taper is zero over any part that is left out, and is scaled so that band powers keep their expected size.
    """

    partial = True

    def __init__(self, source_rate: float, window_s: float, highest: float) -> None:
        super().__init__(source_rate, RATE_HZ, [], window_s)
        taper = scipy.signal.windows.tukey(self._window.length, _TAPERED)
        self._taper = self._whole_taper = _scaled(taper)
        self._times = (np.arange(len(taper)) + 1 - len(taper)) / RATE_HZ - self.delay
        self._bins = round(highest * window_s)

    def push(self, samples: Array) -> None:
        """There is no filter to run, and single precision halves the work of every later step."""
        self._window.push(self._resampler.push(samples).astype(np.float32)[None])

    def leave_out(self, spans: Sequence[tuple[float, float]]) -> None:
        self._taper = _scaled(self._whole_taper * faded_out(self._times, spans)) if spans else self._whole_taper

    def observe(self) -> Array:
        """The spectrum, (channels, coefficients): real and imaginary parts in turn.

        Their squares add up to square microvolts.
        """
        samples = self._window.samples[0]
        if self._taper is self._whole_taper and samples.size * self._bins <= _SMALL_PRODUCT:
            return samples.dot(self._whole_transform)
        return scipy.fft.rfft(samples * self._taper)[:, : self._bins].copy().view(np.float32)

    @cached_property
    def _whole_transform(self) -> Array:
        return fourier_matrix(self._whole_taper, range(self._bins))


def _scaled(taper: Array) -> Array:
    return (taper * np.sqrt(2 / len(taper) / max(float(taper @ taper), POWER_FLOOR**2))).astype(np.float32)


def bands_between(edges: tuple[float, ...], narrowest: float) -> list[tuple[float, float]]:
    bands = list(pairwise(edges))
    if not bands or min(high - low for low, high in bands) < narrowest:
        raise MindpilotError(
            "The option edges bounds the bands.",
            f"Give two or more rising frequencies, {narrowest:g} Hz or more apart.",
        )
    return bands


def split_bands(spectra: Array, window_s: float, bands: Iterable[tuple[float, float]]) -> list[Array]:
    """Each band's coefficients, (..., channels, coefficients). Times their transpose, they give its covariance."""
    return [spectra[..., 2 * round(low * window_s) : 2 * round(high * window_s)] for low, high in bands]


def log_power(band: Array) -> Array:
    return np.log(np.vecdot(band, band) + POWER_FLOOR)


def usual_covariance(band: Array) -> Array:
    """The mean covariance of a band's windows, in which a loud window counts no more than a quiet one."""
    power = np.vecdot(band, band).sum(axis=1) + POWER_FLOOR
    levelled = np.hstack(list(band / np.sqrt(power)[:, None, None])).astype(float)
    return levelled @ levelled.T * np.exp(np.log(power).mean()) / len(band)


def whitening(covariances: Array, shrinkage: Array | float) -> tuple[Array, Array]:
    """The principal axes as columns, and as rows the filters that whiten along them, weakest first.

    Their product whitens and turns back, so each of its outputs is an electrode less what it shares with the others.
    """
    variances, axes = np.linalg.eigh(covariances)
    shrunk = variances + shrinkage * variances.mean(axis=-1, keepdims=True) + POWER_FLOOR
    return axes, axes.mT / np.sqrt(shrunk)[..., None]
