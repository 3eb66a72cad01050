"""Exponentially weighted moving averages, for steps of any length."""

import math
from collections.abc import Sequence
from typing import TypeVar

from engine.signals import Array

Value = TypeVar("Value", float, Array)


def weight_of_newest(dt: float, time_constant: float) -> float:
    """The share of an average that goes to a value which has held for `dt`. Both times are in the same unit."""
    return -math.expm1(-dt / time_constant)


def smooth(average: Value, newest: Value, dt: float, time_constant: float) -> Value:
    """The average, once `newest` has held for `dt`."""
    return average + (newest - average) * weight_of_newest(dt, time_constant)


def smooth_each(averages: Sequence[float], newest: Sequence[float], dt: float, time_constant: float) -> list[float]:
    """`smooth` for a few numbers at once, which is faster than making an array of them."""
    weight = weight_of_newest(dt, time_constant)
    return [old + (new - old) * weight for old, new in zip(averages, newest, strict=True)]
