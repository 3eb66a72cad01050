"""Whether a person has improved, by more than days differ anyway.

All that is measured on one day shares its headset fit and its mood. So the tests take one figure for each day, however
much was played on it.
"""

from collections.abc import Sequence
from statistics import fmean, stdev
from typing import Literal, NamedTuple

import numpy as np
import scipy

FEWEST_EARLIER_DAYS = 3
FEWEST_DAYS_FOR_A_TREND = 5
_SIGNIFICANCE = 0.02  # for each test, so that luck passes one of any two on under one day in twenty
_LEAST_SPREAD = 0.02  # a few days may agree closely by chance
_LEAST_CHANGE = 0.03

Direction = Literal["early", "level", "rising", "falling"]
Verdict = Literal["unmeasured", "early", "same", "better", "rising"]


class Improvement(NamedTuple):
    """What a series of days shows.

    figures: one for each day, oldest first.
    stands_out: whether the last day is clearly above the ups and downs of those before it.
    direction: the trend through all of them; `early` while they are too few to have one.
    """

    figures: tuple[float, ...] = ()
    stands_out: bool = False
    direction: Direction = "early"

    @property
    def verdict(self) -> Verdict:
        """Whether the person had improved by the last day, and how that shows."""
        if not self.figures:
            return "unmeasured"
        if len(self.figures) <= FEWEST_EARLIER_DAYS:
            return "early"
        if self.stands_out:
            return "better"
        return "rising" if self.direction == "rising" else "same"


def judge(figures: Sequence[float]) -> Improvement:
    """Judge one figure for each day, oldest first. They are shares, so 0.01 is one percentage point."""
    return Improvement(tuple(figures), _stands_out(figures), _direction(figures))


def _stands_out(figures: Sequence[float]) -> bool:
    if len(figures) <= FEWEST_EARLIER_DAYS:
        return False
    *earlier, latest = figures
    return latest - fmean(earlier) >= _LEAST_CHANGE and _luck_of_day(earlier, latest) < _SIGNIFICANCE


def _direction(figures: Sequence[float]) -> Direction:
    if len(figures) < FEWEST_DAYS_FOR_A_TREND:
        return "early"
    if _rises(figures):
        return "rising"
    if _rises([-figure for figure in figures]):
        return "falling"
    return "level"


def _rises(figures: Sequence[float]) -> bool:
    *earlier, latest = figures
    return latest - fmean(earlier) >= _LEAST_CHANGE and _luck_of_rise(figures) < _SIGNIFICANCE


def _luck_of_day(earlier: Sequence[float], latest: float) -> float:
    """The chance of a day this good among days like the earlier ones: Student's prediction interval."""
    spread = max(_LEAST_SPREAD, stdev(earlier)) * (1 + 1 / len(earlier)) ** 0.5
    return float(scipy.special.stdtr(len(earlier) - 1, (fmean(earlier) - latest) / spread))


def _luck_of_rise(figures: Sequence[float]) -> float:
    """The chance of a slope this steep through days that differ only at random."""
    places = np.arange(len(figures)) - (len(figures) - 1) / 2
    values = np.array(figures) - fmean(figures)
    slope = places @ values / (places @ places)
    freedom = len(figures) - 2
    spread = max(_LEAST_SPREAD, np.sqrt(np.square(values - slope * places).sum() / freedom))
    return float(scipy.special.stdtr(freedom, -slope * np.sqrt(places @ places) / spread))
