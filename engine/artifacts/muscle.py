"""Finding muscle in each channel's fast power: a sudden burst, or tension that is weaker and lasts."""

import math

import numpy as np

from engine.artifacts.usual import Usual
from engine.dsp.ewma import smooth
from engine.signals import Array

_HOLD_S = 0.2
_RELEASE = 0.6  # share of a threshold's power under which a clench has ended
_DURING_A_BLINK = 2.5  # times that power, as the lids are muscles too

# Amplitudes are RMS, and ratios are of amplitudes.
_BURST_TIMES_USUAL = 3.0
_ALONE = 2.0  # times the threshold, for one of a few channels by itself: dry electrodes crackle
_LEAST_UV, _MOST_UV = 10.0, 80.0
_TENSEST_BROW_UV = 160.0  # the upper bound on the forehead, which some people never relax
_TENSION_TIMES_USUAL = 2.0
_TENSION_TIMES_CALMEST = 2.5
_TENSION_TIMES_EEG = 3.5  # nobody's rest has fast power so far above the slower bands
_MOST_LASTING = 0.5  # share of the upper bound for a burst
_DRY_REST_UV = 16.0  # dry electrodes carry up to this much on a relaxed face
_TENSION_S = 0.5
_TENSE, _STILL_TENSE = 0.75, 0.4  # shares of the last _TENSION_S
_FORGET_CALM_S = 240.0


class Muscle:
    """Judges fast power against the person's usual, against their calmest, and against anyone's rest.

    The second catches a clench that creeps up, and the third one that was there from the start.

    brow: for each channel, whether it is known to be on the forehead.
    """

    def __init__(self, brow: Array) -> None:
        count = len(brow)
        self._usual, self._rhythms = Usual(count), Usual(count)
        self._most = np.where(brow, _TENSEST_BROW_UV, _MOST_UV) ** 2
        # Where other electrodes lie over the jaw, a brow that is always tense may be forgiven.
        forgiven = brow & (2 * np.count_nonzero(~brow) >= count)
        self._times_eeg = (_TENSION_TIMES_EEG * np.where(forgiven, _TENSEST_BROW_UV / _MOST_UV, 1)) ** 2
        self._most_lasting = _MOST_LASTING**2 * self._most
        self._burst = self._lasting = self._most
        self._quiet = _RELEASE * self._most
        self._calmest = np.full(count, np.inf)
        self._for_burst = max(2, count // 8) if count > 2 else 1
        self._few = 2 < count <= 4
        self._for_tension = max(2, 3 * count // 8) if count > 2 else 1
        self._tension = 1.0  # until the person has been seen to relax
        self._held_s = 0.0

    @property
    def active(self) -> bool:
        return self._held_s > 1e-6

    def step(self, power: Array, seconds: float, blinking: bool, filled_in: bool) -> None:
        """filled_in: some channel only copies the others, so of a few, one may be all that lies over the jaw."""
        enough = 1 if self._few and filled_in else self._for_tension
        active = self.active
        self._held_s -= seconds
        if not np.count_nonzero(power > self._quiet):
            self._tension *= math.exp(-seconds / _TENSION_S)
            return
        scaled = power / (_RELEASE if active else _DURING_A_BLINK if blinking else 1.0)
        tense = np.count_nonzero(power > self._lasting) >= enough
        self._tension = smooth(self._tension, float(tense), seconds, _TENSION_S)
        lasting = tense and self._tension > (_STILL_TENSE if active else _TENSE)
        over = np.count_nonzero(scaled > self._burst)
        alone = over and self._few and (scaled > _ALONE**2 * self._burst).any()
        if lasting or alone or over >= self._for_burst:
            self._held_s = _HOLD_S

    def adapt(self, power: Array, rhythms: Array, usual_slow: Array, seconds: float, may_rise: bool) -> None:
        """Move the thresholds, given the present fast `power` and that of the `rhythms` around alpha."""
        may_rise = may_rise and self._tension < _STILL_TENSE
        self._usual.adapt(power, seconds, may_rise)
        self._rhythms.adapt(rhythms, seconds, may_rise)
        limit = np.minimum(self._times_eeg * np.minimum(self._rhythms.power, usual_slow), self._most_lasting)
        if self._usual.known:
            usual = self._usual.power
            self._calmest = np.minimum(self._calmest * (1 + may_rise * seconds / _FORGET_CALM_S), usual)
            self._burst = np.minimum(np.maximum(_BURST_TIMES_USUAL**2 * usual, _LEAST_UV**2), self._most)
            own = np.minimum(_TENSION_TIMES_USUAL**2 * usual, _TENSION_TIMES_CALMEST**2 * self._calmest)
            limit = np.minimum(limit, own)
        self._lasting = np.maximum(limit, _DRY_REST_UV**2)
        self._quiet = np.minimum(self._lasting, _RELEASE * self._burst)
