"""The figures that `evaluate` reports, from held-out blocks that have been scored."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import stats

from engine.errors import MindpilotError
from engine.signals import SETTLE_S, Array
from engine.statistics.skill import SIGNIFICANCE, Skill
from engine.training.trials import ScoredBlock


def figures_of(blocks: Sequence[ScoredBlock], classes: Sequence[str], skill: Skill) -> dict[str, Any]:
    """One person's figures. `accuracy` is over single decisions, and `trial_accuracy` is the skill's."""
    kinds, blocks = len(classes), [block for block in blocks if block.trials]
    by_class = [
        np.array([_counts(block, classes) for block in blocks if block.event.label == name]) for name in classes
    ]
    if untested := [name for name, counts in zip(classes, by_class, strict=True) if not counts.size]:
        raise MindpilotError(f"No block of '{untested[0]}' is long enough to score.", "Record blocks of 3 s or more.")
    totals = np.array([counts.sum(axis=0) for counts in by_class])
    shares = _shares(totals)
    accuracy = float(np.trace(shares) / kinds)
    # Whole blocks are resampled: the windows of one block are no independent evidence.
    rng = np.random.default_rng(0)
    resampled = np.stack([rng.choice(counts, (1000, len(counts))).sum(axis=1) for counts in by_class], axis=1)
    spread = np.trace(_shares(resampled), axis1=1, axis2=2) / kinds
    false_alarms = (shares.sum(axis=0) - shares.diagonal()) / (kinds - 1)
    return {
        "accuracy": accuracy,
        "interval": np.quantile(spread, [0.025, 0.975]).tolist(),
        "trial_accuracy": round(skill.accuracy, 6),
        "trials": sum(len(block.trials) for block in blocks),
        "blocks": len(blocks),
        "chance": 1 / kinds,
        "chance_limit": chance_limit(len(blocks), kinds),
        "confusion": shares.tolist(),
        "sensitivity": shares.diagonal().tolist(),
        "specificity": (1 - false_alarms).tolist(),
        "bits_per_min": bits_per_choice(accuracy, kinds) * 60 / SETTLE_S,
        "false_starts_per_min": skill.false_starts_per_min,
        "blocked": float(totals[:, -1].sum() / totals.sum()),
    }


def across_people(people: Sequence[dict[str, Any]]) -> dict[str, Any]:
    """The mean of each person's figures, with an interval over people."""
    if len(people) == 1:
        return dict(people[0])
    mean = {key: np.mean([person[key] for person in people], axis=0).tolist() for key in people[0]}
    margin = stats.t.ppf(0.975, len(people) - 1) * stats.sem([person["accuracy"] for person in people])
    trials, blocks = (sum(person[count] for person in people) for count in ("trials", "blocks"))
    return mean | {
        "interval": np.clip([mean["accuracy"] - margin, mean["accuracy"] + margin], 0, 1).tolist(),
        "trials": trials,
        "blocks": blocks,
        "chance_limit": chance_limit(blocks, len(mean["confusion"])),
    }


def chance_limit(blocks: int, classes: int) -> float:
    """The accuracy that guessing exceeds at most one time in twenty."""
    return float(stats.binom.ppf(1 - SIGNIFICANCE, blocks, 1 / classes) / blocks)


def bits_per_choice(accuracy: float, classes: int) -> float:
    """Wolpaw's formula; nothing below chance."""
    outcomes = [accuracy, *[(1 - accuracy) / (classes - 1)] * (classes - 1)]
    return float(np.log2(classes) - stats.entropy(outcomes, base=2)) if accuracy > 1 / classes else 0.0


def _counts(block: ScoredBlock, classes: Sequence[str]) -> Array:
    """How many of its decisions went to each class, and last how many had no reading."""
    return np.sum([[*(trial.readings[name] for name in classes), trial.unread] for trial in block.trials], axis=0)


def _shares(totals: Array) -> Array:
    """Counts (..., cued, decoded + 1) as shares. A blocked moment is spread evenly: abstaining earns chance."""
    spread = totals[..., :-1] + totals[..., -1:] / (totals.shape[-1] - 1)
    return spread / spread.sum(axis=-1, keepdims=True)
