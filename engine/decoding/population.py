"""Telling arithmetic from rest in someone never seen before, by how their EEG departs from their own baseline."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np

from assets import ASSETS
from engine.electrodes import position
from engine.features.spectra import log_power, split_bands, usual_covariance, whitening
from engine.features.whitened import Whitened
from engine.signals import Array

MODEL_FILE = ASSETS / "walkup" / "model.json"
SPECTRA = Whitened(window=2.0, edges=(1.0, 4.0, 8.0, 13.0, 20.0, 30.0, 45.0))  # for its front end alone
BANDS = tuple(pairwise(SPECTRA.edges))
THETA, ALPHA = 1, 2
VIEWS = ("power", "sharpened power", "size of the change in sharpened power")
_SHRINKAGE = 0.01
_LEAST_SPREAD = 0.1
_MOST_DEVIATIONS = 4.0
_FARTHEST_DEGREES = 30


class Baseline:
    """A person's resting spectra, (windows, channels, coefficients), against which later ones are measured."""

    def __init__(self, spectra: Array) -> None:
        usual = np.array([usual_covariance(band) for band in split_bands(spectra, SPECTRA.window, BANDS)])
        self._sharpening = np.matmul(*whitening(usual, _SHRINKAGE)).astype(np.float32)
        powers = self._powers(spectra)
        self._mean, self._spread = powers.mean(axis=0), np.maximum(powers.std(axis=0), _LEAST_SPREAD)

    def departures(self, spectra: Array) -> Array:
        """How far spectra are from the baseline, in its standard deviations: (windows, VIEWS, BANDS, channels)."""
        changes = np.clip((self._powers(spectra) - self._mean) / self._spread, -_MOST_DEVIATIONS, _MOST_DEVIATIONS)
        return np.concatenate([changes, np.abs(changes[:, 1:])], axis=1)

    def _powers(self, spectra: Array) -> Array:
        bands = zip(split_bands(spectra, SPECTRA.window, BANDS), self._sharpening, strict=True)
        return np.array([[log_power(band), log_power(filters @ band)] for band, filters in bands]).transpose(2, 1, 0, 3)


@dataclass(frozen=True)
class PopulationModel:
    """A linear model of arithmetic against rest that needs no training on the person.

    Each electrode votes, and the votes are averaged: so one set of weights serves any choice of electrodes.
    channels: the indices of those that vote.
    weights: (VIEWS, BANDS, channels).
    """

    channels: list[int]
    weights: Array
    bias: float
    validated: bool

    def log_odds(self, departures: Array) -> Array:
        """The log odds of arithmetic against rest, for each window."""
        return departures.reshape(len(departures), -1) @ self.weights.ravel() + self.bias


def population_model(channels: Sequence[str], model: Mapping[str, Any] | None = None) -> PopulationModel:
    """The model, by default the shipped one, on the electrodes that it can place; or else a band index on them all."""
    model = model or _shipped()
    placed = place(channels, list(model["weights"]))
    if not placed:
        theta_over_alpha = np.zeros((len(VIEWS), len(BANDS), len(channels)))
        theta_over_alpha[0, THETA], theta_over_alpha[0, ALPHA] = 0.5, -1.0
        return PopulationModel(list(range(len(channels))), theta_over_alpha / len(channels), -0.5, validated=False)
    weights = np.stack([model["weights"][site] for site in placed], axis=-1) / len(placed)
    for term in model["index"]:
        present = np.isin(list(placed), term["sites"])
        weights[term["view"], term["band"]] += term["weight"] * present / max(1, present.sum())
    return PopulationModel(
        list(placed.values()), model["gain"] * weights, model["gain"] * model["bias"], validated=True
    )


def place(channels: Sequence[str], sites: Sequence[str]) -> dict[str, int]:
    """For each site that has one, the index of its electrode: the nearest of those that are nearest to that site."""
    points = np.array([position(site) for site in sites])
    candidates = [
        (float((points @ point).max()), sites[int((points @ point).argmax())], index)
        for index, name in enumerate(channels)
        if (point := position(name)) is not None
    ]
    reach = np.cos(np.radians(_FARTHEST_DEGREES))
    return {site: index for nearness, site, index in sorted(candidates) if nearness >= reach}


@cache
def _shipped() -> dict[str, Any]:
    return json.loads(MODEL_FILE.read_text(encoding="utf-8"))
