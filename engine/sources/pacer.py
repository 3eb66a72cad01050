"""Pacing a replay or a simulator, which could otherwise deliver everything at once."""

import math
import time

STEPS_PER_S = 32


class Pacer:
    """Hands out spans of samples, each when it is due at `speed` times real time, counted from the first."""

    def __init__(self, rate: float, speed: float, steps_per_s: int = STEPS_PER_S) -> None:
        self._rate = rate
        self._speed = speed
        self._per_step = rate / steps_per_s
        self._steps = 0
        self._began: float | None = None

    def next_span(self) -> tuple[int, int]:
        start, stop = (math.ceil(step * self._per_step - 1e-9) for step in (self._steps, self._steps + 1))
        self._steps += 1
        now = time.perf_counter()
        if self._began is None:
            self._began = now - start / self._rate / self._speed
        if (early := self._began + stop / self._rate / self._speed - now) > 0:
            time.sleep(early)
        return start, stop

    def resume(self) -> None:
        """Go on from here after a pause, without catching up."""
        self._began = None
