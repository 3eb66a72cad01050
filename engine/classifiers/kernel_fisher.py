"""The kernel form of Fisher's discriminant, which Tschuor proposes."""

from typing import ClassVar

import numpy as np

from engine.classifiers.fisher import Fisher
from engine.classifiers.tuned import mean_square_distances
from engine.limits import Limits
from engine.signals import Array

_MOST_CENTRES = 400


class KernelFisher(Fisher):
    """Fisher's discriminant on Gaussian kernels, for curved boundaries (Tschuor).

    `width` is in standard deviations of the whole feature vector.
    """

    limits: ClassVar[Limits] = {**Fisher.limits, "width": (0.01, 100)}

    def __init__(self, regulariser: float = 0.0, width: float = 1.0) -> None:
        super().__init__(regulariser)
        self.width = width

    def learn(self, Z: Array, labels: Array, setting: float) -> None:
        self.centres_ = Z[:: -(-len(Z) // _MOST_CENTRES)]
        super().learn(self._kernels(Z), labels, setting)

    def scores(self, Z: Array) -> Array:
        return super().scores(self._kernels(Z))

    def _kernels(self, Z: Array) -> Array:
        return np.exp(-mean_square_distances(Z, self.centres_) / (2 * self.width**2))
