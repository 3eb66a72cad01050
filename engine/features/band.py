"""Tschuor's band energies."""

from collections.abc import Sequence
from typing import ClassVar

import numpy as np
from scipy import signal

from engine.dsp.filters import Filter
from engine.dsp.measures import TINY
from engine.features.base import Features, FrontEnd
from engine.limits import Limits, check_rate
from engine.messages import Remedy
from engine.signals import Array

BANDS = {"delta": (1.0, 3.5), "theta": (4.0, 7.5), "alpha": (8.0, 12.0), "beta": (13.0, 30.0), "gamma": (30.0, 40.0)}
_RATE_HZ = 256.0
_EDGE_HZ = 0.5
_RIPPLE_DB = 0.5
_STOP_DB = 60.0


def elliptic_band(low: float, high: float, rate: float) -> Array:
    stop = [low - _EDGE_HZ, high + _EDGE_HZ]
    return signal.iirdesign([low, high], stop, _RIPPLE_DB, _STOP_DB, ftype="ellip", output="sos", fs=rate)


class Decimator:
    """Decimates a stream: a Chebyshev low-pass at 0.8 of the new Nyquist frequency, then every `factor`-th sample."""

    def __init__(self, factor: int) -> None:
        self._factor = factor
        self._low_pass = Filter(signal.cheby1(8, 0.05, 0.8 / factor, output="sos"))
        self._skip = 0

    def reset(self) -> None:
        self._low_pass.reset()

    def push(self, samples: Array) -> Array:
        if self._factor == 1:
            return samples
        kept = self._low_pass.push(samples)[:, self._skip :: self._factor]
        self._skip = (self._skip - samples.shape[1]) % self._factor
        return kept


class Energies(FrontEnd):
    """A front end that observes each channel's mean energy in elliptic bands."""

    def __init__(self, source_rate: float, bands: Sequence[str], window_s: float) -> None:
        factor = max(1, int(source_rate / _RATE_HZ))
        rate = source_rate / factor
        super().__init__(rate, rate, [elliptic_band(*BANDS[name], rate) for name in bands], window_s)
        self._decimator = Decimator(factor)

    def reset(self) -> None:
        self._decimator.reset()
        super().reset()

    def push(self, samples: Array) -> None:
        super().push(self._decimator.push(samples))

    def observe(self) -> Array:
        """The mean energies, (bands, channels), in square microvolts."""
        samples = self._window.samples
        return np.vecdot(samples, samples) / samples.shape[2]


class BandEnergy(Features):
    """The mean energy of each channel in five sharp elliptic bands, delta to gamma (Tschuor)."""

    limits: ClassVar[Limits] = {"bands": tuple(BANDS)}

    def __init__(
        self, channels: Sequence[str] = (), window: float = 3.0, bands: tuple[str, ...] = tuple(BANDS), log: bool = True
    ) -> None:
        self.channels = channels
        self.window = window
        self.bands = bands
        self.log = log

    def front_end(self, source_rate: float) -> FrontEnd:
        top = max(BANDS[name][1] for name in self.bands) + _EDGE_HZ
        remedy = Remedy(
            "Record faster, or train with fewer bands, as in --option bands=theta,alpha.",
            screen="Record faster, or train with fewer bands.",
        )
        check_rate(source_rate, top, remedy)
        return Energies(source_rate, self.bands, self.window)

    def transform(self, X: Array) -> Array:
        return (np.log(X + TINY) if self.log else X).reshape(len(X), -1)

    def names(self) -> list[str]:
        return [f"{channel} {band}" for band in self.bands for channel in self.channels]
