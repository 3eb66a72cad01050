"""Tschuor's regularised Fisher discriminant."""

from collections.abc import Sequence
from typing import ClassVar

import numpy as np

from engine.classifiers.tuned import Linear, class_means, class_weights
from engine.limits import Limits
from engine.signals import Array


class Fisher(Linear):
    """Fisher's discriminant with a regularised scatter matrix; the nearest projected class mean wins (Tschuor).

    `regulariser` is a multiple of the mean variance within classes; 0 chooses it on held-out blocks.
    """

    limits: ClassVar[Limits] = {"regulariser": (0, 1e6)}

    def __init__(self, regulariser: float = 0.0) -> None:
        self.regulariser = regulariser

    def candidates(self) -> Sequence[float]:
        return (self.regulariser,) if self.regulariser else (1.0, 10.0, 0.1, 0.01)

    def learn(self, Z: Array, labels: Array, setting: float) -> None:
        self.weights_, self.bias_ = discriminant(Z, labels, setting)


def discriminant(Z: Array, labels: Array, regulariser: float) -> tuple[Array, Array]:
    """Fisher's weights, (features, classes), and biases. Two classes' weights differ by `(S_W + aI)^-1 (m2 - m1)`."""
    means = class_means(Z, labels)
    within = Z - means[labels]
    scatter = (within.T * class_weights(labels)) @ within
    scatter += (regulariser * scatter.diagonal().mean() + 1e-9) * np.eye(len(scatter))
    weights = np.linalg.solve(scatter, means.T)
    return weights, -(means.T * weights).sum(axis=0) / 2
