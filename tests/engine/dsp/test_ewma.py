import math

import numpy as np
import pytest

from engine.dsp.ewma import smooth, smooth_each


@pytest.mark.parametrize("steps", [1, 16, 60])
def test_a_step_is_followed_by_the_time_constant_however_the_time_is_cut(steps):
    average = 0.0
    for _ in range(steps):
        average = smooth(average, 1.0, 0.5 / steps, time_constant=0.5)
    assert average == pytest.approx(1 - 1 / math.e)


def test_a_list_and_an_array_are_smoothed_alike():
    old, new = np.random.default_rng(0).normal(size=(2, 5))
    assert smooth_each(old.tolist(), new.tolist(), 0.1, 0.3) == smooth(old, new, 0.1, 0.3).tolist()
