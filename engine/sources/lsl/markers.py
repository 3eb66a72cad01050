"""Marker streams, placed on the samples of an EEG stream."""

import logging
import math
import time
from collections import deque
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from engine.lsl import library, own_streams
from engine.messages import Message
from engine.signals import Event

log = logging.getLogger(__name__)

_JUMP_S = 1.0
_PLAUSIBLE_S = 30.0
_LOOK_EVERY_S = 0.2
_OPEN_S = 1.0
_MOST_WAITING = 10_000
_HELD_S = 0.25  # a code that comes again within this long is the same pulse
_IDLE = ("", "0", "-0", "0.0", "nan")


class StampClock:
    """Turns time stamps into seconds on the sample clock, which never goes back whatever the stamps do."""

    def __init__(self) -> None:
        self._recent: deque[tuple[float, float]] = deque()  # sample time, and the stamp's lead over it
        self._before_jumps: deque[float] = deque(maxlen=4)
        self._warned = False

    @property
    def running(self) -> bool:
        return bool(self._recent)

    def note(self, seconds: float, stamp: float) -> None:
        """Record the newest sample's time on the sample clock, and its stamp."""
        if not math.isfinite(stamp):
            return
        if self._recent and abs(stamp - seconds - self._recent[-1][1]) > _JUMP_S:
            self._before_jumps.append(self._lead())
            self._recent.clear()
        self._recent.append((seconds, stamp - seconds))
        while self._recent[0][0] < seconds - 1:
            self._recent.popleft()

    def place(self, stamp: float, arrived: float) -> float:
        """A marker's time on the sample clock.

        Around a jump a stamp can mean two places, and the one nearer to the marker's arrival is meant.
        """
        places = [stamp - lead for lead in (self._lead(), *self._before_jumps)]
        nearest = min(places, key=lambda place: abs(place - arrived))
        if abs(nearest - arrived) <= _PLAUSIBLE_S:
            return nearest
        if not self._warned:
            self._warned = True
            log.warning(
                Message(
                    "Markers are not stamped by LSL's clock, so they are placed where they arrive.", "Use local_clock."
                )
            )
        return arrived

    def _lead(self) -> float:
        # The least: samples that are stamped in bursts are stamped late, never early.
        return min(lead for _, lead in self._recent)


@dataclass
class _Stream:
    inlet: Any
    timed: bool  # its second channel is a duration
    regular: bool  # it is sampled whether or not anything happens, as a trigger channel is
    correction: float | None = None  # from its computer's clock to that of the EEG's, in seconds, once that is known
    lost: bool = False
    previous: tuple[str, float] = ("", 0.0)  # label and stamp
    waiting: deque[tuple[list[Any], float, float]] = field(default_factory=lambda: deque(maxlen=_MOST_WAITING))

    def marks(self, label: str, stamp: float) -> bool:
        """Whether the next sample is an event. In a regular stream that is only the start of a code other than zero."""
        (before, then), self.previous = self.previous, (label, stamp)
        return not self.regular or (label not in _IDLE and (label != before or stamp - then > _HELD_S))


class Markers:
    """Follows the marker streams called `wanted`, or all of them, as they come and go."""

    def __init__(self, resolver: Any, eeg_inlet: Any, wanted: str) -> None:
        self.clock = StampClock()
        self._resolver, self._eeg_inlet, self._wanted = resolver, eeg_inlet, wanted
        self._streams: dict[str, _Stream] = {}
        self._gone: set[str] = set()
        self._looked_at = -math.inf

    def open(self) -> None:
        """Subscribe to the streams that are there already. LSL gives a reader nothing that was sent before that."""
        self._look()
        give_up = time.monotonic() + _OPEN_S
        for stream in self._streams.values():
            with suppress(RuntimeError):  # one that is slow to answer goes on opening by itself
                stream.inlet.open_stream(max(0.0, give_up - time.monotonic()))

    def pull(self, now: float) -> list[Event]:
        """New events, in seconds on the sample clock, on which it is `now`."""
        if time.monotonic() - self._looked_at > _LOOK_EVERY_S:
            self._look()
        events = []
        for uid, stream in list(self._streams.items()):
            self._receive(stream, now)
            if self.clock.running and (stream.correction is not None or stream.lost):
                events += self._place(stream)
            if stream.lost and not stream.waiting:
                del self._streams[uid]
                self._gone.add(uid)
        return events

    def _look(self) -> None:
        self._looked_at = time.monotonic()
        for info in self._resolver.results():
            chosen = info.type().lower() == "markers" if self._wanted == "all" else info.name() == self._wanted
            if chosen and info.uid() not in {*self._streams, *self._gone, *own_streams}:
                inlet = library().StreamInlet(info, recover=False)
                stream = _Stream(inlet, info.source_id().startswith("mindpilot"), bool(info.nominal_srate()))
                self._streams[info.uid()] = stream
                self._compare_clocks(stream)

    def _receive(self, stream: _Stream, now: float) -> None:
        try:
            samples, stamps = stream.inlet.pull_chunk(max_samples=1024 if stream.regular else 32, as_numpy=True)
        except library().util.LostError:
            stream.lost = True
            return
        stream.waiting.extend(zip(samples.tolist(), stamps.tolist(), [now] * len(stamps), strict=True))
        if stream.waiting:
            self._compare_clocks(stream)

    def _compare_clocks(self, stream: _Stream) -> None:
        """The first call starts the comparing, which takes over half a second. None of them waits for it."""
        with suppress(RuntimeError):
            stream.correction = stream.inlet.time_correction(0.0) - self._eeg_inlet.time_correction(0.0)

    def _place(self, stream: _Stream) -> list[Event]:
        events = []
        while stream.waiting:
            values, stamp, arrived = stream.waiting.popleft()
            label = values[0].decode(errors="replace") if isinstance(values[0], bytes) else f"{values[0]:.10g}"
            if not stream.marks(label, stamp):
                continue
            duration = 0.0
            with suppress(ValueError, IndexError):
                duration = float(values[1]) if stream.timed and 0 < float(values[1]) < 1e9 else 0.0
            onset = arrived  # all that is known, if its sender left before the clocks had been compared
            if stream.correction is not None:
                onset = self.clock.place(stamp + stream.correction, arrived)
            events.append(Event(onset, duration, label))
        return events
