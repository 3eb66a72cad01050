"""The far end of the wire, and a model that always says the same."""

import os
import select
import shutil
import struct
import subprocess
import sys
from pathlib import Path

import pytest

import engine.clock
from assets import ASSETS
from engine.runtime.decision import Decision
from engine.runtime.decoder import Decoder
from engine.statistics.skill import Skill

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


def open_pty():
    if not hasattr(os, "openpty"):
        pytest.skip("this system has no pty")
    import tty

    master, slave = os.openpty()
    tty.setraw(slave)
    return master, slave


class Wire:
    """A pty whose far end notes when each frame came, by the program's clock."""

    def __init__(self):
        self._master, self._slave = open_pty()
        self.port = os.ttyname(self._slave)
        self._timed, self._waiting, self._open = [], b"", True

    @property
    def timed(self):
        self.listen()
        return self._timed

    @property
    def frames(self):
        assert all(frame(*struct.unpack("<4H", raw[2:10])) == raw for _, raw in self.timed)
        return [struct.unpack("<4H", raw[2:10]) for _, raw in self.timed]

    @property
    def moving(self):
        return bool(self.timed) and self.timed[-1][1] != frame(*NEUTRAL)

    @property
    def last_moved(self):
        return max(at for at, raw in self.timed if raw != frame(*NEUTRAL))

    def listen(self):
        while self._open and select.select([self._master], [], [], 0)[0]:
            self._waiting += os.read(self._master, 4096)
        while len(self._waiting) >= 11:
            self._timed.append((engine.clock.now(), self._waiting[:11]))
            self._waiting = self._waiting[11:]

    def unplug(self):
        if self._open:
            self.listen()
            self._open = False
            os.close(self._master)
            os.close(self._slave)


class Firmware:
    """The sketch, compiled for the host, behind a pty. `history` is (time, each motor's power out of 255).

    stop_pin: whether the stop switch is open.
    """

    def __init__(self, program, clock):
        self._master, self._slave = open_pty()
        self.port = os.ttyname(self._slave)
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        self._process = subprocess.Popen([program, str(self._master)], pass_fds=[self._master], **pipes)
        self._clock, self._began = clock, clock()
        self.history, self.stop_pin = [], False
        self.loop()

    @property
    def power(self):
        return self.history[-1][1]

    def send(self, content):
        os.write(self._slave, content)

    def loop(self):
        """Run the sketch's loop once, at the clock's time."""
        print(round(1000 * (self._clock() - self._began)), int(self.stop_pin), file=self._process.stdin, flush=True)
        power = tuple(map(int, self._process.stdout.readline().split()))
        if not self.history or power != self.power:
            self.history.append((self._clock(), power))

    def close(self):
        self._process.communicate(timeout=60)
        os.close(self._master)
        os.close(self._slave)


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
def wire(clock):
    wire = Wire()
    clock.followers.append(wire.listen)
    yield wire
    wire.unplug()


@pytest.fixture(scope="session")
def host_firmware(tmp_path_factory):
    if sys.platform != "linux" or not shutil.which("g++"):
        pytest.skip("the sketch runs on the host only with g++, and on Linux")
    host, program = Path(__file__).parent / "firmware_host", tmp_path_factory.mktemp("firmware") / "robot"
    includes = [f"-I{host}", f"-I{ASSETS / 'firmware' / 'mindpilot_robot'}"]
    subprocess.run(["g++", "-std=c++17", "-Wall", "-Werror", *includes, host / "main.cpp", "-o", program], check=True)
    return program


@pytest.fixture
def firmware(host_firmware, clock):
    firmware = Firmware(host_firmware, clock)
    clock.followers.append(firmware.loop)
    yield firmware
    firmware.close()
