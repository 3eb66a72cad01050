"""Whether samples are still coming, judged by the wall clock."""

import logging
import math
from collections import deque

from engine import clock

log = logging.getLogger(__name__)

LOST_AFTER_S = 0.3
_BURST_S = 0.05  # reads within this long of a burst's first belong to it


class Liveness:
    """Tells when a stream has stopped. The DSP thread notes each arrival; any thread may ask, even if it is stuck."""

    def __init__(self, rate: float) -> None:
        self._rate = rate
        self._last: float | None = None
        self._burst_began, self._interval = -math.inf, math.inf
        self._bursts: deque[float] = deque(maxlen=9)
        self._patience = LOST_AFTER_S

    def note(self, samples: int) -> None:
        now = clock.now()
        if (since := now - self._burst_began) >= _BURST_S:
            self._burst_began, self._interval = now, since
            self._bursts.append(0.0)
        # A source that is catching up brings more than the time that it took, and that earns no patience.
        self._bursts[-1] = min(self._bursts[-1] + samples / self._rate, self._interval)
        # The lower median: a backlog that arrives in one piece is no usual burst.
        usual = sorted(self._bursts)[(len(self._bursts) - 1) // 2]
        self._last, self._patience = now, max(LOST_AFTER_S, 2 * usual)

    @property
    def waiting(self) -> bool:
        """Whether the first sample has yet to come."""
        return self._last is None

    @property
    def lost(self) -> bool:
        """Whether samples came and then stopped, for 0.3 s or twice the usual burst if that is longer."""
        return self._last is not None and clock.now() - self._last > self._patience


class LossNotice:
    """Tells the terminal once when the signal goes, and once when it is back."""

    def __init__(self) -> None:
        self._lost = False

    def note(self, lost: bool) -> None:
        if lost != self._lost:
            self._lost = lost
            log.warning("Signal lost: waiting for it to come back." if lost else "The signal is back.")
