"""Whether a player's control has got better, by more than days differ anyway."""

from collections.abc import Mapping, Sequence
from datetime import date
from statistics import fmean, stdev
from typing import Literal, NamedTuple

import numpy as np
import scipy

FEWEST_EARLIER_DAYS = 3
RECENT_DAYS = 20
_SIGNIFICANCE = 0.02  # for each of two tests, so that luck passes either on under one day in twenty
_LEAST_SPREAD = 0.02  # a few days may agree closely by chance
_LEAST_GAIN = 0.03

Figures = Mapping[str, Sequence[float]]
"""One day's shares of time on cue, by stage."""


class Improvement(NamedTuple):
    """A verdict on one day, and the figure of each recent day up to it."""

    verdict: Literal["unmeasured", "early", "same", "better", "rising"]
    figures: tuple[float, ...] = ()

    @property
    def headline(self) -> str:
        return {
            "unmeasured": "Nothing was measured today",
            "early": "Too early to tell what got better",
            "same": "Nothing measurably better today",
            "better": "You followed the cues better today",
            "rising": "Your control has been rising",
        }[self.verdict]

    def in_words(self) -> str:
        if self.verdict == "unmeasured":
            return "Days are compared on the first three stages, and none of those was played to its end."
        *earlier, today = self.figures
        figure = f"In the meadow you were on cue {today:.0%} of the time, where luck gives 50%."
        if self.verdict == "early":
            return f"{figure} Days differ by chance, so comparing begins on your fourth."
        if self.verdict == "rising":
            return (
                f"{figure} Over {len(self.figures)} days, you and your decoder have gained more than chance explains."
            )
        usual = f"{figure} Your usual is {fmean(earlier):.0%}"
        if self.verdict == "better":
            return f"{usual}, and today stands clear of your ups and downs."
        return f"{usual}. Most days are like this: control grows over weeks."


def judge(days: Mapping[date, Figures], today: date) -> Improvement:
    """Hold today against the days before it.

    A day's rounds share its headset fit and its mood, so each day counts once, however much was played on it.
    """
    if not days.get(today):
        return Improvement("unmeasured")
    figures = _day_figures([days[day] for day in sorted(days) if days[day] and day <= today][-RECENT_DAYS:])
    *earlier, latest = figures
    if len(earlier) < FEWEST_EARLIER_DAYS:
        return Improvement("early", figures)
    if latest - fmean(earlier) >= _LEAST_GAIN:
        if _luck_of_day(earlier, latest) < _SIGNIFICANCE:
            return Improvement("better", figures)
        if _luck_of_rise(figures) < _SIGNIFICANCE:
            return Improvement("rising", figures)
    return Improvement("same", figures)


def _day_figures(days: Sequence[Figures]) -> tuple[float, ...]:
    """Each day's mean over the stages that the last day had, so that leaving out a hard stage is no gain."""
    stages = list(days[-1])
    alike = [day for day in days if day.keys() >= set(stages)]
    return tuple(fmean(fmean(day[stage]) for stage in stages) for day in alike)


def _luck_of_day(earlier: Sequence[float], latest: float) -> float:
    """The chance of a day this good among days like the earlier ones: Student's prediction interval."""
    spread = max(_LEAST_SPREAD, stdev(earlier)) * (1 + 1 / len(earlier)) ** 0.5
    return float(scipy.special.stdtr(len(earlier) - 1, (fmean(earlier) - latest) / spread))


def _luck_of_rise(figures: Sequence[float]) -> float:
    """The chance of a slope this steep through days that differ only at random."""
    places, values = np.arange(len(figures)) - (len(figures) - 1) / 2, np.array(figures) - fmean(figures)
    slope, freedom = places @ values / (places @ places), len(figures) - 2
    spread = max(_LEAST_SPREAD, np.sqrt(np.square(values - slope * places).sum() / freedom))
    return float(scipy.special.stdtr(freedom, -slope * np.sqrt(places @ places) / spread))
