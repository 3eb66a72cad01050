"""Each fault is really caused, with the real threads on a test's clock, and seen from the far end of a pty."""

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
from engine.robot.reasons import Stop
from engine.robot.safety import Grant
from engine.robot.settings import RobotSettings
from engine.robot.setup import RobotSetup
from engine.robot.steering.pilot import Pilot
from engine.robot.wording import clause
from engine.runtime.pipeline import Pipeline
from engine.runtime.thread import DspThread
from engine.sources.simulator import Simulator
from tests.support.clock import until
from tests.support.robot import NEUTRAL, Insistent


def paced(person, decoder, clock):
    """A DSP thread that reads a little more of the person at each step of the clock."""
    chunks = []
    thread = DspThread(person, Pipeline(person.rate, person.channels, decoder), [chunks.append])
    thread.hold_at(0)

    def read_on():
        chunks.clear()
        thread.hold_at(thread.pipeline.seconds + 1e-6)
        until(lambda: chunks or thread.queue.ended, lambda: time.sleep(0.001))

    clock.followers.append(read_on)
    return thread


@pytest.fixture
def start(wire, clock, tmp_path):
    with ExitStack() as cleanup:

        def start(decoder=None, **setup):
            decoder, person = decoder or Insistent(), Simulator(channels=("C3", "Cz", "C4", "Pz"))
            thread = paced(person, decoder, clock)
            cleanup.callback(thread.stop)
            journal = cleanup.enter_context(closing(Journal(tmp_path / "robot.jsonl")))
            controller = cleanup.enter_context(Controller(RobotSetup(wire.port, **setup), journal))
            controller.follow(Feed(thread, Pilot()))
            thread.start()
            clock.until(lambda: controller.feed.flaw is None, controller.beat)
            return SimpleNamespace(**locals())

        yield start


@pytest.fixture
def run(start, wire, clock):
    run = start(arm=True)
    clock.until(lambda: wire.moving, run.controller.beat)
    return run


FAULTS = {
    "emergency stop": lambda run: run.controller.stop(),
    "signal was lost": lambda run: run.person.fault("stall", seconds=0.6),
    "decoder failed": lambda run: setattr(run.decoder, "broken", True),
    "run ended": lambda run: run.thread.stop(),
    "model changed": lambda run: run.thread.pipeline.swap(Insistent()),
    "froze": lambda run: run.clock.run(0.6),
    "an error": lambda run: run.journal.share_with(lambda *_, **__: 1 / 0),
}


@pytest.mark.parametrize("reason", FAULTS)
def test_a_fault_stops_it_within_half_a_second_and_it_stays_disarmed(run, wire, clock, reason):
    caused = clock()
    FAULTS[reason](run)
    clock.run(1.1 - (clock() - caused), run.controller.beat)
    assert reason in clause(run.controller.stopped)
    assert run.controller.armed is None and not wire.moving
    assert wire.last_moved < caused + 0.5


def test_armed_for_one_run_it_is_not_driven_by_the_next(run, wire, clock):
    person = Simulator(channels=run.person.channels)
    thread = paced(person, Insistent(), clock)
    run.cleanup.callback(thread.stop)
    run.controller.follow(feed := Feed(thread, Pilot()))
    thread.start()
    clock.until(lambda: feed.latest and feed.action(feed.latest) == "forward", run.controller.beat)
    clock.run(0.5, run.controller.beat)
    assert clause(run.controller.stopped) == "the run ended" and not wire.moving


def test_a_lost_port_disarms_it(run, wire, clock):
    wire.unplug()
    clock.until(lambda: run.controller.failure, run.controller.beat)
    assert run.controller.stopped == run.controller.arm("hand") == Stop.PORT_LOST
    assert clause(Stop.PORT_LOST) == "the port was lost"


def test_doubt_and_artifacts_stop_it_but_leave_it_armed(run, wire, clock):
    run.decoder.command = None
    clock.until(lambda: not wire.moving, run.controller.beat)
    run.decoder.command = "go"
    clock.until(lambda: wire.moving, run.controller.beat)
    run.person.fault("gap", seconds=1.5)
    clock.until(lambda: not wire.moving, run.controller.beat)
    clock.until(lambda: wire.moving, run.controller.beat)
    assert run.controller.armings == 1


def test_a_new_model_must_prove_itself_unless_the_operator_vouches(run, clock):
    run.thread.pipeline.swap(Insistent(((4, 4), (4, 4))))
    clock.until(lambda: not run.controller.armed, run.controller.beat)
    assert "not above chance" in clause(run.controller.arm())
    clock.until(lambda: run.controller.arm(grant=Grant()) is None, run.controller.beat)


def test_a_stop_cancels_the_wish_to_arm(wire, clock):
    with Controller(RobotSetup(wire.port), Journal()) as controller:
        controller.arm_when_ready("hand")
        controller.stop()
        clock.run(0.2, controller.beat)
    assert controller.armings == 0 and set(wire.frames) == {NEUTRAL}


def test_the_log_holds_what_was_sent_and_that_it_was_unproven(start, wire, tmp_path, clock):
    run = start(Insistent(()), arm=True, unproven=True)
    clock.until(lambda: wire.moving, run.controller.beat)
    run.controller.close()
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


def test_the_bridge_keeps_the_same_rules(wire, clock):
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
        clock.run(0.1, controller.beat)
        assert set(wire.frames) == {NEUTRAL}
        clock.until(lambda: wire.moving, lambda: say(b"1000 550 600 600\r"))
        assert set(wire.frames) == {NEUTRAL, (720, 550, 600, 600)}
        clock.until(lambda: not wire.moving, controller.beat)
        assert controller.armed
        assert say(b"POST / HTTP/1.1").startswith(b"error") and replies.readline() == b""
