"""LSL streams out: a source's samples and events, and a game's decisions and cues."""

import platform
import threading
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from engine import clock
from engine.errors import MindpilotError
from engine.lsl import library, own_streams
from engine.runtime.queue import Lane
from engine.runtime.thread import DspThread
from engine.signals import GAP_LABEL
from engine.sources.base import Chunk, Source

CUE_END = "end"
_MARKER_READER_S = 2.0


class SignalOutlet:
    """EEG as `name`, and events as `name-markers`. Stamps follow the sample clock from the first sample."""

    def __init__(self, name: str, source: Source) -> None:
        self._rate, self._live = source.rate, source.kind == "live"
        self._markers = _outlet(f"{name}-markers", "Markers", ("label", "duration"))
        self._eeg = _outlet(name, "EEG", source.channels, source.rate, source.origin)
        self._next_stamp: float | None = None

    def wait_for_reader(self) -> None:
        while not self._eeg.wait_for_consumers(0.2):  # in short waits, which Ctrl-C can end
            pass
        self._markers.wait_for_consumers(_MARKER_READER_S)

    def push(self, chunk: Chunk) -> None:
        count = chunk.samples.shape[1]
        if self._next_stamp is None or self._live:  # a headset's clock drifts from this computer's
            self._next_stamp = library().local_clock() - count / self._rate
        for event in chunk.events:
            if event.label != GAP_LABEL:
                self._markers.push_sample([event.label, repr(float(event.duration))], self._next_stamp + event.onset)
        self._next_stamp += count / self._rate
        with np.errstate(over="ignore"):
            self._eeg.push_chunk(chunk.samples.T.astype(np.float32), self._next_stamp - 1 / self._rate)


class GameOutlets:
    """Decisions as JSON in `name-decisions`, and cues in `name-cues`. They stay open from run to run."""

    def __init__(self, name: str) -> None:
        self._decisions = _outlet(f"{name}-decisions", "Decisions", ("decision",))
        self._cues = _outlet(f"{name}-cues", "Markers", ("cue",))
        self._cued: str | None = None

    def follow(self, thread: DspThread) -> None:
        """Send this run's decisions, from a lane and a thread of their own."""
        threading.Thread(target=self._send, args=(thread.queue.lane(),), name="lsl-out", daemon=True).start()

    def cue(self, label: str | None) -> None:
        if label != self._cued:
            self._cued = label
            self._cues.push_sample([label or CUE_END])

    def _send(self, lane: Lane) -> None:
        with suppress(Exception):  # whatever ends the pipeline is reported by the reader that owns it
            while not lane.ended:
                for decision in lane.take(None):
                    age = clock.now() - decision.arrived
                    self._decisions.push_sample([decision.to_json()], library().local_clock() - age)


def _outlet(name: str, kind: str, channels: Sequence[str], rate: float = 0, origin: str = "") -> Any:
    """A stream of microvolts if it has a rate, and else of text."""
    if not name.isprintable() or not name.strip():
        raise MindpilotError(f"{name!r} cannot name an LSL stream.", "Use printable characters.")
    pylsl, source_id = library(), f"mindpilot-{platform.node()}-{name}"
    info = pylsl.StreamInfo(name, kind, len(channels), rate, "float32" if rate else "string", source_id)
    info.set_channel_labels(list(channels))
    if rate:
        info.set_channel_types("EEG")
        info.set_channel_units("microvolts")
        info.desc().append_child_value("origin", origin)
    try:
        outlet = pylsl.StreamOutlet(info)
    except RuntimeError as error:
        raise MindpilotError(f"The LSL stream '{name}' could not be opened.", "Check the network settings.") from error
    own_streams.add(outlet.get_info().uid())
    return outlet
