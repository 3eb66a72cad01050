"""The state of each electrode, and whether the headset is on a head at all."""

import logging
import math
from collections.abc import Sequence
from statistics import median_low

import numpy as np

from engine import remedies
from engine.artifacts.verdict import ChannelState
from engine.artifacts.wiring import Wiring
from engine.dsp.fourier import fourier_matrix
from engine.dsp.resample import Resampler
from engine.dsp.windows import SlidingWindow
from engine.messages import Message
from engine.signals import Array

log = logging.getLogger(__name__)

_SURVEY_RATE_HZ = 256.0
_BAND_HZ = (2, 35)
_FIRST_VERDICT = 3  # surveys, which come twice a second
_MEMORY = 4  # surveys
_POSSIBLE_UV = (0.1, 1000.0)  # RMS within the band
_RAILED_UV = 1000.0
_ODD_ONE_OUT = 5.0  # times the typical channel's amplitude
_FORGIVEN = 3.0
_OWN_NOISE_R = 0.5
_LOUD_HUM_UV = 20.0
_FEW_CHANNELS = 4
_LOW_BINS, _HIGH_BINS = 6, 12
_DOUBTS_WHILE_TENSE = 8  # surveys
_SHARED_R = 0.5
_STATES: tuple[ChannelState, ...] = ("good", "railed", "flat", "mains", "noisy", "unwired")


