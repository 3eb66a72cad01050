"""Causal resampling between any two rates."""

import math

import numpy as np

from engine.signals import Array

_PHASES = 512
_HALF_WIDTH = 7  # in periods of the slower rate: flat to 0.35 of that rate, and 60 dB down from 0.65
_KAISER_BETA = 6.2
_BLOCK = 64


class Resampler:
    """Windowed-sinc interpolation, which delays the signal by `delay` seconds.

    After n samples in, ceil(n * rate_out / rate_in) have come out. Equal rates pass straight through.
    """

    def __init__(self, rate_in: float, rate_out: float) -> None:
        self._step = rate_in / rate_out
        stretch = max(1.0, self._step)
        half = math.ceil(_HALF_WIDTH * stretch)
        self.delay = 0.0 if self._step == 1 else half / rate_in
        self._taps = np.arange(2 * half)
        distance = half - 1 - self._taps + np.arange(_PHASES + 1)[:, None] / _PHASES
        kernels = np.sinc(distance / stretch) * np.i0(_KAISER_BETA * np.sqrt(1 - (distance / half) ** 2))
        self._kernels = kernels / kernels.sum(axis=1, keepdims=True)
        self._received = self._sent = 0
        self._history: Array | None = None

    def reset(self) -> None:
        """Forget the past samples but keep the clock."""
        self._history = None

    def push(self, samples: Array) -> Array:
        if self._step == 1 or samples.shape[1] == 0:
            return samples
        if self._history is None:
            self._history = np.repeat(samples[:, :1], len(self._taps) - 1, axis=1)
        joined = np.concatenate([self._history, samples], axis=1)
        due = math.ceil((self._received + samples.shape[1]) / self._step - 1e-9)
        places = np.arange(self._sent, due) * self._step - self._received
        self._received, self._sent = self._received + samples.shape[1], due
        self._history = joined[:, samples.shape[1] :]
        parts = [self._interpolate(joined, places[i : i + _BLOCK]) for i in range(0, len(places), _BLOCK)]
        return np.concatenate([joined[:, :0], *parts], axis=1)

    def _interpolate(self, joined: Array, places: Array) -> Array:
        starts = np.clip(np.floor(places + 1e-9), 0, joined.shape[1] - len(self._taps)).astype(int)
        phases = np.rint((places - starts) * _PHASES).astype(int)
        weights = np.zeros((starts[-1] - starts[0] + len(self._taps), len(places)))
        weights[(starts - starts[0])[:, None] + self._taps, np.arange(len(places))[:, None]] = self._kernels[phases]
        return joined[:, starts[0] : starts[0] + len(weights)] @ weights
