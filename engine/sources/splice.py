"""A recorded person who follows cues: their real EEG, cut together from the blocks of whichever state is intended."""

import heapq
import itertools
import logging
import math
import random
import threading
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from engine import remedies
from engine.errors import MindpilotError, listing
from engine.formats import open_recording
from engine.formats.recording import Recording
from engine.messages import Remedy
from engine.signals import GAP_LABEL, RESTING, Array
from engine.sources.base import Chunk, SourceSpec
from engine.sources.intent import IntentSource
from engine.sources.pacer import Pacer

log = logging.getLogger(__name__)

FADE_S = 0.125
SHORTEST_BLOCK_S = 1.0
_RESTING = (*sorted(RESTING, key="relax".__eq__), "eyes-open", "no-go")  # beside plain rest, relaxing is a task
_LEVEL_S = 0.5  # the two sides of a joint are levelled by their means over this long
_SETTLING_UV_PER_S = 20.0  # and that shift is given back too slowly for any filter to pass it
_PIECE_S = 4.0


class _Block(NamedTuple):
    recording: Recording
    start: int
    stop: int


class _Reel:
    """One state's blocks, end to end and looped, with the place that has been played to."""

    def __init__(self, blocks: Sequence[_Block], rng: random.Random) -> None:
        self._blocks = blocks
        self._index = rng.choices(range(len(blocks)), [block.stop - block.start for block in blocks])[0]
        block = blocks[self._index]
        self._place = rng.randrange(block.start, block.stop - round(2 * FADE_S * block.recording.rate))
        self._ahead = np.empty((len(blocks[0].recording.channels), 0))

    @property
    def left(self) -> int:
        """The samples that are left of this block."""
        return self._blocks[self._index].stop - self._place

    def next_block(self) -> None:
        self._index = (self._index + 1) % len(self._blocks)
        self._place, self._ahead = self._blocks[self._index].start, self._ahead[:, :0]

    def peek(self, count: int) -> Array:
        """The next samples of this block, (channels, at most count)."""
        if self._ahead.shape[1] < min(count, self.left):
            recording = self._blocks[self._index].recording
            stop = self._place + min(self.left, max(count, round(_PIECE_S * recording.rate)))
            self._ahead = recording.read(self._place, stop)
        return self._ahead[:, :count]

    def take(self, count: int) -> Array:
        samples = self.peek(count)
        self._place, self._ahead = self._place + count, self._ahead[:, count:]
        return samples


