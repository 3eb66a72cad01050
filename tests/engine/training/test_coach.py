from types import SimpleNamespace

import numpy as np
import pytest

from engine.runtime.decision import Decision
from engine.sources.base import Chunk
from engine.statistics.skill import Skill
from engine.training.coach import Coach
from engine.training.plan import Plan
from game.play.wording import coach_in_words

CLASSES = ("relax", "arithmetic")


def model(right, of=20):
    hits, misses = right // 2, (of - right) // 2
    return SimpleNamespace(skill=Skill(((hits, misses), (misses, hits))))


def coached(*laps, inherited=None, returning=False):
    """A coach after laps of ten 6 s trials, of which so many were decoded rightly."""
    coach = Coach(Plan(CLASSES, "relax"), 100, ("O1",), inherited)
    coach.model = inherited or model(10)
    coach.begin_run(returning=returning)
    for lap, right in enumerate(laps):
        coach.tap(Chunk(np.zeros((1, 6000))))
        for index in range(10):
            onset, label = 60.0 * lap + 6 * index, CLASSES[index % 2]
            coach.cue(label, onset)
            coach.read(Decision(onset + 5, {name: (name == label) == (index < right) for name in CLASSES}))
        coach.cue(None, 60.0 * (lap + 1))
        coach.end_lap()
    return coach


def test_assistance_starts_full_and_fades_as_skill_rises():
    assert Coach(Plan(CLASSES), 100, ("O1",)).assistance == 1
    fading = [coached(right, right, right).assistance for right in (5, 6, 7, 8)]
    assert fading == sorted(set(fading), reverse=True)
    assert fading[-1] == 0


def test_one_perfect_lap_does_not_prove_control_unless_the_model_already_had():
    assert coached(10).control == "learning"
    assert coached(10, inherited=model(18)).control == "unassisted"
    assert coached(5, inherited=model(18)).control == "learning"


def test_no_control_is_said_only_after_three_tested_laps_and_can_be_taken_back():
    assert [coached(*laps).control for laps in ([5, 5], [5, 5, 6], [5, 5, 6, 9, 9, 9])] == [
        "learning",
        "none",
        "unassisted",
    ]


@pytest.mark.parametrize(("right", "adopted"), [(14, False), (16, True), (18, True)])
def test_a_candidate_is_adopted_only_when_it_is_no_worse(right, adopted):
    coach, candidate = coached(8, 8), model(right)
    assert coach.consider(candidate) == adopted == (coach.model is candidate)


def test_a_model_from_before_yields_neither_to_one_lap_nor_to_an_unproven_one():
    assert not coached(5, inherited=model(18)).consider(model(20))
    assert not coached(5, 5, inherited=model(18)).consider(model(12))


def walking_up(*laps):
    kept = []
    coach = coached(*laps)
    coach.model, coach._keep = None, lambda model: kept.append(model) or model
    coach.begin_run(walks_up=True, assists=False)
    return coach, kept


@pytest.mark.parametrize(
    ("laps", "right", "takes_over"), [([7], 14, True), ([5], 12, False), ([10], 16, False), ([10, 10], 18, True)]
)
def test_a_first_model_takes_over_from_walk_up_when_it_reads_about_as_well(laps, right, takes_over):
    coach, kept = walking_up(*laps)
    assert coach.assistance == 0
    assert coach.consider(model(right)) == takes_over == ("taken over" in coach_in_words(coach)) == bool(kept)


@pytest.mark.parametrize(("right", "verdict"), [(9, "still reads you well"), (7, "less well"), (5, "not reading you")])
def test_the_first_lap_of_another_day_is_reported_as_a_check(right, verdict):
    coach = coached(right, inherited=model(18), returning=True)
    coach.retrain()
    assert verdict in coach_in_words(coach)
    assert f"{right} of 10" in coach_in_words(coach)
    coach.retrain()
    assert "last time" not in coach_in_words(coach)


def test_a_lap_with_no_clean_signal_is_said_to_be_so():
    coach = coached(5)
    assert not coach.retrain()
    assert "too little clean signal" in coach_in_words(coach)
