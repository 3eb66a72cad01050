"""Baztarrica's nearest class by Mahalanobis distance."""

from collections.abc import Sequence
from typing import ClassVar

import numpy as np
from scipy import linalg

from engine.classifiers.tuned import Tuned, class_means
from engine.limits import Limits
from engine.signals import Array


class Mahalanobis(Tuned):
    """The nearest class mean, measured with each class's own shrunk covariance (Baztarrica).

    `shrinkage` 0 chooses it on held-out blocks.
    """

    limits: ClassVar[Limits] = {"shrinkage": (0, 1)}

    def __init__(self, shrinkage: float = 0.0) -> None:
        self.shrinkage = shrinkage

    def candidates(self) -> Sequence[float]:
        return (self.shrinkage,) if self.shrinkage else (0.5, 0.9, 0.1)

    def learn(self, Z: Array, labels: Array, setting: float) -> None:
        self.means_ = class_means(Z, labels)
        self.whiteners_ = np.array([whitener(Z[labels == k] - mean, setting) for k, mean in enumerate(self.means_)])

    def scores(self, Z: Array) -> Array:
        distances = (((Z - self.means_[:, None]) @ self.whiteners_) ** 2).sum(axis=2)
        # Without the covariance's volume, the most scattered class would be nearest to nearly everything.
        return np.log(self.whiteners_.diagonal(axis1=1, axis2=2)).sum(axis=1) - distances.T / 2


def whitener(centred: Array, shrinkage: float) -> Array:
    """The triangular matrix after which distances are Mahalanobis ones. The features have unit variance overall."""
    identity = np.eye(centred.shape[1])
    covariance = (1 - shrinkage) * centred.T @ centred / len(centred) + (shrinkage + 1e-9) * identity
    return linalg.solve_triangular(linalg.cholesky(covariance), identity)
