"""What a researcher would wire up by hand from scipy, pyRiemann and scikit-learn: causal, on 2 s windows."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from pyriemann.estimation import Covariances
from pyriemann.tangentspace import TangentSpace
from scipy import signal
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline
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


class Peer:
    def __init__(self, name: str, rate: float) -> None:
        bands, kind = PEERS[name]
        self.length = round(WINDOW_S * rate)
        self.filters = [signal.butter(4, band, "bandpass", fs=rate, output="sos") for band in bands]
        if kind == "tangent":
            self.features = [make_pipeline(Covariances("oas"), TangentSpace()) for _ in bands]
            self.classifier = LogisticRegression(class_weight="balanced", max_iter=1000)
        else:
            self.features = [FunctionTransformer(lambda windows: np.log(windows.var(axis=2))) for _ in bands]
            self.classifier = LinearDiscriminantAnalysis(solver="lsqr", shrinkage="auto")

    def windows(self, run: Recording, classes: Sequence[str]) -> tuple[np.ndarray, np.ndarray]:
        """At each scored moment of a run: its class, and (bands, moments, channels, samples)."""
        moments = [
            (t, classes.index(block.label))
            for block in blocks_of(run, classes)
            for t in np.arange(block.onset + SETTLE_S, min(block.end, run.seconds) + 1e-6, STEP_S)
        ]
        times, y = map(np.array, zip(*moments, strict=True))
        eeg, ends = run.read(0, run.samples), (times * run.rate + 1e-6).astype(int)
        filtered = np.array([signal.sosfilt(sos, eeg) for sos in self.filters])
        return y, np.stack([filtered[..., end - self.length : end] for end in ends], axis=1)

    def fit(self, runs: Sequence[Recording], classes: Sequence[str]) -> "Peer":
        labels, parts = zip(*(self.windows(run, classes) for run in runs), strict=True)
        pairs = zip(self.features, np.concatenate(parts, axis=1), strict=True)
        self.classifier.fit(np.hstack([step.fit_transform(band) for step, band in pairs]), np.concatenate(labels))
        return self

    def probabilities(self, windows: np.ndarray) -> np.ndarray:
        pairs = zip(self.features, windows, strict=True)
        return self.classifier.predict_proba(np.hstack([step.transform(band) for step, band in pairs]))

    def start(self, channels: int) -> None:
        self.states = [np.zeros((len(sos), channels, 2)) for sos in self.filters]
        self.window = np.zeros((len(self.filters), channels, self.length))

    def push(self, hop: np.ndarray) -> np.ndarray:
        """One turn of the live loop."""
        self.window = np.roll(self.window, -hop.shape[1], axis=2)
        for index, sos in enumerate(self.filters):
            self.window[index, :, -hop.shape[1] :], self.states[index] = signal.sosfilt(sos, hop, zi=self.states[index])
        return self.probabilities(self.window[:, None])
