"""Classic band training, with no classifier: reward one measure of a rhythm while the inhibit bands stay low."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from engine.artifacts.verdict import CleanHop
from engine.dsp.envelope import Envelopes, complex_taps
from engine.dsp.ewma import smooth
from engine.dsp.windows import SlidingWindow
from engine.electrodes import find_channels
from engine.errors import MindpilotError
from engine.runtime.band_target import HIGHEST_HZ, LEAST_AMPLITUDE, NARROWEST_HZ, BandTarget, Hertz
from engine.runtime.decision import Decision, Term
from engine.runtime.decoder import DecodeHop, Decoder
from engine.signals import Array, Blocked

RATIO_SMOOTHING_S = 0.5  # an envelope often touches zero, so a ratio of two bare ones is mostly spikes
_SMOOTHING_S = 0.15
_WARM_UP_S = 2.0
_HISTORY_S = 30.0
_ADAPT_EVERY_S = 0.25
_ARTIFACT_RINGS_S = 0.5
_INHIBITED_SHARE = 0.4  # of the time without reward, this much is put down to the inhibit bands
_MEASURED = frozenset({"good", "mains"})


@dataclass(eq=False)
class Band(BandTarget, Decoder):
    """The decoder for band training: it compares a band's amplitude, or a ratio of two, with a threshold.

    The first class is the rewarded state, and the command; `level` is 0.5 at the threshold.
    """

    classes: tuple[str, ...] = ("relax", "rest")
    artifacts: Any = "default"

    pace = 32

    def __post_init__(self) -> None:
        super().__post_init__()
        self.rest = self.classes[1]

    @property
    def band(self) -> BandTarget:
        return self

    def picks(self, channels: Sequence[str]) -> list[int]:
        return find_channels(self.sites, channels) if self.at else super().picks(channels)

    def open(self, rate: float, channels: Sequence[str]) -> DecodeHop:
        highest = min(HIGHEST_HZ, rate / 2)
        for low, high in map(self.moved, filter(None, (self.reward, self.over, *self.inhibit))):
            if not (low > 0 and low + NARROWEST_HZ <= high + 1e-9 and high <= highest):
                raise MindpilotError(
                    f"The band {low:g}-{high:g} Hz cannot be followed at {rate:g} samples a second.",
                    f"Choose one that is at least {NARROWEST_HZ:g} Hz wide and ends by {highest:g} Hz.",
                )
        return _Follower(self, rate).read

    def mean_over(self, picked: Array, rate: float, ends: Array) -> float:
        """The mean `amplitude` of the decisions that end at these sample counts, from raw EEG of the picked channels.

        It is the live filter run over a whole stretch at once, for blocks whose own amplitude was not logged.
        """
        eeg = self.derive(np.nan_to_num(picked - np.nanmean(picked, axis=1, keepdims=True)))

        def envelope(edges: Hertz, rows: slice) -> Array:
            taps = complex_taps(*self.moved(edges), rate)
            return abs(scipy.signal.oaconvolve(eeg[rows], taps[None], axes=1))[:, ends - 1].mean(axis=0)

        own, others = self.sides
        if self.unit == "uv":
            return float(envelope(self.reward, own).mean())
        pairs = np.stack([envelope(self.reward, own), envelope(self.over or self.reward, others)], axis=1)
        smoother = _Smoother(self.pace, RATIO_SMOOTHING_S)
        return float(np.mean([_ratio(smoother.push(pair)) for pair in pairs]))


class _Smoother:
    """Exponential smoothing of values that come `pace` times a second. It starts at the first."""

    def __init__(self, pace: int, seconds: float) -> None:
        self._time_constant = pace * seconds  # in values
        self._values: Array | None = None

    def push(self, values: Array) -> Array:
        before = values if self._values is None else self._values
        self._values = smooth(before, values, 1, self._time_constant)
        return self._values


class _Follower:
    """A `Band` at work on one stream. Its scores are the log of each smoothed term, signed so higher is better."""

    def __init__(self, band: Band, rate: float) -> None:
        self._band = band
        own, others = band.sides
        wanted = [band.reward, *band.inhibit, *filter(None, [band.over])]
        self._envelopes = [
            (Envelopes([band.moved(edges) for edges in wanted], rate), rows)
            for rows in ([own, others] if band.against else [own])
        ]
        self._signs = np.array([-1 if band.lower else 1] + [-1] * len(band.inhibit))
        self._history = SlidingWindow(round(_HISTORY_S * band.pace))
        self._smoother, self._pair = _Smoother(band.pace, _SMOOTHING_S), _Smoother(band.pace, RATIO_SMOOTHING_S)
        self._ratio, self._compares_sites = 1.0, bool(band.reference or band.against)
        self._spreads = np.ones(len(self._signs))
        self._clean_hops = 0
        self._blocked: Blocked | None = None
        self._blocked_until = 0.0
        self._state: str | None = None
        self._level = 0.5

    def read(self, t: float, hop: CleanHop) -> Decision:
        # A bad channel is filled in from the others, which leaves nothing to compare it with.
        filled_in = self._compares_sites and not _MEASURED.issuperset(hop.states)
        if hop.blocked or filled_in:
            self._blocked, self._blocked_until = hop.blocked or "contact", t + _ARTIFACT_RINGS_S
        values = self._measure(hop, clean=t >= self._blocked_until)
        amplitude = float(values[0])
        if t < self._blocked_until:
            return Decision(t, None, self._state, self._level, None, self._blocked, amplitude)
        smoothed = self._smoother.push(values)
        scores = self._score(smoothed)
        self._history.push(scores[:, None])
        self._clean_hops += 1
        if self._clean_hops < _WARM_UP_S * self._band.pace:
            return Decision(t, amplitude=amplitude)

        if self._clean_hops % round(_ADAPT_EVERY_S * self._band.pace) == 0:
            self._adapt()
        standing = [threshold.microvolts or LEAST_AMPLITUDE for threshold in self._band.thresholds]
        bars = self._score(np.array(standing))
        rewarded, other = self._band.classes
        self._level = self._level_of(scores - bars)
        self._state = rewarded if self._level >= 0.5 else other
        now = self._level_of(self._score(values) - bars)
        probs, command = {rewarded: now, other: 1 - now}, rewarded if self._state == rewarded else None
        terms = tuple(map(Term, smoothed.tolist(), standing, (scores >= bars).tolist()))
        return Decision(t, probs, self._state, self._level, command, None, amplitude, terms=terms)

    def _measure(self, hop: CleanHop, clean: bool) -> Array:
        """Each term's value at the end of the hop. A ratio stands still unless the hop is clean."""
        band, sides = self._band, []
        derived = band.derive(hop.samples)
        for envelopes, rows in self._envelopes:
            if hop.restart:
                envelopes.reset()
            sides.append(envelopes.push(derived[rows]))
        if band.unit == "uv":
            return sides[0]
        if clean:
            self._ratio = _ratio(self._pair.push(np.array([sides[0][0], sides[0][-1] if band.over else sides[1][0]])))
        return np.array([self._ratio, *np.mean(sides, axis=0)[1 : len(self._signs)]])

    def _score(self, values: Array) -> Array:
        return self._signs * np.log(np.maximum(values, LEAST_AMPLITUDE))

    def _adapt(self) -> None:
        """Set the free thresholds so that the recent past would have been rewarded for the wanted share of its time."""
        band, history = self._band, self._history.samples
        share = band.threshold.share
        self._spreads = history.std(axis=1) + LEAST_AMPLITUDE
        allowed = np.ones(history.shape[1], bool)
        for ceiling, scores in zip(band.ceilings, history[1:], strict=True):
            bar = _quantile(scores, (1 - share) * _INHIBITED_SHARE / len(band.ceilings))
            allowed &= scores >= -math.log(ceiling.adapt(math.exp(-bar))) - 1e-12
        if not allowed.any():  # an inhibit band is held too low for any reward
            allowed[:] = True
        bar = _quantile(history[0, allowed], max(0.0, 1 - share / allowed.mean()))
        band.threshold.adapt(math.exp(self._signs[0] * bar))

    def _level_of(self, margins: Array) -> float:
        """The feedback level, from 0 to 1, set by the term that does worst against its threshold."""
        return 0.5 + 0.5 * math.tanh(0.7 * (margins / self._spreads).min())


def _ratio(pair: Array) -> float:
    return float(max(pair[0], LEAST_AMPLITUDE) / max(pair[1], LEAST_AMPLITUDE))


def _quantile(values: Array, share: float) -> float:
    place = int(share * len(values))
    return float(np.partition(values, place)[place])
