"""The default features: two views of each band, after whitening by the person's usual covariance."""

from collections.abc import Sequence
from functools import cache
from itertools import pairwise
from typing import ClassVar, Self

import numpy as np

from engine.features.base import Features, FrontEnd
from engine.features.spectra import Spectra, bands_between, log_power, split_bands, usual_covariance, whitening
from engine.limits import Limits, check_span
from engine.signals import Array

_POWER_SHRINKAGE = 0.05
_COVARIANCE_SHRINKAGE = 0.3


class Whitened(Features):
    """Band power at each sharpened electrode, beside a cheap tangent space of the band's covariance.

    Power finds a small patch of cortex from few trials; covariance finds patterns that span the head. The tangent map
    log(C) gives way to the Cayley map 2(C - I)/(C + I). They agree to second order around the usual covariance, and
    the Cayley map takes an inverse instead of an eigendecomposition and stays bounded under an artifact.

    edges, broad: the bands in hertz: those between neighbouring edges, and one wide one.
    components: how many of the strongest spatial components the covariance view keeps.
    power_share: the power view's share of the features' variance.
    """

    limits: ClassVar[Limits] = {"edges": (0.5, 60), "broad": (0.5, 60), "components": (1, 64), "power_share": (0, 1)}

    def __init__(
        self,
        channels: Sequence[str] = (),
        window: float = 2.0,
        edges: tuple[float, ...] = (1.0, 4.0, 8.0, 13.0, 20.0, 30.0, 45.0),
        broad: tuple[float, ...] = (8.0, 30.0),
        components: int = 32,
        power_share: float = 0.3,
    ) -> None:
        self.channels = channels
        self.window = window
        self.edges = edges
        self.broad = broad
        self.components = components
        self.power_share = power_share

    def front_end(self, source_rate: float) -> FrontEnd:
        bands = [*bands_between(self.edges, 1 / self.window), check_span("broad", self.broad, 1 / self.window)]
        return Spectra(source_rate, self.window, max(high for _, high in bands))

    def fit(self, X: Array, y: Array, groups: Array | None = None) -> Self:
        self.fit_transform(X, y)
        return self

    def fit_transform(self, X: Array, y: Array, groups: Array | None = None) -> Array:
        usual = np.array([usual_covariance(band) for band in self._bands(X)])
        axes, sharpening = whitening(usual, _POWER_SHRINKAGE)
        strongest = whitening(usual, _COVARIANCE_SHRINKAGE)[1][:, -self.components :]
        self.filters_ = np.concatenate([axes @ sharpening, strongest], axis=1).astype(np.float32)

        power, covariance = self._views(X)
        # Features that tell the classes apart count for more: much more among the few powers than among the many pairs.
        power_scale = _relevance(power, y) ** 0.5 / (power.std(axis=0) + 1e-6)
        covariance_scale = _relevance(covariance, y) ** 0.25 / _spread(covariance, axis=-1)
        rows, columns = np.triu_indices(strongest.shape[1])
        covariance_scale[:, rows != columns] *= 2**0.5
        power_scale *= self.power_share**0.5 / _spread(power * power_scale)
        covariance_scale *= (1 - self.power_share) ** 0.5 / _spread(covariance * covariance_scale)
        self.scale_ = np.hstack([power_scale, covariance_scale]).astype(np.float32)
        return self._joined(power, covariance)

    def transform(self, X: Array) -> Array:
        return self._joined(*self._views(X))

    def _bands(self, X: Array) -> list[Array]:
        return split_bands(X, self.window, [*pairwise(self.edges), *pairwise(self.broad)])

    def _views(self, X: Array) -> tuple[Array, Array]:
        """(windows, bands, channels) and (windows, bands, pairs of components)"""
        channels = X.shape[1]
        size = self.filters_.shape[1] - channels
        power = np.empty((len(X), len(self.filters_), channels), np.float32)
        covariance = np.empty((len(X), len(self.filters_), size, size), np.float32)
        for index, band in enumerate(self._bands(X)):
            filtered = self.filters_[index] @ band
            power[:, index] = log_power(filtered[:, :channels])
            covariance[:, index] = filtered[:, channels:] @ filtered[:, channels:].mT
        # The Cayley map is 2I - 4/(C + I), and a linear classifier has no use for the constants.
        mapped = np.linalg.inv(covariance + np.eye(size)).reshape(len(X), len(self.filters_), -1)
        return power, mapped.take(_upper_triangle(size), axis=2).astype(np.float32)

    def _joined(self, power: Array, covariance: Array) -> Array:
        return (np.concatenate([power, covariance], axis=2) * self.scale_).reshape(len(power), -1)


@cache
def _upper_triangle(size: int) -> Array:
    return np.ravel_multi_index(np.triu_indices(size), (size, size))


def _relevance(features: Array, y: Array) -> Array:
    """The share of each feature's variance that lies between the classes."""
    between = np.var([features[y == label].mean(axis=0) for label in np.unique(y)], axis=0)
    return between / (features.var(axis=0) + 1e-12)


def _spread(features: Array, axis: int | None = None) -> Array:
    return np.sqrt(features.var(axis=0).sum(axis=axis, keepdims=True)) + 1e-9
