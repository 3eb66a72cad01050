"""What every classifier is."""

from typing import ClassVar, Self

from sklearn.base import BaseEstimator, ClassifierMixin

from engine.limits import Limits
from engine.signals import Array


class Classifier(ClassifierMixin, BaseEstimator):
    """Turns feature vectors, (windows, features), into probabilities, (windows, classes), with equal priors.

    A model file holds the settings and the attributes that end in an underscore, as arrays or plain values. So a
    classifier may learn with scikit-learn, but it keeps only the numbers and predicts from those.
    """

    limits: ClassVar[Limits] = {}
    classes_: Array

    def fit(self, X: Array, y: Array, groups: Array | None = None) -> Self:
        """Windows overlap, so any tuning must hold out whole `groups` (cued blocks)."""
        raise NotImplementedError

    def predict_proba(self, X: Array) -> Array:
        raise NotImplementedError

    def predict(self, X: Array) -> Array:
        return self.classes_[self.predict_proba(X).argmax(axis=1)]
