"""Labelled windows for training, taken from recordings by the same pipeline that runs live."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from engine.artifacts.verdict import CleanHop
from engine.decoding.clean_window import CleanWindow
from engine.decoding.skill import trials_in
from engine.electrodes import find_channels
from engine.features.base import Features
from engine.formats.recording import Recording
from engine.runtime.decision import Decision
from engine.runtime.decoder import DecodeHop, Decoder
from engine.runtime.pipeline import Pipeline
from engine.signals import Array, Event

STEP_S = 0.5


@dataclass(frozen=True)
class Examples:
    """The clean windows that end inside a cued block, in time order. Every field has one entry a window.

    y: the block's class index.
    settled: the window lies wholly after the person's reaction to the cue. Only these are trained on and scored.
    run, block, trial: where it belongs. Numbers are unique across runs.
    """

    X: Array
    y: Array
    t: Array
    settled: Array
    run: Array
    block: Array
    trial: Array

    def __getitem__(self, chosen: Array) -> "Examples":
        return Examples(*(getattr(self, field.name)[chosen] for field in fields(self)))

    @staticmethod
    def join(parts: Sequence["Examples"]) -> "Examples":
        parts = [part for part in parts if len(part.y)] or parts[:1]
        return Examples(*(np.concatenate([getattr(part, field.name) for part in parts]) for field in fields(Examples)))


class _Collector(Decoder):
    def __init__(self, channels: Sequence[str], artifacts: Any) -> None:
        self.channels, self.artifacts = channels, artifacts
        self.hops: list[tuple[float, CleanHop]] = []

    def picks(self, channels: Sequence[str]) -> list[int]:
        return find_channels(self.channels, channels)

    def open(self, rate: float, channels: Sequence[str]) -> DecodeHop:
        def collect(t: float, hop: CleanHop) -> Decision:
            self.hops.append((t, hop))
            return Decision(t)

        return collect


def cleaned_hops(recording: Recording, channels: Sequence[str], artifacts: Any) -> Iterator[tuple[float, CleanHop]]:
    """What the pipeline would hand to a model with these channels."""
    collector = _Collector(channels, artifacts)
    pipeline = Pipeline(recording.rate, recording.channels, collector)
    for piece in recording.pieces():
        pipeline.push(piece)
        yield from collector.hops
        collector.hops.clear()


def gather(
    hops: Iterable[tuple[float, CleanHop]],
    rate: float,
    features: Features,
    blocks: Sequence[Event],
    classes: Sequence[str],
    run: int = 0,
    skip_s: float = 0.0,
    step_s: float = STEP_S,
) -> Examples:
    """One run's windows, every `step_s`. The first `skip_s` of each block count as unsettled."""
    clean_window, windows, rows = CleanWindow(features, rate), [], []
    settles_s = max(skip_s, features.reaction_s) + features.window
    onsets = [block.onset for block in blocks]
    for count, (t, hop) in enumerate(hops, 1):
        clean_window.push(t, hop)
        if count % round(step_s * Decoder.pace):
            continue
        index = int(np.searchsorted(onsets, t - 1e-6)) - 1
        if index < 0 or t > blocks[index].end + 1e-6 or (window := clean_window.observe()) is None:
            continue
        block = blocks[index]
        # A block that is about as long as the window still gives its last window; a much shorter one gives none.
        settled = t - block.onset > min(settles_s, max(block.duration - step_s, 0.7 * features.window)) - 1e-6
        trials = trials_in(block.duration)
        trial = min(trials - 1, int((t - block.onset - 1e-6) / block.duration * trials))
        number = run * 10**6 + index
        windows.append(window)
        rows.append((classes.index(block.label), t, settled, run, number, number * 10**5 + trial))
    kinds = (int, float, bool, int, np.int64, np.int64)
    return Examples(np.array(windows), *(np.array([row[i] for row in rows], kind) for i, kind in enumerate(kinds)))
