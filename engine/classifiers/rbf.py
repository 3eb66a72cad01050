"""The radial basis function network, which Semin describes."""

from collections.abc import Sequence
from typing import ClassVar

import numpy as np

from engine.classifiers.tuned import Linear, class_weights, cluster_centres, mean_square_distances
from engine.limits import Limits
from engine.signals import Array

_RIDGE = 1e-3


class RadialBasisNet(Linear):
    """A radial basis function network: Gaussian units on each class's clusters, and a linear output (Semin).

    `units` is per class. `width` is in standard deviations of the feature vector; 0 chooses it on held-out blocks.
    """

    limits: ClassVar[Limits] = {"units": (1, 100), "width": (0, 100)}

    def __init__(self, units: int = 5, width: float = 0.0) -> None:
        self.units = units
        self.width = width

    def candidates(self) -> Sequence[float]:
        return (self.width,) if self.width else (1.0, 0.5)

    def learn(self, Z: Array, labels: Array, setting: float) -> None:
        self.centres_ = np.vstack([cluster_centres(Z[labels == label], self.units) for label in np.unique(labels)])
        self.width_ = setting
        hidden, weights = self._hidden(Z), class_weights(labels)
        level = weights @ hidden
        weighted = (hidden - level).T * weights
        scatter = weighted @ (hidden - level) + _RIDGE * np.eye(len(level))
        self.weights_ = np.linalg.solve(scatter, weighted @ np.eye(labels.max() + 1)[labels])
        self.bias_ = -level @ self.weights_

    def scores(self, Z: Array) -> Array:
        return super().scores(self._hidden(Z))

    def _hidden(self, Z: Array) -> Array:
        return np.exp(-mean_square_distances(Z, self.centres_) / (2 * self.width_**2))
