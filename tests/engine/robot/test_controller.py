"""Each fault is really caused, with the real threads, and the answer is read from the far end of a pty."""

import errno
import json
import os
import socket
import time
from contextlib import ExitStack, closing
from types import SimpleNamespace

import pytest
import serial

from engine.errors import MindpilotError
from engine.robot.bridge import Bridge
from engine.robot.controller import Controller
from engine.robot.feed import Feed
from engine.robot.journal import Journal
from engine.robot.safety import Grant
from engine.robot.settings import RobotSettings
from engine.robot.setup import RobotSetup
from engine.runtime.pipeline import Pipeline
from engine.runtime.thread import DspThread
from engine.sources.simulator import Simulator
from tests.support.robot import NEUTRAL, Insistent, until


def beat_for(controller, seconds):
    end = time.monotonic() + seconds
    until(lambda: time.monotonic() > end, controller.beat)


@pytest.fixture
def start(wire, tmp_path):
    with ExitStack() as cleanup:

        def start(decoder=None, **setup):
            decoder, person = decoder or Insistent(), Simulator(channels=("C3", "Cz", "C4", "Pz"), speed=4)
            thread = DspThread(person, Pipeline(person.rate, person.channels, decoder))
            cleanup.callback(thread.stop)
            journal = cleanup.enter_context(closing(Journal(tmp_path / "robot.jsonl")))
            controller = cleanup.enter_context(Controller(RobotSetup(wire.port, **setup), journal))
            controller.follow(Feed(thread, {}))
            thread.start()
            until(lambda: controller.feed.flaw is None, controller.beat)
            return SimpleNamespace(**locals())

        yield start


@pytest.fixture
def rig(start, wire):
    rig = start(arm=True)
    until(lambda: wire.moving, rig.controller.beat)
    return rig


FAULTS = {
    "emergency stop": lambda rig: rig.controller.stop(),
    "signal was lost": lambda rig: rig.person.fault("stall", seconds=0.6),
    "decoder failed": lambda rig: setattr(rig.decoder, "broken", True),
    "run ended": lambda rig: rig.thread.stop(),
    "model changed": lambda rig: rig.thread.pipeline.swap(Insistent()),
    "froze": lambda rig: time.sleep(0.6),
    "an error": lambda rig: setattr(rig.journal, "session", lambda *_, **__: 1 / 0),
}


@pytest.mark.parametrize("reason", FAULTS)
def test_a_fault_stops_it_within_half_a_second_and_it_stays_disarmed(rig, wire, reason):
    caused = time.monotonic()
    FAULTS[reason](rig)
    beat_for(rig.controller, 1.1 - (time.monotonic() - caused))
    assert reason in rig.controller.safety.stopped
    assert rig.controller.armed is None and not wire.moving
    assert wire.last_moved < caused + 0.5


def test_a_lost_port_disarms_it(rig, wire):
    wire.unplug()
    until(lambda: rig.controller.failure, rig.controller.beat)
    assert rig.controller.safety.stopped == rig.controller.arm("hand") == "the port was lost"


def test_doubt_and_artifacts_stop_it_but_leave_it_armed(rig, wire):
    rig.decoder.command = None
    until(lambda: not wire.moving, rig.controller.beat)
    rig.decoder.command = "go"
    until(lambda: wire.moving, rig.controller.beat)
    rig.person.fault("gap", seconds=1.5)
    until(lambda: not wire.moving, rig.controller.beat)
    until(lambda: wire.moving, rig.controller.beat)
    assert rig.controller.armings == 1


def test_a_new_model_must_prove_itself_unless_the_operator_vouches(rig):
    rig.thread.pipeline.swap(Insistent(((4, 4), (4, 4))))
    until(lambda: not rig.controller.armed, rig.controller.beat)
    assert "not above chance" in rig.controller.arm()
    until(lambda: rig.controller.arm(grant=Grant()) is None, rig.controller.beat)


def test_a_stop_cancels_the_wish_to_arm(wire):
    with Controller(RobotSetup(wire.port), Journal()) as controller:
        controller.pending = "hand"
        controller.stop()
        beat_for(controller, 0.2)
    assert controller.armings == 0 and set(wire.frames) == {NEUTRAL}


def test_the_log_holds_what_was_sent_and_that_it_was_unproven(start, wire, tmp_path):
    rig = start(Insistent(()), arm=True, unproven=True)
    until(lambda: wire.moving, rig.controller.beat)
    rig.controller.close()
    wire.unplug()
    entries = [json.loads(line) for line in (tmp_path / "robot.jsonl").read_text().splitlines()]
    assert [tuple(entry["references"]) for entry in entries if entry["kind"] == "robot-frame"] == wire.frames
    assert wire.frames[0] == wire.frames[-1] == NEUTRAL
    arming, stop = (entry for entry in entries if entry["kind"] in ("robot-arm", "robot-stop"))
    assert arming["unproven"] and stop["reason"] == "the program ended"


def test_a_missing_busy_or_forbidden_port_is_explained(wire, tmp_path, monkeypatch):
    def refused(port, words):
        with pytest.raises(MindpilotError, match=f"{words}.*ports found: .*; "):
            Controller(RobotSetup(port), Journal())

    def forbid(*_):
        raise PermissionError(errno.EACCES, "Permission denied")

    refused(str(tmp_path / "ttyUSB9"), "does not exist")
    refused("nonsense://x", "cannot be opened")
    with serial.Serial(wire.port, exclusive=True):
        refused(wire.port, "is busy")
    with monkeypatch.context() as patch:  # file modes do not bind root, which CI may be
        patch.setattr(os, "open", forbid)
        refused(wire.port, "is forbidden")


def test_the_bridge_keeps_the_same_rules(wire):
    setup = RobotSetup(wire.port, RobotSettings(ramp_s=0.0))
    with (
        Controller(setup, Journal()) as controller,
        Bridge(controller, 0) as bridge,
        socket.create_connection(("127.0.0.1", bridge.port), timeout=10) as client,
        client.makefile("rb") as replies,
    ):

        def say(line):
            controller.beat()
            client.sendall(line + b"\n")
            return replies.readline()

        assert b"disarmed" in say(b"700 700 600 600")
        assert controller.arm("hand") is None
        bad = [b"", b"700 700 600", b"700 700 600 1001", b"7e2 700 600 600", b"-700 700 600 600", b"\xff\x00"]
        for line in [*bad, b" " * 9000 + b"700 700 600 600"]:
            assert say(line).startswith(b"error: ")
        beat_for(controller, 0.1)
        assert set(wire.frames) == {NEUTRAL}
        until(lambda: wire.moving, lambda: say(b"1000 550 600 600\r"))
        assert set(wire.frames) == {NEUTRAL, (720, 550, 600, 600)}
        until(lambda: not wire.moving, controller.beat)
        assert controller.armed
        assert say(b"POST / HTTP/1.1").startswith(b"error") and replies.readline() == b""
