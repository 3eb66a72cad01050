from datetime import date, timedelta

import numpy as np
import pytest
from scipy import stats

from game.journey import improvement
from game.journey.improvement import judge

FIRST = date(2027, 1, 1)


def verdict(levels, random=None, rounds=1):
    noise = (lambda: random.normal(0, 0.07, rounds)) if random else (lambda: np.zeros(1))
    days = {FIRST + timedelta(n): {stage: list(level + noise()) for stage in "abc"} for n, level in enumerate(levels)}
    return judge(days, max(days)).verdict


@pytest.mark.parametrize(("days", "rounds"), [(4, 1), (8, 10), (30, 1)])
def test_days_that_differ_only_by_chance_are_seldom_called_progress(days, rounds):
    """However many rounds a lucky day has."""
    random = np.random.default_rng(days)
    verdicts = [verdict(random.normal(0.65, 0.06, days), random, rounds) for _ in range(400)]
    assert verdicts.count("same") >= 0.95 * len(verdicts)


def test_a_leap_and_a_slow_climb_are_both_noticed():
    random = np.random.default_rng(0)
    leaps = [verdict([*random.normal(0.6, 0.03, 8), 0.85], random) for _ in range(50)]
    climbs = [verdict(np.linspace(0.55, 0.75, 14) + random.normal(0, 0.03, 14), random) for _ in range(50)]
    assert leaps.count("better") >= 45 and climbs.count("same") <= 10


def test_the_tests_agree_with_scipy():
    figures = [0.55, 0.62, 0.52, 0.66, 0.6, 0.74]
    slope = stats.linregress(range(6), figures, alternative="greater")
    day = stats.ttest_ind(figures[-1:], figures[:-1], alternative="greater")
    assert improvement._luck_of_rise(figures) == pytest.approx(slope.pvalue)
    assert improvement._luck_of_day(figures[:-1], figures[-1]) == pytest.approx(day.pvalue)


def test_it_says_so_when_it_cannot_tell():
    assert verdict([0.5, 0.5, 0.95]) == "early"
    assert verdict([0.8, 0.8, 0.8, 0.5]) == verdict([0.7] * 9) == "same"
    assert judge({FIRST: {}}, FIRST).verdict == judge({}, FIRST).verdict == "unmeasured"


def test_leaving_out_a_hard_stage_is_no_gain():
    days = {FIRST + timedelta(n): {"easy": [0.9], "hard": [0.5]} for n in range(9)}
    assert judge(days | {FIRST + timedelta(9): {"easy": [0.9]}}, FIRST + timedelta(9)).verdict == "same"
