"""What the robot makes of decisions that are handed to it one by one, so that no timing is left to chance."""

from contextlib import ExitStack
from dataclasses import replace

import pytest

from engine.robot.controller import Controller
from engine.robot.feed import Feed
from engine.robot.journal import Journal
from engine.robot.link.port import Link
from engine.robot.settings import RobotSettings
from engine.robot.setup import RobotSetup
from engine.robot.steering.pilot import Pilot
from engine.robot.wording import clause
from engine.runtime.decision import Decision
from engine.runtime.pipeline import Pipeline
from engine.runtime.thread import DspThread
from engine.sources.simulator import Simulator
from tests.support.clock import until
from tests.support.robot import NEUTRAL, Insistent, frame

GO = Decision(1.0, {"go": 0.9, "relax": 0.1}, "go", 0.9, "go", channels={"Cz": "good"})
ON_THE_DESK = replace(GO, channels={"Cz": "noisy"})


@pytest.fixture
def run():
    person = Simulator(channels=("Cz",))
    return DspThread(person, Pipeline(person.rate, person.channels, Insistent()))


@pytest.fixture
def refusal(run, clock):
    """Why a controller will not arm on this decision, in words."""
    with ExitStack() as cleanup:

        def refusal(decision=GO, age=0.0, given=None):
            controller = cleanup.enter_context(Controller(RobotSetup("sim"), Journal()))
            controller.follow(Feed(run, Pilot(given=given)))
            run.queue.publish([replace(decision, arrived=clock() - age)])
            until(lambda: controller.decisions)
            controller.beat()
            return clause(controller.arm())

        yield refusal


def test_a_command_means_stop_while_it_is_blocked_or_the_headset_is_on_the_desk(run):
    feed = Feed(run, Pilot())
    assert feed.action(GO) == "forward"
    assert feed.action(replace(GO, blocked="muscle")) == "stop"
    assert feed.action(ON_THE_DESK) == "stop"


def test_it_does_not_arm_on_a_poor_signal(refusal):
    assert refusal(Decision(1.0)) == "the decoder is warming up"
    assert refusal(Decision(1.0, blocked="muscle")) == "the signal is blocked (muscle)"
    assert refusal(ON_THE_DESK) == "the signal check fails"


def test_it_does_not_arm_with_a_map_for_another_model(refusal):
    assert "no class of this model" in refusal(given={"left": "left"})


def test_a_decision_is_as_old_as_its_samples_however_lately_it_came(refusal):
    assert refusal(age=1.0) == "no decisions are coming"


def test_a_stop_does_not_wait_for_the_next_frame_s_turn(clock):
    with Controller(RobotSetup("sim", RobotSettings(frames_per_s=5.0)), Journal()) as controller:

        def push():
            controller.beat()
            if controller.armed or controller.arm("hand") is None:
                controller.steer("forward")

        clock.until(lambda: controller.twin.references != NEUTRAL, push)
        controller.stop()
        clock.catch_up()
        assert controller.twin.references == NEUTRAL


def test_frames_that_pile_up_are_thrown_away_and_the_port_counts_as_lost(monkeypatch):
    link = Link("sim", RobotSettings())
    monkeypatch.setattr(link._port, "read", lambda _: b"")  # a loop that nobody empties is a wire that is stuck
    for _ in range(5):
        link.send(frame(700, 700, 600, 600))
    assert not link.up and link._port.out_waiting == 11
    link.close()
