"""One figure for each day of the journey, such that the days can be compared."""

from collections.abc import Mapping, Sequence
from datetime import date
from statistics import fmean

RECENT_DAYS = 20

Figures = Mapping[str, Sequence[float]]
"""One day's shares of time on cue, by stage."""


def recent_figures(days: Mapping[date, Figures], today: date) -> list[float]:
    """The share of time on cue on each recent day, ending with today's. Empty if nothing was measured today.

    Each is the mean over the stages that were played today, so that leaving out a hard stage is no gain.
    """
    if not days.get(today):
        return []
    recent = [days[day] for day in sorted(days) if days[day] and day <= today][-RECENT_DAYS:]
    stages = list(days[today])
    alike = [day for day in recent if day.keys() >= set(stages)]
    return [fmean(fmean(day[stage]) for stage in stages) for day in alike]