class Contact:
    """Judges each electrode's contact twice a second, from the last second of signal.

    The skull spreads each source over many electrodes, so EEG is correlated between channels whatever its spectrum,
    and the noise of a loose electrode is not.

    unusable, unusable_count: for each channel, whether it must be filled in; and how many must.
    unwired: for each channel, whether it is one of those that were never wired.
    off_head: no channel carries EEG.
    lost: so sure of that, that nothing may be decoded.
    covariance: of the channels, from when all were last usable.
    """

    def __init__(self, rate: float, names: Sequence[str]) -> None:
        channels = len(names)
        self._wiring = Wiring(names)
        self.states = self._all_good = _STATES[:1] * channels
        self.unusable = self.unwired = np.zeros(channels, bool)
        self.unusable_count = 0
        self.off_head = self.lost = False
        self.covariance: Array | None = None
        slow_rate = min(rate, _SURVEY_RATE_HZ)
        self._resampler = Resampler(rate, slow_rate)
        self._window = SlidingWindow(round(slow_rate))
        self._hertz = range(_BAND_HZ[0], min(_BAND_HZ[1], int(0.4 * slow_rate)) + 1)
        taper = np.hanning(self._window.length)
        taper *= np.sqrt(2 / (len(taper) * (taper**2).sum()))  # so that bins sum to a mean square
        self._to_bins = fourier_matrix(taper, self._hertz)
        self._unsurveyed = self._surveys = self._doubts = 0
        self._correlation = np.zeros((channels, channels))
        self._low_correlation = np.zeros((channels, channels))
        self._spectra = np.zeros((channels, len(self._hertz)))
        self._stuck = self._railed = self._faint = self._noisy = self._humming = self.unusable
        self._worn_before = self._scale_named = False

    def update(self, clean: Array, stuck: Array, raw_values: Array, hum: Array, tense: bool, all_needed: bool) -> None:
        """Take in one hop, and judge again if that is due.

        tense: muscle is active, which is no fault of the electrodes.
        all_needed: no channel may be set aside as unwired.
        """
        slow = self._resampler.push(clean)
        self._window.push(slow)
        self._unsurveyed += slow.shape[1]
        due = self._window.full and 2 * self._unsurveyed >= self._window.length
        if not due and stuck.tobytes() == self._stuck.tobytes():
            return
        self._stuck, self._railed = stuck, stuck & (np.abs(raw_values[:, 0]) >= _RAILED_UV)
        if due and not stuck.all():
            self._survey(~stuck)
            if self._surveys >= _FIRST_VERDICT:
                wired = ~(stuck | self.unwired)
                self._judge(wired if wired.any() else ~stuck, hum, tense)
        self._unsurveyed *= not due
        if due:
            self._wiring.note_survey(~(stuck | self._noisy))
        self.unwired = self._wiring.unwired(stuck) & (not all_needed)
        self._wiring.announce(self.unwired)
        self.unusable = self.unwired | (stuck if self.off_head else stuck | self._faint | self._noisy)
        self.unusable_count = int(np.count_nonzero(self.unusable))
        if not (self.unusable_count or self.off_head or np.count_nonzero(self._humming)):
            self.states = self._all_good
            return
        codes = np.zeros(len(stuck), int)
        # Later ones overrule earlier ones. A channel that is filled in is never called merely humming.
        codes[self._noisy] = 4
        codes[self._humming & (self.off_head | ~self._noisy)] = 3
        codes[stuck | (self._faint & ~self._humming)] = 2
        codes[self._railed] = 1
        codes[self.unwired] = 5
        self.states = tuple(_STATES[code] for code in codes.tolist())

    def _survey(self, live: Array) -> None:
        self._surveys += 1
        weight = 1 / min(self._surveys, _MEMORY)
        bins = self._window.samples.dot(self._to_bins)
        squares = bins * bins
        power = squares[:, ::2] + squares[:, 1::2] + 1e-30
        # In logarithms one jolt is soon forgotten. Euler's constant undoes the bias of a mean logarithm.
        self._spectra += (weight * live)[:, None] * (np.log(power) + np.euler_gamma - self._spectra)
        # Every frequency counts alike, so that neither one rhythm nor a blink settles the matter.
        whitened = bins / np.sqrt((1 / np.add.reduce(power, 1)).dot(power)).repeat(2)
        products = whitened.dot(whitened.T)
        self._correlation += weight * (_correlation(products) - self._correlation)
        if (count := np.count_nonzero(live)) <= _FEW_CHANNELS:
            low = whitened[:, : 2 * _LOW_BINS]
            self._low_correlation += weight * (_correlation(low @ low.T) - self._low_correlation)
        if count == len(live) and not self.unusable_count:
            before = products if self.covariance is None else self.covariance
            self.covariance = before + (products - before) / min(self._surveys, 10 * _MEMORY)

    def _judge(self, live: Array, hum: Array, tense: bool) -> None:
        amplitude = np.sqrt(np.add.reduce(np.exp(self._spectra), 1))
        size, typical_hum = median_low(amplitude[live].tolist()), median_low(hum[live].tolist())
        typical_spectrum = _middle(self._spectra[live])
        hum_rules = typical_hum > max(_LOUD_HUM_UV / 4, 2 * size)
        only_hum = hum_rules and typical_hum > 200 * size
        unrelated = self._unrelated(live)
        self._worn_before |= not unrelated
        unrelated = unrelated and not self._may_be_head(live, typical_spectrum, hum_rules)
        # Muscle blocks play anyway, so there is time to make sure that it is not what hides a headband's EEG.
        self._doubts = (self._doubts + 1) * unrelated
        if tense and self._worn_before and not (self.off_head or hum_rules) and live.sum() <= _FEW_CHANNELS:
            unrelated = self._doubts > _DOUBTS_WHILE_TENSE
        possible = _POSSIBLE_UV[0] <= size <= _POSSIBLE_UV[1]
        if not (possible or hum_rules):
            self._name_scale(size)

        self.off_head = bool(unrelated or only_hum or not possible)
        # Noise that never looked like a head may be a test signal on the bench: it fails the check, but is decoded.
        self.lost = bool(self.off_head and (hum_rules or not possible or (self._worn_before and not tense)))
        self._faint = amplitude < _POSSIBLE_UV[0]
        if self.off_head:
            self._humming, self._noisy = live & hum_rules, live
            return
        self._humming = hum > np.maximum(max(_LOUD_HUM_UV, _ODD_ONE_OUT * typical_hum), 2 * amplitude)
        above_typical = (self._spectra - typical_spectrum).T
        excess = np.exp(_middle(above_typical) / 2)
        loose = excess > _ODD_ONE_OUT
        if np.count_nonzero(loose):
            loose &= np.abs(self._correlation[:, live]).max(axis=1) < _OWN_NOISE_R
            if tense:  # muscle leaves the lowest frequencies alone, and a loose electrode does not
                loose &= np.exp(_middle(above_typical[:_LOW_BINS]) / 2) > _FORGIVEN
        self._noisy = loose | (self._noisy & (excess > _FORGIVEN))

    def _unrelated(self, live: Array) -> bool:
        """Whether the channels, over all their pairs, are no more correlated than independent noise would be."""
        count = int(np.count_nonzero(live))
        if count < 2:
            return True
        freedom = len(self._hertz) * min(self._surveys, 2 * _MEMORY - 1)
        pairs = count * (count - 1) / 2
        times_chance = freedom * np.square(self._correlation).dot(live).dot(live) / (2 * pairs)
        return bool(times_chance < 1.3 + 4 * math.sqrt(2 / pairs))

    def _may_be_head(self, live: Array, spectrum: Array, hum_rules: bool) -> bool:
        """Whether channels that seem unrelated are on a head all the same, given their typical log spectrum."""
        low, middle = spectrum[:_LOW_BINS].mean(), spectrum[_LOW_BINS : 2 * _LOW_BINS].mean()
        high = spectrum[-_HIGH_BINS:].mean()
        # Each electrode has its own muscle. That rises with frequency, as no amplifier's noise does.
        if high - min(low, middle) > math.log(3) and not hum_rules:
            return True
        if live.sum() > _FEW_CHANNELS:
            return False
        # A few electrodes may lie far apart. The slope of EEG, or slow waves that they share, show the head.
        shared = np.abs(self._low_correlation[live][:, live]).max() > _SHARED_R
        under_muscle = self._worn_before and (shared or low - middle >= math.log(2))
        return bool(low - high >= math.log(2) or under_muscle or (live.sum() == 1 and not hum_rules))

    def _name_scale(self, size: float) -> None:
        if not self._scale_named:
            self._scale_named = True
            if size < 1:
                cause = (
                    f"The signal is about {size:.2g} microvolts, where EEG is 2 to 100, so its scale is too small: "
                    "volts or millivolts may have been taken for microvolts."
                )
            else:
                cause = (
                    f"The signal is about {size:.2g} microvolts, where EEG is 2 to 100, so its scale is too large: "
                    "nanovolts or converter counts may have been taken for microvolts."
                )
            log.warning(Message(cause, remedies.unit("Give the right --unit.")))


def _correlation(products: Array) -> Array:
    """The correlations between different channels, with zeros on the diagonal."""
    sizes = np.sqrt(products.diagonal()) + 1e-30
    correlation = products / (sizes[:, None] * sizes)
    correlation.flat[:: len(sizes) + 1] = 0
    return correlation


def _middle(values: Array) -> Array:
    """The lower median along the first axis: of two channels, the quieter is the typical one."""
    return np.sort(values, axis=0)[(len(values) - 1) // 2]
