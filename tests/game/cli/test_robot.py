import json
import os
import re
import select
import signal
import socket
import time

import pytest

from engine.robot.controller import Controller
from engine.robot.journal import Journal
from engine.robot.setup import RobotSetup
from game.robot.terminal import TerminalKeys
from tests.support.robot import NEUTRAL, OFF, open_pty, until


@pytest.fixture
def bridged(spawn):
    """A `robot` process that is armed and driven through its bridge."""
    clients = []

    def start(port, moving, **popen):
        process = spawn("robot", "--port", port, "--bridge", 0, "--arm", **popen)
        found = next(filter(None, (re.search(r"127\.0\.0\.1:(\d+)", line) for line in process.stderr)))
        clients.append(socket.create_connection(("127.0.0.1", int(found[1]))))

        def push():
            clients[-1].sendall(b"700 700 600 600\n")

        until(moving, push)
        return process, push

    yield start
    for client in clients:
        client.close()


@pytest.mark.parametrize("ending", ["SIGINT", "SIGTERM"])
def test_the_last_frame_after_a_signal_is_neutral(bridged, wire, ending):
    process, _ = bridged(wire.port, lambda: wire.moving)
    sent = time.monotonic()
    process.send_signal(getattr(signal, ending))
    assert "Traceback" not in process.communicate()[1]
    wire.unplug()
    assert wire.frames[-1] == NEUTRAL and wire.last_moved < sent + 0.5


def test_when_the_host_is_killed_the_firmware_stops_by_itself(bridged, firmware):
    process, _ = bridged(firmware.port, lambda: firmware.power != OFF)
    process.kill()
    killed = time.monotonic()
    until(lambda: firmware.power == OFF)
    assert firmware.history[-1][0] < killed + 0.5


def test_the_space_bar_stops_it_and_the_terminal_is_put_back(bridged, wire):
    keyboard, terminal = open_pty()
    import termios

    before = termios.tcgetattr(terminal)
    before[3] |= termios.ICANON | termios.ECHO
    termios.tcsetattr(terminal, termios.TCSANOW, before)
    process, push = bridged(wire.port, lambda: wire.moving, stdin=terminal)
    os.write(keyboard, b" ")
    pressed = time.monotonic()
    until(lambda: time.monotonic() > pressed + 0.7, push)
    assert wire.last_moved < pressed + 0.5
    os.write(keyboard, b"h")
    until(lambda: wire.moving and wire.frames[-1][0] < 600, lambda: os.write(keyboard, b"\x1b[B"))
    wire.unplug()
    assert "emergency stop" in (said := process.communicate()[1]) and "was lost" in said
    assert process.returncode == 2 and termios.tcgetattr(terminal)[3] == before[3]
    os.close(keyboard)
    os.close(terminal)


@pytest.mark.parametrize("pieces", [[b"\x1b[[A"], [b"\x1b[", b"A"], [b"\x1b", b"[H"], [b"\x1b[1;", b"5H"]])
def test_the_tail_of_an_escape_sequence_is_not_the_key_that_arms(pieces, monkeypatch, caplog):
    keyboard, terminal = open_pty()
    with os.fdopen(keyboard, "wb", 0) as typist, os.fdopen(terminal) as stdin:
        monkeypatch.setattr("sys.stdin", stdin)
        with Controller(RobotSetup("sim"), Journal()) as controller, TerminalKeys() as keys:
            for piece in pieces:
                typist.write(piece)
                select.select([terminal], [], [], 10)
                controller.beat()
                keys.operate(controller)
    assert keys.interactive and not controller.armings and "cannot be armed" not in caplog.text


def test_without_arming_it_sends_only_neutral_frames_twenty_a_second(cli, wire):
    result = json.loads(cli("robot", "--port", wire.port, "--band", "8-12", "--seconds", 1, "--json").stdout)
    wire.unplug()
    assert wire.frames == [NEUTRAL] * result["frames"] and result["decisions"] == 32
    assert result["frames"] <= 20 * (wire.timed[-1][0] - wire.timed[0][0]) + 5


@pytest.mark.parametrize(
    ("flags", "words"), [(["--arm"], "--unproven"), (["--map", "nothing=left"], "no class"), (["--drive", "x"], "car")]
)
def test_what_cannot_work_is_refused(cli, flags, words):
    assert words in cli("robot", "--port", "sim", "--band", "8-12", *flags, status=2).stderr
