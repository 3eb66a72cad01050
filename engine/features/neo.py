"""Mishra's mu-rhythm events."""

from collections.abc import Sequence
from typing import ClassVar, Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from engine.classifiers.tuned import principal_axes
from engine.dsp.filters import band_pass
from engine.dsp.measures import TINY, energy_operator
from engine.electrodes import find_channels
from engine.errors import MindpilotError
from engine.features.base import Features, FrontEnd
from engine.limits import Limits, check_band
from engine.signals import Array

RATE_HZ = 128.0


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


class Events(FrontEnd):
    """A front end that observes the nonlinear energy operator around each channel's events."""

    def __init__(self, source_rate: float, settings: "EnergyEvents") -> None:
        low, high = check_band(settings.band, source_rate)
        super().__init__(source_rate, RATE_HZ, [band_pass(low, high, RATE_HZ)], settings.window)
        self._threshold, self._reach, self._picks = settings.threshold, settings.reach(), settings.picks()

    def push(self, samples: Array) -> None:
        super().push(samples[self._picks])

    def observe(self) -> Array:
        """The log of the mean energy trace around each channel's events: (channels, samples of an event)."""
        energy = energy_operator(self._window.samples[0])
        events = find_events(energy, self._threshold, self._reach)
        channel, place = np.nonzero(events)
        stretches = sliding_window_view(energy, 2 * self._reach + 1, axis=1)[channel, place - self._reach]
        counts = events.sum(axis=1)
        mean = np.add.reduceat(stretches, counts.cumsum() - counts) / counts[:, None]
        return np.log(np.abs(mean) + TINY, dtype=np.float32)


class EnergyEvents(Features):
    """Principal components of the mu bursts that the nonlinear energy operator finds (Mishra)."""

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
    ) -> None:
        self.channels = channels
        self.window = window
        self.band = band
        self.threshold = threshold
        self.event = event
        self.components = components
        self.at = at

    def picks(self) -> list[int]:
        return find_channels([str(name) for name in self.at or self.channels], self.channels)

    def reach(self) -> int:
        """Samples on either side of an event."""
        return round(self.event * RATE_HZ / 2)

    def front_end(self, source_rate: float) -> FrontEnd:
        if self.event > self.window / 2:
            raise MindpilotError(f"An event of {self.event:g} s is over half the window; shorten the option event.")
        return Events(source_rate, self)

    def fit(self, X: Array, y: Array, groups: Array | None = None) -> Self:
        table = X.reshape(len(X), -1)
        self.mean_ = table.mean(axis=0, dtype=float)
        self.axes_ = principal_axes(table - self.mean_, self.components)
        return self

    def transform(self, X: Array) -> Array:
        return (X.reshape(len(X), -1) - self.mean_) @ self.axes_

    def names(self) -> list[str]:
        return [f"component {number + 1}" for number in range(self.axes_.shape[1])]
