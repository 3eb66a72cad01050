"""The support vector machine, which Semin describes."""

from collections.abc import Sequence
from typing import ClassVar

from engine.classifiers.tuned import Linear
from engine.limits import Limits
from engine.signals import Array


class SupportVectors(Linear):
    """A linear support vector machine: the hyperplane with the widest margin (Semin).

    `penalty` is 1 / C; 0 chooses it on held-out blocks.
    """

    limits: ClassVar[Limits] = {"penalty": (0, 1e6)}

    def __init__(self, penalty: float = 0.0) -> None:
        self.penalty = penalty

    def candidates(self) -> Sequence[float]:
        return (self.penalty,) if self.penalty else (100.0, 1000.0, 10.0)

    def learn(self, Z: Array, labels: Array, setting: float) -> None:
        from sklearn.svm import LinearSVC

        fitted = LinearSVC(C=1 / setting, class_weight="balanced", dual=False).fit(Z, labels)
        self.keep(fitted.coef_, fitted.intercept_)
