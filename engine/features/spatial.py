"""Common spatial patterns, and the templates of the matched filters that run on the first of them."""

import numpy as np
from scipy import linalg

from engine.classifiers.tuned import class_means
from engine.dsp.measures import TINY
from engine.signals import Array

RATE_HZ = 128.0


def class_covariances(windows: Array, labels: Array, reference: Array) -> Array:
    """Each class's mean trace-normalised covariance after re-referencing: (classes, channels, channels)."""
    sums, metric = np.zeros((labels.max() + 1, *reference.shape)), reference.T @ reference
    for window, label in zip(windows, labels, strict=True):
        covariance = window @ window.T
        sums[label] += covariance / (np.vdot(covariance, metric) + TINY)
    return reference @ (sums / np.bincount(labels)[:, None, None]) @ reference.T


def spatial_filters(covariances: Array, pairs: int, shrinkage: float) -> Array:
    """The common spatial pattern filters, (sources, channels), the most discriminative first.

    Two classes get `pairs` filters from each end of the eigenvalues. More classes share them out, each class against
    the rest. A small montage has fewer to give.
    """
    classes, channels = covariances.shape[:2]
    covariances = (1 - shrinkage) * covariances + shrinkage / channels * np.eye(channels)
    ends = pairs if classes == 2 else -(-pairs // classes)
    taken = np.unique(np.r_[np.arange(channels)[:ends], np.arange(channels)[-ends:]])
    filters, shares = [], []
    for own in covariances[: 1 if classes == 2 else classes]:
        rest = (covariances.sum(axis=0) - own) / (classes - 1)
        values, vectors = linalg.eigh(own, own + rest)
        filters.append(vectors.T[taken])
        shares.append(values[taken])
    return np.vstack(filters)[np.argsort(-np.abs(np.concatenate(shares) - 0.5), kind="stable")]


def cue_locked_means(source: Array, labels: Array, groups: Array) -> Array:
    """Each class's mean over the first window of each of its blocks, which keeps a fixed distance from the cue."""
    firsts = np.unique(np.c_[groups, labels], axis=0, return_index=True)[1]
    return class_means(source[firsts], labels[firsts])


def cut(samples: Array, span_s: tuple[float, ...]) -> Array:
    return samples[..., round(span_s[0] * RATE_HZ) : round(span_s[1] * RATE_HZ)]


def log_variance(sources: Array) -> Array:
    return np.log(sources.var(axis=-1) + TINY)
