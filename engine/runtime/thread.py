"""The one background thread: it reads the source, runs the pipeline and fills the decision queue."""

import math
import threading
from collections.abc import Callable, Sequence

from engine import clock
from engine.runtime.pipeline import Pipeline
from engine.runtime.queue import DecisionQueue
from engine.sources.base import Chunk, Source
from engine.sources.liveness import Liveness

Tap = Callable[[Chunk], None]
"""Sees every raw chunk, on the DSP thread, before the pipeline does: a recorder or a plot."""


class DspThread:
    """One run of a pipeline over a source, which stays its owner's to close. `start` it, or `step` it by hand.

    in_step: the source is sped up and waits for its reader, so a silence is no lost signal.
    """

    def __init__(self, source: Source, pipeline: Pipeline, taps: Sequence[Tap] = (), in_step: bool = False) -> None:
        self.source = source
        self.pipeline = pipeline
        self.in_step = in_step
        self.queue = DecisionQueue()
        self.liveness = Liveness(source.rate)
        self._taps = tuple(taps)
        self._horizon = math.inf
        self._stopping = False
        self._gate = threading.Condition()
        self._thread = threading.Thread(target=self._run, name="dsp", daemon=True)

    @property
    def lost(self) -> bool:
        """Whether samples came and have stopped, though the run is not over."""
        return self.liveness.lost and not self.in_step and not self.queue.ended

    def start(self) -> None:
        self._thread.start()

    def add_tap(self, tap: Tap) -> None:
        """It sees every chunk from the next on. The run may be going."""
        self._taps = (*self._taps, tap)

    def step(self) -> bool:
        """Read one chunk and publish its decisions. False when the source has ended."""
        self.source.gather_s = self.pipeline.missing_s
        chunk = self.source.read()
        if chunk is None:
            return False
        arrived = clock.now()
        if chunk.samples.size:
            self.liveness.note(chunk.samples.shape[1])
        for tap in self._taps:
            tap(chunk)
        decisions = self.pipeline.push(chunk.samples)
        if decisions:
            self.queue.publish([decision.adding(arrived=arrived) for decision in decisions])
        return True

    def hold_at(self, seconds: float) -> None:
        """Read no further than this stream time, so that a sped-up source stays in step with its reader."""
        with self._gate:
            self._horizon = seconds
            self._gate.notify()

    def stop(self) -> None:
        with self._gate:
            self._stopping = True
            self._gate.notify()
        if self._thread.is_alive():
            self._thread.join(timeout=5)
        self.queue.end()

    def _run(self) -> None:
        try:
            while self._may_read() and self.step():
                pass
        except BaseException as error:
            self.queue.end(error)
        else:
            self.queue.end()

    def _may_read(self) -> bool:
        with self._gate:
            self._gate.wait_for(lambda: self._stopping or self.pipeline.seconds < self._horizon)
            return not self._stopping
