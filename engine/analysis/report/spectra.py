"""A session's power spectra by condition, from the raw EEG between its artifacts."""

from dataclasses import dataclass

import numpy as np
from scipy.signal import periodogram

from engine.dsp.measures import TINY
from engine.signals import Array, Event
from engine.store.summary import SessionSummary

WINDOW_S = 2.0
_MOST_WINDOWS = 150
_MOST_CONDITIONS = 6
_SHOWN_HZ = (1.0, 40.0)


@dataclass(frozen=True)
class ConditionSpectra:
    """A session's power spectral density in each condition.

    power: for each condition, (channels, hertz) in square microvolts per hertz.
    """

    channels: tuple[str, ...]
    hertz: Array
    power: dict[str, Array]

    def change_db(self, condition: str, low: float, high: float) -> Array:
        """Each channel's power in a band, in decibels against the first condition."""
        inside = (low <= self.hertz) & (self.hertz <= high)
        first, other = (
            each[:, inside].sum(axis=1) for each in (next(iter(self.power.values())), self.power[condition])
        )
        return 10 * np.log10((other + TINY) / (first + TINY))


def spectra_of(summary: SessionSummary) -> ConditionSpectra | None:
    """The median spectrum of each condition's clean windows.

    None if no window was clean, the session has no recording, or a study hides it.
    """
    if (recording := summary.recording) is None or summary.hidden:
        return None
    size = round(WINDOW_S * recording.rate)
    hertz = np.fft.rfftfreq(size, 1 / recording.rate)
    shown = (_SHOWN_HZ[0] <= hertz) & (hertz <= _SHOWN_HZ[1])
    spoilt = np.array([decision.t for decision in summary.decisions() if decision.blocked]) * recording.rate
    power = {}
    for name, events in list(_conditions(summary).items())[:_MOST_CONDITIONS]:
        edges = [(round(event.onset * recording.rate), round(event.end * recording.rate)) for event in events]
        starts = np.concatenate([np.arange(a, min(b, recording.samples) - size + 1, size) for a, b in edges])
        starts = starts[np.searchsorted(spoilt, starts) == np.searchsorted(spoilt, starts + size, "right")]
        windows = (recording.read(start, start + size) for start in starts[:: len(starts) // _MOST_WINDOWS + 1])
        whole = (window for window in windows if np.isfinite(window).all())
        if found := [periodogram(window, recording.rate, "hann", detrend="linear")[1][:, shown] for window in whole]:
            # Blinks block nothing, and would fill the low end of a mean. The median of this law is ln 2 of its mean.
            power[name] = np.median(found, axis=0) / np.log(2)
    return ConditionSpectra(recording.channels, hertz[shown], power) if power else None


def _conditions(summary: SessionSummary) -> dict[str, list[Event]]:
    conditions: dict[str, list[Event]] = {}
    for block in summary.blocks:
        name = block.event.label
        if summary.band and block.use == "baseline":
            name = "rest after" if "training" in conditions else "rest before"
        elif summary.band:
            name = "training"
        if block.use != "artifacts":
            conditions.setdefault(name, []).append(block.event)
    order = {name: place for place, name in enumerate([] if summary.band else summary.classes)}
    ordered = dict(sorted(conditions.items(), key=lambda item: order.get(item[0], len(order))))
    return ordered or {"whole session": [Event(0.0, summary.seconds, "")]}
