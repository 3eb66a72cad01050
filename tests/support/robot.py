"""The far end of the wire, and a model that always says the same."""

import os
import select
import shutil
import struct
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest

from assets import ASSETS
from engine.decoding.skill import Skill
from engine.runtime.decision import Decision
from engine.runtime.decoder import Decoder

NEUTRAL = (600, 600, 600, 600)
OFF = (0, 0, 0, 0)


def crc_by_division(content):
    """CRC-8/SMBUS as the remainder of a long division, which is not how the program does it."""
    remainder = int.from_bytes(content, "big") << 8
    while remainder.bit_length() > 8:
        remainder ^= 0x107 << (remainder.bit_length() - 9)
    return remainder


def frame(*references):
    content = b"\x7f\x06" + struct.pack("<4H", *references)
    return content + bytes([crc_by_division(content)])


def until(condition, meanwhile=lambda: None, seconds=40):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        meanwhile()
        time.sleep(0.01)


def open_pty():
    if not hasattr(os, "openpty"):
        pytest.skip("this system has no pty")
    import tty

    master, slave = os.openpty()
    tty.setraw(slave)
    return master, slave


class Wire:
    """A pty whose far end notes when each frame came."""

    def __init__(self):
        self._master, self._slave = open_pty()
        self.port = os.ttyname(self._slave)
        self.timed = []
        self._open = True
        self._thread = threading.Thread(target=self._listen, daemon=True)
        self._thread.start()

    @property
    def frames(self):
        assert all(frame(*struct.unpack("<4H", raw[2:10])) == raw for _, raw in list(self.timed))
        return [struct.unpack("<4H", raw[2:10]) for _, raw in list(self.timed)]

    @property
    def moving(self):
        return bool(self.timed) and self.timed[-1][1] != frame(*NEUTRAL)

    @property
    def last_moved(self):
        return max(at for at, raw in self.timed if raw != frame(*NEUTRAL))

    def unplug(self):
        if self._open:
            self._open = False
            self._thread.join()
            os.close(self._master)
            os.close(self._slave)

    def _listen(self):
        waiting = b""
        while (ready := select.select([self._master], [], [], 0.02)[0]) or self._open:
            waiting += os.read(self._master, 4096) if ready else b""
            while len(waiting) >= 11:
                self.timed.append((time.monotonic(), waiting[:11]))
                waiting = waiting[11:]
            if not self._open and not waiting:
                return


class Firmware:
    """The sketch, compiled for the host, behind a pty. `history` is (time, each motor's power out of 255)."""

    def __init__(self, program):
        self._master, self._slave = open_pty()
        self.port = os.ttyname(self._slave)
        self.process = subprocess.Popen([program], stdin=self._master, stdout=subprocess.PIPE, text=True)
        self.history = []
        self._thread = threading.Thread(target=self._listen, daemon=True)
        self._thread.start()
        until(lambda: self.history)

    @property
    def power(self):
        return self.history[-1][1]

    def send(self, content):
        os.write(self._slave, content)

    def close(self):
        self.process.kill()
        self._thread.join()
        self.process.communicate()
        os.close(self._master)
        os.close(self._slave)

    def _listen(self):
        for line in self.process.stdout:
            at, *power = line.split()
            self.history.append((float(at), tuple(map(int, power))))


class Insistent(Decoder):
    """Commands whatever it is told to, unless the real cleaner objects."""

    classes = ("go", "relax")
    rest = "relax"

    def __init__(self, confusion=((8, 0), (0, 8))):
        self.skill = Skill(confusion, 0.5)
        self.command = "go"
        self.broken = False

    def open(self, rate, channels):
        def read(t, hop):
            if self.broken:
                raise ZeroDivisionError("a bug in a decoder")
            if hop.blocked:
                return Decision(t, blocked=hop.blocked)
            return Decision(t, {"go": 0.9, "relax": 0.1}, "go", 0.9, self.command)

        return read


@pytest.fixture
def wire():
    wire = Wire()
    yield wire
    wire.unplug()


@pytest.fixture(scope="session")
def host_firmware(tmp_path_factory):
    if sys.platform != "linux" or not shutil.which("g++"):
        pytest.skip("the sketch runs on the host only with g++, and on Linux, where it shares Python's clock")
    host, program = Path(__file__).parent / "firmware_host", tmp_path_factory.mktemp("firmware") / "robot"
    includes = [f"-I{host}", f"-I{ASSETS / 'firmware' / 'mindpilot_robot'}"]
    subprocess.run(["g++", "-std=c++17", "-Wall", "-Werror", *includes, host / "main.cpp", "-o", program], check=True)
    return program


@pytest.fixture
def firmware(host_firmware):
    firmware = Firmware(host_firmware)
    yield firmware
    firmware.close()
