"""The simulated headset. It takes an intent and makes EEG; no intent reaches a game except through the pipeline."""

import heapq
import itertools
import math
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from engine import clock
from engine.electrodes import find_channels
from engine.errors import MindpilotError
from engine.formats.channels import given_names
from engine.formats.recording import Recording
from engine.messages import Remedy
from engine.signals import Event
from engine.sources.base import Chunk, SourceSpec
from engine.sources.intent import IntentSource
from engine.sources.live import BREAK_S
from engine.sources.pacer import Pacer
from engine.sources.simulator.faults import Fault, FaultKind
from engine.sources.simulator.person import SimulatedPerson, Traits

RATE_HZ = 256.0
MONTAGE = (
    *("Fp1", "Fp2", "F7", "F3", "Fz", "F4", "F8", "T7", "C3", "Cz", "C4", "T8"),
    *("P7", "P3", "Pz", "P4", "P8", "O1", "O2"),
)


class Simulator(IntentSource):
    """A source of simulated EEG.

    Any thread may tell it what to do. `at` is in stream seconds, and a time already past means now.
    """

    kind = "simulated"
    name = "simulator"
    reaction_s = 0.3

    def __init__(
        self,
        traits: Traits | None = None,
        rate: float = RATE_HZ,
        channels: Sequence[str] = MONTAGE,
        seed: int = 0,
        speed: float = math.inf,
    ) -> None:
        if not 100 <= rate <= 4096:
            raise MindpilotError(
                f"The simulator cannot run at {rate:g} Hz.",
                Remedy(
                    "Give a --rate from 100 to 4096.",
                    screen="Give it a rate from 100 to 4096 under Headset.",
                    button="details",
                ),
            )
        self.traits, self.rate, self.channels = traits or Traits(), rate, tuple(channels)
        self._person = SimulatedPerson(rate, channels, self.traits, seed)
        self._pacer = Pacer(rate, speed)
        self._rng = np.random.default_rng(seed)
        self._agenda: list[tuple[float, int, Callable[[], None]]] = []
        self._order = itertools.count()
        self._lock = threading.Lock()
        self._faults: list[Fault] = []
        self._now = self._silent_until = 0.0
        self._previous = np.zeros((len(channels), 1))

    def intend(self, label: str | None, at: float = 0.0) -> None:
        self.intent = label
        self._plan(at, partial(self._person.intend, label))

    def blink(self, at: float = 0.0) -> None:
        self._plan(at, self._person.blink)

    def clench(self, at: float = 0.0, seconds: float = 1.2) -> None:
        self._plan(at, partial(self._person.clench, seconds))

    def fault(self, kind: FaultKind, at: float = 0.0, seconds: float = math.inf, channel: str | None = None) -> None:
        """Spoil one channel, or all of them."""
        row = find_channels([channel], self.channels)[0] if channel else None
        rows = slice(None) if row is None else slice(row, row + 1)
        self._plan(at, lambda: self._begin(Fault(kind, self._now, self._now + seconds, rows)))

    def read(self) -> Chunk:
        if clock.now() < self._silent_until:
            time.sleep(0.02)
            self._pacer.resume()
            return Chunk(np.empty((len(self.channels), 0)))
        start, stop = self._pacer.next_span()
        self._now = start / self.rate
        with self._lock:
            while self._agenda and self._agenda[0][0] <= self._now:
                heapq.heappop(self._agenda)[2]()
        samples = self._person.eeg(stop - start)
        self._faults = [fault for fault in self._faults if fault.end > self._now]
        for fault in self._faults:
            fault.spoil(samples, np.arange(start, stop) / self.rate, self._previous, self._rng)
        self._previous = samples
        return Chunk(samples)

    def record(self, blocks: Sequence[tuple[str, float]]) -> Recording:
        """From a fresh simulator: a run in which the person does each task for so many seconds, labelled."""
        events, onset = [], 0.0
        for label, seconds in blocks:
            self.intend(label, onset)
            events.append(Event(onset, seconds, label))
            onset += seconds
        chunks = [self.read().samples]
        while self._now + chunks[-1].shape[1] / self.rate < onset:
            chunks.append(self.read().samples)
        return Recording.in_memory(self.name, self.rate, self.channels, np.hstack(chunks), events)

    def _plan(self, at: float, act: Callable[[], None]) -> None:
        with self._lock:
            heapq.heappush(self._agenda, (at, next(self._order), act))

    def _begin(self, fault: Fault) -> None:
        if fault.kind == "stall":
            self._silent_until = clock.now() + fault.end - fault.start
            fault = replace(fault, end=fault.start + BREAK_S)
        self._faults.append(fault)


def open_source(address: str, spec: SourceSpec) -> Simulator:
    if address:
        raise MindpilotError(
            "The simulator has no address.",
            Remedy(
                "Use sim, with --source-option for its settings.",
                screen="Use sim alone, and give its other settings under Headset.",
                button="details",
            ),
        )
    traits = Traits.of_source(spec.options)
    channels = given_names(spec.hints.channels or MONTAGE)
    return Simulator(traits, spec.hints.rate or RATE_HZ, channels, spec.seed, spec.speed)
