"""Removing the eyes by independent component analysis, after Jung and others, as surveyed by Baztarrica (2002)."""

import logging
import warnings
from collections.abc import Sequence
from typing import Self

import numpy as np
from scipy import signal, stats
from sklearn.decomposition import FastICA
from sklearn.exceptions import ConvergenceWarning

from engine.artifacts.adaptive import RunningAdaptive
from engine.artifacts.base import FOREHEAD, Detector, Finding, RunningDetector
from engine.artifacts.cues import conditioned, shared_channels
from engine.dsp.filters import band_pass
from engine.electrodes import find_channels, position
from engine.errors import MindpilotError
from engine.formats.recording import Recording
from engine.messages import Message, Remedy
from engine.signals import Array

log = logging.getLogger(__name__)

_BAND_HZ = (1.0, 40.0)
_EYES_BELOW_HZ = 6.0
_LEAST_S = 20.0
_MOST_SAMPLES = 12_000
_LEAST_CHANNELS = 4
_PEAKY = 1.0  # excess kurtosis


class Ica(Detector):
    """Jung, as surveyed by Baztarrica: subtracts the eyes' independent components, found in calibration."""

    learns = must_learn = True

    def __init__(self, components: int = 20, most_removed: int = 3) -> None:
        self.components, self.most_removed = components, most_removed

    def fit(self, recordings: Sequence[Recording]) -> Self:
        self.channels_ = shared_channels(recordings)
        parts = [_calibration(recording, self.channels_) for recording in recordings]
        seconds = sum(part.shape[2] / recording.rate for part, recording in zip(parts, recordings, strict=True))
        if len(self.channels_) < _LEAST_CHANNELS or seconds < _LEAST_S:
            raise MindpilotError(
                f"ICA needs {_LEAST_CHANNELS} channels and {_LEAST_S:g} s of signal, and has {len(self.channels_)} "
                f"and {seconds:.0f} s.",
                Remedy("Record more, or use --artifacts default.", screen="Record more."),
            )
        joined = np.concatenate(parts, axis=2)
        broad, slow = joined[..., :: -(-joined.shape[2] // _MOST_SAMPLES)]
        variances = np.linalg.eigvalsh(np.cov(broad))
        rank = int((variances > 1e-6 * variances[-1]).sum())
        with warnings.catch_warnings():
            # Near-Gaussian components never settle, and need not: the peaky ones of the eyes settle first.
            warnings.simplefilter("ignore", ConvergenceWarning)
            ica = FastICA(min(self.components, rank), max_iter=60, random_state=0).fit(broad.T)

        sources = ica.components_ @ broad
        ocular = (
            ((ica.components_ @ slow).var(axis=1) > 0.5 * sources.var(axis=1))
            & (stats.kurtosis(sources, axis=1) > _PEAKY)
            & np.array([_may_be_forehead(self.channels_[peak]) for peak in np.abs(ica.mixing_).argmax(axis=0)])
        )
        largest_first = np.argsort(-np.linalg.norm(ica.mixing_, axis=0))
        removed = largest_first[ocular[largest_first]][: self.most_removed]
        if not len(removed):
            log.warning(
                Message("ICA found no component of the eyes and removes nothing.", "Calibrate with some blinks.")
            )
        self.unmixing_, self.mixing_ = ica.components_[removed], ica.mixing_[:, removed]
        return self

    def open(self, rate: float, channels: Sequence[str]) -> RunningDetector:
        return _RunningIca(self, rate, channels)


class _RunningIca(RunningAdaptive):
    """Subtracts the eyes' components. The default still marks the eyes, and guards against muscle and movement."""

    def __init__(self, ica: Ica, rate: float, channels: Sequence[str]) -> None:
        super().__init__(rate, channels)
        self._ica = ica
        self._picks = find_channels(ica.channels_, channels)

    def step(self, samples: Array) -> Finding:
        cleaned = samples.copy()
        cleaned[self._picks] -= self._ica.mixing_ @ (self._ica.unmixing_ @ samples[self._picks])
        return super().step(samples)._replace(samples=cleaned)


def _calibration(recording: Recording, channels: Sequence[str]) -> Array:
    """(broad and slow band, channels, samples) of the labelled blocks, or of everything if there are none.

    Clenches are left out: each would take several components for itself.
    """
    eeg = conditioned(recording, channels)
    blocks = [event for event in recording.events if event.duration > 0 and event.label != "clench"]
    wanted = np.full(eeg.shape[1], not blocks)
    for block in blocks:
        wanted[max(0, round(block.onset * recording.rate)) : round(block.end * recording.rate)] = True
    wanted &= np.isfinite(eeg[0])
    if not wanted.any():
        return np.empty((2, len(channels), 0))
    broad = signal.sosfilt(band_pass(*_BAND_HZ, recording.rate, order=2), np.nan_to_num(eeg))
    slow = signal.sosfilt(signal.butter(4, _EYES_BELOW_HZ, fs=recording.rate, output="sos"), broad)
    return np.stack([broad[:, wanted], slow[:, wanted]])


def _may_be_forehead(channel: str) -> bool:
    place = position(channel)
    return place is None or place[1] >= FOREHEAD
