"""Helpers for the detectors that learn: windows of cued artifacts, and the choice of electrodes."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine import remedies
from engine.artifacts.base import FOREHEAD, Detector
from engine.artifacts.cleaner import Cleaner
from engine.artifacts.verdict import NO_SIGNAL, CleanHop
from engine.dsp.hops import Hops
from engine.electrodes import canonical, find_channels, nearest, position
from engine.errors import MindpilotError, listing
from engine.formats.recording import Recording
from engine.signals import Array, Event

CUES = {"blink": "eye", "eye-movement": "eye", "clench": "muscle", "still": None}
"""The labels of the `artifacts` protocol, and the artifact that each asks for."""

BLINK_SITES = ("Fp1", "Fp2")
TRIAL_S = 2.0
PACE = 16
_REACTION_S = 0.5


def cleaned(recording: Recording, detector: str | Detector) -> Iterator[tuple[float, CleanHop]]:
    hops, cleaner = Hops(recording.rate, PACE), Cleaner(recording.rate, recording.channels, detector)
    for piece in recording.pieces():
        for t, hop in hops.push(piece):
            yield t, cleaner.step(hop)


def conditioned(recording: Recording, channels: Sequence[str]) -> Array:
    """These channels as a detector would get them, with NaN wherever there is no signal."""
    picks = [find_channels([name], recording.channels)[0] for name in channels]  # one may stand in for two
    hops = (hop for _, hop in cleaned(recording, "default"))
    parts = [hop.samples[picks] * (np.nan if hop.blocked in NO_SIGNAL else 1) for hop in hops]
    return np.hstack([np.empty((len(channels), 0)), *parts])


def cued_blocks(recording: Recording) -> list[Event]:
    return sorted(event for event in recording.events if event.label in CUES and event.duration >= TRIAL_S)


def until_last_cue(recording: Recording) -> Recording:
    """Without the EEG that follows its cued artifacts, which may be most of a session."""
    end = max((block.end + 1 for block in cued_blocks(recording)), default=0.0)
    return replace(recording, samples=min(recording.samples, round(end * recording.rate)))


def trial_ends(block: Event, step_s: float = TRIAL_S) -> Array:
    """The end time of each trial in a cued block, in seconds.

    Trials last `TRIAL_S`, and are counted back from the block's end so as to stay clear of the reaction.
    """
    return block.end - np.arange(0, max(block.duration - TRIAL_S - _REACTION_S, 0) + 1e-6, step_s)


class CuedWindow(NamedTuple):
    """One trial of a cued artifact.

    block: a number shared by the windows of one cued block, and unique across runs.
    samples: (channels, samples), conditioned.
    """

    label: str
    block: int
    rate: float
    samples: Array


def cued_windows(
    recordings: Sequence[Recording], channels: Sequence[str], step_s: float = TRIAL_S
) -> Iterator[CuedWindow]:
    """The conditioned samples of each trial that has no gap."""
    numbers = itertools.count()
    for recording in recordings:
        blocks = cued_blocks(recording)
        eeg, length = conditioned(until_last_cue(recording), channels), round(TRIAL_S * recording.rate)
        for block, number in zip(blocks, numbers, strict=False):
            for end in trial_ends(block, step_s):
                window = eeg[:, : round(end * recording.rate)][:, -length:]
                if end <= recording.seconds and window.shape[1] == length and np.isfinite(window).all():
                    yield CuedWindow(block.label, number, recording.rate, window)


def shared_channels(recordings: Sequence[Recording]) -> list[str]:
    everywhere = set.intersection(*({canonical(name) for name in each.channels} for each in recordings))
    return [name for name in recordings[0].channels if canonical(name) in everywhere]


def nearest_channels(wanted: Sequence[str], channels: Sequence[str]) -> list[str]:
    """For each wanted electrode, the headset's nearest. One on the forehead must stand in for one on the forehead."""
    on_forehead = [name for name in channels if _is_on_forehead(name)]
    found = []
    for name in wanted:
        if (stand_in := nearest(name, on_forehead if _is_on_forehead(name) else channels)) is None:
            raise MindpilotError(
                f"This artifact detector needs an electrode at or near {name}, and it is given {listing(channels)}.",
                remedies.electrodes("Name the channels with --channels, or use --artifacts default."),
            )
        found.append(stand_in)
    return found


def _is_on_forehead(name: str) -> bool:
    return (place := position(name)) is not None and place[1] >= FOREHEAD
