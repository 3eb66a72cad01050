"""A simulated person: an intent goes in and EEG comes out."""

import math
from collections.abc import Sequence

import numpy as np
import scipy
from pydantic import Field

from engine.settings import Settings
from engine.signals import Array
from engine.sources.simulator.head import Head
from engine.sources.simulator.states import RHYTHMS, effect_of

_SWITCH_S = 0.35  # how quickly the rhythms follow a change of mind
_WANDER = 0.22  # how far each rhythm's log amplitude strays by itself, which is why decoders err
_WANDER_S = 2.5
_BACKGROUND_UV = 13.0
_BLINK_S = 0.32
_CUED_EVERY_S = 1.2


class Traits(Settings):
    """The settings of a simulated person.

    difficulty: 0 is plain to any decoder, 0.5 is a good real player, and at 1 the states do not differ.
    person: the seed of their anatomy.
    mains, hum: the mains frequency in hertz, and its typical amplitude in microvolts.
    blinks, clenches: how many a minute.
    """

    difficulty: float = Field(default=0.5, ge=0, le=1)
    person: int = Field(default=0, ge=0)
    mains: float = Field(default=50.0, ge=45, le=65)
    hum: float = Field(default=4.0, ge=0, le=10_000)
    blinks: float = Field(default=10.0, ge=0, le=60, description="a minute")
    clenches: float = Field(default=0.3, ge=0, le=30, description="a minute")


class _Noise:
    """Rows of white noise through one filter, at unit variance."""

    def __init__(self, sos: Array, rows: int, rate: float, rng: np.random.Generator) -> None:
        self._sos, self._rows, self._rng = sos, rows, rng
        self._scale = 1 / np.linalg.norm(scipy.signal.sosfilt(sos, scipy.signal.unit_impulse(round(20 * rate))))
        self._state = np.zeros((len(sos), rows, 2))
        self.draw(round(5 * rate))

    def draw(self, count: int) -> Array:
        white = self._rng.standard_normal((self._rows, count))
        coloured, self._state = scipy.signal.sosfilt(self._sos, white, zi=self._state)
        return coloured * self._scale


def _pink(rate: float) -> Array:
    """A filter that makes white noise pink.

    Power falls as 1/f from 0.5 Hz: real poles and zeros alternate up the frequency axis. Steeper above 30 Hz.
    """
    poles = 0.5 * 4.0 ** np.arange(4)
    roots = [np.exp(-2 * np.pi * corners / rate) for corners in (2 * poles[:-1], poles)]
    return scipy.signal.zpk2sos(*roots, 1)


class SimulatedPerson:
    """Generates EEG that follows an intent. The same traits, seed and timed intents always give the same EEG."""

    def __init__(self, rate: float, channels: Sequence[str], traits: Traits, seed: int) -> None:
        self._rate, self._traits = rate, traits
        self._head = Head(channels, traits.person)
        self._rng, self._twitches = np.random.default_rng([seed, traits.person]).spawn(2)
        self._background = _Noise(_pink(rate), self._head.background.shape[1], rate, self._rng)
        self._drift = _Noise(scipy.signal.butter(2, 0.05, fs=rate, output="sos"), len(channels), rate, self._rng)
        slow = scipy.signal.butter(2, 1 / (2 * _WANDER_S), fs=rate, output="sos")
        self._wander = _Noise(slow, len(RHYTHMS), rate, self._rng)
        self._carriers = []
        for rhythm in RHYTHMS.values():
            edges = rhythm.hertz + self._head.alpha_shift_hz + np.array([-0.5, 0.5]) * rhythm.width_hz
            sos = scipy.signal.butter(2, edges, "bandpass", fs=rate, output="sos")
            self._carriers.append(_Noise(sos, 1, rate, self._rng))
        self._offsets = self._rng.uniform(-200, 200, (len(channels), 1))
        self._hum = traits.hum * self._rng.uniform(0.6, 1.4, (len(channels), 1))
        self._intent: str | None = None
        self._effect = self._wanted = effect_of(None)
        self._made = self._prepared = 0
        self._cued_due = 0.0
        # Samples prepared ahead: what no intent changes, and the rhythms at their idle strength.
        self._steady, self._rhythms = np.zeros((len(channels), 0)), np.zeros((len(RHYTHMS), 0))

    def intend(self, label: str | None) -> None:
        self._intent = label
        self._wanted = effect_of(label) * 2 * (1 - self._traits.difficulty)

    def blink(self) -> None:
        self._add(self._head.blink[:, None] * self._twitches.uniform(130, 220) * np.hanning(_BLINK_S * self._rate // 1))

    def glance(self) -> None:
        there_and_back = scipy.signal.windows.tukey(round(0.8 * self._rate), 0.15)
        self._add(self._head.gaze[:, None] * self._twitches.choice([-140, 140]) * there_and_back)

    def clench(self, seconds: float = 1.2) -> None:
        count = round(seconds * self._rate)
        fibres = scipy.signal.butter(2, 20, "highpass", fs=self._rate, output="sos")
        muscle = scipy.signal.sosfilt(fibres, self._twitches.standard_normal((len(self._steady), count)))
        self._add(self._head.jaw[:, None] * 90 * muscle * scipy.signal.windows.tukey(count, min(1, 0.15 / seconds)))

    def eeg(self, count: int) -> Array:
        """The next `count` samples, (channels, count)."""
        self._fidget(count / self._rate)
        self._prepare(count)
        fading = np.exp(-np.arange(1, count + 1) / (_SWITCH_S * self._rate))
        effect = self._wanted[:, None] + (self._effect - self._wanted)[:, None] * fading
        samples = self._steady[:, :count] + self._head.rhythms @ (self._rhythms[:, :count] * np.exp(effect))
        self._effect, self._made = effect[:, -1], self._made + count
        self._steady, self._rhythms = self._steady[:, count:], self._rhythms[:, count:]
        return samples

    def _fidget(self, seconds: float) -> None:
        cued = {"blink": self.blink, "eye-movement": self.glance, "clench": self.clench}.get(self._intent or "")
        blink, clench = self._twitches.random(2) * 60 / seconds
        if cued and self._made / self._rate >= self._cued_due:
            self._cued_due = self._made / self._rate + _CUED_EVERY_S
            cued()
        if cued or self._intent == "still":
            return
        if blink < self._traits.blinks and self._intent != "eyes-closed":
            self.blink()
        if clench < self._traits.clenches:
            self.clench()

    def _add(self, artifact: Array) -> None:
        self._prepare(artifact.shape[1])
        self._steady[:, : artifact.shape[1]] += artifact

    def _prepare(self, count: int) -> None:
        block = math.ceil(4 * self._rate)
        while self._steady.shape[1] < count:
            t = np.arange(self._prepared, self._prepared + block) / self._rate
            steady = (
                _BACKGROUND_UV * self._head.background @ self._background.draw(block)
                + 25 * self._drift.draw(block)
                + 1.2 * self._rng.standard_normal((len(self._steady), block))
                + self._hum * np.sin(2 * np.pi * self._traits.mains * t) * (self._traits.mains < self._rate / 2)
                + self._offsets
            )
            strengths = np.array([[rhythm.microvolts] for rhythm in RHYTHMS.values()])
            carriers = np.vstack([carrier.draw(block) for carrier in self._carriers])
            rhythms = strengths * carriers * np.exp(_WANDER * self._wander.draw(block))
            self._steady, self._rhythms = np.hstack([self._steady, steady]), np.hstack([self._rhythms, rhythms])
            self._prepared += block
