"""Mishra's k-means with Mahalanobis distance."""

from collections.abc import Sequence
from typing import ClassVar

import numpy as np
from scipy.spatial.distance import cdist
from scipy.special import softmax

from engine.classifiers.mahalanobis import whitener
from engine.classifiers.tuned import Tuned, class_weights, cluster_centres, principal_axes
from engine.limits import Limits
from engine.signals import Array

_SHRINKAGE = 0.1
_PRIOR = 0.01  # so that no cluster rules a class out


class Clusters(Tuned):
    """k-means with Mahalanobis distance; the training labels say what each cluster means (Mishra).

    `clusters` 0 chooses one, two or four times the number of classes, on held-out blocks. They are sought among the
    leading principal `components`: the distance weighs all directions alike, so more would drown them in noise.
    """

    limits: ClassVar[Limits] = {"clusters": (0, 256), "components": (1, 100)}

    def __init__(self, clusters: int = 0, components: int = 3) -> None:
        self.clusters = clusters
        self.components = components

    def candidates(self) -> Sequence[float]:
        return (self.clusters,) if self.clusters else [each * len(self.classes_) for each in (2, 1, 4)]

    def learn(self, Z: Array, labels: Array, setting: float) -> None:
        centred = Z - Z.mean(axis=0)
        axes = principal_axes(centred, self.components)
        self.whitener_ = axes @ whitener(centred @ axes, _SHRINKAGE)
        self.centres_ = cluster_centres(Z @ self.whitener_, int(setting))
        shares = np.full((len(self.centres_), labels.max() + 1), _PRIOR / len(self.centres_))
        np.add.at(shares, (self._distances(Z).argmin(axis=1), labels), class_weights(labels))
        self.shares_ = shares / shares.sum(axis=1, keepdims=True)

    def scores(self, Z: Array) -> Array:
        # Membership fades with distance, so that feedback does not jump at a cluster's edge.
        return np.log(softmax(-self._distances(Z), axis=1) @ self.shares_)

    def whitened(self, X: Array) -> Array:
        """Feature vectors in the space of `centres_`."""
        return self._scaled(X) @ self.whitener_

    def _distances(self, Z: Array) -> Array:
        return cdist(Z @ self.whitener_, self.centres_, "sqeuclidean")
