import json
import os
import re
import select
import signal
import socket
from contextlib import ExitStack, suppress
from functools import partial

import pytest

from engine.robot.controller import Controller
from engine.robot.journal import Journal
from engine.robot.setup import RobotSetup
from game.robot.terminal import TerminalKeys
from tests.support.robot import NEUTRAL, OFF, open_pty


@pytest.fixture
def bridged(spawn, clock):
    """A `robot` process on the test's clock, armed and driven through its bridge."""
    with ExitStack() as cleanup:

        def start(port, moving, **popen):
            ours, theirs = map(cleanup.enter_context, socket.socketpair())
            words = (theirs.fileno(), "robot", "--port", port, "--bridge", 0, "--arm")
            process = spawn(*words, module="tests.support.stepped", pass_fds=[theirs.fileno()], **popen)
            theirs.close()
            found = next(filter(None, (re.search(r"127\.0\.0\.1:(\d+)", line) for line in process.stderr)))
            client = cleanup.enter_context(socket.create_connection(("127.0.0.1", int(found[1]))))

            def ask(far_end, line):
                with suppress(OSError):  # the process has ended
                    far_end.sendall(line.encode())
                    far_end.recv(4096)

            push = partial(ask, client, "700 700 600 600\n")
            clock.followers.append(lambda: ask(ours, f"{clock()}\n"))
            clock.until(moving, push)
            return process, push

        yield start


@pytest.mark.parametrize("ending", ["SIGINT", "SIGTERM"])
def test_the_last_frame_after_a_signal_is_neutral(bridged, wire, clock, ending):
    process, push = bridged(wire.port, lambda: wire.moving)
    sent = clock()
    process.send_signal(getattr(signal, ending))
    clock.run(0.7, push)
    assert "Traceback" not in process.communicate(timeout=60)[1]
    wire.unplug()
    assert wire.frames[-1] == NEUTRAL and wire.last_moved < sent + 0.5


def test_when_the_host_is_killed_the_firmware_stops_by_itself(bridged, firmware, clock):
    process, _ = bridged(firmware.port, lambda: firmware.power != OFF)
    process.kill()
    killed = clock()
    clock.until(lambda: firmware.power == OFF)
    assert firmware.history[-1][0] < killed + 0.5


def test_the_space_bar_stops_it_and_the_terminal_is_put_back(bridged, wire, clock):
    keyboard, terminal = open_pty()
    import termios

    before = termios.tcgetattr(terminal)
    before[3] |= termios.ICANON | termios.ECHO
    termios.tcsetattr(terminal, termios.TCSANOW, before)
    process, push = bridged(wire.port, lambda: wire.moving, stdin=terminal)
    os.write(keyboard, b" ")
    pressed = clock()
    clock.run(0.7, push)
    assert wire.last_moved < pressed + 0.5
    os.write(keyboard, b"h")
    clock.until(lambda: wire.moving and wire.frames[-1][0] < 600, lambda: os.write(keyboard, b"\x1b[B"))
    wire.unplug()
    clock.until(lambda: process.poll() is not None)
    assert "emergency stop" in (said := process.communicate()[1]) and "was lost" in said
    assert process.returncode == 2 and termios.tcgetattr(terminal)[3] == before[3]
    os.close(keyboard)
    os.close(terminal)


@pytest.mark.parametrize("pieces", [[b"\x1b[[A"], [b"\x1b[", b"A"], [b"\x1b", b"[H"], [b"\x1b[1;", b"5H"]])
def test_the_tail_of_an_escape_sequence_is_not_the_key_that_arms(pieces, clock, monkeypatch, caplog):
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


def test_without_arming_it_sends_only_neutral_frames_twenty_a_second(cli, wire, clock, monkeypatch):
    beat = Controller.beat
    monkeypatch.setattr(Controller, "beat", lambda controller: (beat(controller), clock.step()))
    result = json.loads(cli("robot", "--port", wire.port, "--band", "8-12", "--seconds", 1, "--json").stdout)
    wire.unplug()
    assert wire.frames == [NEUTRAL] * result["frames"] and result["decisions"] == 32
    assert result["frames"] <= 20 * (wire.timed[-1][0] - wire.timed[0][0]) + 5


@pytest.mark.parametrize(
    ("flags", "words"), [(["--arm"], "--unproven"), (["--map", "nothing=left"], "no class"), (["--drive", "x"], "car")]
)
def test_what_cannot_work_is_refused(cli, flags, words):
    assert words in cli("robot", "--port", "sim", "--band", "8-12", *flags, status=2).stderr
