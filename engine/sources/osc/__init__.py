"""A Muse's EEG as a phone sends it over OSC, with Mind Monitor: `osc:[HOST:]PORT`."""

import errno
import logging
import math
import re
import select
import socket
import time
from contextlib import suppress

import numpy as np

from engine import clock, remedies
from engine.errors import MindpilotError, listing, printable
from engine.formats.contents import LARGEST_VALUE, Column
from engine.messages import Message
from engine.signals import Event
from engine.sources.base import Chunk, SourceSpec
from engine.sources.counter import LONGEST_COUNTED_S
from engine.sources.live import WAIT_S, Connection, Live, eeg_of, lost
from engine.sources.liveness import LOST_AFTER_S
from engine.sources.osc.address import listening_address, phone_target
from engine.sources.osc.packets import Received, messages_in
from engine.sources.osc.sender import Endpoint, FirstSender

log = logging.getLogger(__name__)

_RATE_HZ = 256.0
_ELECTRODES = ("TP9", "AF7", "AF8", "TP10")
_AUXILIARY = ("AUX1", "AUX2", "AUX3", "AUX4")
_WIDTH = len(_ELECTRODES) + len(_AUXILIARY)
_EEG = "/muse/eeg"
_DROPPED = "/muse/eeg/dropped_samples"
_MARKER = re.compile(r"/Marker/(\w{1,32})$")

_LARGEST_PACKET = 2**16
_BUFFER_BYTES = 2**22
_MOST_PACKETS = 2048  # in one read, so that a flood cannot hold the thread
_GATHER_S = 0.004
_BACKLOG_S = 0.15
_OTHERS_TO_WARN = 200


class MuseOsc(Connection):
    """A UDP port on which a Muse's samples arrive, one in each `/muse/eeg` message."""

    dead_after_s = math.inf  # there is no link to open again

    def __init__(self, address: str, spec: SourceSpec) -> None:
        host, port = listening_address(address)
        self.name, self.rate = f"osc:{address or port}", spec.hints.rate or _RATE_HZ
        columns = [Column(name, "uV", "eeg" if name in _ELECTRODES else "other") for name in _ELECTRODES + _AUXILIARY]
        self._eeg = eeg_of(self.name, columns, self.rate, None, spec.hints)
        self.channels = self._eeg.names
        self._sender = FirstSender(self.name)
        self._rows: list[tuple[float, ...]] = []
        self._markers: list[tuple[int, str]] = []  # each with the number of rows before it
        self._delivered_at: float | None = None
        self._waited = False
        self._others = 0
        self._socket = _listen(self.name, host, port)

    def read(self) -> Chunk:
        self._receive(WAIT_S)
        if not self._rows:
            self._waited = True
            return self._deliver(0, 0)
        # Nothing numbers the samples, so a loss shows only as a silence that no backlog makes up for.
        missing, give_up = self._shortfall(), time.monotonic() + _BACKLOG_S
        while missing and time.monotonic() < give_up:
            self._receive(WAIT_S / 2)
            missing = self._shortfall()
        self._delivered_at, waited, self._waited = clock.now(), self._waited, False
        # If nobody was reading, the system kept the oldest packets and dropped the rest.
        return self._deliver(missing, 0) if waited else self._deliver(0, missing)

    def close(self) -> None:
        self._socket.close()

    def _shortfall(self) -> int:
        """How many samples are overdue, if too many for a hiccup. Past the longest, `Live` marks a break instead."""
        if self._delivered_at is None:
            return 0
        seconds = clock.now() - self._delivered_at - len(self._rows) / self.rate
        return round(seconds * self.rate) if LOST_AFTER_S < seconds <= LONGEST_COUNTED_S else 0

    def _deliver(self, lost_before: int, lost_after: int) -> Chunk:
        samples = self._eeg.microvolts(np.array(self._rows, float).reshape(-1, _WIDTH).T)
        samples[np.abs(samples) > LARGEST_VALUE] = np.nan
        events = tuple(Event((lost_before + rows) / self.rate, 0.0, label) for rows, label in self._markers)
        self._rows, self._markers = [], []
        pieces = lost(len(samples), lost_before), samples, lost(len(samples), lost_after)
        return Chunk(np.hstack(pieces), events)

    def _receive(self, seconds: float) -> None:
        """Take the packets that have come, after waiting this long at most for the first."""
        with suppress(OSError, ValueError):  # there are no more, or another thread has closed the socket
            if select.select([self._socket], [], [], seconds)[0]:
                time.sleep(_GATHER_S)  # for the rest of its burst: handling each sample by itself costs more
                for _ in range(_MOST_PACKETS):
                    packet, endpoint = self._socket.recvfrom(_LARGEST_PACKET)
                    for message in messages_in(packet):
                        self._take(message, endpoint)

    def _take(self, message: Received, endpoint: Endpoint) -> None:
        address, numbers = message
        if address.endswith(_EEG) and len(numbers) >= len(_ELECTRODES):
            if self._sender.accepts(endpoint, clock.now()):
                self._rows.append((numbers + (math.nan,) * _WIDTH)[:_WIDTH])
        elif self._sender.endpoint is None:
            self._note_other(message, endpoint)
        elif endpoint == self._sender.endpoint:
            if marker := _MARKER.search(address):
                self._markers.append((len(self._rows), marker[1]))
            elif address.endswith(_DROPPED) and numbers and numbers[0] > 0:
                room = LONGEST_COUNTED_S * self.rate - len(self._rows)
                self._rows += [(math.nan,) * _WIDTH] * int(min(numbers[0], room))

    def _note_other(self, message: Received, endpoint: Endpoint) -> None:
        self._others += 1
        if self._others == _OTHERS_TO_WARN:
            cause = f"{self.name} hears {endpoint[0]}, which sends {printable(message.address):.60} but no raw EEG."
            log.warning(Message(cause, "In Mind Monitor, set OSC Stream Brainwaves to All."))


def _cannot_listen(name: str, host: str, port: int, error: Exception) -> Message:
    code = getattr(error, "errno", None)
    if code == errno.EADDRINUSE:
        return Message(
            f"{name} cannot listen, as another program has port {port}.",
            "Close that, or use another port here and on the phone.",
        )
    if code == errno.EACCES:
        return Message(
            f"{name} cannot listen, as port {port} is forbidden to this user.",
            "Use one above 1023, here and on the phone.",
        )
    return Message(
        f"{name} cannot listen, as {host} is no address of this computer.",
        "Give only the port, and not the phone's address.",
    )


def _listen(name: str, host: str, port: int) -> socket.socket:
    receiver = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    with suppress(OSError):  # the system may allow less
        receiver.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, _BUFFER_BYTES)
    try:
        receiver.bind((host, port))
    except (OSError, UnicodeError, TypeError) as error:
        receiver.close()
        raise MindpilotError(_cannot_listen(name, host, port, error)) from error
    receiver.setblocking(False)
    return receiver


def open_source(address: str, spec: SourceSpec) -> Live:
    if spec.options:
        raise MindpilotError("osc: has no settings.", remedies.NO_OPTIONS)
    source = Live(MuseOsc(address, spec), None, spec.hints)
    target = phone_target(address)
    log.info(
        "In Mind Monitor, set OSC Stream Target IP to %s and OSC Stream Port to %d, and start the stream.",
        *(listing(target.hosts, 4).replace(",", " or") or "this computer's address, once it has one", target.port),
    )
    return source
