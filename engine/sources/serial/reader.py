"""Reading rows from a port, and finding out which format and baud they come in."""

import logging
import time
from collections.abc import Sequence

import numpy as np

from engine import clock
from engine.errors import printable
from engine.messages import Message, Remedy
from engine.ports import PORT_ERRORS, open_port
from engine.signals import Array
from engine.sources.base import Source, SourceSpec
from engine.sources.live import WAIT_S, Disconnected
from engine.sources.serial import p2
from engine.sources.serial.parser import SerialParser

log = logging.getLogger(__name__)

_LONGEST_GATHER_S = 0.032
_EMPTY_EVERY_S = 0.006  # a port's buffer may hold as little as 4 kB
_FAST_HZ = 400
_REBOOT_S = 1.5
_PACKET_BAUD = 57_600  # of ThinkGear and of P2
_PACKETS_TO_RECOGNISE = 3
_GARBLED_BYTES = 1000  # more than a boot loader prints at its own baud
_MOST_BYTES_UNREAD = 4000
_LONGEST_UNREAD_S = 5.0
_TEXT = bytes([*b"\t\r\n", *range(32, 127)])
_NO_ROWS = np.empty((0, 0))


class PortReader:
    """An open port, and the parser of what it sends.

    rivals: other formats. Until the first row is read, any of them that finds its packets takes the parser's place.
    """

    def __init__(
        self, port: str, baud: int, rate: float | None, parser: SerialParser, rivals: Sequence[SerialParser]
    ) -> None:
        self.parser, self.baud = parser, baud
        self._name, self._rate, self._rivals = f"serial:{port}", rate, rivals
        self._bauds = [baud, _PACKET_BAUD] if baud == SourceSpec.baud else [baud]  # only the default is in doubt
        self._unread = b""
        self._garbled = 0  # bytes at this baud
        self._understood = self._warned = False
        self._port = open_port(port, baud, timeout=WAIT_S)
        self._heard_at = self._unread_since = clock.now()

    def rows(self, gather_s: float = Source.gather_s) -> Array:
        """The rows that have come, (samples, columns); none after about 50 ms of nothing.

        gather_s: how much signal to gather from a fast board, as each read costs about as much as a decision.
        """
        try:
            if not (data := self._next_bytes(gather_s)):
                self.parser.pause(long=clock.now() - self._heard_at > _REBOOT_S)
                return _NO_ROWS
            self._heard_at = clock.now()
            rows, packets = self._parse(data)
            if reply := self.parser.reply():
                self._port.write(reply)
            if len(rows) or packets:
                self._unread, self._rivals, self._understood = b"", (), True
            else:
                self._note_unread(data)
        except PORT_ERRORS as error:
            raise Disconnected("the port is gone") from error
        return rows

    def complaint(self) -> Message | None:
        """What has come and cannot be read, and what to do. None if nothing has."""
        if not self._unread:
            return None
        if _is_text(self._unread):
            *whole, last = self._unread.strip().splitlines() or [b""]
            shown = printable((whole[-1] if whole else last)[:60].decode(errors="replace"))
            return Message(
                f"{self._name} sends text such as '{shown}', which is no sample.",
                "Have it print one sample a line, as in 1.20,3.40 or Fp1:1.20,Fp2:3.40.",
            )
        bauds = " and ".join(map(str, sorted(self._bauds, reverse=True)))
        if p2.SYNC in self._unread:
            remedy = Remedy(
                "Add --source-option format=p2.",
                screen="Add format=p2 to its other settings under Headset.",
                button="details",
            )
        else:
            remedy = Remedy(
                f"Check --baud (tried: {bauds}).",
                screen=f"Check its baud under Headset (tried: {bauds}).",
                button="details",
            )
        shown = self._unread[-12:].hex(" ")
        return Message(f"{self._name} sends bytes such as {shown}, but no samples that can be read.", remedy)

    def close(self) -> None:
        self._port.close()

    def _next_bytes(self, gather_s: float) -> bytes:
        if not (data := self._port.read(1)):
            return data
        data += self._port.read(self._port.in_waiting)
        if (rate := self._rate or self.parser.rate or 0) > _FAST_HZ and self.parser.bytes_per_sample:
            come_s = len(data) / self.parser.bytes_per_sample / rate
            until = time.perf_counter() + min(gather_s, _LONGEST_GATHER_S) - come_s
            while (left_s := until - time.perf_counter()) > 0:
                time.sleep(min(left_s, _EMPTY_EVERY_S))
                data += self._port.read(self._port.in_waiting)
        return data

    def _parse(self, data: bytes) -> tuple[Array, int]:
        """The rows in these bytes, and the number of packets, which need not hold any."""
        for rival in self._rivals:
            rival.feed(data)
            if rival.packets >= _PACKETS_TO_RECOGNISE:
                self.parser, self._rivals, data = rival.renewed(), (), self._unread + data
                break
        before = self.parser.packets
        return self.parser.feed(data), self.parser.packets - before

    def _note_unread(self, data: bytes) -> None:
        if not self._unread:
            self._unread_since = clock.now()
        most = _MOST_BYTES_UNREAD + round(16 * self.parser.bytes_per_sample)
        self._unread = (self._unread + data)[-most:]
        self._garbled = 0 if self._understood or _is_text(self._unread[-64:]) else self._garbled + len(data)
        if self._garbled > _GARBLED_BYTES and len(self._bauds) > 1:
            self._bauds.reverse()
            self._port.baudrate = self.baud = self._bauds[0]
            self._garbled = 0
        lasts = len(self._unread) > 64 and clock.now() - self._unread_since > _LONGEST_UNREAD_S
        if (lasts or len(self._unread) == most) and not self._warned:
            self._warned = True
            log.warning(self.complaint())


def _is_text(data: bytes) -> bool:
    return 5 * len(data.translate(None, _TEXT)) <= len(data)
