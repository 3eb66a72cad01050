"""A pointer's pace and evidence, fitted to how well one person's two states are told apart.

The constants were tuned by `benchmarks/robot.py`'s measures, on half of its people.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import NormalDist
from typing import Self

import numpy as np

from engine.statistics.skill import Skill

FITTING = (("effort", 12.0), ("rest", 32.0), ("effort", 12.0))
"""The blocks to cue for a fit, in seconds. Only an unbroken rest shows for how long rest can pass for effort."""

_FEWEST_S = 5.0
_LEAST_SEPARATION = 0.7
_CLEAR, _LEAST_MARGIN = 2.1, 0.2  # in deviations of rest, and on the readings' log scale
_UNSEEN_WORST_S = 1.8
_DRAIN = 0.55
_RELIEF = 0.3  # of the margin: effort that has begun need only be kept up, so a dip does not lose the pointer


@dataclass(frozen=True)
class Tuning:
    """How a pointer weighs readings, which are on the decoder's own scale.

    rest: the usual reading at rest.
    margin: how far above that a reading begins to count as effort.
    softness: how far above that again it counts in full.
    bar_s: the seconds of full effort that fill the bar.
    dwell_s: how long the pointer takes to pass one move.
    provisional: no effort of this person's has been measured.
    """

    rest: float
    margin: float
    softness: float
    bar_s: float
    dwell_s: float
    provisional: bool = False

    def evidence(self, above_rest: float, begun: float = 0.0) -> float:
        """Seconds of bar for each second of this reading. It is clipped, so that no brief spike can fill the bar.

        begun: how sure it is that effort has begun, from 0 to 1.
        """
        return max(-_DRAIN, min(1.0, (above_rest - self.margin * (1 - _RELIEF * begun)) / self.softness))

    @classmethod
    def fitted(cls, rest: Sequence[float], effort: Sequence[float], pace: float) -> Self | None:
        """From readings under each cue, in time order and `pace` a second. None if there are too few."""
        if min(len(rest), len(effort)) < _FEWEST_S * pace:
            return None
        level, spreads = float(np.mean(rest)), (float(np.std(rest)), float(np.std(effort)))
        noise = max(1e-6, float(np.hypot(*spreads)) / 2**0.5)
        gap = max(float(np.mean(effort)) - level, _LEAST_SEPARATION * noise)
        plain = cls._of(level, gap, *spreads, 0.0)
        bar = np.cumsum([0, *(plain.evidence(reading - level, 1.0) / pace for reading in rest)])
        return cls._of(level, gap, *spreads, float((bar - np.minimum.accumulate(bar)).max()))

    @classmethod
    def expected(cls, skill: Skill) -> Self:
        """Before any cued readings: a stored test sets the pace and the bar, and `scaled_to` must set the rest."""
        accuracy = (skill.correct + 1) / (skill.trials + 2) if skill.trials else 0.8
        blur = 1 / min(3.0, max(1.5, 2 * NormalDist().inv_cdf(accuracy)))
        return replace(cls._of(0.0, 1.0, blur, blur, _UNSEEN_WORST_S), provisional=True)

    def scaled_to(self, rest: Sequence[float]) -> Self:
        """With today's resting level. If it is provisional, effort is whatever stands well clear of these readings."""
        margin = max(_LEAST_MARGIN, _CLEAR * float(np.std(rest))) if self.provisional else self.margin
        level = float(np.mean(rest))
        if not self.provisional and abs(level - self.rest) < margin:  # a few seconds may differ that much by chance
            level = (level + self.rest) / 2
        return replace(self, rest=level, margin=margin, softness=self.softness * margin / self.margin)

    @classmethod
    def _of(cls, rest: float, gap: float, at_rest: float, in_effort: float, worst_s: float) -> Self:
        """at_rest, in_effort: the readings' deviations. worst_s: the most bar that rest has been seen to fill."""
        blur = float(np.hypot(at_rest, in_effort)) / 2**0.5 / gap
        margin = min(1.8 * gap, max(0.3 * gap, 0.45 * gap + at_rest - 0.33 * in_effort))
        return cls(rest, margin, 0.24 * gap, min(9.0, 0.9 + 0.5 * blur + 1.1 * worst_s), 2.1 + 0.65 * blur)
