"""Whatever makes old look fresh: a slow link, a sleep, a stalled network, and a move from before the arming."""

import socket
import sys
import time
from contextlib import ExitStack
from dataclasses import replace
from types import SimpleNamespace

import pytest

from engine.robot.controller import Controller
from engine.robot.feed import Feed
from engine.robot.journal import Journal
from engine.robot.lateness import Lateness
from engine.robot.link.port import Link
from engine.robot.settings import RobotSettings
from engine.robot.setup import RobotSetup
from engine.robot.steering.pilot import Pilot, Pointed
from engine.robot.wording import clause
from engine.runtime.decision import Decision
from engine.runtime.pipeline import Pipeline
from engine.runtime.thread import DspThread
from engine.sources.simulator import Simulator
from tests.support.clock import STEP_S
from tests.support.robot import Insistent, frame

GO = Decision(0.0, {"go": 0.9, "relax": 0.1}, "go", 0.9, "go", channels={"Cz": "good"})


@pytest.fixture
def rig(wire, clock):
    """An armed robot, and `deliver`, which hands it decisions from a link that carries a share of the rate."""
    with ExitStack() as cleanup:

        def rig(steer="direct"):
            person, pilot = Simulator(channels=("Cz",)), Pilot(steer)
            thread = DspThread(person, Pipeline(person.rate, person.channels, Insistent()))
            controller = cleanup.enter_context(Controller(RobotSetup(wire.port, arm=True), Journal()))
            controller.follow(Feed(thread, pilot))
            link = SimpleNamespace(t=0.0, controller=controller, pilot=pilot)

            def deliver(share=1.0, **changes):
                link.t += share * STEP_S
                thread.queue.publish([replace(GO, t=link.t, arrived=clock(), **changes)])
                pilot.pointed = pilot.pointed._replace(arrived=clock())
                controller.beat()

            link.deliver = deliver
            clock.until(lambda: controller.armed, deliver)
            return link

        yield rig


def test_on_a_link_that_is_too_slow_it_stops_half_a_second_behind_and_drives_when_caught_up(rig, wire, clock):
    link = rig()
    clock.until(lambda: wire.moving, link.deliver)
    slowed = clock()
    clock.run(2.5, lambda: link.deliver(0.6))
    assert 0.4 < 0.4 * (wire.last_moved - slowed) < 0.55 and "arrives late" in clause(link.controller.arm())
    link.deliver(1 / STEP_S)
    clock.until(lambda: wire.moving, link.deliver)


def lateness_after(*stretches, late_s=0.0):
    """Each stretch is (seconds on the wall clock, seconds of samples, decisions, why they are blocked)."""
    lateness, t, now = Lateness(late_s), 0.0, 1.7e9
    for wall_s, sample_s, count, blocked in stretches:
        for _ in range(count):
            t, now = t + sample_s / count, now + wall_s / count
            lateness.note(Decision(t, blocked=blocked, arrived=now))
    return lateness.seconds


@pytest.mark.parametrize("error", [0.99, 1.01])
def test_a_headset_s_clock_may_be_one_percent_off_for_an_hour_and_hides_no_delay(error):
    hour = (3600, 3600 * error, 57_600, None)
    assert lateness_after(hour) == 0
    assert lateness_after(hour, (2, 1.2, 19, None)) == pytest.approx(0.8, abs=0.04)


def test_samples_that_were_lost_in_a_break_are_not_waiting_but_a_backlog_is():
    steady = (5, 5, 80, None)
    assert lateness_after(steady, (4, 1 / 16, 1, None), (0, 0.25, 4, "gap"), steady) == 0
    assert lateness_after(steady, (4, 1 / 16, 1, None), steady) > 3.5
    assert lateness_after(steady, (5, 3, 48, None), (0.1, 0.1, 2, "gap")) > 1.8
    assert lateness_after(steady, late_s=3) > 2.8


def test_a_sleep_that_the_steady_clock_misses_disarms_it_and_voids_the_keys_from_before(rig, wire, clock, monkeypatch):
    link, date = rig(), time.time
    clock.until(lambda: wire.moving, link.deliver)
    monkeypatch.setattr(time, "time", lambda: date() + 600)
    woke = clock()
    assert clause(link.controller.arm()) == "the computer has just woken"
    clock.run(1, link.deliver)
    assert clause(link.controller.stopped) == "the computer slept" and wire.last_moved <= woke and not wire.moving
    assert link.controller.arm() is None


@pytest.mark.parametrize("interruption", ["disarmed", "switched away", "blocked"])
def test_it_never_joins_a_pointer_s_move_that_is_under_way(rig, wire, clock, interruption):
    link = rig("pointer")
    controller = link.controller
    clock.run(0.3, link.deliver)
    assert not wire.moving  # though every decision commands
    link.pilot.pointed = Pointed("back", clock(), 1)
    clock.until(lambda: wire.moving and wire.frames[-1][0] < 600, link.deliver)
    if interruption == "disarmed":
        controller.stop()
    controller.set_listening(interruption != "switched away")
    clock.run(0.1, lambda: link.deliver(blocked="muscle" if interruption == "blocked" else None))
    controller.set_listening(True)
    clock.until(lambda: controller.arm() is None, link.deliver)
    clock.run(0.5, link.deliver)
    assert not wire.moving
    link.pilot.pointed = Pointed("back", clock(), 2)
    clock.until(lambda: wire.moving, link.deliver)


@pytest.fixture
def stalled_server():
    """It accepts a connection, with little room for it, and never reads."""
    with socket.socket() as server:
        server.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1)
        server.bind(("127.0.0.1", 0))
        server.listen()
        yield f"socket://127.0.0.1:{server.getsockname()[1]}"


def test_arming_over_a_network_says_that_a_stop_may_be_late(stalled_server, clock, caplog):
    with Controller(RobotSetup(stalled_server), Journal()) as controller:
        controller.beat()
        assert controller.arm("hand") is None
    assert "cannot promise a prompt stop" in caplog.text


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells what a socket has yet to deliver")
def test_frames_that_the_network_does_not_take_count_as_a_lost_port(stalled_server):
    link, sent = Link(stalled_server, RobotSettings()), 0
    while link.up and sent < 400:
        sent += link.send(frame(700, 700, 600, 600))
    link.close()
    assert not link.up
