import pytest
from scipy import stats

from engine.statistics import improvement
from engine.statistics.improvement import judge


def test_the_tests_agree_with_scipy():
    figures = [0.55, 0.62, 0.52, 0.66, 0.6, 0.74]
    slope = stats.linregress(range(6), figures, alternative="greater")
    day = stats.ttest_ind(figures[-1:], figures[:-1], alternative="greater")
    assert improvement._luck_of_rise(figures) == pytest.approx(slope.pvalue)
    assert improvement._luck_of_day(figures[:-1], figures[-1]) == pytest.approx(day.pvalue)


def test_a_trend_takes_five_days_and_a_fall_is_no_improvement():
    climb = [0.5, 0.6, 0.7, 0.8, 0.9]
    assert (judge(climb[:4]).direction, judge(climb[:4]).verdict) == ("early", "same")
    assert (judge(climb).direction, judge(climb).verdict) == ("rising", "rising")
    assert (judge(climb[::-1]).direction, judge(climb[::-1]).verdict) == ("falling", "same")
