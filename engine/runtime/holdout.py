"""Holding out whole runs or whole blocks, never shuffled windows, and scoring what was held out."""

from collections.abc import Sequence

import numpy as np

from engine.runtime.examples import Examples
from engine.runtime.skill import Skill
from engine.runtime.steering import Steering, Thresholds
from engine.signals import Array

MOST_FOLDS = 4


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


def skill_of(
    examples: Examples, probs: Array, classes: Sequence[str], rest: str | None, thresholds: Thresholds
) -> Skill:
    """`probs` is (windows, classes), each row from a model that never saw that window's block; NaN if there is none."""
    tested = ~np.isnan(probs[:, 0])
    if not tested.any():
        return Skill()
    confusion = np.zeros((len(classes), len(classes)), int)
    scored = tested & examples.settled
    for trial in np.unique(examples.trial[scored]):
        within = scored & (examples.trial == trial)
        confusion[examples.y[within][0], probs[within].mean(axis=0).argmax()] += 1

    false_starts, watched, command, run = 0, 0, None, None
    for index in np.flatnonzero(tested):
        if examples.run[index] != run:
            steering, run = Steering(classes, rest, thresholds), examples.run[index]
        before, command = command, steering.step(examples.t[index], probs[index]).command
        cued = classes[examples.y[index]]
        if rest in (None, cued):
            watched += 1
            false_starts += command not in (None, before, cued)
    steps = np.diff(examples.t)
    minutes = watched * steps[steps > 0].min(initial=60) / 60
    return Skill(tuple(map(tuple, confusion.tolist())), round(false_starts / minutes, 2) if watched else None)
