"""Detecting lost samples from a counter that the device sends with each one."""

import logging
from collections.abc import Iterable

import numpy as np

from engine.messages import Message
from engine.signals import Array
from engine.sources.live import break_length, lost

log = logging.getLogger(__name__)

LONGEST_COUNTED_S = 10.0

_USUAL_WRAPS = (*(2**bits for bits in range(2, 65)), *(10**digits for digits in range(1, 10)))


class LossMarker:
    """Puts lost samples in their places as NaN, and warns of them once."""

    def __init__(self, name: str, rate: float) -> None:
        self._name, self._rate = name, rate
        self._warned = False

    def mark(self, missing_before: Iterable[int], samples: Array) -> Array:
        """`samples`, each after as many columns of NaN as were lost before it. One with -1 came twice, and goes."""
        pieces, start, budget = [], 0, LONGEST_COUNTED_S * self._rate
        for index, missing in enumerate(missing_before):
            if missing > max(0, budget):  # a damaged counter must not fill the memory
                missing = break_length(self._rate) if budget > 0 else 0
            if missing:
                pieces += [samples[:, start:index], lost(len(samples), max(0, missing))]
                start, budget = index + (missing < 0), budget - missing
        if pieces and not self._warned:
            self._warned = True
            log.warning(
                Message(
                    f"{self._name} is losing or repeating samples.", "Losses are marked as gaps, so check its link."
                )
            )
        return np.hstack([*pieces, samples[:, start:]]) if pieces else samples


class SampleCounter:
    """Finds lost and repeated samples from a device's sample counter.

    Without `wrap`, the counter is taken to start again at the next power of two or ten, or once a second.
    """

    def __init__(self, name: str, rate: float, wrap: int | None = None) -> None:
        self._rate, self._losses = rate, LossMarker(name, rate)
        self._wraps = [wrap] if wrap else sorted({*_USUAL_WRAPS, round(rate)})
        self._known_wrap = wrap
        self._previous: int | None = None

    def place(self, counts: Array, samples: Array) -> Array:
        """`samples` with a column of NaN for each that was lost, and without those that came twice."""
        return self._losses.mark((self._missing_before(int(count)) for count in counts.tolist()), samples)

    def _missing_before(self, count: int) -> int:
        """How many samples were lost before this count; -1 for a repeat."""
        previous, self._previous = self._previous, count
        if previous is None:
            return 0
        missing = count - previous - 1
        if count < previous:
            wraps = [wrap for wrap in self._wraps if wrap > previous] or self._wraps[-1:]
            missing %= wraps[0]
            if missing > wraps[0] / (2 if wraps[0] == self._known_wrap else 8):  # no wrap: the device started again
                return break_length(self._rate)
            if not missing:
                self._wraps, self._known_wrap = wraps, wraps[0]
        return missing
