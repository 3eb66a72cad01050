"""Holding out whole runs or whole blocks, never shuffled windows, and what a model learns from being tested."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from engine.classifiers.base import probs_of
from engine.decoding.calibration import Calibration
from engine.decoding.commands import CommandFilter, Thresholds
from engine.decoding.model import Model
from engine.decoding.skill import Skill
from engine.signals import Array
from engine.training.examples import Examples

MOST_FOLDS = 4
_ABOVE_REST = 2.3  # standard deviations of the lead at rest
_LEAST_LEAD = 1.65  # in the classifier's own scores, because a minute of rest can be quiet by luck
_ENOUGH_LEAD = 2.2  # odds of nine to one


def folds(examples: Examples) -> list[Array]:
    """A mask of held-out windows for each fold: by run where that leaves every class to train on, else by block."""
    runs = np.unique(examples.run)
    by_run = [np.isin(examples.run, part) for part in np.array_split(runs, min(len(runs), MOST_FOLDS))]
    classes = set(examples.y)
    if all(set(examples.y[~held & examples.settled]) == classes for held in by_run):
        return by_run
    blocks = [np.unique(examples.block[(examples.y == label) & examples.settled]) for label in classes]
    count = min(MOST_FOLDS, *map(len, blocks))
    if count < 2:
        return []
    parts = zip(*(np.array_split(of_class, count) for of_class in blocks), strict=True)
    return [np.isin(examples.block, np.concatenate(part)) for part in parts]


def tuned(model: Model, examples: Examples, scores: Array) -> Model:
    """The model with its calibration, thresholds and skill.

    `scores` is (windows, classes), each row from a model that never saw that window's block.
    """
    model = replace(model, calibration=Calibration.of(scores[examples.settled], examples.y[examples.settled]))
    if model.rest is not None:
        model = replace(model, thresholds=_above_rest(model, examples, scores))
    skill = Skill(_confusion(examples, probs_of(scores)), _false_starts_per_min(model, examples, scores))
    return replace(model, skill=skill)


def _above_rest(model: Model, examples: Examples, scores: Array) -> Thresholds:
    resting = examples.settled & (np.array(model.classes)[examples.y] == model.rest)
    leads = np.array([lead for lead, _ in _played(model, examples, scores)])[resting]
    above_rest = float(leads.mean() + _ABOVE_REST * leads.std())
    start = min(max(above_rest, _LEAST_LEAD * model.calibration.gain), _ENOUGH_LEAD)
    return Thresholds(start=start, release=0.0)


def _confusion(examples: Examples, probs: Array) -> tuple[tuple[int, ...], ...]:
    confusion = np.zeros((probs.shape[1],) * 2, int)
    for trial in np.unique(examples.trial[examples.settled]):
        within = examples.settled & (examples.trial == trial)
        confusion[examples.y[within][0], probs[within].mean(axis=0).argmax()] += 1
    return tuple(map(tuple, confusion.tolist()))


def _false_starts_per_min(model: Model, examples: Examples, scores: Array) -> float:
    commands = [command for _, command in _played(model, examples, scores)]
    cues = [model.classes[label] for label in examples.y]
    false = [
        command not in (None, before, cued)
        for before, command, cued in zip([None, *commands], commands, cues, strict=False)
        if model.rest in (None, cued)
    ]
    steps = np.diff(examples.t)
    return round(60 * float(np.mean(false) / steps[steps > 0].min(initial=60)), 2)


def _played(model: Model, examples: Examples, scores: Array) -> Iterator[tuple[float, str | None]]:
    """The lead and the command at each window, had its run been played live."""
    for run in np.unique(examples.run):
        recentring, command_filter = model.recentring(), CommandFilter(model.classes, model.rest, model.thresholds)
        for t, row in zip(examples.t[examples.run == run], scores[examples.run == run], strict=True):
            command = command_filter.step(t, recentring.step(t, row)).command
            yield command_filter.lead, command
