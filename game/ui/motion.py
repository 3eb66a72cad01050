"""Easing."""

import math


def clamp(value: float, low: float = 0.0, high: float = 1.0) -> float:
    return min(high, max(low, value))


def lerp(a: float, b: float, share: float) -> float:
    return a + (b - a) * share


def smoothstep(value: float, low: float = 0.0, high: float = 1.0) -> float:
    """0 at `low` and 1 at `high`, with a soft start and end."""
    share = clamp((value - low) / (high - low))
    return share * share * (3 - 2 * share)


def approach(value: float, target: float, dt: float, seconds: float = 0.12) -> float:
    """Move towards `target` with a time constant of `seconds`, whatever the frame rate."""
    return lerp(target, value, math.exp(-dt / seconds))
