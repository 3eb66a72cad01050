"""Linear discriminant analysis, which Semin describes."""

from collections.abc import Sequence
from typing import ClassVar

import numpy as np

from engine.classifiers.fisher import discriminant
from engine.classifiers.tuned import Linear, class_means
from engine.limits import Limits
from engine.signals import Array


class LinearDiscriminant(Linear):
    """Linear discriminant analysis with a shrunk covariance (Semin).

    `shrinkage` 0 takes Ledoit and Wolf's estimate, which needs no held-out blocks.
    """

    limits: ClassVar[Limits] = {"shrinkage": (0, 1)}

    def __init__(self, shrinkage: float = 0.0) -> None:
        self.shrinkage = shrinkage

    def candidates(self) -> Sequence[float]:
        return (self.shrinkage,)

    def learn(self, Z: Array, labels: Array, setting: float) -> None:
        from sklearn.covariance import ledoit_wolf_shrinkage

        share = setting or ledoit_wolf_shrinkage(Z - class_means(Z, labels)[labels], assume_centered=True)
        share = float(np.clip(share, 1e-4, 0.99))
        self.weights_, self.bias_ = discriminant(Z, labels, share / (1 - share))
