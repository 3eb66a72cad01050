"""Reading someone never seen before, by how their EEG departs from their own resting baseline."""

from collections.abc import Callable, Sequence

import numpy as np

from engine.decoding.prior import BANDS, SHRINKAGE, Prior
from engine.electrodes import position
from engine.features.baseline import Baseline
from engine.features.informed import Informed
from engine.signals import Array

SPECTRA = Informed()  # for its front end alone

LogOdds = Callable[[Array], Array]
"""From spectra, (windows, channels, coefficients), to the log odds of a task against rest."""

_LITTLE_SHRINKAGE = 0.01
THETA, ALPHA = 1, 2

_ALPHA_AND_FLANKS = ((3.0, 7.0), (8.0, 12.5), (15.0, 30.0))
_LESS_FLANKS = np.array([-0.3, 1.0, -0.3])  # movement and muscle lift the flanks too, and closed eyes hardly do
_ALPHA_SHRINKAGE = 0.5
_BACK = 2.0  # how fast an electrode's weight grows towards the back of the head
_STEADY_SPREAD, _OWN_SPREAD = 0.15, 0.35  # a baseline is too short to show all that alpha does by itself
_CLOSED_DEVIATIONS, _ODDS_A_DEVIATION = 3.5, 0.9


def is_placed(channels: Sequence[str]) -> bool:
    """Whether any of them is a standard electrode."""
    return any(position(name) is not None for name in channels)


def resting_baseline(spectra: Array) -> Baseline:
    return Baseline.of(spectra, SPECTRA.window, BANDS, [SHRINKAGE, _LITTLE_SHRINKAGE])


def terms_of(baseline: Baseline, spectra: Array) -> tuple[Array, Array]:
    """The departures that the prior's maps weigh, and how unlike the baseline each band is, (windows, BANDS)."""
    departures = baseline.departures(spectra)
    return departures[:, :2], np.abs(departures[:, 2]).mean(axis=-1) - 1


def effort(resting: Array, channels: Sequence[str], prior: Prior) -> LogOdds:
    """Arithmetic against rest, by the prior; or with no standard electrode, by more theta and less alpha."""
    baseline = resting_baseline(resting)
    weights, unlikeness, bias = prior.placed(prior.effort, channels), prior.unlikeness, prior.bias
    if not is_placed(channels):
        weights[0, THETA], weights[0, ALPHA] = 0.5 / len(channels), -1 / len(channels)
        unlikeness, bias = 0 * unlikeness, -0.5

    def log_odds(spectra: Array) -> Array:
        departures, unlike = terms_of(baseline, spectra)
        return departures.reshape(len(spectra), -1) @ weights.ravel() + unlike @ unlikeness + bias

    return log_odds


def eyes_closed(resting: Array, channels: Sequence[str]) -> LogOdds:
    """Closed eyes against open ones: alpha, most of all at the back, well above anything in the baseline.

    The threshold never moves, so only a real change is rewarded.
    """
    baseline = Baseline.of(resting, SPECTRA.window, _ALPHA_AND_FLANKS, [_ALPHA_SHRINKAGE])
    weights = np.exp([0.0 if (place := position(name)) is None else -_BACK * place[1] for name in channels])

    def rise(spectra: Array) -> Array:
        return baseline.changes(spectra)[:, 1] @ (weights / weights.sum()) @ _LESS_FLANKS

    spread = np.hypot(_STEADY_SPREAD, _OWN_SPREAD * rise(resting).std())
    return lambda spectra: _ODDS_A_DEVIATION * (rise(spectra) / spread - _CLOSED_DEVIATIONS)
