"""Whether the classes can be told apart by what is probably not brain: the eyes, or muscle."""

from collections.abc import Sequence

import numpy as np
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

from engine.dsp.filters import band_pass
from engine.electrodes import canonical
from engine.features.base import Features, FrontEnd
from engine.formats.recording import Recording
from engine.signals import Array
from engine.training.examples import Examples, cleaned_hops, gather
from engine.training.folds import split
from engine.training.plan import blocks_of

EYE_CHANNELS = {"Fp1", "Fpz", "Fp2", "AF7", "AF8", "F7", "F8", "F9", "F10"}
_RATE_HZ = 256.0
_BANDS = ((0.5, 4), (4, 8), (8, 13), (13, 30), (30, 45), (65, 90))
_HIGH = slice(4, None)

WARNINGS = {
    "eye_channels": "The eye channels alone score {:.2f}, as well as the decoder does: it may be reading the eyes.",
    "above_30_hz": "The band above 30 Hz alone scores {:.2f}, as well as the decoder does: it may be reading muscle.",
}


class _LogPower(FrontEnd):
    def observe(self) -> Array:
        return np.log(super().observe().var(axis=2) + 1e-9)


class _Probe(Features):
    window = 2.0

    def front_end(self, source_rate: float) -> FrontEnd:
        return _LogPower(
            source_rate, _RATE_HZ, [band_pass(low, high, _RATE_HZ, 8) for low, high in _BANDS], self.window
        )


def confound_accuracies(runs: Sequence[Recording], classes: Sequence[str], channels: Sequence[str]) -> dict[str, float]:
    """Held-out balanced accuracy of band power and LDA on each suspect part of the signal, with artifacts left in."""
    parts = [
        gather(cleaned_hops(run, channels, "off"), run.rate, _Probe(), blocks_of(run, classes), classes, number)
        for number, run in enumerate(runs)
    ]
    examples = Examples.join(parts)
    examples = examples[examples.settled]
    slowest = min(run.rate for run in runs)
    carried = examples.X[:, [low < slowest / 2 for low, _ in _BANDS]]
    by_the_eyes = np.array([canonical(name) in EYE_CHANNELS for name in channels])
    views = {"above_30_hz": carried[:, _HIGH]}
    if not by_the_eyes.all():
        views["eye_channels"] = carried[:, :, by_the_eyes]
    return {name: _accuracy(view.reshape(len(view), -1), examples) for name, view in views.items() if view.size}


def _accuracy(X: Array, examples: Examples) -> float:
    y, guesses = examples.y, np.full(len(X), -1)
    classes = np.unique(y)
    for held in split(examples).masks:
        even = np.full(len(classes), 1 / len(classes))
        guesses[held] = LinearDiscriminantAnalysis("lsqr", "auto", even).fit(X[~held], y[~held]).predict(X[held])
    return float(np.mean([np.mean(guesses[y == label] == label) for label in classes]))
