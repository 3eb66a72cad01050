"""What the trainer's window knows of one run, gathered from its samples and decisions. It draws nothing."""

from collections import deque
from collections.abc import Sequence
from statistics import fmean
from typing import NamedTuple

import numpy as np

from engine.artifacts.verdict import NO_SIGNAL
from engine.dsp.scope import SECONDS, Scope
from engine.runtime.band_target import BandTarget
from engine.runtime.decision import Decision
from engine.runtime.decoder import Decoder
from engine.runtime.thread import DspThread
from engine.signals import Array
from engine.sources.base import Chunk
from engine.store.session_writer import SessionWriter
from game.scene import Place

LATELY_S = 30.0
OPENING_S = 30  # without a baseline stage, this much clean signal stands in for one
_MOST_TRACES = 32
_SPECTRUM_EVERY_S = 0.5
_SPECTRUM_PULL = 0.5
_SPECTRUM_SPOILT_S = 3.0


class Artifact(NamedTuple):
    """A span of the stream, in seconds, and what was wrong with it."""

    start: float
    end: float
    cause: str


class TrendPoint(NamedTuple):
    """The mean of one second's readings: a band's measure, or a model's level."""

    t: float
    value: float
    resting: bool
    training: bool


class Monitor:
    """Follows one run of the pipeline from now on.

    blind: it keeps nothing that depends on the arm, and no EEG, which could be held against the player's feedback.
    names: of the traces, which are the decoder's channels, or a band's bipolar pairs.
    seconds: the stream time at the end of the traces.
    latest: the last decision, and `readings` those of the last `LATELY_S` seconds that were not blocked.
    spectrum, resting_spectrum: amplitude densities at `hertz`, lately and over the baseline.
    writer: of the session that the run belongs to. It is kept after the end, for a last note.
    """

    def __init__(self, thread: DspThread, blind: bool) -> None:
        self.blind = blind
        self.source = thread.source
        self.decoder: Decoder = thread.pipeline.decoder
        self.seconds = thread.pipeline.seconds
        self.latest = Decision(self.seconds)
        self.place: Place | None = None
        self.writer: SessionWriter | None = None
        self.artifacts: deque[Artifact] = deque()
        self.readings: deque[Decision] = deque()
        self.trend: list[TrendPoint] = []
        self.hertz: Array = np.zeros(0)
        self.spectrum: Array | None = None
        self.resting_spectrum: Array | None = None
        self._picks = self.decoder.picks(self.source.channels)
        self.names = self._trace_names([self.source.channels[index] for index in self._picks])[:_MOST_TRACES]
        self.scope = Scope(self.source.rate, len(self.names))
        self._met: Array = np.zeros(0)
        self._trained = self._rewarded = self._resting_spectra = 0
        self._second: list[float] = []
        self._clean_since = self._spectrum_at = self.seconds
        self._has_rested = False
        if not blind:
            thread.add_tap(self._tap)

    @property
    def band(self) -> BandTarget | None:
        return None if self.blind else self.decoder.band

    @property
    def shares_met(self) -> list[float]:
        """For each term, the share of `readings` that met it."""
        return (self._met / len(self.readings)).tolist() if self.readings else []

    @property
    def rewarded(self) -> float | None:
        """The share of all clean time with feedback that was rewarded."""
        return self._rewarded / self._trained if self._trained else None

    @property
    def baseline(self) -> float | None:
        """The protocol's own baseline, or else the mean of the run's opening."""
        if not self.baseline_is_opening:
            return self.place.baseline if self.place else None
        return fmean(point.value for point in self.trend[:OPENING_S]) if len(self.trend) >= OPENING_S else None

    @property
    def baseline_is_opening(self) -> bool:
        return not (self._has_rested or (self.place and self.place.baseline))

    def read(self, decision: Decision, decoder: Decoder, place: Place | None, writer: SessionWriter | None) -> None:
        """`decoder` made the decision or is about to take over. `place` is None outside a game or protocol."""
        before = self.latest.t
        self.place = place or self.place
        self.writer = writer or self.writer
        if self.blind:
            decision = Decision(decision.t, blocked=decision.blocked, channels=decision.channels, eye=decision.eye)
        if decoder.band and self.band and decoder.band.peak != self.band.peak:
            self.trend.clear()  # it was measured in other bands
        self.latest = decision
        self.decoder = decoder
        self._mark_artifact(before, decision)
        if self.blind:
            self.seconds = decision.t
            return
        resting = bool(place and place.resting)
        training = bool(place and place.training)
        self._has_rested |= resting
        self._keep_reading(decision, training)
        if int(decision.t) > int(before) and self._second:
            self.trend.append(TrendPoint(decision.t, fmean(self._second), resting, training))
            self._second = []
        if decision.t - self._spectrum_at >= _SPECTRUM_EVERY_S:
            self._take_spectrum(resting)

    def _tap(self, chunk: Chunk) -> None:
        """On the DSP thread."""
        picked = chunk.samples[self._picks]
        with np.errstate(invalid="ignore"):
            self.scope.push((self.band.derive(picked) if self.band else picked)[:_MOST_TRACES])
        self.seconds += chunk.samples.shape[1] / self.source.rate

    def _trace_names(self, picked: Sequence[str]) -> list[str]:
        if self.band and self.band.reference:
            return [f"{name}−{picked[-1]}" for name in picked[:-1]]
        return list(picked)

    def _mark_artifact(self, since: float, decision: Decision) -> None:
        cause = decision.blocked or ("eye" if decision.eye else None)
        if cause:
            goes_on = self.artifacts and self.artifacts[-1][1:] == (since, cause)
            self.artifacts.append(Artifact(self.artifacts.pop().start if goes_on else since, decision.t, cause))
        if decision.blocked:
            self._clean_since = decision.t
        if decision.blocked in NO_SIGNAL:
            self.spectrum = None
        while self.artifacts and self.artifacts[0].end < decision.t - SECONDS:
            self.artifacts.popleft()

    def _keep_reading(self, decision: Decision, training: bool) -> None:
        if decision.probs:
            met = np.array([term.met for term in decision.terms], int)
            self._met = self._met + met if self.readings else met
            self.readings.append(decision)
            self._second.append(decision.level if decision.amplitude is None else decision.amplitude)
            self._trained += training
            self._rewarded += training and decision.command is not None
        while self.readings and self.readings[0].t <= decision.t - LATELY_S:
            self._met = self._met - np.array([term.met for term in self.readings.popleft().terms], int)

    def _take_spectrum(self, resting: bool) -> None:
        self._spectrum_at = self.latest.t
        found = self.scope.spectrum()
        if found is None:
            return
        self.hertz, now = found
        self.spectrum = now if self.spectrum is None else self.spectrum + (now - self.spectrum) * _SPECTRUM_PULL
        counts = resting and not self._trained if self._has_rested else len(self.trend) < OPENING_S
        if counts and self.latest.t - self._clean_since >= _SPECTRUM_SPOILT_S:
            self._resting_spectra += 1
            before = now if self.resting_spectrum is None else self.resting_spectrum
            self.resting_spectrum = before + (now - before) / self._resting_spectra
