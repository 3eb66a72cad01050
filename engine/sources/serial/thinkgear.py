"""NeuroSky's ThinkGear packets, which a MindWave and the TGAM module send."""

import logging
import math
from collections.abc import Iterator

import numpy as np

from engine import remedies
from engine.errors import MindpilotError
from engine.formats.layouts import THINKGEAR_COUNT_UV
from engine.messages import Message
from engine.signals import Array
from engine.sources.serial.parser import SerialParser

log = logging.getLogger(__name__)

_SYNC = b"\xaa\xaa"
_LONGEST_PAYLOAD = 169
_EXTENDED = 0x55
_FIRST_LONG_CODE = 0x80  # from here on a value has a length before it
_POOR_SIGNAL, _RAW, _CONNECTED, _STANDBY = 0x02, 0x80, 0xD0, 0xD4
_OFF_THE_HEAD = bytes([200])
_CONNECT_TO, _CONNECT_TO_ANY = b"\xc0", b"\xc2"

_RAW_BYTES = 8
_SUMMARY_BYTES, _SUMMARY_MARK = 36, b"\x83\x18"  # the packet of band powers, which comes once a second
_MOST_SKIPPED = 4096
_SUMMARIES_TO_WARN = 5


class ThinkGearParser(SerialParser):
    """Parses ThinkGear packets into rows of one raw value. Where a packet was damaged the row is NaN.

    headset: the id of the headset that a MindWave's radio dongle is to connect to, or has connected to.
    worn: whether EEG has come, after which the dongle may connect to no other headset.
    """

    rate = 512.0
    scale = THINKGEAR_COUNT_UV
    labels = ("Fp1",)
    channels, counted, bytes_per_sample = 1, False, _RAW_BYTES

    def __init__(self, name: str, headset: bytes = b"", worn: bool = False) -> None:
        self.headset, self.worn = headset, worn
        self._name = name
        self._rest = self._skipped = b""
        self._summaries = 0  # since the last raw value
        self._sampling = self._standby = self._said_off = False

    def pause(self, long: bool) -> None:
        if long:
            self._rest, self._skipped, self._sampling = b"", b"", False

    def feed(self, data: bytes) -> Array:
        values: list[float] = []
        for skipped, payload in self._packets(data):
            self.packets += 1
            if self._sampling and skipped:
                damaged = len(skipped) - _SUMMARY_BYTES * skipped.count(_SUMMARY_MARK)
                values += [math.nan] * ((damaged + _RAW_BYTES - 3) // _RAW_BYTES)  # two stray bytes are no packet
            for code, value in _rows(payload):
                if code == _RAW and len(value) == 2:
                    values.append(int.from_bytes(value, "big", signed=True))
                    self._sampling, self.worn, self._standby, self._summaries = True, True, False, 0
                else:
                    self._note(code, value)
        return np.array(values, float).reshape(-1, 1)

    def reply(self) -> bytes:
        """A dongle in standby does nothing until it is asked to connect."""
        standby, self._standby = self._standby, False
        if not standby:
            return b""
        if self.worn and not self.headset:
            raise MindpilotError(
                f"{self._name} has lost its headset, and cannot tell it from another of its kind.",
                remedies.CONNECT_AGAIN,
            )
        return _CONNECT_TO + self.headset if self.headset else _CONNECT_TO_ANY

    def renewed(self) -> "ThinkGearParser":
        return ThinkGearParser(self._name, self.headset, self.worn)

    def _packets(self, data: bytes) -> Iterator[tuple[bytes, bytes]]:
        """Each payload whose checksum is right, after the bytes that were skipped before it."""
        data, done, place = self._rest + data, 0, 0
        while (start := data.find(_SYNC, place)) >= 0 and start + 2 < len(data):
            end = start + 3 + data[start + 2]
            if 0 < data[start + 2] <= _LONGEST_PAYLOAD:
                if end >= len(data):
                    break
                if ~sum(payload := data[start + 3 : end]) & 0xFF == data[end]:
                    yield (self._skipped + data[done:start])[-_MOST_SKIPPED:], payload
                    self._skipped, done, place = b"", end + 1, end + 1
                    continue
            place = start + 1
        keep = start if start >= 0 else max(done, len(data) - 1)
        self._skipped, self._rest = (self._skipped + data[done:keep])[-_MOST_SKIPPED:], data[keep:]

    def _note(self, code: int, value: bytes) -> None:
        if code == _STANDBY:
            self._standby = value == b"\0"  # or else it is searching
        elif code == _CONNECTED and len(value) == 2:
            self.headset = self.headset or value
        elif code == _POOR_SIGNAL:
            self._summaries += 1
            if self._summaries == _SUMMARIES_TO_WARN:
                log.warning(
                    Message(
                        f"{self._name} sends ThinkGear's summaries but no raw EEG.", "Set the module to 57600 baud."
                    )
                )
            if value == _OFF_THE_HEAD and not self._said_off:
                self._said_off = True
                log.info("%s says that it is not on a head; check its forehead sensor and its ear clip.", self._name)


def _rows(payload: bytes) -> Iterator[tuple[int, bytes]]:
    """The code and the value of each whole row, but for extended codes, to which NeuroSky gives no meaning."""
    while row := payload.lstrip(bytes([_EXTENDED])):
        start, size = (2, row[1]) if row[0] >= _FIRST_LONG_CODE and len(row) > 1 else (1, 1)
        if len(row) == len(payload) and start + size <= len(row):
            yield row[0], row[start : start + size]
        payload = row[start + size :]
