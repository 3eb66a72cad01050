"""The pointer, worked by a model person whose reading follows their task as a 2 s window would."""

from collections import deque

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.decoding.band import Band
from engine.robot.steering.effort import TwoStates, two_states
from engine.robot.steering.pointer import MOVES, Pointer
from engine.robot.steering.tuning import Tuning
from engine.runtime.decoder import Decoder
from engine.statistics.skill import Skill

DT = 1 / 16
STATES = TwoStates("sums", "relax")


def tuning_for(separation, level=0.0, gap=4.0):
    noise = np.random.default_rng(0).normal(0, gap / separation, (2, 40)).repeat(16, axis=1)
    return Tuning.fitted(level + noise[0], level + gap + noise[1], 16)


class Person:
    def __init__(self, level=0.0, gap=4.0, reaction_s=0.5):
        self.pointer = Pointer(STATES, tuning_for(6, level, gap))
        self.level, self.gap, self.task, self.sounds = level, gap, "relax", []
        self._past = deque([0] * (32 + round(reaction_s / DT)))

    def hold(self, task, seconds=DT):
        actions, self.task = [], task
        for _ in range(round(seconds / DT)):
            self._past.append(task == "sums")
            self._past.popleft()
            self.pointer.step(DT, self.level + self.gap * sum(list(self._past)[:32]) / 32)
            actions.append(self.pointer.action)
            self.sounds += filter(None, [self.pointer.event])
        return actions

    def make(self, goal):
        for step in range(round(40 / DT)):
            self.hold(self.pointer.task_for(goal, self.task))
            if self.pointer.move:
                return self.pointer.move, step * DT
        return None, None


def test_at_rest_it_goes_round_aloud_and_nothing_moves():
    person = Person()
    assert set(person.hold("relax", 60)) == {"stop"}
    assert person.sounds[:9] == [*MOVES, *MOVES, "forward"]


@pytest.mark.parametrize("goal", MOVES)
@pytest.mark.parametrize(("level", "gap", "reaction_s"), [(0, 4, 0.5), (-30, 0.2, 0.25), (5, 12, 0.625)])
def test_every_move_can_be_made_within_a_lap_from_anywhere_on_any_scale(goal, level, gap, reaction_s):
    for rest_s in np.arange(8, 16, 0.7):
        person = Person(level, gap, reaction_s)
        person.hold("relax", rest_s)
        move, seconds = person.make(goal)
        assert move == goal and seconds < person.pointer.lap_s + 6


def test_a_drive_lasts_while_the_effort_does_and_relaxing_stops_it():
    person = Person()
    person.hold("relax", 8)
    person.make("back")
    assert set(person.hold("sums", 120)) == {"back"}
    assert person.hold("relax", 5).index("stop") * DT < 2.2 and person.pointer.begun == 1
    assert [sound for sound in person.sounds if sound not in MOVES] == ["hold", "fill", "fill", "begin", "end"]


def test_a_turn_goes_in_steps_and_can_end_after_any_of_them():
    person = Person()
    person.hold("relax", 8)
    person.make("left")
    actions = person.hold("sums", 7.5) + person.hold("relax", 10)
    steps = "".join("x" if action == "left" else " " for action in actions).split()
    assert [len(step) * DT for step in steps] == pytest.approx([1, 1, 1], abs=DT)


def test_whoever_relaxes_on_seeing_the_wrong_move_held_cuts_it_short():
    person = Person()
    person.hold("relax", 8)
    while person.pointer.stage != "held":
        person.hold("sums")
    assert sum(action != "stop" for action in person.hold("relax", 10)) * DT < 1


def test_a_decoder_that_sticks_on_effort_moves_it_once_at_most_and_a_gap_ends_that():
    person = Person()
    person.hold("relax", 8)
    person.make("forward")
    person.pointer.step(DT, None)
    assert set(person.hold("sums", 200)) == {"stop"}


def test_a_resting_level_that_drifts_by_twice_the_gap_moves_nothing_and_it_still_steers():
    person = Person()
    for _ in range(1200):
        person.level += 8 / 1200
        person.hold("relax", 1)
    assert person.pointer.begun == 0 and person.make("right")[0] == "right"


@given(st.lists(st.tuples(st.none() | st.floats(), st.integers(1, 60)), max_size=30))
def test_whatever_the_readings_a_move_takes_a_full_bar_of_unbroken_reading(script):
    pointer, held_s = Pointer(STATES, tuning_for(3)), 0.0
    pointer.restart(STATES, pointer.tuning, measure=False)
    for reading, steps in script:
        for _ in range(steps):
            before = pointer.begun
            pointer.step(DT, reading)
            assert pointer.begun == before or held_s + DT >= pointer.tuning.bar_s - 1e-9
            assert pointer.action == "stop" or reading is not None
            assert 0 <= pointer.fill <= 1 and 0 <= pointer.place < 4
            held_s = held_s + DT if pointer.stage == "held" else 0.0


@pytest.mark.parametrize("scale", [0.3, 10])
def test_unfitted_it_takes_its_scale_from_rest_and_needs_an_effort_that_stands_clear_of_it(scale):
    pointer = Pointer(STATES, Tuning.expected(Skill()))
    swell = 7 + scale * np.sin(np.arange(0, 100, DT))
    for reading in swell:
        pointer.step(DT, reading)
    assert pointer.begun == 0 and pointer.stage == "circling"
    for reading in swell[:160]:
        pointer.step(DT, reading + 3 * scale)
    assert pointer.move


def test_a_new_run_s_short_rest_only_nudges_a_fitted_level_unless_it_is_far_off():
    tuning = Tuning(rest=10, margin=2, softness=1, bar_s=1, dwell_s=2)
    assert [tuning.scaled_to([level] * 80).rest for level in (11, 9, 15)] == [10.5, 9.5, 15]


def test_less_skill_means_a_slower_pointer_and_more_evidence():
    stored = [Tuning.expected(Skill(((right, 10 - right), (10 - right, right)))) for right in (10, 7)]
    for good, poor in ((tuning_for(6), tuning_for(1.2)), stored):
        assert good.bar_s < poor.bar_s and good.dwell_s < poor.dwell_s
    assert Tuning.fitted([0.0] * 10, [1.0] * 999, 16) is None


@pytest.mark.parametrize(
    ("classes", "rest", "given_map", "states"),
    [
        (("relax", "arithmetic"), None, {}, ("arithmetic", "relax")),
        (("eyes-open", "eyes-closed"), None, {}, ("eyes-closed", "eyes-open")),
        (("relax", "arithmetic"), None, {"relax": "forward"}, ("relax", "arithmetic")),
        (("left", "right"), None, {}, ("left", "right")),
        (("left", "relax", "right", "feet"), "relax", {}, ("feet", "relax")),
        (Band((8, 12)).classes, "rest", {}, ("relax", "rest")),
    ],
)
def test_effort_is_the_class_that_would_drive(classes, rest, given_map, states):
    decoder = Decoder()
    decoder.classes, decoder.rest = classes, rest
    assert two_states(decoder, given_map) == states
