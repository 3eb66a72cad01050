"""The papers' classifiers, against a closed form or scikit-learn."""

import numpy as np
import pytest
from scipy import stats
from sklearn.datasets import make_circles
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.neighbors import KernelDensity
from sklearn.svm import SVC

from engine.classifiers.fisher import Fisher, discriminant
from engine.classifiers.kernel_fisher import KernelFisher
from engine.classifiers.kmeans import Clusters
from engine.classifiers.lda import LinearDiscriminant
from engine.classifiers.mahalanobis import Mahalanobis
from engine.classifiers.mlp import Perceptron
from engine.classifiers.pnn import ProbabilisticNet
from engine.classifiers.rbf import RadialBasisNet
from engine.classifiers.svm import SupportVectors
from engine.classifiers.tuned import inner_folds


def blobs(classes, features=4):
    """Overlapping classes of correlated features, already standardised."""
    random, y = np.random.default_rng(0), np.arange(60 * classes) % classes
    X = random.normal(size=(len(y), features)) + random.normal(size=(classes, features))[y]
    return stats.zscore(X @ random.normal(size=(features, features))), y


def centred(scores):
    return scores - scores.mean(axis=1, keepdims=True)


def test_fishers_direction_is_the_regularised_closed_form():
    Z, y = blobs(2)
    within = (np.cov(Z[y == 0].T, bias=True) + np.cov(Z[y == 1].T, bias=True)) / 2
    gap = Z[y == 1].mean(axis=0) - Z[y == 0].mean(axis=0)
    direction = np.linalg.inv(within + 0.3 * np.trace(within) / 4 * np.eye(4)) @ gap
    assert np.diff(discriminant(Z, y, 0.3)[0])[:, 0] == pytest.approx(direction)
    projected, means = Z @ direction, [Z[y == label].mean(axis=0) @ direction for label in (0, 1)]
    assert np.array_equal(Fisher(0.3).fit(Z, y).predict(Z), np.abs(projected[:, None] - means).argmin(axis=1))


def test_lda_is_scikit_learns():
    Z, y = blobs(4)
    theirs = LinearDiscriminantAnalysis("lsqr", shrinkage=0.2).fit(Z, y).decision_function(Z)
    assert centred(LinearDiscriminant(0.2).fit(Z, y).scores(Z)) == pytest.approx(0.8 * centred(theirs), abs=1e-5)


def test_the_svm_agrees_with_libsvm():
    Z, y = blobs(2)
    assert (SupportVectors(1.0).fit(Z, y).predict(Z) == SVC(kernel="linear").fit(Z, y).predict(Z)).mean() > 0.95


def test_the_pnn_is_a_kernel_density_for_each_class():
    Z, y = blobs(3)
    densities = np.column_stack([KernelDensity(bandwidth=0.5 * 2).fit(Z[y == k]).score_samples(Z) for k in range(3)])
    assert centred(ProbabilisticNet(0.5).fit(Z, y).scores(Z)) == pytest.approx(centred(densities))


def test_mahalanobis_scores_are_gaussian_log_densities():
    Z, y = blobs(3)
    shrunk = [0.8 * np.cov(Z[y == k].T, bias=True) + 0.2 * np.eye(4) for k in range(3)]
    densities = [stats.multivariate_normal(Z[y == k].mean(axis=0), shrunk[k]).logpdf(Z) for k in range(3)]
    assert centred(Mahalanobis(0.2).fit(Z, y).scores(Z)) == pytest.approx(centred(np.array(densities).T), abs=1e-6)


@pytest.mark.parametrize("kind", [KernelFisher, Perceptron, ProbabilisticNet, RadialBasisNet])
def test_curved_boundaries_are_learnt_where_a_line_fails(kind):
    X, y = make_circles(400, noise=0.05, factor=0.4, random_state=0)
    assert kind().fit(X[:200], y[:200]).score(X[200:], y[200:]) > 0.95
    assert Fisher().fit(X[:200], y[:200]).score(X[200:], y[200:]) < 0.75


def test_clusters_take_their_names_from_the_labels():
    corner = np.arange(200) % 4
    X = np.c_[corner // 2, corner % 2] + np.random.default_rng(0).normal(0, 0.05, (200, 2))
    y = np.array([5, 9, 9, 5])[corner]
    clusters = Clusters().fit(X, y)
    assert clusters.score(X, y) == 1
    assert clusters.setting_ >= 4


def test_inner_folds_hold_out_whole_blocks_of_every_class():
    blocks = np.arange(14).repeat(5)
    folds = inner_folds(blocks % 2, blocks)
    assert np.array_equal(np.sum(folds, axis=0), np.ones(70))
    for held in folds:
        assert not set(blocks[held]) & set(blocks[~held])
        assert set(blocks[held] % 2) == {0, 1}


def test_a_lone_block_is_cut_into_stretches_and_a_lone_window_is_not_held_out():
    y = np.repeat([0, 1], 6)
    assert np.flatnonzero(inner_folds(y, y)[1]).tolist() == [2, 3, 8, 9]
    assert inner_folds(y[5:], None) == []