class Splice(IntentSource):
    """A source that plays one person's labelled runs, and cuts to the state that is intended. It never ends.

    states: the labels that it can play. `resting` is played with no intent, and for a task that was not recorded.
    """

    kind = "replayed"
    reaction_s = 0.5

    def __init__(self, recordings: Sequence[Recording], seed: int = 0, speed: float = math.inf) -> None:
        first = recordings[0]
        self.name = f"splice of {listing(recording.name for recording in recordings)}"
        self.rate, self.channels = first.rate, first.channels
        rng = random.Random(seed)
        self._reels = {label: _Reel(blocks, rng) for label, blocks in _blocks_by_state(recordings).items()}
        self.states = tuple(self._reels)
        self.resting = _resting_state(self.states, first.name)
        self._pacer = Pacer(self.rate, speed, 8) if math.isinf(speed) else Pacer(self.rate, speed)
        self._fade, self._level = round(FADE_S * self.rate), round(_LEVEL_S * self.rate)
        self._reel = self._reels[self.resting]
        self._agenda: list[tuple[int, int, str]] = []
        self._order = itertools.count()
        self._lock = threading.Lock()
        self._missed: set[str] = set()
        self._played = 0
        self._shift = np.zeros((len(self.channels), 1))
        self._joint = self._recent = np.empty((len(self.channels), 0))

    def intend(self, label: str | None, at: float = 0.0) -> None:
        self.intent = label
        state = _spelling(label or self.resting)
        if state not in (*self.states, *_RESTING, *self._missed):
            self._missed.add(state)
            log.warning("The recording has no '%s', only %s, so the person rests instead.", label, listing(self.states))
        with self._lock:
            due = round(at * self.rate), next(self._order), state if state in self.states else self.resting
            heapq.heappush(self._agenda, due)

    def read(self) -> Chunk:
        _, stop = self._pacer.next_span()
        parts = []
        while self._played < stop:
            parts.append(self._next_samples(stop - self._played))
            self._played += parts[-1].shape[1]
            self._recent = np.hstack([self._recent, parts[-1]])[:, -self._level :]
        return Chunk(np.hstack(parts))

    def _next_samples(self, most: int) -> Array:
        """Up to `most` samples, as far as the next joint. Each block keeps its last samples for fading out."""
        if not self._joint.size:
            wanted, until = self._wanted()
            if wanted is self._reel and wanted.left > self._fade:
                return self._shifted(wanted.take(min(most, until, wanted.left - self._fade)))
            self._cut_to(wanted)
        samples, self._joint = self._joint[:, :most], self._joint[:, most:]
        return samples

    def _wanted(self) -> tuple[_Reel, int]:
        """The reel that is intended now, and for at least how many samples."""
        wanted = self._reel
        with self._lock:
            while self._agenda and self._agenda[0][0] <= self._played:
                wanted = self._reels[heapq.heappop(self._agenda)[2]]
            return wanted, self._agenda[0][0] - self._played if self._agenda else wanted.left

    def _cut_to(self, reel: _Reel) -> None:
        """Cross-fade at equal power, about a common level: raw EEG rides on offsets that differ from block to block."""
        outgoing = self._shifted(self._reel.take(self._fade))
        if reel.left < 2 * self._fade:
            reel.next_block()
        self._reel = reel
        if not self._played:  # there is nothing to fade from
            return
        level = _mean(np.hstack([self._recent, outgoing]))
        self._shift = np.nan_to_num(level - _mean(reel.peek(self._level)))
        incoming, level = self._shifted(reel.take(self._fade)), np.nan_to_num(level)
        turn = np.pi / 2 * (np.arange(self._fade) + 0.5) / self._fade
        self._joint = level + (outgoing - level) * np.cos(turn) + (incoming - level) * np.sin(turn)

    def _shifted(self, samples: Array) -> Array:
        given_back = _SETTLING_UV_PER_S / self.rate * np.arange(1, samples.shape[1] + 1)
        shifts = np.sign(self._shift) * np.maximum(np.abs(self._shift) - given_back, 0)
        self._shift = shifts[:, -1:]
        return samples + shifts


def _mean(samples: Array) -> Array:
    """Each channel's mean without its lost samples, (channels, 1); NaN if all were lost."""
    kept = np.isfinite(samples)
    with np.errstate(invalid="ignore"):
        return np.where(kept, samples, 0).sum(axis=1, keepdims=True) / kept.sum(axis=1, keepdims=True)


def _spelling(label: str) -> str:
    return label.lower().replace("_", "-").replace(" ", "-")


def _blocks_by_state(recordings: Sequence[Recording]) -> dict[str, list[_Block]]:
    first, blocks = recordings[0], dict[str, list[_Block]]()
    for recording in recordings:
        if (recording.rate, recording.channels) != (first.rate, first.channels):
            raise MindpilotError(
                f"{recording.name} differs from {first.name} in its rate or channels.", "Splice runs from one headset."
            )
        for event in sorted(recording.events):
            start = max(0, round(event.onset * recording.rate))
            stop = min(recording.samples, round(event.end * recording.rate))
            if event.label != GAP_LABEL and stop - start >= SHORTEST_BLOCK_S * recording.rate:
                blocks.setdefault(_spelling(event.label), []).append(_Block(recording, start, stop))
    if not blocks:
        raise MindpilotError(
            f"{first.name} has no labelled block of {SHORTEST_BLOCK_S:g} s or more to splice.",
            Remedy("Use a cued run, or give its events a length with --event-seconds.", screen="Use a cued run."),
        )
    return blocks


def _resting_state(states: Sequence[str], name: str) -> str:
    if resting := next((state for state in _RESTING if state in states), None):
        return resting
    raise MindpilotError(
        f"{name} has no resting state to play between cues, only {listing(states)}.",
        Remedy(f"Name one, as in --label {states[0]}=rest."),
    )


def open_source(address: str, spec: SourceSpec) -> Splice:
    # A comma may also be part of one file's name.
    names = [address] if "," not in address or Path(address).expanduser().exists() else address.split(",")
    if not all(names):
        raise MindpilotError("A splice needs labelled runs.", "Name them as splice:RUN or splice:RUN,RUN.")
    if spec.options:
        raise MindpilotError("A splice has no settings.", remedies.NO_OPTIONS)
    return Splice([open_recording(Path(name).expanduser(), spec.hints) for name in names], spec.seed, spec.speed)
