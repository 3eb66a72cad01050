"""How well a model did on trials that it was not trained on."""

from dataclasses import dataclass

import numpy as np
from scipy.special import bdtrc

TRIAL_S = 8.0
FEWEST_TRIALS = 12
SIGNIFICANCE = 0.05


def trials_in(block_s: float) -> int:
    return max(1, int(block_s / TRIAL_S + 1e-6))


@dataclass(frozen=True)
class Skill:
    """A trial is a cued block, or each 8 s of a longer one.

    confusion: held-out trials, by cued class (rows) and decoded class (columns). Empty if nothing could be held out.
    false_starts_per_min: commands begun during rest; with no rest class, commands begun against the cue.
    """

    confusion: tuple[tuple[int, ...], ...] = ()
    false_starts_per_min: float | None = None

    @property
    def trials(self) -> int:
        return sum(map(sum, self.confusion))

    @property
    def correct(self) -> int:
        return sum(row[index] for index, row in enumerate(self.confusion))

    @property
    def accuracy(self) -> float:
        return self.correct / max(1, self.trials)

    @property
    def chance(self) -> float:
        """What guessing would score. With uneven classes, favouring the commonest beats one in so many."""
        if not self.trials:
            return 0.0
        shares = np.array(self.confusion) / self.trials
        return max(1 / len(shares), float(shares.sum(axis=0) @ shares.sum(axis=1)))

    @property
    def p_value(self) -> float:
        """The one-sided binomial test against chance."""
        return float(bdtrc(self.correct - 1, self.trials, self.chance)) if self.correct else 1.0

    @property
    def above_chance(self) -> bool:
        return self.trials >= FEWEST_TRIALS and self.p_value < SIGNIFICANCE

    def in_words(self) -> str:
        if not self.trials:
            return "There were too few blocks to test the model: that takes at least two of each task."
        score = (
            f"The model got {self.correct} of {self.trials} held-out trials right ({self.accuracy:.0%}), "
            f"where guessing gets {self.chance:.0%}."
        )
        if self.above_chance:
            return f"{score} That is above chance."
        if self.trials < FEWEST_TRIALS:
            return f"{score} It takes {FEWEST_TRIALS} trials to tell that from luck."
        return f"{score} That is not above chance yet."

    def summary(self) -> dict[str, object]:
        """The figures, for JSON."""
        measured = {name: round(getattr(self, name), 6) if self.trials else None for name in ("accuracy", "chance")}
        return {
            "trials": self.trials,
            "correct": self.correct,
            **measured,
            "confusion": [list(row) for row in self.confusion],
            "p_value": self.p_value,
            "above_chance": self.above_chance,
            "false_starts_per_min": self.false_starts_per_min,
        }
