"""The usual way to reject artifacts: a window of 2 s is dropped if its amplitude passes a threshold. All are causal."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import signal

Measure = Callable[[np.ndarray, float], tuple[np.ndarray, np.ndarray]]
"""From (channels, samples) in microvolts and the rate, to each window's end and its value."""

_HOP_S, _WINDOW_HOPS, _BURST_HOPS = 1 / 16, 32, 8
_BASELINE_S = 5.0


def peak_to_peak(eeg: np.ndarray, rate: float) -> tuple[np.ndarray, np.ndarray]:
    """The largest swing of any electrode, from 1 to 40 Hz."""
    t, hops = _filtered_hops(eeg, rate, signal.butter(4, (1, 40), "bandpass", fs=rate, output="sos"))
    swings = _last(hops.max(axis=2), _WINDOW_HOPS).max(axis=2) - _last(hops.min(axis=2), _WINDOW_HOPS).min(axis=2)
    return t, swings.max(axis=0)


def muscle(eeg: np.ndarray, rate: float, adaptive: bool = False) -> tuple[np.ndarray, np.ndarray]:
    """The loudest half second above 20 Hz, as RMS, on the second loudest electrode: one bad contact does not block.

    adaptive: as a multiple of each electrode's own median during the first seconds.
    """
    t, hops = _filtered_hops(eeg, rate, signal.butter(4, 20, "highpass", fs=rate, output="sos"))
    rms = np.sqrt(_last(np.mean(hops**2, axis=2), _BURST_HOPS).mean(axis=2))
    if adaptive:
        rms /= np.median(rms[:, t <= _BASELINE_S], axis=1, keepdims=True)
    return t, _last(np.sort(rms, axis=0)[-2], _WINDOW_HOPS).max(axis=1)


# Each rule's name, with a place for its threshold, its measure, and the thresholds that are customary for it.
MEASURES: dict[str, tuple[Measure, Sequence[float]]] = {
    "peak to peak over {} uV": (peak_to_peak, (100, 150)),
    "muscle band over {} uV": (muscle, ()),
    "muscle band over {} times the person's baseline": (partial(muscle, adaptive=True), ()),
}


def _filtered_hops(eeg: np.ndarray, rate: float, sos: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The hops' ends, and (channels, hops, samples) after this filter and notches for the mains."""
    notches = [np.hstack(signal.iirnotch(hertz, 10, rate)) for hertz in (50, 60, 100, 120) if hertz < rate / 2]
    filtered, size = signal.sosfilt(np.vstack([sos, *notches]), eeg - eeg[:, :1]), round(_HOP_S * rate)
    count = filtered.shape[1] // size
    return np.arange(1, count + 1) * size / rate, filtered[:, : count * size].reshape(len(eeg), count, size)


def _last(values: np.ndarray, count: int) -> np.ndarray:
    """A new last axis, with each value and those before it."""
    padding = [(0, 0)] * (values.ndim - 1) + [(count - 1, 0)]
    return sliding_window_view(np.pad(values, padding, "edge"), count, axis=-1)
