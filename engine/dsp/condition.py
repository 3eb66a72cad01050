"""Taking the electrode offset and the mains hum out of raw EEG, with no delay and no start-up transient."""

from functools import lru_cache

import numpy as np
from scipy import signal

from engine.dsp.filters import Filter, notch
from engine.dsp.windows import SlidingWindow
from engine.signals import Array

_DRIFT_HZ = 0.5
_JUMP_UV = 10_000.0  # between two samples: an electrode that rails or comes back, never a brain
_RECENT_S = 0.2  # a whole number of cycles of both mains frequencies
_NOTCH_SETTLES_S = 0.6
_MEASURE_EVERY_S = 0.5
_AUDIBLE_HUM_UV = 2.0
_CLEAR_LEAD = 4.0  # how much louder one mains frequency must be than the other


def carried_mains(rate: float) -> tuple[float, ...]:
    """The mains frequencies that this rate can carry."""
    return tuple(hertz for hertz in (50.0, 60.0) if hertz < 0.49 * rate)


class Conditioner:
    """Removes offset, drift and mains hum from finite raw samples, (channels, n).

    mains: the frequency that was detected. Until one is, both are notched.
    hum: each channel's hum before the notch, in microvolts RMS.
    """

    def __init__(self, rate: float, channels: int) -> None:
        self.mains: float | None = None
        self.hum = np.zeros(channels)
        self._rate = rate
        self._candidates = carried_mains(rate)
        self._hums = np.zeros((channels, len(self._candidates)))
        self._notch = self._notch_at(self._candidates)
        self._high_pass = Filter(signal.butter(2, _DRIFT_HZ, "highpass", fs=rate, output="sos"))
        self._recent = SlidingWindow(round(_RECENT_S * rate))
        self.reset()

    def reset(self) -> None:
        """Forget the past samples, after a break in the signal."""
        self._offset: Array | None = None
        self._unmeasured = 0
        self._recent.reset()
        self._high_pass.reset()

    def push(self, raw: Array) -> Array:
        starting = self._offset is None
        level = self._without_jumps(raw)
        if starting:
            self._settle(level)
        clean = self._high_pass.push(self._notch.push(level))
        self._recent.push(level)
        self._unmeasured += raw.shape[1]
        if self._unmeasured >= _MEASURE_EVERY_S * self._rate and self._candidates:
            self._measure_hum()
        return clean

    def expected(self, count: int) -> Array | None:
        """The next raw samples if only offset and hum went on. Bridging a loss with these keeps the notch quiet."""
        if self._offset is None:
            return None
        recent = self._recent.samples
        return self._offset + self._continue(recent, recent.shape[1], count)

    def _without_jumps(self, raw: Array) -> Array:
        if self._offset is None:
            self._offset = raw[:, :1].copy()
            self._last = np.zeros_like(self._offset)
        level = raw - self._offset
        steps = level - np.concatenate([self._last, level[:, :-1]], axis=1)
        if np.abs(steps).max() > _JUMP_UV:
            jumped = np.cumsum(steps * (np.abs(steps) > _JUMP_UV), axis=1)
            level, self._offset = level - jumped, self._offset + jumped[:, -1:]
        self._last = level[:, -1:]
        return level

    def _measure_hum(self) -> None:
        self._unmeasured = 0
        recent = self._recent.samples
        phasors = (recent @ _fit(self._rate, self._candidates, recent.shape[1]))[:, 1:].reshape(len(recent), 2, -1)
        self._hums += (np.sqrt((phasors**2).mean(axis=1)) - self._hums) / 2
        self.hum = self._hums.max(axis=1)
        typical = np.sort(self._hums, axis=0)[len(recent) // 2]
        loudest = self._candidates[typical.argmax()]
        quieter = typical.min() if len(typical) > 1 else 0.0
        if loudest != self.mains and typical.max() > max(_AUDIBLE_HUM_UV, _CLEAR_LEAD * quieter):
            self.mains, self._notch = loudest, self._notch_at((loudest,))
            self._settle(recent)
            self._notch.push(recent)

    def _settle(self, samples: Array) -> None:
        """Show the notch the offset and hum that must have come before these samples, so that it does not ring."""
        count = round(_NOTCH_SETTLES_S * self._rate)
        self._notch.reset()
        self._notch.push(self._continue(samples, -count, count))

    def _continue(self, samples: Array, start: int, count: int) -> Array:
        """The offset and hum of `samples` at other places, counted from their first."""
        fitted = samples @ _fit(self._rate, self._candidates, samples.shape[1])
        return fitted @ _waves(self._rate, self._candidates, start, count)

    def _notch_at(self, frequencies: tuple[float, ...]) -> Filter:
        return Filter(np.vstack([notch(hertz, self._rate) for hertz in frequencies] or [signal.tf2sos([1], [1])]))


def _waves(rate: float, frequencies: tuple[float, ...], start: int, count: int) -> Array:
    """The basis for fitting offset and hum. Its rows are a constant, the cosines and the sines."""
    phases = 2 * np.pi * np.outer(frequencies, np.arange(start, start + count)) / rate
    return np.vstack([np.ones(count), np.cos(phases), np.sin(phases)])


@lru_cache(maxsize=64)
def _fit(rate: float, frequencies: tuple[float, ...], count: int) -> Array:
    """Samples times this are their least-squares weights on `_waves`. A ridge keeps a short stretch from ringing."""
    waves = _waves(rate, frequencies, 0, count)
    ridge = np.diag([0.0] + [0.02] * (len(waves) - 1))
    return np.linalg.solve(waves @ waves.T + ridge, waves).T
