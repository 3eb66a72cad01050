"""What the detectors that learn have in common: cued artifacts, and the electrodes to look at."""

from collections.abc import Iterator, Sequence

import numpy as np

from engine.artifacts.base import FOREHEAD, Detector
from engine.artifacts.screen import Screen
from engine.artifacts.verdict import Screened
from engine.dsp.hops import Hops
from engine.electrodes import canonical, find_channels, position
from engine.errors import MindpilotError, listing
from engine.formats.recording import Recording
from engine.signals import Array, Event

CUES = {"blink": "eye", "eye-movement": "eye", "clench": "muscle", "still": None}
"""The labels of the `artifacts` protocol, and the artifact that each asks for."""

TRIAL_S = 2.0
PACE = 16
_REACTION_S = 0.5


def screened(
    recording: Recording, channels: Sequence[str], detector: str | Detector
) -> Iterator[tuple[float, Screened]]:
    picks = find_channels(channels, recording.channels)
    hops, screen = Hops(recording.rate, PACE), Screen(recording.rate, channels, PACE, detector)
    for piece in recording.pieces():
        for t, hop in hops.push(piece[picks]):
            yield t, screen.step(hop)


def conditioned(recording: Recording, channels: Sequence[str]) -> Array:
    """The whole recording as a detector would get it, with NaN wherever the detector would not be asked."""
    hops = [hop.samples * (np.nan if hop.blocked else 1) for _, hop in screened(recording, channels, "off")]
    return np.hstack([np.empty((len(channels), 0)), *hops])


def trials_of(recording: Recording, step_s: float = TRIAL_S) -> list[Event]:
    """Stretches of `TRIAL_S` within the cued blocks, counted back from each block's end and clear of the reaction."""
    return [
        Event(block.end - TRIAL_S - back, TRIAL_S, block.label)
        for block in recording.events
        if block.label in CUES and block.duration >= TRIAL_S
        for back in np.arange(0, max(block.duration - TRIAL_S - _REACTION_S, 0) + 1e-6, step_s).tolist()
    ]


def cued_windows(
    recordings: Sequence[Recording], channels: Sequence[str], step_s: float = TRIAL_S
) -> Iterator[tuple[Event, float, Array]]:
    """Each trial that has no gap, with its rate and its conditioned samples."""
    for recording in recordings:
        if trials := trials_of(recording, step_s):
            eeg, length = conditioned(recording, channels), round(TRIAL_S * recording.rate)
            for trial in trials:
                window = eeg[:, max(0, round(trial.onset * recording.rate)) :][:, :length]
                if window.shape[1] == length and np.isfinite(window).all():
                    yield trial, recording.rate, window


def shared_channels(recordings: Sequence[Recording]) -> list[str]:
    everywhere = set.intersection(*({canonical(name) for name in each.channels} for each in recordings))
    return [name for name in recordings[0].channels if canonical(name) in everywhere]


def nearest_channels(wanted: Sequence[str], channels: Sequence[str]) -> list[str]:
    """For each wanted electrode, the headset's nearest. One on the forehead must stand in for one on the forehead."""
    places = {name: place for name in channels if (place := position(name)) is not None}
    found = []
    for name in wanted:
        target = position(name)
        assert target is not None
        nearness = {
            other: place @ target for other, place in places.items() if target[1] < FOREHEAD or place[1] >= FOREHEAD
        }
        if not nearness:
            raise MindpilotError(
                f"This artifact detector needs an electrode at or near {name}, and it is given {listing(channels)}; "
                "name the channels with --channels, or use --artifacts default."
            )
        found.append(max(nearness, key=nearness.__getitem__))
    return found
