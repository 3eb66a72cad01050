"""A Lab Streaming Layer stream, by its name, source id or type: `lsl:NAME`."""

import logging
import time
from contextlib import suppress
from dataclasses import replace
from typing import Any, Literal

import numpy as np
from pydantic import Field

from engine.errors import MindpilotError, listing
from engine.formats.channels import PROBE_SECONDS, ChannelMap, find_eeg, needs_samples
from engine.formats.contents import MAX_COLUMNS, Column
from engine.formats.recording import Hints
from engine.formats.roles import columns_from
from engine.lsl import library
from engine.messages import Remedy
from engine.settings import Settings
from engine.signals import MAX_CHANNELS, Array
from engine.sources.base import Chunk, SourceSpec
from engine.sources.live import WAIT_S, Connection, Disconnected, Live, Triggers, eeg_of
from engine.sources.lsl.find import ANSWER_S, SameHeadset, find_stream
from engine.sources.lsl.markers import Markers

log = logging.getLogger(__name__)

_OPEN_S = 5.0
_PROBE_WAIT_S = 2.0
_MOST_SAMPLES = 4096

Pull = tuple[Array, Array]
"""Samples as (n, all channels), and their time stamps."""


class LslSettings(Settings):
    """The options of an LSL source.

    markers: 'all', 'none' or a stream's name.
    wait: seconds to look for the stream.
    reconnect: what a stream must share with the one that broke off, to be taken for it.
    """

    markers: str = "all"
    wait: float = Field(20.0, ge=ANSWER_S)
    reconnect: Literal["id", "name"] = "id"


class LslStream(Connection):
    """A connection to one LSL stream of samples, with the marker streams that go with it.

    earlier: the connection that this one replaces, whose judgement of the channels it keeps.
    """

    def __init__(
        self, resolver: Any, found: Any, hints: Hints, settings: LslSettings, earlier: "LslStream | None" = None
    ) -> None:
        self.name, self._found, self._hints = f"lsl:{found.name()}", found, hints
        self.rate = hints.rate or found.nominal_srate()
        if not self.rate:
            raise MindpilotError(
                f"{self.name} has no regular rate.",
                Remedy(
                    "Choose an EEG stream, or give --rate.",
                    screen="Choose an EEG stream, or give its rate under Headset.",
                    button="details",
                ),
            )
        if found.channel_count() > MAX_COLUMNS:
            raise MindpilotError(
                f"{self.name} has {found.channel_count():,} channels.", f"Send at most {MAX_CHANNELS:,}."
            )
        self.headset: SameHeadset = (
            earlier.headset if earlier else SameHeadset(resolver, found, by_id=settings.reconnect == "id")
        )
        self._early: list[Pull] = []
        self._unjudged: list[Array] | None = None
        # A stream that liblsl recovers by itself would hide its break.
        self._inlet = library().StreamInlet(found, max_buflen=60, recover=False)
        self._markers = None if settings.markers == "none" else Markers(resolver, self._inlet, settings.markers)
        if self._markers:
            self._markers.open()  # before the EEG, so that no sample comes without its markers
        try:
            info = self._inlet.info(_OPEN_S)
            self._inlet.open_stream(_OPEN_S)
            self._columns: list[Column] = _columns(info)
            self._eeg: ChannelMap = earlier._eeg if earlier and earlier._columns == self._columns else self._judge()
        except RuntimeError as error:
            raise MindpilotError(
                f"{self.name} was found but does not answer.", "Let TCP ports 16572 to 16604 through its firewall."
            ) from error
        self.channels, self._triggers = self._eeg.names, Triggers(self._eeg.triggers, self.rate)
        if (origin := info.desc().child_value("origin")) in ("simulated", "replayed"):  # from mindpilot stream
            self.relays, self.name = origin, f"{self.name} ({origin})"
        with suppress(RuntimeError):
            self._inlet.time_correction(0.0)  # starts the comparing of clocks
        self._count = 0

    @property
    def identity(self) -> str:
        return f"lsl:{self._found.name()} {self._found.source_id() or self._found.hostname()}"

    def read(self) -> Chunk:
        try:
            rows, stamps = map(np.concatenate, zip(*(self._early or [self._pull()]), strict=True))
        except RuntimeError as error:
            raise Disconnected("its sender has gone") from error
        start, self._count, self._early = self._count / self.rate, self._count + len(rows), []
        events, newest = self._triggers.events(rows.T), (self._count - 1) / self.rate
        if len(rows):
            self.headset.note_sending(self._found.uid())
            self._judge_late(rows)
        if self._markers:
            if len(rows):
                self._markers.clock.note(newest, stamps[-1])
            events += tuple(replace(event, onset=event.onset - start) for event in self._markers.pull(newest))
        return Chunk(self._eeg.microvolts(rows.T), events)

    def close(self) -> None:
        self._inlet = self._markers = None  # pylsl lets go of an inlet only when nothing refers to it

    def _pull(self) -> Pull:
        return self._inlet.pull_chunk(WAIT_S, _MOST_SAMPLES, min_samples=1, as_numpy=True)

    def _judge(self) -> ChannelMap:
        """Which channels are EEG. Where the stream does not say, its first samples are waited for, and kept."""
        if not needs_samples(self._columns):
            return eeg_of(self.name, self._columns, self.rate, None, self._hints)
        give_up, count = time.monotonic() + _PROBE_WAIT_S, 0
        while count < PROBE_SECONDS * self.rate and time.monotonic() < give_up:
            self._early.append(self._pull())
            count += len(self._early[-1][0])
        if count < PROBE_SECONDS * self.rate and not self._hints.channels:
            self._unjudged = []
        samples = np.concatenate([rows for rows, _ in self._early]).T
        return eeg_of(self.name, self._columns, self.rate, samples, self._hints)

    def _judge_late(self, rows: Array) -> None:
        """A stream that was silent at first is judged once it has sent enough. By then its channels are in use."""
        if self._unjudged is None:
            return
        self._unjudged.append(rows)
        if self._count >= PROBE_SECONDS * self.rate:
            samples, self._unjudged = np.concatenate(self._unjudged).T, None
            picks = find_eeg(self.name, self._columns, self.rate, samples, self._hints).picks
            if wrong := [
                name for index, name in zip(self._eeg.picks, self.channels, strict=True) if index not in picks
            ]:
                raise MindpilotError(
                    f"{self.name} has begun to send, and shows {listing(wrong)} to be no EEG.",
                    Remedy.everywhere("Connect it again while it is sending.", "connect"),
                )


def _columns(info: Any) -> list[Column]:
    stated, channel = [], info.desc().child("channels").child("channel")
    for _ in range(info.channel_count()):
        label, name, unit, kind = (channel.child_value(key).strip() for key in ("label", "name", "unit", "type"))
        stated.append((label or name, unit, kind))
        channel = channel.next_sibling("channel")
    return columns_from(*zip(*stated, strict=True))


def open_source(address: str, spec: SourceSpec) -> Live:
    settings = LslSettings.of_source(spec.options)
    resolver = library().ContinuousResolver(forget_after=2.0)
    first = LslStream(resolver, find_stream(resolver, address or "EEG", settings.wait), spec.hints, settings)
    if first.relays:
        log.warning("%s does not come from a person who is wearing a headset now.", first.name)
    return Live(first, lambda: LslStream(resolver, first.headset.stream(), spec.hints, settings, first), spec.hints)
