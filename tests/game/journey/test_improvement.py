from datetime import date, timedelta

import numpy as np
import pytest

from engine.statistics.improvement import judge
from game.journey.days import recent_figures

FIRST = date(2027, 1, 1)


def judged(days, today):
    return judge(recent_figures(days, today))


def verdict(levels, rng=None, rounds=1):
    noise = (lambda: rng.normal(0, 0.07, rounds)) if rng else (lambda: np.zeros(1))
    days = {FIRST + timedelta(n): {stage: list(level + noise()) for stage in "abc"} for n, level in enumerate(levels)}
    return judged(days, max(days)).verdict


@pytest.mark.parametrize(("days", "rounds"), [(4, 1), (8, 10), (30, 1)])
def test_days_that_differ_only_by_chance_are_seldom_called_progress(days, rounds):
    """However many rounds a lucky day has."""
    rng = np.random.default_rng(days)
    verdicts = [verdict(rng.normal(0.65, 0.06, days), rng, rounds) for _ in range(400)]
    assert verdicts.count("same") >= 0.95 * len(verdicts)


def test_a_leap_and_a_slow_climb_are_both_noticed():
    rng = np.random.default_rng(0)
    leaps = [verdict([*rng.normal(0.6, 0.03, 8), 0.85], rng) for _ in range(50)]
    climbs = [verdict(np.linspace(0.55, 0.75, 14) + rng.normal(0, 0.03, 14), rng) for _ in range(50)]
    assert leaps.count("better") >= 45 and climbs.count("same") <= 10


def test_it_says_so_when_it_cannot_tell():
    assert verdict([0.5, 0.5, 0.95]) == "early"
    assert verdict([0.8, 0.8, 0.8, 0.5]) == verdict([0.7] * 9) == "same"
    assert judged({FIRST: {}}, FIRST).verdict == judged({}, FIRST).verdict == "unmeasured"


def test_leaving_out_a_hard_stage_is_no_gain():
    days = {FIRST + timedelta(n): {"easy": [0.9], "hard": [0.5]} for n in range(9)}
    assert judged(days | {FIRST + timedelta(9): {"easy": [0.9]}}, FIRST + timedelta(9)).verdict == "same"
