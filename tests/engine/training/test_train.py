"""The default decoder on whatever users bring."""

from dataclasses import replace
from itertools import groupby

import numpy as np
import pytest

from engine.formats import open_recording
from engine.formats.recording import Recording
from engine.runtime.pipeline import Pipeline
from engine.signals import Event
from engine.training.holdout import train
from engine.training.plan import Plan

RATE = 128
BLOCK_S = 5
TONES_HZ = {"a": 10, "b": 17, "c": 6, "d": 25, "e": 35}


def tones(channels, cues, seed, dead=False):
    """Unnamed channels of shared and private noise, in which each class adds a weak tone of its own."""
    random, t = np.random.default_rng(seed), np.arange(BLOCK_S * RATE) / RATE
    tone = np.concatenate([np.sin(2 * np.pi * TONES_HZ[cue] * t) for cue in cues])
    eeg = random.normal(0, 5, (channels, len(tone))) + random.normal(0, 5, len(tone))
    eeg += 5 * np.cos(np.arange(channels))[:, None] * tone
    eeg[-1] *= not dead
    events = [Event(BLOCK_S * index, BLOCK_S, cue) for index, cue in enumerate(cues)]
    return Recording.in_memory("tones", RATE, [f"Ch{number}" for number in range(channels)], eeg, events)


def accuracy(model, run):
    decisions = Pipeline(run.rate, run.channels, model).push(run.read(0, run.samples))
    scored = [(d.probs, cue.label) for cue in run.events for d in decisions if cue.onset + 2.5 <= d.t <= cue.end]
    return np.mean([bool(probs) and max(probs, key=probs.get) == label for probs, label in scored])


@pytest.mark.parametrize(("channels", "classes"), [(1, "ab"), (2, "abc"), (8, "abcde"), (256, "ab")])
def test_one_short_run_is_enough_for_any_number_of_channels(channels, classes):
    model = train([tones(channels, classes * 2, seed=0)], Plan(tuple(classes)))
    assert accuracy(model, tones(channels, classes[::-1], seed=1)) > 0.9


@pytest.mark.parametrize(("in_training", "in_play"), [(True, True), (True, False), (False, True)])
def test_a_dead_channel_does_no_harm(in_training, in_play):
    model = train([tones(8, "ab" * 4, 0, dead=in_training)], Plan(("a", "b")))
    assert accuracy(model, tones(8, "baba", 1, dead=in_play)) > 0.9


def test_one_block_of_each_class_gives_a_model_but_proves_no_skill():
    long_blocks = (Event(0, 10, "a"), Event(10, 10, "b"))
    model = train([replace(tones(4, "aabb", 0), events=long_blocks)], Plan(("a", "b")))
    assert model.skill.trials == 0
    assert accuracy(model, tones(4, "ba", 1)) > 0.9


def test_labels_that_mean_nothing_prove_no_skill_and_lower_the_confidence():
    run = tones(4, "a" * 16, 0)
    events = tuple(replace(event, label="ab"[index % 2]) for index, event in enumerate(run.events))
    guessing, knowing = (train([of], Plan(("a", "b"))) for of in (replace(run, events=events), tones(4, "ab" * 8, 0)))
    assert knowing.skill.above_chance and not guessing.skill.above_chance
    assert guessing.calibration.gain < 0.5 < 1 < knowing.calibration.gain


def test_rest_gives_no_command_and_a_task_gives_its_own():
    model = train([tones(4, "abac" * 3, 0)], Plan(("a", "b", "c"), rest="a"))
    run = tones(4, "aaabac", 1)
    commands = [decision.command for decision in Pipeline(RATE, run.channels, model).push(run.read(0, run.samples))]
    assert [command for command, _ in groupby(commands)] == [None, "b", None, "c"]


def test_real_imagined_movement_is_told_apart_in_a_held_out_run(data):
    runs = [open_recording(path) for path in sorted((data / "motor" / "s07").glob("run-*.edf"))]
    cued = replace(runs[2], events=tuple(event for event in runs[2].events if event.label != "rest"))
    assert accuracy(train(runs[:2], Plan(("left", "right"))), cued) > 0.8
