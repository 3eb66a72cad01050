import copy
import itertools

import numpy as np
import pytest

from engine.statistics.sequential import SequentialTest, Wealth


def attempt(rng, separation, wealth=None, classes="ab", blocks=40):
    """Scores with a large offset and a drift, as a decoder has on another day."""
    test = SequentialTest(classes, wealth)
    while test.blocks < blocks and not test.passed:
        cue = rng.integers(len(classes))
        scores = rng.normal(0, 0.5**0.5, len(classes)) + separation * np.eye(len(classes))[cue]
        scores[0] += 7 + 0.03 * test.blocks
        test.weigh(classes[cue], scores)
    return test


@pytest.mark.parametrize(("classes", "blocks"), [("ab", 6), ("abc", 4)])
def test_every_bet_is_fair_whatever_the_scores_do(classes, blocks):
    """Over all orders of cues the wealth averages exactly what was brought, which is all that Ville's bound needs."""
    scores, ends = np.random.default_rng(1).standard_cauchy((blocks, len(classes))), []
    fresh = SequentialTest(classes, Wealth(0.3, 2))
    for cues in itertools.product(classes, repeat=blocks):
        test = copy.deepcopy(fresh)
        for cue, row in zip(cues, scores, strict=True):
            test.weigh(cue, row)
        ends.append(test.wealth.amount)
    assert np.mean(ends) == pytest.approx(0.3) and np.std(ends) > 0.02


def test_it_passes_at_twenty_times_the_wealth_and_no_sooner():
    test, amounts = SequentialTest("ab"), []
    for cue in itertools.cycle("ab"):
        test.weigh(cue, [cue == "a", cue == "b"])
        if test.passed:
            break
        amounts.append(test.wealth.amount)
    assert 10 < amounts[-1] < 20.2 and 6 <= test.blocks == test.right <= 8 and test.progress == 1


def test_retrying_until_it_passes_gains_nothing_on_luck():
    rng, lucky = np.random.default_rng(2), 0
    for _ in range(120):
        wealth = Wealth()
        for _ in range(5):
            test = attempt(rng, 0, wealth, blocks=12)
            wealth = test.wealth
            if test.passed:
                lucky += 1
                break
    assert lucky <= 6


@pytest.mark.parametrize("classes", ["ab", "abcd"])
def test_real_control_passes_even_after_ten_failures(classes):
    rng, wealth = np.random.default_rng(3), Wealth()
    for _ in range(10):
        wealth = attempt(rng, -3, wealth, classes, 10).wealth
    assert wealth.amount < 0.03 and all(attempt(rng, 3, wealth, classes).passed for _ in range(5))
