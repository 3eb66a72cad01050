"""Decisions from a source, for a reader with no window: `decode`, and other people's programs."""

import logging
import math
from collections.abc import Iterator
from contextlib import ExitStack
from typing import Self

from engine.errors import MindpilotError
from engine.runtime.choice import Choice, simulator_model
from engine.runtime.decision import Decision
from engine.runtime.pipeline import Pipeline
from engine.runtime.thread import DspThread
from engine.sources import open_source
from engine.sources.base import SourceSpec
from engine.sources.simulator import Simulator

log = logging.getLogger(__name__)

_LEAD_S = 8.0  # how far a sped-up source may run ahead of its reader: well inside a lane


class DecisionStream:
    """Runs the pipeline in the background from the first `poll` or loop until `close`."""

    def __init__(self, spec: SourceSpec, choice: Choice) -> None:
        readout = choice.readout()
        with ExitStack() as cleanup:
            self.source = open_source(spec)
            cleanup.callback(self.source.close)
            if readout is None and isinstance(self.source, Simulator):
                readout = choice.screened(simulator_model(self.source))
            if readout is None:
                raise MindpilotError("Nothing says how to decode; give --model, --walk-up 30, or --band with --at.")
            self.readout = readout
            self.thread = DspThread(self.source, Pipeline(self.source.rate, self.source.channels, readout))
            cleanup.callback(self.thread.stop)
            self._cleanup = cleanup.pop_all()
        self.lane = self.thread.queue.lane()
        self._in_step = spec.in_step(self.source)
        self._started = self._was_lost = False

    def poll(self, timeout: float = 0.0) -> list[Decision]:
        if not self._started:
            self._started = True
            self.thread.hold_at(_LEAD_S if self._in_step else math.inf)
            self.thread.start()
        decisions = self.lane.take(timeout)
        if decisions and self._in_step:
            self.thread.hold_at(decisions[-1].t + _LEAD_S)
        return decisions

    @property
    def lost(self) -> bool:
        return self.thread.liveness.lost and not self._in_step and not self.lane.ended

    def __iter__(self) -> Iterator[Decision]:
        while not self.lane.ended or self.poll():
            yield from self.poll(0.1)
            if self.lost != self._was_lost:
                self._was_lost = not self._was_lost
                log.warning("Signal lost: waiting for it to come back." if self._was_lost else "The signal is back.")

    def close(self) -> None:
        self._cleanup.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
