"""Whether samples are still coming, judged by the wall clock."""

import time
from collections import deque
from collections.abc import Callable

LOST_AFTER_S = 0.3


class Liveness:
    """The DSP thread notes each arrival; any thread may ask, even while that one is stuck."""

    def __init__(self, rate: float, clock: Callable[[], float] = time.monotonic) -> None:
        self._rate = rate
        self._clock = clock
        self._last: float | None = None
        self._bursts: deque[float] = deque(maxlen=9)
        self._patience = LOST_AFTER_S

    def note(self, samples: int) -> None:
        now = self._clock()
        if self._last is not None and now - self._last < 0.005:
            self._bursts[-1] += samples / self._rate  # one burst that took several reads
        else:
            self._bursts.append(samples / self._rate)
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
        return self._last is not None and self._clock() - self._last > self._patience
