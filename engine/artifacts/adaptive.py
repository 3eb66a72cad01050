"""The default detector: slow and fast power on each channel, against what is usual for this person."""

import math
from collections.abc import Sequence

import numpy as np

from engine.artifacts.base import Detector, Finding, Watcher
from engine.dsp.filters import FilterBank, band_pass
from engine.electrodes import position
from engine.signals import Array, Blocked

_SLOW_HZ = (1.0, 5.0)
_FAST_HZ = (30.0, 95.0)
_SMOOTHING_S = 0.1
_WARM_UP_S = 1.0
_ADAPT_S = 3.0
_STEEPEST_RISE = 0.15  # of log power in _ADAPT_S, against a fall of 1: tension that creeps up is not soon normal
_HOLD_S = 0.2
_RELEASE = 0.6  # share of the muscle threshold's power under which a clench has ended
_BESIDE_THE_EYES = 0.5  # how far towards the nose, on a head of radius 1

# Each threshold is a multiple of the channel's usual RMS, kept between two bounds in microvolts.
# Rows: eye, movement (both in the slow band) and muscle (fast band).
_TIMES_USUAL = np.array([3.0, 5.0, 3.0])
_BOUNDS_UV = np.array([[25.0, 50.0], [50.0, 200.0], [10.0, 80.0]])
_BAND_OF = np.array([0, 0, 1])
_BEYOND_ANY_BLINK_UV = 600.0


class Adaptive(Detector):
    """Needs no training and adapts to the person: muscle and movement block, blinks are marked and ignored."""

    def open(self, rate: float, channels: Sequence[str]) -> Watcher:
        return AdaptiveWatcher(rate, channels)


class AdaptiveWatcher(Watcher):
    """Eyes are slow and strongest at the front; movement is slow and everywhere; muscle is fast."""

    def __init__(self, rate: float, channels: Sequence[str]) -> None:
        self._rate = rate
        fast = band_pass(min(_FAST_HZ[0], 0.36 * rate), _FAST_HZ[1], rate, order=3)
        self._bank = FilterBank([band_pass(*_SLOW_HZ, rate, order=2), fast])
        self._power = np.zeros((2, len(channels)))
        self._usual = np.zeros((2, len(channels)))  # log power
        self._times = _TIMES_USUAL[:, None] ** 2
        self._least, self._most = (_BOUNDS_UV.T**2)[:, :, None]
        self._limits = np.repeat(self._most, len(channels), axis=1)
        self._now = self._muscle_until = self._movement_until = 0.0

        places = [position(name) for name in channels]
        self._behind = np.array([place is not None and place[1] < _BESIDE_THE_EYES for place in places])
        self._front = ~self._behind
        # Without electrodes away from the eyes, a blink cannot be told from a jolt by where it is.
        self._sees_behind = self._behind.any() or sum(place is None for place in places) >= 4
        self._enough_for_eye = 2 if len(channels) > 4 and self._front.sum() > 1 else 1
        self._enough_for_muscle = max(2, len(channels) // 8) if len(channels) > 4 else 1

    def restart(self) -> None:
        self._bank.reset()

    def step(self, samples: Array) -> Finding:
        seconds = samples.shape[1] / self._rate
        self._now += seconds
        bands = self._bank.push(samples)
        power = np.einsum("bcn,bcn->bc", bands, bands) / samples.shape[1]
        self._power += (1 - math.exp(-seconds / _SMOOTHING_S)) * (power - self._power)

        over = self._power[_BAND_OF] > self._limits
        eye = False
        if over[0].any():
            if self._is_movement(over[1]):
                self._movement_until = self._now + _HOLD_S
            else:
                eye = self._is_eye(over[0])
        tense = self._power[1] > _RELEASE * self._limits[2] if self._now < self._muscle_until else over[2]
        # The lids and brow are muscles too.
        if np.count_nonzero(tense & self._away_from_blink(over[0]) if eye else tense) >= self._enough_for_muscle:
            self._muscle_until = self._now + _HOLD_S

        blocked: Blocked | None = None
        if self._now < self._movement_until:
            blocked = "movement"
        elif self._now < self._muscle_until:
            blocked = "muscle"
        self._adapt(seconds, may_rise=blocked is None)
        return Finding(samples, blocked, eye)

    def _is_movement(self, over: Array) -> bool:
        if np.count_nonzero(over) < 0.75 * len(over):
            return False
        ranked = np.sort(self._power[0])
        quiet = ranked[len(ranked) // 4]
        if quiet > _BEYOND_ANY_BLINK_UV**2:
            return True
        return bool(self._sees_behind and self._power[0, self._front].max(initial=0) < 3**2 * quiet)

    def _is_eye(self, over: Array) -> bool:
        if np.count_nonzero(over & self._front) < self._enough_for_eye:
            return False
        if not self._sees_behind:
            return True
        quiet = np.sort(self._power[0])[len(over) // 4]
        return bool(self._power[0, self._front].max() > 2**2 * quiet)

    def _away_from_blink(self, over: Array) -> Array:
        return ~(over & self._front & (self._power[0] > self._power[1]))

    def _adapt(self, seconds: float, may_rise: bool) -> None:
        change = np.log(self._power + 1e-12) - self._usual
        if self._now < _WARM_UP_S:
            self._usual += change * min(1, 2 * seconds / self._now)
            return
        self._usual += np.minimum(np.maximum(change, -1), _STEEPEST_RISE * may_rise) * (seconds / _ADAPT_S)
        self._limits = np.minimum(np.maximum(self._times * np.exp(self._usual)[_BAND_OF], self._least), self._most)
