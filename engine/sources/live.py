"""What all real headsets share: waiting, reconnecting, marking breaks, and checking the rate."""

import logging
import math
import threading
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from engine import clock, remedies
from engine.errors import MindpilotError
from engine.formats.channels import ChannelMap, find_eeg
from engine.formats.contents import Column
from engine.formats.recording import Hints
from engine.signals import MAX_CHANNELS, MAX_RATE_HZ, MIN_RATE_HZ, Array, Event
from engine.sources.base import Chunk, Source
from engine.sources.liveness import Liveness
from engine.sources.rate_check import RateCheck

log = logging.getLogger(__name__)

WAIT_S = 0.05
BREAK_S = 0.25
"""A break of unknown length counts as this much lost signal: too long to bridge, so filters restart."""

_RETRY_S = 0.5
_NOTABLE_SILENCE_S = 1.0


class Disconnected(Exception):
    """Raised when a connection has broken and a new one may work. The message is the cause, in a few words."""


class Connection(Source):
    """One unbroken link to a device. `read` raises `Disconnected`, and never gives None."""

    dead_after_s = 5.0
    """After this much silence a new connection is tried, since a radio link can die without an error."""

    def nothing(self) -> Chunk:
        return Chunk(np.empty((len(self.channels), 0)))


class Live(Source):
    """A headset as a source that survives broken links: `reconnect` is tried in the background until it works.

    reconnect: opens the same headset and never another. Where that cannot be known it is None, and a break is an error.
    """

    def __init__(self, first: Connection, reconnect: Callable[[], Connection] | None, hints: Hints) -> None:
        self.name, self.rate, self.channels = first.name, first.rate, first.channels
        self.relays, self._identity = first.relays, first.identity
        self._connection: Connection | None = first
        self._reconnect, self._hints = reconnect, hints
        self._nothing = first.nothing()
        self._lock = threading.Lock()
        self._closed = threading.Event()
        self._liveness, self._rate_check = Liveness(self.rate), RateCheck(self.name, self.rate)
        self._silent_s = 0.0
        self._broken = self._said_waiting = False
        if not (MIN_RATE_HZ <= self.rate <= MAX_RATE_HZ and len(self.channels) <= MAX_CHANNELS):
            self.close()
            raise MindpilotError(
                f"{self.name} has {len(self.channels)} channels at {self.rate:g} Hz, and the limits are {MAX_CHANNELS} "
                f"channels at {MIN_RATE_HZ:g} to {MAX_RATE_HZ:g} Hz.",
                remedies.RAW_EEG,
            )

    @property
    def identity(self) -> str:
        return self._identity

    def read(self) -> Chunk | None:
        if (connection := self._connection) is None:
            return None if self._closed.wait(WAIT_S) else self._nothing
        if (connection.rate, connection.channels) != (self.rate, self.channels):
            raise MindpilotError(f"{self.name} came back with another rate or other channels.", "Start again.")
        began, connection.gather_s = clock.now(), self.gather_s
        try:
            chunk = connection.read() or self._nothing
            if not chunk.samples.size:
                self._note_silence(clock.now() - began, connection.dead_after_s)
        except Disconnected as cause:
            if self._reconnect is None:
                raise MindpilotError(
                    f"{self.name} broke off ({cause}), and cannot be told from another of its kind.",
                    remedies.CONNECT_AGAIN,
                ) from cause
            if not self._broken:
                log.warning("%s broke off (%s); reconnecting.", self.name, cause)
            self._connection, self._broken, self._silent_s = None, not self._liveness.waiting, 0.0
            arguments = (connection, self._reconnect)
            threading.Thread(target=self._replace, args=arguments, name="reconnect", daemon=True).start()
            return self._nothing
        lead = self._note_samples(chunk.samples.shape[1]) if chunk.samples.size else 0
        samples = np.hstack([lost(len(self.channels), lead), chunk.samples]) if lead else chunk.samples
        return Chunk(samples, tuple(self._as_hinted(event, lead / self.rate) for event in chunk.events))

    def close(self) -> None:
        with self._lock:
            self._closed.set()
            connection, self._connection = self._connection, None
        if connection:
            connection.close()

    def _note_silence(self, seconds: float, dead_after_s: float) -> None:
        if self._liveness.waiting or self._liveness.lost:
            self._silent_s += seconds
        if self._liveness.waiting:
            if self._silent_s > _NOTABLE_SILENCE_S and not self._said_waiting:
                self._said_waiting = True
                say_waiting(self.name)
        elif self._silent_s > dead_after_s:
            raise Disconnected(f"silent for {dead_after_s:g} s")

    def _note_samples(self, count: int) -> int:
        """How many lost samples go before these. A silence that ends in its own backlog has lost nothing."""
        fell_silent = not self._liveness.waiting and self._silent_s > max(_NOTABLE_SILENCE_S, 2 * count / self.rate)
        broken = self._broken or fell_silent
        if broken:
            log.info("%s is sending again, after a gap.", self.name)
            self._rate_check.restart()
        self._broken, self._silent_s = False, 0.0
        self._liveness.note(count)
        self._rate_check.note(count, clock.now())
        return break_length(self.rate) if broken else 0

    def _as_hinted(self, event: Event, delay: float) -> Event:
        duration = event.duration or self._hints.event_seconds or 0.0
        label = self._hints.labels.get(event.label, event.label)
        return replace(event, onset=event.onset + delay, duration=duration, label=label)

    def _replace(self, dead: Connection, reconnect: Callable[[], Connection]) -> None:
        dead.close()
        while not self._closed.is_set():
            try:
                fresh = reconnect()
            except MindpilotError:
                self._closed.wait(_RETRY_S)
                continue
            with self._lock:
                if not self._closed.is_set():
                    self._connection = fresh
                    return
            fresh.close()


class Triggers:
    """Turns trigger channels into events: one wherever a channel changes to a number other than zero."""

    def __init__(self, rows: Sequence[int], rate: float) -> None:
        self._rate, self._before = rate, dict.fromkeys(rows, 0.0)

    def events(self, samples: Array) -> tuple[Event, ...]:
        """The events in the next samples of all channels, (channels, n)."""
        events = []
        for row, before in self._before.items():
            places = np.flatnonzero(np.isfinite(samples[row]))
            values = np.append(before, samples[row, places])
            for index in np.flatnonzero((values[1:] != values[:-1]) & (values[1:] != 0)):
                events.append(Event(int(places[index]) / self._rate, 0.0, f"{values[index + 1]:.10g}"))
            self._before[row] = values[-1]
        return tuple(events)


def say_waiting(name: str) -> None:
    log.info("Waiting for samples from %s; check that it is on and sending, or press Ctrl-C.", name)


def break_length(rate: float) -> int:
    return math.ceil(BREAK_S * rate)


def lost(channels: int, count: int) -> Array:
    return np.full((channels, count), np.nan)


def eeg_of(name: str, columns: Sequence[Column], rate: float, samples: Array | None, hints: Hints) -> ChannelMap:
    """Which of a headset's channels are EEG, by the same rules as for a file. What had to be assumed is logged."""
    found = find_eeg(name, columns, rate, samples, hints)
    for warning in found.warnings:
        log.info(warning.about(name))
    return found
