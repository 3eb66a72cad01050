"""The far ends of real links: a board on a pty, LSL outlets, and both ends of OSC."""

import os
import select
import socket
import threading
import uuid
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack, closing
from functools import cache

import numpy as np
import pytest
from pythonosc.osc_message_builder import OscMessageBuilder

from engine.formats import Hints
from engine.lsl import library
from engine.sources import open_source
from engine.sources.base import SourceSpec
from engine.sources.simulator import Simulator
from game.app import App
from game.options import Options
from tests.support.clock import until

RATE = 256
CHANNELS = ("Fp1", "Fz", "C3", "C4", "O1", "O2")


@cache
def _eeg():
    return Simulator(channels=CHANNELS, seed=5).record([("relax", 20)]).read(0, 20 * RATE).round(2)


def eeg(seconds):
    return _eeg()[:, : round(seconds * RATE)].copy()


def lines(samples):
    return "".join(",".join(map(repr, sample)) + "\r\n" for sample in samples.T.tolist()).encode()


class Listener:
    """All that a source has given, with events in seconds from its start."""

    def __init__(self, source):
        self.source, self.samples, self.events = source, np.empty((len(source.channels), 0)), []

    def read(self):
        chunk = self.source.read()
        start = self.samples.shape[1] / self.source.rate
        self.events += [(start + event.onset, event.duration, event.label) for event in chunk.events]
        self.samples = np.hstack([self.samples, chunk.samples])

    def take(self, count):
        until(lambda: self.samples.shape[1] >= count, self.read)
        return self.samples


class Board:
    """A pty under a name that outlives it, as a USB port's does."""

    def __init__(self, port):
        self.port, self._ends, self._writer = port, (), None
        self.plug_in()

    def plug_in(self):
        import tty

        self._ends = os.openpty()
        tty.setraw(self._ends[1])
        self.port.symlink_to(os.ttyname(self._ends[1]))

    def unplug(self):
        self.port.unlink(missing_ok=True)
        ends, self._ends = self._ends, ()
        for end in ends:
            os.close(end)

    def send(self, data):
        """Does not wait for the reader, though a pty holds only a few kilobytes."""
        if self._writer:
            self._writer.join()
        self._writer = threading.Thread(target=os.write, args=(self._ends[0], data), daemon=True)
        self._writer.start()

    def received(self):
        """What the program has written to the board."""
        return os.read(self._ends[0], 99) if select.select(self._ends[:1], [], [], 0)[0] else b""

    def is_at(self, baud):
        import termios

        return termios.tcgetattr(self._ends[1])[4] == getattr(termios, f"B{baud}")


@pytest.fixture
def board(tmp_path):
    if not hasattr(os, "openpty"):
        pytest.skip("there are no ptys here")
    board = Board(tmp_path / "port")
    yield board
    board.unplug()


@pytest.fixture
def connect(clock):
    """Opens a source on a clock that stands still, and closes it with the test. Keywords are hints, or else options."""
    with ExitStack() as cleanup:

        def connect(text, baud=230_400, **words):  # the most that a pty takes on macOS
            hints = Hints(**{key: words.pop(key) for key in list(words) if key in Hints.__annotations__})
            spec = SourceSpec(text, hints, {key: str(value) for key, value in words.items()}, baud)
            return cleanup.enter_context(closing(open_source(spec)))

        yield connect


def opened_while(open_it, send):
    """Open a source that waits for its first samples, while `send` is called again and again."""
    with ThreadPoolExecutor(1) as pool:
        opening = pool.submit(open_it)
        until(opening.done, lambda: (send(), wait([opening], 0.05)))
        return opening.result()


@pytest.fixture
def serial(board, connect):
    """A source on the board's port that has heard a moment of silence, so that it trusts the first line."""

    def serial(rate=RATE, channels=CHANNELS, **words):
        source = connect(f"serial:{board.port}", rate=rate, channels=channels, **words)
        assert not source.read().samples.size
        return source

    return serial


@pytest.fixture
def name():
    """A stream's name that no other test shares."""
    pytest.importorskip("pylsl")
    return f"test-{uuid.uuid4().hex[:8]}"


def outlet(name, labels=CHANNELS, units="microvolts", kind="EEG", rate=RATE, form="double64", types=None, id=None):
    """A stream's sender. With a number for `labels` it has so many channels, and says nothing of them."""
    count = labels if isinstance(labels, int) else len(labels)
    info = library().StreamInfo(name, kind, count, rate, form, uuid.uuid4().hex if id is None else id)
    if not isinstance(labels, int):
        info.set_channel_labels(list(labels))
        info.set_channel_units(units)
    if types:
        info.set_channel_types(types)
    return library().StreamOutlet(info)


def marker_outlet(name):
    return outlet(name, ["marker"], "none", "Markers", 0, "string")


def osc_message(address, *values):
    message = OscMessageBuilder(address)
    for value in values:
        message.add_arg(value)
    return message.build()


@pytest.fixture
def udp():
    """Makes UDP sockets, each on a free port of 127.0.0.1."""
    with ExitStack() as cleanup:

        def udp():
            end = cleanup.enter_context(socket.socket(socket.AF_INET, socket.SOCK_DGRAM))
            end.bind(("127.0.0.1", 0))
            end.settimeout(60)
            return end

        yield udp


class Phone:
    """Sends as Mind Monitor does, to a port of 127.0.0.1 that `source` names."""

    def __init__(self, end, port):
        self.end, self.port, self.source = end, port, f"osc:127.0.0.1:{port}"

    def send(self, *packets):
        for packet in packets:
            self.end.sendto(getattr(packet, "dgram", packet), ("127.0.0.1", self.port))

    def stream(self, samples):
        self.send(*(osc_message("/muse/eeg", *sample) for sample in np.asarray(samples, float).T.tolist()))


@pytest.fixture
def phone(udp):
    end = udp()
    with udp() as free:
        return Phone(end, free.getsockname()[1])


@pytest.fixture
def open_app():
    with ExitStack() as cleanup:
        yield lambda source, **options: cleanup.enter_context(App(Options(source, **{"headless": True} | options)))
