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
from game import acquisition
from game.robot.terminal import TerminalKeys
from tests.support.robot import NEUTRAL, OFF, Insistent, open_pty


@pytest.fixture
def bridged(spawn, clock):
    """A `robot` process on the test's clock, armed and driven through its bridge."""
    with ExitStack() as cleanup:

        def start(port, moving, **popen):
            ours, theirs = map(cleanup.enter_context, socket.socketpair())
            words = (theirs.fileno(), "robot", "--port", port, "--bridge", 0, "--arm")
            process = spawn(*words, module="tests.support.stepped", pass_fds=[theirs.fileno()], **popen)
            theirs.close()
            ours.settimeout(60)
            found = next(filter(None, (re.search(r"127\.0\.0\.1:(\d+)", line) for line in process.stderr)))
            client = cleanup.enter_context(socket.create_connection(("127.0.0.1", int(found[1])), 60))

            def ask(far_end, line):
                with suppress(ConnectionError):  # the process has ended
                    far_end.sendall(line.encode())
                    far_end.recv(4096)

            push = partial(ask, client, "700 700 600 600\n")
            clock.followers.append(lambda: ask(ours, f"{clock()}\n"))
            clock.until(moving, push)
            return process, push

        yield start


@pytest.mark.parametrize("ending", ["SIGINT", "SIGTERM"])
def test_the_last_frame_after_a_signal_is_neutral(bridged, wire, clock, ending):
    as_a_background_job = partial(signal.signal, signal.SIGINT, signal.SIG_IGN)
    process, push = bridged(wire.port, lambda: wire.moving, preexec_fn=as_a_background_job)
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
    assert "emergency stop" in (said := process.communicate(timeout=60)[1]) and "was lost" in said
    assert process.returncode == 2 and termios.tcgetattr(terminal)[3] == before[3]
    os.close(keyboard)
    os.close(terminal)


@pytest.mark.parametrize("pieces", [[b"\x1b[[A"], [b"\x1b[", b"A"], [b"\x1b", b"[H"], [b"\x1b[1;", b"5H"]])
def test_the_tail_of_an_escape_sequence_is_not_the_key_that_arms(pieces, clock, monkeypatch, caplog):
    keyboard, terminal = open_pty()
    with os.fdopen(keyboard, "wb", 0) as typist, os.fdopen(terminal) as stdin:
        monkeypatch.setattr("sys.stdin", stdin)
        with Controller(RobotSetup("sim"), Journal()) as controller, TerminalKeys() as keys:
            keys.operate(controller)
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


SMALL = ("--rate", 128, "--channels", "C3,Cz,Pz,O1", "--source-option", "clenches=0")


@pytest.fixture
def insisting(cli, wire, clock, monkeypatch):
    """Run `robot --arm` on a real port, with a proven model that always says go. Gives its JSON and its messages."""
    beat = Controller.beat
    monkeypatch.setattr(Controller, "beat", lambda controller: (beat(controller), clock.step()))
    monkeypatch.setattr("game.robot.windowless.decoder_for_stream", lambda *_: Insistent())

    def run(*flags):
        done = cli("robot", "--port", wire.port, "--arm", "--speed", 8, "--seconds", 8, "--json", *SMALL, *flags)
        return json.loads(done.stdout), done.stderr

    return run


@pytest.fixture
def keyboard(monkeypatch):
    """The far end of a terminal that is standard input, and that waits for Enter as a shell leaves it."""
    keyboard, terminal = os.openpty()
    with os.fdopen(keyboard, "wb", 0) as typist, os.fdopen(terminal) as stdin:
        monkeypatch.setattr("sys.stdin", stdin)
        yield typist


def test_the_simulator_drives_a_real_port_only_when_it_was_asked_for_and_is_named(insisting):
    result, said = insisting()
    assert result["armings"] == result["moving_frames"] == 0 and "name one with --source" in said
    result, said = insisting("--source", "sim")
    assert result["moving_frames"] and "armed, for the simulator" in said


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="this system has no pty")
@pytest.mark.parametrize("when", ["at the prompt", "while the source opens"])
def test_a_space_that_comes_before_the_source_is_open_cancels_the_arming(insisting, keyboard, monkeypatch, when):
    open_headset = acquisition.open_headset
    keyboard.write(b" " * (when == "at the prompt"))
    late = b" a" * (when != "at the prompt")
    monkeypatch.setattr(acquisition, "open_headset", lambda spec: (keyboard.write(late), open_headset(spec))[1])
    assert insisting("--source", "sim")[0]["armings"] == 0


def test_a_band_proves_itself_in_the_terminal_and_only_then_arms_for_the_pointer(cli, clock, monkeypatch, tmp_path):
    beat, log = Controller.beat, tmp_path / "robot.jsonl"
    monkeypatch.setattr(Controller, "beat", lambda controller: (beat(controller), clock.step()))
    monkeypatch.setattr("engine.robot.steering.pilot.FITTING", ())
    flags = ("robot", "--port", "sim", "--band", "8-12", "--at", "O1", "--steer", "pointer", "--prove", "--arm", *SMALL)
    done = cli(*flags, "--autopilot", "--speed", "max", "--seed", 1, "--seconds", 150, "--robot-log", log, "--json")
    result, entries = json.loads(done.stdout), [json.loads(line) for line in log.read_text().splitlines()]
    proof, arming = (entry for entry in entries if entry["kind"] in ("robot-proof", "robot-arm"))
    assert proof["proven"] and result["proof"]["proven"] and "Proof: RELAX" in done.stderr
    assert (arming["live_proof"], arming["unproven"], arming["steer"]) == (True, False, "pointer")
    assert result["moving_frames"] == 0
