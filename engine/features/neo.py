"""Mishra's mu-rhythm events."""

from collections.abc import Sequence
from typing import ClassVar, NamedTuple, Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from engine.classifiers.mahalanobis import whitener
from engine.classifiers.tuned import class_means, mean_and_scale, principal_axes
from engine.dsp.filters import band_pass
from engine.dsp.measures import TINY, energy_operator
from engine.electrodes import find_channels
from engine.errors import MindpilotError
from engine.features.base import Features, FrontEnd
from engine.limits import Limits, check_band
from engine.signals import Array

RATE_HZ = 128.0
_SHRINKAGE = 0.5


def find_events(energy: Array, threshold: float, reach: int) -> Array:
    """A mask like `energy`: its peaks above `threshold` times its mean, or else its highest point.

    Events keep `reach` samples from either end, so that their windows fit.
    """
    before, here, after = (energy[:, reach + step : energy.shape[1] - reach + step] for step in (-1, 0, 1))
    peaks = (here > before) & (here >= after) & (here > threshold * energy.mean(axis=1, keepdims=True))
    quiet = ~peaks.any(axis=1)
    peaks[quiet, here[quiet].argmax(axis=1)] = True
    events = np.zeros(energy.shape, bool)
    events[:, reach:-reach] = peaks
    return events


class Bursts(NamedTuple):
    """The energy traces around the events of some rows of energy, row after row. Every row has at least one.

    traces: (events, samples of an event).
    row: the row of each event.
    """

    traces: Array
    row: Array

    @classmethod
    def of(cls, energy: Array, threshold: float, reach: int) -> Self:
        """`energy` is (..., samples), and its rows are counted across all the axes before the last."""
        energy = energy.reshape(-1, energy.shape[-1])
        row, place = np.nonzero(find_events(energy, threshold, reach))
        return cls(sliding_window_view(energy, 2 * reach + 1, axis=1)[row, place - reach], row)

    def log_means(self) -> Array:
        """The log of each row's mean trace: (rows, samples of an event)."""
        counts = np.bincount(self.row)
        mean = np.add.reduceat(self.traces, counts.cumsum() - counts) / counts[:, None]
        return np.log(np.abs(mean) + TINY, dtype=np.float32)

    def most_like(self, waveforms: Array) -> Array:
        """Each row's trace that is nearest in shape to its channel's waveform, of (channels, samples of an event)."""
        own = waveforms[self.row % len(waveforms)]
        likeness = np.vecdot(self.traces, own) / (np.linalg.norm(self.traces, axis=1) + TINY)
        return self.traces[np.lexsort((likeness, self.row))[np.bincount(self.row).cumsum() - 1]]


def amplitude_and_duration(traces: Array) -> Array:
    """For each trace, the log of its peak and the seconds that it spends above half of that: (traces, 2)."""
    peak = traces.max(axis=1, keepdims=True)
    return np.c_[np.log(np.abs(peak) + TINY), (traces > peak / 2).sum(axis=1) / RATE_HZ]


class Events(FrontEnd):
    """A front end that observes the nonlinear energy operator around each channel's events."""

    def __init__(self, source_rate: float, settings: "EnergyEvents") -> None:
        low, high = check_band(settings.band, source_rate)
        super().__init__(source_rate, RATE_HZ, [band_pass(low, high, RATE_HZ)], settings.window)
        self._settings, self._picks = settings, settings.picks()

    def push(self, samples: Array) -> None:
        super().push(samples[self._picks])

    def observe(self) -> Array:
        """The log of each channel's mean trace, (channels, samples of an event).

        Matching needs the events one by one, so with `match` it is the operator over the whole window.
        """
        energy = energy_operator(self._window.samples[0])
        return energy.astype(np.float32) if self._settings.match else self._settings.bursts(energy).log_means()


class EnergyEvents(Features):
    """Principal components of the mu bursts that the nonlinear energy operator finds (Mishra).

    With `match`, each class also gets a reference waveform, its mean burst on each channel. A window's bursts that are
    most like it are measured, and their Mahalanobis distance from that class's usual measures is one more feature.
    """

    limits: ClassVar[Limits] = {"band": (0.5, 60), "threshold": (0, 100), "event": (0.02, 2), "components": (1, 100)}

    def __init__(
        self,
        channels: Sequence[str] = (),
        window: float = 2.0,
        band: tuple[float, ...] = (8.0, 12.0),
        threshold: float = 2.0,
        event: float = 0.3,
        components: int = 3,
        at: tuple[str, ...] = (),
        match: bool = False,
    ) -> None:
        self.channels = channels
        self.window = window
        self.band = band
        self.threshold = threshold
        self.event = event
        self.components = components
        self.at = at
        self.match = match

    def picks(self) -> list[int]:
        return find_channels([str(name) for name in self.at or self.channels], self.channels)

    def reach(self) -> int:
        """Samples on either side of an event."""
        return round(self.event * RATE_HZ / 2)

    def front_end(self, source_rate: float) -> FrontEnd:
        if self.event > self.window / 2:
            raise MindpilotError(f"An event of {self.event:g} s is over half the window.", "Shorten the option event.")
        return Events(source_rate, self)

    def bursts(self, energy: Array) -> Bursts:
        return Bursts.of(energy, self.threshold, self.reach())

    def fit(self, X: Array, y: Array, groups: Array | None = None) -> Self:
        bursts = self.bursts(X) if self.match else None
        table = (bursts.log_means() if bursts else X).reshape(len(X), -1)
        self.mean_ = table.mean(axis=0, dtype=float)
        self.axes_ = principal_axes(table - self.mean_, self.components)
        if bursts:
            labels = np.unique(y, return_inverse=True)[1]
            self.waveforms_ = np.exp(class_means(table.reshape(*X.shape[:2], -1), labels))
            own = self._measures(bursts)[np.arange(len(X)), labels]
            self.measures_ = class_means(own, labels)
            strays = own - self.measures_[labels]
            scale = mean_and_scale(strays)[1]
            self.whitener_ = whitener(strays / scale, _SHRINKAGE) / scale[:, None]
        return self

    def transform(self, X: Array) -> Array:
        bursts = self.bursts(X) if self.match else None
        components = ((bursts.log_means() if bursts else X).reshape(len(X), -1) - self.mean_) @ self.axes_
        if not bursts:
            return components
        distances = np.linalg.norm((self._measures(bursts) - self.measures_) @ self.whitener_, axis=2)
        # An odd window is far from every waveform alike, which says nothing of its class.
        return np.hstack([components, distances - distances.mean(axis=1, keepdims=True)])

    def _measures(self, bursts: Bursts) -> Array:
        """Of the events most like each class's waveform: (windows, classes, channels x 2)."""
        measures = [amplitude_and_duration(bursts.most_like(waveforms)) for waveforms in self.waveforms_]
        return np.stack([each.reshape(-1, 2 * self.waveforms_.shape[1]) for each in measures], axis=1)

    def names(self) -> list[str]:
        components = [f"component {number + 1}" for number in range(self.axes_.shape[1])]
        return components + [f"distance {number + 1}" for number in range(len(self.waveforms_) if self.match else 0)]
