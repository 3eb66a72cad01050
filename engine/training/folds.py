"""The one way to split examples for cross-validation: by whole runs or whole blocks, never by shuffled windows."""

from typing import Literal, NamedTuple

import numpy as np

from engine.signals import Array
from engine.training.examples import UNCUED, Examples
from engine.training.training_set import FEWEST_WINDOWS

MOST_FOLDS = 4


class Folds(NamedTuple):
    """What is held out, and a mask of the held-out windows for each fold. With no mask, nothing can be held out."""

    by: Literal["run", "block"]
    masks: list[Array]


def split(examples: Examples, among: Array | bool = True, most: int = MOST_FOLDS) -> Folds:
    """Split the windows in the mask `among`: by run where that leaves enough of every class, or else by block."""
    y, settled = examples.y, examples.settled & among
    classes = set(y[settled])
    runs = np.unique(examples.run[examples.clean & (y != UNCUED) & among])
    by_run = [np.isin(examples.run, part) & among for part in _runs_of_folds(runs, examples, settled, most)]
    # A long run that is held out beside a few seconds of others would test a model of next to nothing.
    least = {label: min(FEWEST_WINDOWS, np.sum(y[settled] == label) / MOST_FOLDS) for label in classes}
    if all(np.sum(y[settled & ~held] == label) >= least[label] for held in by_run for label in classes):
        return Folds("run", by_run)
    blocks = [np.unique(examples.block[settled & (y == label)]) for label in classes]
    count = min(most, *map(len, blocks))
    if count < 2:
        return Folds("block", [])
    # A window between those blocks goes with the block that it leads up to.
    placed = np.flatnonzero(np.isin(examples.block, np.concatenate(blocks)))
    leads_to = examples.block[placed[np.searchsorted(placed, np.arange(len(y))).clip(max=len(placed) - 1)]]
    parts = zip(*(np.array_split(of_class, count) for of_class in blocks), strict=True)
    return Folds("block", [np.isin(leads_to, np.concatenate(part)) & among for part in parts])


def _runs_of_folds(runs: Array, examples: Examples, settled: Array, most: int) -> list[Array]:
    """The runs of each fold. Where each run is one class, a fold takes its share of every class.

    Holding out one class alone would leave it the rarer one in training, which scores below chance.
    """
    of_class = [np.unique(examples.run[settled & (examples.y == label)]) for label in np.unique(examples.y[settled])]
    count = min(most, *map(len, of_class))
    if count < 2 or sorted(np.concatenate(of_class)) != list(runs):
        return np.array_split(runs, min(len(runs), most))
    return [np.concatenate(part) for part in zip(*(np.array_split(each, count) for each in of_class), strict=True)]
