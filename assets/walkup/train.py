"""Make the walk-up model from EEGMAT, and print its leave-one-person-out accuracy.

    python -m assets.walkup.train DATA/arithmetic

The folder holds PERSON/run-1.edf, each with a block of `relax` and then one of `arithmetic`.
"""

import argparse
import json
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from engine.decoding.calibration import Calibration
from engine.decoding.population import ALPHA, BANDS, MODEL_FILE, SPECTRA, THETA, VIEWS, Baseline, population_model
from engine.electrodes import find_channels
from engine.formats import open_recording
from engine.formats.recording import Recording
from engine.signals import Array
from engine.training.examples import cleaned_hops, gather

CREDIT = (
    "Trained on EEGMAT, EEG During Mental Arithmetic Tasks: Zyma et al. 2019, PhysioNet, doi:10.13026/C2JQ1P, "
    "under the Open Data Commons Attribution License (ODC-By)."
)
CLASSES = ("relax", "arithmetic")
BACK = ("P7", "P3", "Pz", "P4", "P8", "O1", "O2")
SITES = ("Fp1", "Fp2", "F7", "F3", "Fz", "F4", "F8", "T7", "C3", "Cz", "C4", "T8", *BACK)
MONTAGES = {"all 19": SITES, "forehead and temples": ("Fp1", "Fp2", "T7", "T8"), "Fp1": ("Fp1",), "O1": ("O1",)}
SCORED_BASELINE_S = 30
# Every person is learnt on random choices of electrodes and several baselines, so that the weights suit them all.
ELECTRODES = (19, 19, 12, 8, 6, 4, 4, 2)
BASELINES_S = (15, 30, 30)
PENALTY = 0.1
SITE_SCALE = 2.0  # of a site's own weights, beside those that all sites share
BIAS_SCALE = 10.0  # so large that the penalty leaves the bias free
# EEGMAT records each task apart from its baseline, so weights learnt there alone wait for a larger change than one
# sitting brings. The textbook signs of effort are added to them: less alpha, most of all at the back, and more theta
# on the frontal midline.
INDEX = (
    {"view": 0, "band": ALPHA, "sites": SITES, "weight": -0.1},
    {"view": 0, "band": ALPHA, "sites": BACK, "weight": -0.1},
    {"view": 1, "band": THETA, "sites": ("Fz",), "weight": 0.15},
)
INDEX_BIAS = 0.1


@dataclass(frozen=True)
class PersonWindows:
    """Every clean window, its time, and -1 for relax or 1 for arithmetic."""

    spectra: Array
    t: Array
    target: Array

    @classmethod
    def of(cls, recording: Recording) -> "PersonWindows":
        hops = cleaned_hops(recording, SITES, "default")
        examples = gather(hops, recording.rate, SPECTRA, sorted(recording.events), CLASSES)
        examples = examples[examples.settled]
        return cls(examples.X, examples.t, 2 * examples.y - 1)

    def departures(self, sites: Sequence[int], baseline_s: float) -> tuple[Array, Array]:
        """The windows after the baseline on a headset with only these sites, and their targets."""
        later, spectra = self.t >= SCORED_BASELINE_S + SPECTRA.window, self.spectra[:, sites]
        return Baseline(spectra[self.t <= baseline_s]).departures(spectra[later]), self.target[later]

    def rows(self, sites: Sequence[int], baseline_s: float) -> Array:
        """The regression's inputs, with its target as the last column."""
        departures, target = self.departures(sites, baseline_s)
        own = np.zeros((*departures.shape[:3], len(SITES)))
        own[..., sites] = departures / len(sites)
        inputs = np.concatenate([SITE_SCALE * own, own.sum(axis=-1, keepdims=True)], axis=-1).reshape(len(own), -1)
        return np.column_stack([inputs, np.full(len(inputs), BIAS_SCALE), target])

    def moments(self, random: np.random.Generator) -> Array:
        """The mean products of inputs and targets: all that least squares needs of this person."""
        parts = [
            self.rows(random.choice(len(SITES), count, replace=False).tolist(), baseline_s)
            for count in ELECTRODES
            for baseline_s in BASELINES_S
        ]
        joined = np.vstack(parts)
        return joined.T @ joined / len(joined)


def model_of(moments: Array, gain: float = 1.0) -> dict[str, Any]:
    mean = moments.mean(axis=0)
    solution = np.linalg.solve(mean[:-1, :-1] + PENALTY * np.eye(len(mean) - 1), mean[:-1, -1])
    weights = solution[:-1].reshape(len(VIEWS), len(BANDS), -1)
    by_site = {site: SITE_SCALE * weights[..., index] + weights[..., -1] for index, site in enumerate(SITES)}
    return {
        "format": "mindpilot-walk-up",
        "version": 1,
        "credit": CREDIT,
        "views": VIEWS,
        "bands": BANDS,
        "gain": round(gain, 4),
        "bias": round(BIAS_SCALE * solution[-1] + INDEX_BIAS, 4),
        "index": INDEX,
        "weights": {site: table.round(4).tolist() for site, table in by_site.items()},
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path)
    people = [PersonWindows.of(open_recording(path)) for path in sorted(parser.parse_args().data.glob("*/run-1.edf"))]
    random = np.random.default_rng(0)
    moments = np.array([person.moments(random) for person in people])
    without = [model_of(np.delete(moments, index, axis=0)) for index in range(len(people))]

    held_out = []
    for name, montage in MONTAGES.items():
        accuracies = []
        for person, model in zip(people, without, strict=True):
            scorer = population_model(montage, model)
            departures, target = person.departures(find_channels(montage, SITES), SCORED_BASELINE_S)
            score = scorer.log_odds(departures[..., scorer.channels])
            held_out.append(np.column_stack([score, target]))
            accuracies.append(np.mean([np.mean(score[target == sign] * sign > 0) for sign in (-1, 1)]))
        print(f"{name}: {np.mean(accuracies):.3f}")

    score, target = np.vstack(held_out).T
    gain = 2 * Calibration.of(np.column_stack([-score, score]), (target > 0).astype(int)).gain
    MODEL_FILE.write_text(json.dumps(model_of(moments, gain)) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
