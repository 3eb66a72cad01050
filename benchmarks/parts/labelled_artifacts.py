"""Artifact labels for real recordings that have none, made by rules that see the whole recording at once."""

from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy import ndimage, signal

from engine.dsp.filters import band_pass
from engine.electrodes import canonical, find_channels
from engine.formats import open_recording
from engine.formats.recording import Hints, Recording
from engine.signals import Array, Event

BLINK_UV, QUIET_UV = 100, 50
JAW_UV = 75
# A Muse's reference is on the forehead, so its blinks point down, and are largest behind the ears.
BLINK_PAIRS = [(("Fp1", "Fp2"), 1), (("AF3", "AF4"), 1), (("TP9", "TP10"), -1)]

# The spans of the OpenBCI sample recording, in seconds, model-labelled from a plot. The detectors learn from the first.
OPENBCI_CUES = (Event(3, 4.5, "blink"), Event(8.5, 5.5, "clench"), Event(14.5, 3.5, "blink"), Event(20, 25, "still"))
OPENBCI_TESTS = {"blinks": (79.5, 81), "jaw": (82, 85), "clean": (47, 75)}


def eye_waves(recording: Recording) -> Array:
    """The 1 to 8 Hz waves of the two electrodes where blinks are largest, with blinks pointing up."""
    pair, sign = next(each for each in BLINK_PAIRS if set(each[0]) <= set(map(canonical, recording.channels)))
    eeg = recording.read(0, recording.samples)[find_channels(pair, recording.channels)]
    return signal.sosfiltfilt(band_pass(1, 8, recording.rate), sign * eeg)


def large_blinks(recording: Recording) -> Array:
    """The times of the peaks that pass `BLINK_UV` at both electrodes."""
    both = eye_waves(recording).min(axis=0)
    return signal.find_peaks(both, BLINK_UV, distance=0.3 * recording.rate)[0] / recording.rate


def quiet_stretches(recording: Recording) -> list[Event]:
    """Those of 2.5 s or more that keep half a second clear of any wave over `QUIET_UV`."""
    loud = np.abs(eye_waves(recording)).max(axis=0) > QUIET_UV
    quiet = ndimage.find_objects(ndimage.label(~ndimage.maximum_filter1d(loud, round(recording.rate)))[0])
    spans = [(part.start / recording.rate, (part.stop - part.start) / recording.rate) for (part,) in quiet]
    return [Event(onset, duration, "still") for onset, duration in spans if duration >= 2.5]


def halves(recording: Recording) -> list[Recording]:
    """Its first and its second half, with their own blinks and quiet stretches labelled as if they had been cued."""
    parts = np.array_split(recording.read(0, recording.samples), 2, axis=1)
    runs = [Recording.in_memory(recording.name, recording.rate, recording.channels, part) for part in parts]
    return [replace(run, events=(*quiet_stretches(run), *_blink_blocks(run))) for run in runs]


def clenching(run: Recording) -> Recording:
    """The same run with a made-up jaw, noise above 20 Hz, in its quiet stretches, which become its only cues."""
    eeg, stretches = run.read(0, run.samples), [event for event in run.events if event.label == "still"]
    noise = signal.sosfilt(band_pass(20, run.rate, run.rate), np.random.default_rng(0).normal(size=eeg.shape))
    for stretch in stretches:
        during = np.s_[:, round(stretch.onset * run.rate) : round(stretch.end * run.rate)]
        eeg[during] += JAW_UV / noise.std() * noise[during]
    events = [Event(stretch.onset, stretch.duration, "clench") for stretch in stretches]
    return Recording.in_memory(run.name, run.rate, run.channels, eeg, events)


def openbci(folder: Path) -> Recording:
    channels = ("Fp1", "Fp2", "C3", "C4", "P7", "P8", "O1", "O2")
    recording = open_recording(folder / "artifacts/blinks_jaw_alpha.txt", Hints(channels=channels))
    return replace(recording, events=OPENBCI_CUES)


def _blink_blocks(run: Recording) -> list[Event]:
    """A block for each blink, placed so that every trial of the block holds it."""
    return [Event(peak - 2.25, 3.25, "blink") for peak in large_blinks(run) if 2.25 < peak < run.seconds - 1]
