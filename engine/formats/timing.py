"""The sampling rate that a file's time stamps imply."""

from dataclasses import dataclass

import numpy as np

from engine.messages import Message, Remedy
from engine.signals import Array

_USUAL_RATES = (100, 125, 128, 160, 200, 220, 250, 256, 300, 500, 512, 600, 1000, 1024, 1200, 2000, 2048, 4000, 4096)
_CLOCK_TOLERANCE = 0.01
_PAUSE_SECONDS = 1.0


@dataclass(frozen=True)
class Timing:
    """The timing of a column of time stamps.

    rate: the measured sampling rate, in hertz.
    is_steady: whether nearly all steps between stamps are equal.
    jumps: how many steps were left out of the rate, as pauses or outliers.
    """

    rate: float
    is_steady: bool
    jumps: int

    @classmethod
    def of(cls, seconds: Array) -> "Timing | None":
        """Measure stamps that are in seconds; None if they do not advance.

        The mean step gives the rate, not the median: stamps are rounded, and come in bursts.
        """
        rows = np.flatnonzero(np.abs(seconds) < 1e15)
        steps = np.diff(seconds[rows]) / np.diff(rows)
        if not (steps > 1e-9).any():
            return None
        usual = np.median(steps[steps > 1e-9])
        steady = np.abs(steps - usual) < 0.02 * usual
        is_steady = bool(steady.mean() > 0.98)
        kept = steady if is_steady else np.abs(steps) <= max(_PAUSE_SECONDS, 3 * usual)
        step = float(steps[kept].mean())
        return cls(1 / step, is_steady, int((~kept).sum())) if step > 1e-9 else None

    @property
    def nominal(self) -> float:
        """The rate that the headset was most likely set to."""
        usual = min(_USUAL_RATES, key=lambda rate: abs(rate - self.rate))
        tolerance = 1e-3 if self.is_steady else _CLOCK_TOLERANCE
        return usual if abs(usual - self.rate) < tolerance * usual else float(f"{self.rate:.5g}")

    def warnings(self, rate: float) -> list[Message]:
        """Where the stamps disagree with reading the samples one after another at `rate`."""
        found = []
        if self.jumps:
            found.append(Message(f"its time stamps have jumps ({self.jumps:,}), and the parts are joined end to end."))
        if abs(self.rate - rate) > 2 * _CLOCK_TOLERANCE * rate:
            remedy = Remedy(
                "Samples may have been lost, or else give the true rate with --rate.",
                screen="Samples may have been lost, or else check its rate under Headset.",
                button="details",
            )
            cause = f"its time stamps suggest a rate of {self.rate:.4g} Hz but it is read at {rate:g} Hz."
            found.append(Message(cause, remedy))
        return found
