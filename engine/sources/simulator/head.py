"""The simulator's forward model: how sources inside a spherical head reach the electrodes on it."""

from collections.abc import Sequence

import numpy as np

from engine.electrodes import position
from engine.errors import MindpilotError, listing
from engine.signals import Array
from engine.sources.simulator.states import RHYTHMS

_CORTEX_RADIUS = 0.55  # deeper than a real cortex, which stands in for the skull's blurring
_BACKGROUND_SOURCES = 150
_AT_REFERENCE = 0.45


class Head:
    """One person's head model, as mixing matrices, (channels, sources).

    Its sources are displaced at random: nobody's rhythms sit quite where the textbook's do.
    """

    def __init__(self, channels: Sequence[str], person: int) -> None:
        if unknown := [name for name in channels if position(name) is None]:
            raise MindpilotError(f"The simulator cannot place {listing(unknown)}.", "Use 10-10 names such as C3 or O1.")
        self._electrodes = np.array([position(name) for name in channels])
        rng = np.random.default_rng(person)
        places = np.array([position(rhythm.under) for rhythm in RHYTHMS.values()])
        self.rhythms = self._radial_dipoles(places + rng.normal(0, 0.06, places.shape))
        # The reference behind the ear picks up the posterior alpha, so it shows at every electrode.
        self.rhythms = np.where(places[:, 1] < -0.5, _AT_REFERENCE + (1 - _AT_REFERENCE) * self.rhythms, self.rhythms)
        self.alpha_shift_hz = rng.uniform(-0.5, 0.5)

        places = rng.normal(size=(_BACKGROUND_SOURCES, 3))
        places[:, 2] = np.abs(places[:, 2]) - 0.4
        # So many independent sources amount to one source a channel with the same covariance.
        patterns, strengths, _ = np.linalg.svd(self._radial_dipoles(places), full_matrices=False)
        self.background = patterns * strengths * np.sqrt(len(channels)) / np.linalg.norm(strengths)

        left_eye, right_eye = self._near([-0.3, 0.95, 0], 0.55), self._near([0.3, 0.95, 0], 0.55)
        self.blink = 1.4 * (left_eye + right_eye)
        self.gaze = self._near([0.7, 0.7, 0], 0.55) - self._near([-0.7, 0.7, 0], 0.55)
        self.jaw = 0.25 + self._near([-0.95, 0.2, 0.2], 0.7) + self._near([0.95, 0.2, 0.2], 0.7)

    def _radial_dipoles(self, directions: Array) -> Array:
        """The mixing matrix of radial dipoles, scaled so that each gives 1 on the scalp right above it."""
        directions = directions / np.linalg.norm(directions, axis=1, keepdims=True)
        apart = self._electrodes[:, None] - _CORTEX_RADIUS * directions
        return (apart * directions).sum(axis=2) / np.linalg.norm(apart, axis=2) ** 3 * (1 - _CORTEX_RADIUS) ** 2

    def _near(self, point: list[float], reach: float) -> Array:
        return 1 / (1 + (np.linalg.norm(self._electrodes - point, axis=1) / reach) ** 2) ** 2
