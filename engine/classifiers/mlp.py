"""The multilayer perceptron of Semin and Achanccaray."""

import warnings
from collections.abc import Sequence
from typing import ClassVar

import numpy as np

from engine.classifiers.tuned import Tuned, per_class
from engine.limits import Limits
from engine.signals import Array

_ITERATIONS = 60


class Perceptron(Tuned):
    """A multilayer perceptron of tanh units (Semin, Achanccaray)."""

    limits: ClassVar[Limits] = {"layers": (1, 256), "penalty": (1e-6, 1e4)}

    def __init__(self, layers: tuple[int, ...] = (10, 4), penalty: float = 3.0) -> None:
        self.layers = layers
        self.penalty = penalty

    def candidates(self) -> Sequence[float]:
        return (self.penalty,)

    def learn(self, Z: Array, labels: Array, setting: float) -> None:
        from sklearn.exceptions import ConvergenceWarning
        from sklearn.neural_network import MLPClassifier

        # Smaller classes are repeated, for equal priors.
        counts = np.bincount(labels)
        rows = np.concatenate([np.resize(np.flatnonzero(labels == k), counts.max()) for k in range(len(counts))])
        # A handful of examples could not outweigh the whole penalty, and the net would learn nothing.
        penalty = setting * min(1, len(rows) / 100)
        net = MLPClassifier(self.layers, "tanh", solver="lbfgs", alpha=penalty, max_iter=_ITERATIONS, random_state=0)
        with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):  # it is stopped early on purpose
            net.fit(Z[rows], labels[rows])
        self.weights_, self.biases_ = net.coefs_, net.intercepts_

    def scores(self, Z: Array) -> Array:
        for weights, bias in zip(self.weights_[:-1], self.biases_[:-1], strict=True):
            Z = np.tanh(Z @ weights + bias)
        return per_class(Z @ self.weights_[-1] + self.biases_[-1])
