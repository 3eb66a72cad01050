import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.artifacts.check import check_signal
from engine.runtime.decision import Decision
from engine.sources.simulator import Simulator
from engine.statistics.skill import Skill
from engine.store.session_writer import SessionWriter
from engine.store.sessions import Session
from training_protocols.conductor import Conductor
from training_protocols.learning import best_tasks
from training_protocols.runner import Runner
from training_protocols.schedule import schedule
from training_protocols.schema import Protocol

A, B = {"label": "a", "seconds": 4}, {"label": "b", "seconds": 4}


def protocol(*stages):
    return Protocol.check({"title": "Test", "stage": list(stages)}, "test")


def runner_of(*stages):
    changes = []
    steps = schedule(protocol(*stages), 0)
    return Runner(
        steps, lambda change: changes.append((change.at, change.step and (change.step.label or change.step.kind)))
    ), changes


@given(st.lists(st.floats(0.01, 7), min_size=1))
def test_steps_change_on_time_however_the_clock_ticks(ticks):
    runner, changes = runner_of({"use": "practice", "block": [A | {"instructions": ["Go"], "gap": 0.5}, B]})
    for t in [0, *np.cumsum(ticks), 1e4]:
        runner.advance(t)
    assert changes == [(0, "instruction"), (3, "a"), (7, "gap"), (7.5, "b"), (11.5, None)]
    assert (runner.progress, runner.seconds_left) == (1, 0)


def test_a_pause_keeps_the_time_left_and_training_waits_to_be_released():
    runner, changes = runner_of({"block": [A, B]})
    for t in range(31):
        runner.paused = 1 <= t < 10
        if t == 5:
            assert (runner.seconds_left, runner.progress) == (7, 1 / 8)
        if t == 30:
            runner.release()
        runner.advance(t)
    assert changes == [(0, "a"), (1, None), (10, "a"), (13, "b"), (17, "train"), (30, None)]


@pytest.fixture
def conduct(tmp_path):
    """Run stages on made-up decisions: `decide(t, label)` gives each one's fields."""

    def run(stages, decide, states=lambda t: {"Cz": "good"}):
        with SessionWriter(tmp_path, Simulator(channels=["Cz"]), {}) as writer:
            conductor, t = Conductor(protocol(*stages), 1, writer, lambda step: None), 0.0
            conductor.reading = True
            while step := conductor.runner.step:
                if step.kind == "train":
                    conductor.runner.release()
                decision = Decision(t, **decide(t, step.label))
                conductor.step(decision, check_signal(states(t), decision.blocked))
                t += 0.25
        return conductor.blocks, Session(tmp_path).notes()

    return run


def test_mutual_adaptation_stops_each_task_when_it_has_enough(conduct):
    adapt = {"use": "adapt", "enough": 3, "repeat": 7, "shuffle": True, "block": [A | {"gap": 1}, B | {"gap": 1}]}
    trials, _ = conduct([{"block": [A, B], "train_after": True}, adapt], lambda *_: {"probs": {"a": 0.9, "b": 0.1}})
    adapted = sorted((trial.event.label, trial.correct) for trial in trials if trial.use == "adapt")
    assert adapted == [("a", True)] * 3 + [("b", False)] * 7


def test_it_waits_for_lost_contact_and_feedback_stands_still(conduct):
    def decide(t, label):
        return {"blocked": "contact", "level": 0.0} if 2 < t < 20 else {"probs": {"a": 1, "b": 0}, "level": 0.9}

    trials, notes = conduct([{"use": "practice", "feedback": "face", "block": [A | {"seconds": 10}]}], decide)
    assert [(trial.event.onset, trial.event.duration) for trial in trials] == [(0, 5.25), (20, 4.75)]
    assert [note["why"] for note in notes if note["kind"] == "pause"] == ["contact"]
    assert {note["value"] for note in notes if note["kind"] == "feedback"} == {0.9}


@pytest.mark.parametrize(
    ("confusion", "best"),
    [
        (((6, 0, 0, 0), (0, 6, 0, 0), (0, 0, 6, 0), (0, 0, 0, 6)), "abcd"),
        (((6, 0, 0, 0), (0, 6, 0, 0), (0, 0, 4, 2), (0, 0, 3, 3)), "abc"),
        (((6, 0, 0, 0), (0, 0, 6, 0), (1, 0, 5, 0), (3, 0, 3, 0)), "ac"),
    ],
)
def test_the_best_tasks_are_the_most_that_are_told_apart(confusion, best):
    assert best_tasks(Skill(confusion), "abcd") == tuple(best)


def test_it_waits_while_the_electrodes_fail_the_check_though_no_decision_is_blocked(conduct):
    stages = [{"use": "practice", "block": [A | {"seconds": 10}]}]
    blocks, notes = conduct(stages, lambda *_: {}, lambda t: {"Cz": "noisy" if 2 < t < 20 else "good"})
    assert [(block.event.onset, block.event.duration) for block in blocks] == [(0, 5.25), (20, 4.75)]
    assert [note["why"] for note in notes if note["kind"] == "pause"] == ["contact"]
