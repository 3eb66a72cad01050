"""The one clock by which anything is judged fresh, late or lost. Tests replace `now`, so no rule races real time."""

import time


def now() -> float:
    """Seconds on a steady clock with no meaningful zero."""
    return time.monotonic()
