"""The types and constants that every part of the engine shares."""

from dataclasses import dataclass
from typing import Any, Literal

from numpy.typing import NDArray

Array = NDArray[Any]
"""EEG is always float64 microvolts, shaped (channels, samples). A sample that was lost is NaN."""

Blocked = Literal["muscle", "movement", "contact", "gap", "eye"]

MIN_RATE_HZ = 50.0
MAX_RATE_HZ = 32_768.0
MAX_CHANNELS = 1024
MICROVOLTS_PER = {"V": 1e6, "mV": 1e3, "uV": 1.0, "nV": 1e-3}

GAP_LABEL = "gap"
"""The event that marks lost samples in a recording."""

RESTING = ("relax", "rest", "baseline", "idle")
"""Labels that ask for no effort."""

TWO_STATES = ("relax", "arithmetic")
"""The pair of tasks that most people can tell apart at once, and so the default."""

SETTLE_S = 2.5
"""A reaction and one window: until this long after a cue, a decision still tells of what came before it."""


@dataclass(frozen=True, order=True)
class Event:
    """A labelled span, in seconds on the sample clock."""

    onset: float
    duration: float
    label: str

    @property
    def end(self) -> float:
        return self.onset + self.duration
