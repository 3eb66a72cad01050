"""What a researcher would wire up by hand from scipy, pyRiemann and scikit-learn: causal, on 2 s windows."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from pyriemann.geometry.base import invsqrtm
from pyriemann.geometry.tangentspace import unupper
from pyriemann.tangentspace import TangentSpace
from scipy import signal
from scipy.special import expit
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.linear_model import LogisticRegression
from sklearn.preprocessing import FunctionTransformer

from engine.formats.recording import Recording
from engine.signals import SETTLE_S
from engine.training.examples import STEP_S
from engine.training.plan import blocks_of

WINDOW_S = 2.0
SIX_BANDS = tuple(pairwise((1, 4, 8, 13, 20, 30, 45)))
PEERS = {
    "tangent space, six bands": (SIX_BANDS, "tangent"),
    "tangent space, 8 to 30 Hz": (((8, 30),), "tangent"),
    "log band power, LDA": (SIX_BANDS, "power"),
}
_PATIENCE_S, _MEMORY_S = 25.0, 120.0


class Observed(NamedTuple):
    """A run's windows, one every half second: their ends, and (windows, bands, ...) of what a peer keeps of them."""

    run: Recording
    t: np.ndarray
    X: np.ndarray


class Peer:
    def __init__(self, name: str, rate: float) -> None:
        bands, self.kind = PEERS[name]
        self.length = round(WINDOW_S * rate)
        self.filters = [signal.butter(4, band, "bandpass", fs=rate, output="sos") for band in bands]
        if self.kind == "tangent":
            self.features = [TangentSpace(metric={"mean": "logeuclid", "map": "riemann"}) for _ in bands]
            self.classifier = LogisticRegression(class_weight="balanced", max_iter=1000)
        else:
            self.features = [FunctionTransformer(np.log) for _ in bands]
            self.classifier = LinearDiscriminantAnalysis(solver="lsqr", shrinkage="auto")

    def observe(self, run: Recording) -> Observed:
        times, eeg = np.arange(WINDOW_S, run.seconds + 1e-6, STEP_S), run.read(0, run.samples)
        filtered = np.array([signal.sosfilt(sos, eeg - eeg[:, :1]) for sos in self.filters])
        ends = (times * run.rate + 1e-6).astype(int)
        return Observed(run, times, np.array([self.kept(filtered[..., end - self.length : end]) for end in ends]))

    def fit(self, runs: Sequence[Observed], classes: Sequence[str]) -> "Peer":
        parts = [
            (X[(block.onset + SETTLE_S - 1e-6 <= t) & (t <= block.end + 1e-6)], classes.index(block.label))
            for run, t, X in runs
            for block in blocks_of(run, classes)
        ]
        X, y = np.concatenate([X for X, _ in parts]), np.concatenate([np.full(len(X), y) for X, y in parts])
        self.classifier.fit(np.hstack([step.fit_transform(X[:, band]) for band, step in enumerate(self.features)]), y)
        return self

    def probabilities(self, X: np.ndarray) -> np.ndarray:
        vectors = [step.transform(X[:, band]) for band, step in enumerate(self.features)]
        return self.classifier.predict_proba(np.hstack(vectors))

    def kept(self, window: np.ndarray) -> np.ndarray:
        """Each band's shrunk covariance, or its powers."""
        return _shrunk(window) if self.kind == "tangent" else window.var(axis=2) + 1e-9


class LibraryLoop:
    """A fitted peer's live loop, which calls pyRiemann and scikit-learn once a hop."""

    def __init__(self, peer: Peer, channels: int) -> None:
        self.peer = peer
        self.states = [np.zeros((len(sos), channels, 2)) for sos in peer.filters]
        self.window = np.zeros((len(peer.filters), channels, peer.length))
        self.written = 0

    def push(self, hop: np.ndarray) -> np.ndarray:
        """The probabilities after this hop. The window is a ring, as neither power nor covariance minds the order."""
        places = np.arange(self.written, self.written + hop.shape[1]) % self.peer.length
        self.written += hop.shape[1]
        for index, sos in enumerate(self.peer.filters):
            self.window[index][:, places], self.states[index] = signal.sosfilt(sos, hop, zi=self.states[index])
        return self.decide()

    def decide(self) -> np.ndarray:
        return self.peer.probabilities(self.peer.kept(self.window)[None])[0]


class NumpyLoop(LibraryLoop):
    """The same loop for two classes, with the fitted numbers taken out of the libraries and all bands in one call."""

    def __init__(self, peer: Peer, channels: int) -> None:
        super().__init__(peer, channels)
        self.weights, self.bias = peer.classifier.coef_[0], peer.classifier.intercept_[0]
        if peer.kind == "tangent":
            self.whitening = invsqrtm(np.array([step.reference_ for step in peer.features]))
            self.weights = unupper(self.weights.reshape(len(peer.filters), -1))

    def decide(self) -> np.ndarray:
        kept = self.peer.kept(self.window)
        if self.peer.kind == "tangent":
            values, vectors = np.linalg.eigh(self.whitening @ kept @ self.whitening)
            score = np.vdot(np.vecdot(vectors, self.weights @ vectors, axis=1), np.log(values))
        else:
            score = np.log(kept).ravel() @ self.weights
        second = expit(score + self.bias)
        return np.array([1 - second, second])


def less_running_mean(scores: np.ndarray) -> np.ndarray:
    """A run's scores, one every half second, each less a slow mean of those before it."""
    mean, weight_s, centred = np.zeros(scores.shape[1]), _PATIENCE_S, []
    for row in scores:
        centred.append(row - mean)
        weight_s = min(weight_s + STEP_S, _MEMORY_S)
        mean = mean + (row - mean) * STEP_S / weight_s
    return np.array(centred)


def _shrunk(bands: np.ndarray) -> np.ndarray:
    """Covariances with oracle approximating shrinkage (Chen et al. 2010), as scikit-learn's `oas` but quicker."""
    (_, channels, samples), covariances = bands.shape, bands @ bands.mT / bands.shape[2]
    square, mean = np.mean(covariances**2, axis=(1, 2)), np.linalg.trace(covariances) / channels + 1e-9
    share = (square + mean**2) / ((samples + 1) * (square - mean**2 / channels) + 1e-30)
    share = np.where(share > 0, np.minimum(share, 1), 1)[:, None, None]
    return (1 - share) * covariances + share * mean[:, None, None] * np.eye(channels)
