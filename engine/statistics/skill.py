"""A decoder's measured skill: how it did on trials that it was not trained on, and whether that is proof."""

from dataclasses import dataclass

import numpy as np
import scipy

FEWEST_TRIALS = 12
FEWEST_BLOCKS = 8  # fewer can be ordered in so few ways that luck finds the true one too often
SIGNIFICANCE = 0.05


@dataclass(frozen=True)
class Skill:
    """The result of testing a decoder, as `engine.training.proof` measures it and a model file keeps it.

    confusion: trials by cued class (rows) and decoded class (columns). Empty if nothing could be tested.
    false_starts_per_min: commands begun during rest; with no rest class, commands begun against the cue.
    blocks: how many cued blocks the trials came from.
    luck: the p-value from permuting those blocks' labels.

    A model of format 1 has neither of the last two, and is judged as it was then: by a binomial test of its trials.
    """

    confusion: tuple[tuple[int, ...], ...] = ()
    false_starts_per_min: float | None = None
    blocks: int | None = None
    luck: float | None = None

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
    def kappa(self) -> float:
        """How far the accuracy is from chance (0) to perfect (1), so that any numbers of classes compare."""
        return (self.accuracy - self.chance) / max(1e-9, 1 - self.chance)

    @property
    def p_value(self) -> float:
        if self.luck is not None:
            return self.luck
        return float(scipy.special.bdtrc(self.correct - 1, self.trials, self.chance)) if self.correct else 1.0

    @property
    def shortfall(self) -> tuple[int, int, str] | None:
        """If the test was too short to prove anything: how many it had, how many it takes, and of what."""
        if self.trials < FEWEST_TRIALS:
            return self.trials, FEWEST_TRIALS, "trials"
        if self.blocks is not None and self.blocks < FEWEST_BLOCKS:
            return self.blocks, FEWEST_BLOCKS, "separate blocks"
        return None

    @property
    def above_chance(self) -> bool:
        """Whether the skill is proven."""
        return not self.shortfall and self.p_value < SIGNIFICANCE

    def displaces(self, other: "Skill") -> bool:
        """Whether a new model of this skill may take the place of one with `other`, without being asked to.

        A proven model yields only to a proven one that does no worse. An unproven one yields to any, unless it had a
        full test and the new one did not.
        """
        if other.above_chance:
            return self.above_chance and self.kappa >= other.kappa - 1e-9
        return not self.shortfall or bool(other.shortfall)

    def in_words(self) -> str:
        if not self.trials:
            return "There were too few blocks to test the model: that takes at least two of each task."
        score = (
            f"The model got {self.correct} of {self.trials} held-out trials right ({self.accuracy:.0%}), "
            f"where guessing gets {self.chance:.0%}."
        )
        if self.shortfall:
            had, needed, things = self.shortfall
            return f"{score} It takes {needed} {things} to tell that from luck, and there were {had}."
        return f"{score} That is above chance." if self.above_chance else f"{score} That is not above chance yet."

    def summary(self) -> dict[str, object]:
        """The figures, for JSON."""
        measured = {name: round(getattr(self, name), 6) if self.trials else None for name in ("accuracy", "chance")}
        return {
            "trials": self.trials,
            "blocks": self.blocks,
            "correct": self.correct,
            **measured,
            "confusion": [list(row) for row in self.confusion],
            "p_value": self.p_value,
            "above_chance": self.above_chance,
            "false_starts_per_min": self.false_starts_per_min,
        }
