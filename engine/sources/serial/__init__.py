"""A board on a serial port: `serial:PORT`."""

import logging
import math
import time
from dataclasses import replace
from typing import Literal

import numpy as np
from pydantic import Field

from engine import clock
from engine.errors import MindpilotError, listing
from engine.ports import PORT_ERRORS, found_ports, open_port
from engine.settings import Settings
from engine.signals import MICROVOLTS_PER, Array
from engine.sources.base import Chunk, SourceSpec
from engine.sources.counter import SampleCounter
from engine.sources.live import WAIT_S, Connection, Disconnected, Live, say_waiting
from engine.sources.serial import p2
from engine.sources.serial.text import TextParser

log = logging.getLogger(__name__)

_BITS_PER_BYTE = 10
_GATHER_S = 0.006
_FAST_HZ = 400
_FEW_BYTES = 1024
_REBOOT_S = 1.5
_MOST_BYTES_UNREAD = 4000


class SerialSettings(Settings):
    """The options of a serial board. A value is (number - zero) * scale, in --unit or else in microvolts."""

    format: Literal["text", "p2"] = "text"
    counter: Literal["auto", "yes", "no"] = "auto"
    wrap: int | None = Field(None, ge=4)
    scale: float | None = Field(None, gt=0)
    zero: float | None = None


class SerialBoard(Connection):
    """One connection to a board on a serial port."""

    dead_after_s = math.inf  # an unplugged port raises, and opening it again would reset a board that is only quiet

    def __init__(self, port: str, spec: SourceSpec, settings: SerialSettings) -> None:
        self.name, self._baud = f"serial:{port}", spec.baud
        names, packets = spec.hints.channels, settings.format == "p2"
        if not (rate := spec.hints.rate or packets * p2.RATE_HZ):
            raise MindpilotError(f"{self.name} cannot say how many samples it sends a second; give that with --rate.")
        if packets and len(names or ()) > p2.CHANNELS:
            raise MindpilotError(f"A P2 packet has {p2.CHANNELS} channels; give --channels at most that many names.")
        self.rate = rate
        self._parser: TextParser | p2.P2Parser
        if packets:
            self._parser = p2.P2Parser(len(names) if names else p2.CHANNELS)
        else:
            counted = {"auto": None, "yes": True, "no": False}[settings.counter]
            self._parser = TextParser(self.name, len(names) if names else None, counted)
        self._zero = packets * p2.ZERO if settings.zero is None else settings.zero
        scale = settings.scale or (p2.MICROVOLTS_PER_COUNT if packets else 1.0)
        self._gain = scale * MICROVOLTS_PER[spec.hints.unit or "uV"]
        self._counter = SampleCounter(self.name, rate, p2.WRAP if packets else settings.wrap)
        self._unread = b""
        self._baud_named = self._noise_named = False
        self._port = open_port(port, spec.baud, timeout=WAIT_S)
        self._heard_at = clock.now()
        try:
            self._early = None if self._parser.channels else self._wait_for_layout()
        except BaseException:
            self.close()
            raise
        self.channels = names or tuple(f"Ch{number + 1}" for number in range(self._parser.channels or 0))
        self._check_baud()

    def read(self) -> Chunk:
        rows, self._early = self._next_rows() if self._early is None else self._early, None
        if not len(rows):
            return self.nothing()
        self._check_baud()
        with np.errstate(over="ignore"):
            samples = (rows[:, -len(self.channels) :].T - self._zero) * self._gain
        samples[np.isinf(samples)] = np.nan
        return Chunk(self._counter.place(rows[:, 0], samples) if self._parser.counted else samples)

    def close(self) -> None:
        self._port.close()

    def _next_rows(self) -> Array:
        try:
            if data := self._port.read(1):
                # Handling each sample of a fast board by itself would cost more than decoding does.
                if self.rate > _FAST_HZ and self._port.in_waiting < _FEW_BYTES:
                    time.sleep(_GATHER_S)
                data += self._port.read(self._port.in_waiting)
        except PORT_ERRORS as error:
            raise Disconnected("the port is gone") from error
        if not data:
            self._parser.pause(long=clock.now() - self._heard_at > _REBOOT_S)
            return np.empty((0, 0))
        self._heard_at = clock.now()
        rows = self._parser.feed(data)
        if not self._noise_named:
            self._check_noise(b"" if len(rows) else self._unread + data)
        return rows

    def _wait_for_layout(self) -> Array:
        say_waiting(self.name)
        try:
            while not len(rows := self._next_rows()):
                pass
        except Disconnected as error:
            raise MindpilotError(f"{self.name} went away before it sent a sample; plug it in again.") from error
        counter = " after a sample counter" if self._parser.counted else ""
        log.info(f"{self.name} sends {self._parser.channels} channels{counter}; name them with --channels.")
        return rows

    def _check_baud(self) -> None:
        needed = self._parser.bytes_per_sample * _BITS_PER_BYTE * self.rate
        if needed > self._baud and not self._baud_named:
            self._baud_named = True
            log.warning(
                f"{self._baud} baud cannot carry {len(self.channels)} channels at {self.rate:g} Hz, which takes about "
                f"{needed:.0f}; unless the board has native USB, raise --baud here and on the board, or lower the rate."
            )

    def _check_noise(self, unread: bytes) -> None:
        self._unread = unread
        if len(unread) > _MOST_BYTES_UNREAD + 16 * self._parser.bytes_per_sample:
            self._noise_named = True
            remedy = "add --source-option format=p2" if p2.SYNC in unread else f"check --baud (now {self._baud})"
            log.warning("%s sends bytes, but no samples that can be read; %s.", self.name, remedy)


def open_source(address: str, spec: SourceSpec) -> Live:
    settings = SerialSettings.check(spec.options, "--source-option")
    if not address:
        raise MindpilotError(
            f"serial: needs a port (found: {listing(found_ports()) or 'none'}); name it as serial:PORT."
        )
    first = SerialBoard(address, spec, settings)
    known = replace(spec, hints=replace(spec.hints, channels=first.channels))
    return Live(first, lambda: SerialBoard(address, known, settings), spec.hints)
