"""The prior: how each mental state changed the band powers of other people, as maps of the scalp."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import Self

import numpy as np

from engine.electrodes import position
from engine.features.baseline import Baseline
from engine.features.informed import Informed
from engine.signals import RESTING, Array

# By its path: a program may have a module of its own called `assets`.
PRIOR_FILE = Path(__file__).parents[2] / "assets" / "prior" / "prior.json"
BANDS = tuple(pairwise(Informed().edges))
SHRINKAGE = 0.2  # of the sharpened view
REST = RESTING[0]

# The tasks that the protocols teach, by the learnt state that is most like each.
_LIKE = {
    **dict.fromkeys((*RESTING, "eyes-open"), REST),
    **dict.fromkeys(("subtraction", "multiplication", "counting", "excite"), "arithmetic"),
    "rotation": "mirror",
}
_WIDTH_DEGREES = 25  # of a patch of scalp whose powers change together
_SHARED, _OWN = 0.5, 0.3  # beside a patch's change: that of the whole head, and of one electrode alone
_WEIGHT, _FADING = 0.72, 0.65  # with one block of each class, and how fast it falls as they grow
_CLEAR_AGREEMENT = 0.25  # in standard deviations


@dataclass(frozen=True, eq=False)
class Prior:
    """A linear model of each state against rest, on departures from a person's `Baseline`.

    maps: for each state its weights, (views, BANDS, sites), in log odds, when the baseline lies midway to rest.
    effort: the weights of arithmetic when the baseline is rest alone, as in walk-up.
    unlikeness, bias: the further terms of that: a weight for how much each band has changed in any way, and a constant.
    """

    sites: tuple[str, ...]
    maps: Mapping[str, Array]
    effort: Array
    unlikeness: Array
    bias: float

    @classmethod
    def read(cls, path: Path) -> Self:
        stored = json.loads(path.read_text(encoding="utf-8"))
        maps = {state: np.array(weights) for state, weights in stored["maps"].items()}
        effort, unlikeness = (np.array(stored[name]) for name in ("effort", "unlikeness"))
        return cls(tuple(stored["sites"]), maps, effort, unlikeness, stored["bias"])

    def state_of(self, label: str) -> str | None:
        """The state that a class's name stands for, if the prior knows one."""
        state = _LIKE.get(label.lower(), label.lower())
        return state if state == REST or state in self.maps else None

    def placed(self, weights: Array, channels: Sequence[str]) -> Array:
        """Weights for the sites, carried over to a montage. An electrode with no known place gets none."""
        return weights @ interpolation(channels, self.sites).T


@dataclass(frozen=True, eq=False)
class PersonalPrior:
    """The prior, set to one person's montage and usual powers. A model keeps it, so a later prior changes nothing.

    weights: (views, bands, channels, classes).
    """

    baseline: Baseline
    weights: Array

    @classmethod
    def of(cls, prior: Prior, features: Informed, classes: Sequence[str], X: Array, y: Array) -> Self | None:
        """None unless the prior can tell two of the classes apart, with these electrodes and bands.

        Of the labels `y` it takes only the point midway between the classes that it knows.
        """
        states = {index: state for index, label in enumerate(classes) if (state := prior.state_of(label))}
        read = [features.edges[0] <= low and high <= features.edges[-1] for low, high in BANDS]
        if len(set(states.values())) < 2:
            return None
        maps = np.array([prior.maps.get(state, 0 * prior.effort)[:, read] for state in states.values()])
        known = np.moveaxis(prior.placed(maps, features.channels), 0, -1)
        weights = np.zeros((*known.shape[:-1], len(classes)), np.float32)
        weights[..., list(states)] = known - known.mean(axis=-1, keepdims=True)
        if not weights.any():
            return None
        used, bands = np.isin(y, list(states)), tuple(band for band, kept in zip(BANDS, read, strict=True) if kept)
        return cls(Baseline.of(X[used], features.window, bands, [SHRINKAGE], y[used]), weights)

    def scores(self, windows: Array) -> Array:
        """Log odds, (windows, classes)."""
        departures = self.baseline.departures(windows).reshape(len(windows), -1)
        return departures @ self.weights.reshape(departures.shape[1], -1)

    def deserved_weight(self, X: Array, y: Array, blocks: int) -> float:
        """Its weight beside a classifier of the person's own, which learnt from these windows and so many blocks.

        The prior learnt from none of them, so they test it. If it reads them the wrong way round it gets no weight.
        """
        scores = self.scores(X)
        means = np.array([scores[y == label].mean(axis=0) for label in range(scores.shape[1])])
        agreement = np.diag(means - means.mean(axis=0)).mean() / ((scores - means[y]).std() + 1e-9)
        return float(np.clip(0.5 + agreement / _CLEAR_AGREEMENT / 2, 0, 1) * _WEIGHT / (blocks / len(means)) ** _FADING)


@cache
def shipped_prior() -> Prior:
    return Prior.read(PRIOR_FILE)


def interpolation(channels: Sequence[str], sites: Sequence[str]) -> Array:
    """The matrix, (channels, sites), that estimates a change at every site from the changes at the electrodes.

    It is kriging on the scalp. So a dense cap and a headband share one map, and a far site counts for little.
    """
    placed = [index for index, name in enumerate(channels) if position(name) is not None]
    matrix, names = np.zeros((len(channels), len(sites))), [channels[index] for index in placed]
    if placed:
        matrix[placed] = np.linalg.solve(likeness(names, names) + _OWN * np.eye(len(names)), likeness(names, sites))
    return matrix


def likeness(one: Sequence[str], other: Sequence[str]) -> Array:
    """The assumed covariance of the changes at two lists of electrodes."""
    here, there = (np.array([position(name) for name in names]) for names in (one, other))
    return np.exp((here @ there.T - 1) / np.radians(_WIDTH_DEGREES) ** 2) + _SHARED
