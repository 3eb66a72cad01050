"""Every game learns from its cues: from walk-up to the player's own model, and on into another day."""

import json
import os
import time

import pytest
from scipy.special import logit

from engine.choice import Choice, decoder_for_learning
from engine.decoding.walkup import WalkUp
from engine.runtime.pipeline import Pipeline
from engine.sources.simulator import Simulator
from engine.store.profiles import Profile
from engine.training.holdout import train
from engine.training.laps import last_laps
from engine.training.plan import Plan

CLASSES = ("relax", "arithmetic")
CHANNELS = ("Fz", "P3", "P4", "O1")


@pytest.fixture
def play(cli, edfs):
    """Plays the face on a spliced person, who like a real one comes with no model."""
    run = ",".join(map(str, edfs))
    unattended = ("--source", f"splice:{run}", "--autopilot", "--headless", "--speed", "max", "--seed", 1, "--json")
    return lambda *flags: cli("play", "face", *unattended, *flags)


def test_a_newcomer_starts_on_walk_up_and_ends_on_their_own_model_which_the_next_day_adds_to(play, monkeypatch):
    first = play("--profile", "Ada", "--seconds", 160)
    assert "begins with 30 s of rest" in first.stderr
    assert "Your own decoder has taken over" in first.stderr
    assert all(each["assistance"] == 0 for each in json.loads(first.stdout)["rounds"])
    profile = Profile.existing("Ada")
    assert profile.model().classes == CLASSES
    blocks, yesterday = profile.model().skill.blocks, time.time() - 86_400
    os.utime(profile.model_path(), (yesterday, yesterday))

    second = play("--profile", "Ada")
    assert "Your decoder from last time still reads you well" in second.stderr
    assert "Today's play has been added" in second.stderr
    (training,) = [note for note in profile.sessions()[-1].notes() if note["kind"] == "trained"]
    assert training["held_out"]["blocks"] > blocks


def test_what_a_flag_chose_is_played_as_it_is(play):
    assert "skill" not in json.loads(play("--profile", "Ada", "--walk-up", 5).stdout)
    assert Profile.existing("Ada").model() is None


def test_the_next_game_goes_on_with_what_the_last_one_learnt():
    source = Simulator(rate=128, channels=CHANNELS)
    _, coach = decoder_for_learning(Choice(), source, None, tasks=CLASSES)
    assert coach.consider(train([source.record([(name, 10) for name in CLASSES])], coach.plan))
    assert decoder_for_learning(Choice(), source, None, assists=False, coach=coach) == (coach.model, coach)


def test_a_stored_session_gives_its_last_laps_sample_for_sample():
    run = Simulator(rate=128, channels=CHANNELS).record([(name, 20) for name in CLASSES] * 6)
    older, newer = last_laps(run, CLASSES, 2)
    assert [(block.onset, block.label) for block in newer.events] == list(
        zip((3, 23, 43, 63), CLASSES * 2, strict=True)
    )
    assert older.read(0, 128) == pytest.approx(run.read(77 * 128, 78 * 128), rel=1e-6)
    assert last_laps(run, ("relax", "feet"), 2) == []


def test_a_game_of_one_state_reads_it_the_same_after_minutes():
    source = Simulator(rate=128, channels=CHANNELS)
    model = train([source.record([(name, 15) for name in CLASSES])], Plan(CLASSES))
    eeg = Simulator(rate=128, channels=CHANNELS, seed=1).record([("relax", 10)])

    def drift(decoder):
        pipeline = Pipeline(128, CHANNELS, decoder)
        ends = [pipeline.push(eeg.read(0, eeg.samples))[-1].probs for _ in range(6)]
        return abs(logit(ends[-1]["relax"]) - logit(ends[2]["relax"]))

    assert drift(model) > 20 * max(drift(each.without_recentring()) for each in (model, WalkUp(5, model)))
