"""Regularised logistic regression."""

from typing import ClassVar, Self

import numpy as np
from scipy.special import softmax

from engine.classifiers.base import Classifier
from engine.limits import Limits
from engine.signals import Array


class Logistic(Classifier):
    """A linear classifier with an L2 penalty."""

    limits: ClassVar[Limits] = {"penalty": (1e-3, 1e6)}

    def __init__(self, penalty: float = 10.0) -> None:
        self.penalty = penalty

    def fit(self, X: Array, y: Array, groups: Array | None = None) -> Self:
        from sklearn.linear_model import LogisticRegression

        fitted = LogisticRegression(C=1 / self.penalty, class_weight="balanced", max_iter=2000, tol=1e-3).fit(X, y)
        self.classes_, self.weights_, self.bias_ = fitted.classes_, fitted.coef_, fitted.intercept_
        if len(self.classes_) == 2:
            self.weights_, self.bias_ = np.vstack([0 * self.weights_, self.weights_]), np.append(0, self.bias_)
        return self

    def predict_proba(self, X: Array) -> Array:
        return softmax(X @ self.weights_.T + self.bias_, axis=1)
