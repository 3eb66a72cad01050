"""Figures from the decisions that a model made on blocks it had never seen."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np
from scipy import stats

from engine.decoding.skill import SIGNIFICANCE, trials_in
from engine.runtime.decision import Decision
from engine.signals import SETTLE_S, Array, Event

STEP_S = 0.5
_REACTION_S = 0.5


@dataclass
class Tally:
    """For each trial, its cued class and how many scored moments went to each class; the last count is blocked ones."""

    classes: Sequence[str]
    rest: str | None
    cued: list[int] = field(default_factory=list)
    counts: list[Array] = field(default_factory=list)
    false_starts: int = 0
    watched_s: float = 0.0

    def add(self, decisions: Sequence[Decision], blocks: Sequence[Event]) -> None:
        """Score the newest decision at each half second of each block, from 2.5 s after its cue."""
        times = [decision.t for decision in decisions]
        starts = [now for before, now in pairwise(decisions) if now.command not in (None, before.command)]
        for block in blocks:
            moments = np.arange(min(block.onset + SETTLE_S, block.end), block.end + 1e-6, STEP_S)
            verdicts = [self._verdict(decisions[max(0, bisect_right(times, t + 1e-6) - 1)]) for t in moments]
            for trial in np.array_split(verdicts, trials_in(block.duration)):
                self.cued.append(self.classes.index(block.label))
                self.counts.append(np.bincount(trial, minlength=len(self.classes) + 1))
            if self.rest in (None, block.label):
                begun = [start for start in starts if block.onset <= start.t - _REACTION_S < block.end]
                self.false_starts += sum(start.command != block.label for start in begun)
                self.watched_s += block.duration

    def figures(self) -> dict[str, Any]:
        cued, counts, kinds = np.array(self.cued), np.array(self.counts), len(self.classes)
        by_class = [counts[cued == index] for index in range(kinds)]
        totals = np.array([trials.sum(axis=0) for trials in by_class])
        shares = _shares(totals)
        accuracy = float(np.trace(shares) / kinds)
        # Trials are resampled, not moments: neighbouring windows overlap and so are no independent evidence.
        random = np.random.default_rng(0)
        resampled = np.stack([random.choice(trials, (1000, len(trials))).sum(axis=1) for trials in by_class], axis=1)
        spread = np.trace(_shares(resampled), axis1=1, axis2=2) / kinds
        false_alarms = (shares.sum(axis=0) - shares.diagonal()) / (kinds - 1)
        return {
            "accuracy": accuracy,
            "interval": np.quantile(spread, [0.025, 0.975]).tolist(),
            "trials": len(cued),
            "chance": 1 / kinds,
            "chance_limit": chance_limit(len(cued), kinds),
            "confusion": shares.tolist(),
            "sensitivity": shares.diagonal().tolist(),
            "specificity": (1 - false_alarms).tolist(),
            "bits_per_min": bits_per_choice(accuracy, kinds) * 60 / SETTLE_S,
            "false_starts_per_min": 60 * self.false_starts / self.watched_s,
            "blocked": float(totals[:, -1].sum() / totals.sum()),
        }

    def _verdict(self, decision: Decision) -> int:
        probs = decision.probs
        return self.classes.index(max(probs, key=probs.__getitem__)) if probs else len(self.classes)


def across_people(people: Sequence[dict[str, Any]]) -> dict[str, Any]:
    """The mean of each person's figures, with an interval over people."""
    if len(people) == 1:
        return dict(people[0])
    mean = {key: np.mean([person[key] for person in people], axis=0).tolist() for key in people[0]}
    margin = stats.t.ppf(0.975, len(people) - 1) * stats.sem([person["accuracy"] for person in people])
    trials = sum(person["trials"] for person in people)
    return mean | {
        "interval": np.clip([mean["accuracy"] - margin, mean["accuracy"] + margin], 0, 1).tolist(),
        "trials": trials,
        "chance_limit": chance_limit(trials, len(mean["confusion"])),
    }


def chance_limit(trials: int, classes: int) -> float:
    """The accuracy that guessing exceeds at most one time in twenty."""
    return float(stats.binom.ppf(1 - SIGNIFICANCE, trials, 1 / classes) / trials)


def bits_per_choice(accuracy: float, classes: int) -> float:
    """Wolpaw's formula; nothing below chance."""
    outcomes = [accuracy, *[(1 - accuracy) / (classes - 1)] * (classes - 1)]
    return float(np.log2(classes) - stats.entropy(outcomes, base=2)) if accuracy > 1 / classes else 0.0


def _shares(totals: Array) -> Array:
    """Counts (..., cued, decoded + 1) as shares. A blocked moment is spread evenly: abstaining earns chance."""
    spread = totals[..., :-1] + totals[..., -1:] / (totals.shape[-1] - 1)
    return spread / spread.sum(axis=-1, keepdims=True)
