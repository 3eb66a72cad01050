"""A recording, played as if it were live."""

import math
from collections import deque
from dataclasses import replace
from pathlib import Path

import numpy as np

from engine import remedies
from engine.errors import MindpilotError
from engine.formats import open_recording
from engine.formats.recording import Recording
from engine.sources.base import Chunk, Source, SourceSpec
from engine.sources.pacer import Pacer


class Replay(Source):
    """A source that plays a recording's samples and events at `speed` times real time."""

    kind = "replayed"

    def __init__(self, recording: Recording, speed: float = 1.0) -> None:
        self.name, self.rate, self.channels = recording.name, recording.rate, recording.channels
        self.recording = recording
        self._pacer = Pacer(self.rate, speed, 4) if math.isinf(speed) else Pacer(self.rate, speed)
        self._pieces = recording.pieces()
        self._ahead = np.empty((len(self.channels), 0))
        self._events = deque(sorted(recording.events))

    def read(self) -> Chunk | None:
        start, stop = self._pacer.next_span()
        if start >= self.recording.samples:
            return None
        if self._ahead.shape[1] < stop - start and (piece := next(self._pieces, None)) is not None:
            self._ahead = np.concatenate([self._ahead, piece], axis=1)
        samples, self._ahead = self._ahead[:, : stop - start], self._ahead[:, stop - start :]
        events = []
        while self._events and self._events[0].onset * self.rate < stop:
            event = self._events.popleft()
            events.append(replace(event, onset=event.onset - start / self.rate))
        return Chunk(samples, tuple(events))


def open_source(address: str, spec: SourceSpec) -> Replay:
    if not address:
        raise MindpilotError("A replay needs a file.", "Name it as replay:FILE.")
    if spec.options:
        raise MindpilotError("A replay has no settings.", remedies.NO_OPTIONS)
    recording = open_recording(Path(address).expanduser(), spec.hints)
    return Replay(recording, spec.speed)
