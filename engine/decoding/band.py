"""Classic band training, with no classifier: reward one band's amplitude while the inhibit bands stay low."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from engine.artifacts.verdict import CleanHop
from engine.dsp.envelope import Envelopes
from engine.dsp.windows import SlidingWindow
from engine.electrodes import find_channels
from engine.errors import MindpilotError
from engine.runtime.decision import Decision
from engine.runtime.decoder import DecodeHop, Decoder
from engine.signals import Array, Blocked

Hertz = tuple[float, float]

HIGHEST_HZ = 200.0
NARROWEST_HZ = 0.5
_SMOOTHING_S = 0.15
_WARM_UP_S = 2.0
_HISTORY_S = 30.0
_ADAPT_EVERY_S = 0.25
_ARTIFACT_RINGS_S = 0.5
_INHIBITED_SHARE = 0.4  # of the time without reward, this much is put down to the inhibit bands
_NUDGE = 1.05
_TINY = 1e-3


class Threshold:
    """The reward band's threshold, which the operator may move or hold from any thread while the reader adapts it.

    share: the part of the time that it aims to reward.
    microvolts: where it stands; None until the reader has warmed up.
    """

    def __init__(self, share: float = 0.7, microvolts: float | None = None) -> None:
        self.share = share
        self.microvolts = microvolts
        self.held = microvolts is not None

    def nudge(self, steps: int) -> None:
        """Move it by 5% a step. That holds it too, or adapting would undo the move."""
        if self.microvolts is not None:
            self.held = True
            self.microvolts *= _NUDGE**steps


@dataclass(frozen=True, eq=False)
class Band(Decoder):
    """The decoder for band training: it compares one band's amplitude with a threshold.

    The first class is the rewarded state, and the command; `level` is 0.5 at the threshold.
    reward, inhibit: the edges of the rewarded band and of each inhibit band, in hertz.
    at: the electrodes whose envelopes are averaged; none means all.
    lower: reward a low amplitude instead of a high one.
    """

    reward: Hertz
    at: tuple[str, ...] = ()
    inhibit: tuple[Hertz, ...] = ()
    classes: tuple[str, ...] = ("relax", "rest")
    threshold: Threshold = field(default_factory=Threshold)
    lower: bool = False
    artifacts: Any = "default"
    pace: int = field(default=32, init=False)
    rest: str | None = field(default=None, init=False)

    def __post_init__(self) -> None:
        vars(self)["rest"] = self.classes[1]

    def picks(self, channels: Sequence[str]) -> list[int]:
        return find_channels(self.at, channels) if self.at else super().picks(channels)

    def open(self, rate: float, channels: Sequence[str]) -> DecodeHop:
        highest = min(HIGHEST_HZ, rate / 2)
        for low, high in (self.reward, *self.inhibit):
            if not (low > 0 and low + NARROWEST_HZ <= high <= highest):
                raise MindpilotError(
                    f"The band {low:g}-{high:g} Hz cannot be followed at {rate:g} samples a second; "
                    f"choose one that is at least {NARROWEST_HZ:g} Hz wide and ends by {highest:g} Hz."
                )
        return _Follower(self, rate).read


class _Follower:
    """A `Band` at work on one stream. Its scores are the log of each smoothed envelope, signed so higher is better."""

    def __init__(self, band: Band, rate: float) -> None:
        self._band = band
        self._envelopes = Envelopes((band.reward, *band.inhibit), rate)
        self._signs = np.array([-1 if band.lower else 1] + [-1] * len(band.inhibit))
        self._history = SlidingWindow(round(_HISTORY_S * band.pace))
        self._smoothed: Array | None = None
        self._bars, self._spreads = np.zeros(len(self._signs)), np.ones(len(self._signs))
        self._clean_hops = 0
        self._blocked: Blocked | None = None
        self._blocked_until = 0.0
        self._state: str | None = None
        self._level = 0.5

    def read(self, t: float, hop: CleanHop) -> Decision:
        if hop.restart:
            self._envelopes.reset()
        amplitudes = self._envelopes.push(hop.samples)
        amplitude = float(amplitudes[0])
        if hop.blocked:
            self._blocked, self._blocked_until = hop.blocked, t + _ARTIFACT_RINGS_S
        if t < self._blocked_until:
            return Decision(t, None, self._state, self._level, None, self._blocked, amplitude)
        scores = self._take_in(amplitudes)
        if self._clean_hops < _WARM_UP_S * self._band.pace:
            return Decision(t, amplitude=amplitude)

        self._adapt()
        rewarded, other = self._band.classes
        self._level = self._level_of(scores)
        self._state = rewarded if self._level >= 0.5 else other
        now = self._level_of(self._score(amplitudes))
        command = rewarded if self._state == rewarded else None
        return Decision(t, {rewarded: now, other: 1 - now}, self._state, self._level, command, None, amplitude)

    def _score(self, amplitudes: Array) -> Array:
        return self._signs * np.log(np.maximum(amplitudes, _TINY))

    def _take_in(self, amplitudes: Array) -> Array:
        before = amplitudes if self._smoothed is None else self._smoothed
        self._smoothed = before + (amplitudes - before) * -math.expm1(-1 / (self._band.pace * _SMOOTHING_S))
        scores = self._score(self._smoothed)
        self._history.push(scores[:, None])
        self._clean_hops += 1
        return scores

    def _adapt(self) -> None:
        """Set the bars so that the recent past would have been rewarded for the wanted share of its time."""
        threshold, sign = self._band.threshold, self._signs[0]
        if self._clean_hops % round(_ADAPT_EVERY_S * self._band.pace) == 0:
            history, missed = self._history.samples, 1 - threshold.share
            self._spreads = history.std(axis=1) + _TINY
            if not threshold.held or self._clean_hops == _WARM_UP_S * self._band.pace:
                inhibits = len(history) - 1
                self._bars = _quantile(history, missed * _INHIBITED_SHARE / max(1, inhibits))
                allowed = (history[1:] >= self._bars[1:, None]).all(axis=0)
                bar = _quantile(history[0, allowed], max(0.0, 1 - threshold.share / allowed.mean()))
                if not threshold.held or threshold.microvolts is None:
                    threshold.microvolts = math.exp(sign * bar)
        self._bars[0] = sign * math.log(threshold.microvolts or _TINY)

    def _level_of(self, scores: Array) -> float:
        """The feedback level, from 0 to 1, set by the band that does worst against its bar."""
        return 0.5 + 0.5 * math.tanh(0.7 * ((scores - self._bars) / self._spreads).min())


def _quantile(values: Array, share: float) -> Array:
    place = int(share * values.shape[-1])
    return np.partition(values, place)[..., place]
