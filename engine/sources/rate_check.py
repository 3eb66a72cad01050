"""Checking that samples arrive at the declared rate."""

import logging
from collections import deque

from engine.messages import Message, Remedy

log = logging.getLogger(__name__)

_WINDOW_S = 2.5
_TOLERANCE = 0.02  # 250 against 256 is told apart


class RateCheck:
    """Warns once if the measured rate differs from the declared one.

    It compares the promptest arrivals of windows some seconds apart, so that bursts and hiccups do not count.
    """

    def __init__(self, name: str, rate: float) -> None:
        self._name, self._rate = name, rate
        self._warned = False
        self._count = 0
        self._window_end = 0.0
        self._promptest: deque[tuple[float, float, int]] = deque(maxlen=3)  # lag, time and count, for each window

    def restart(self) -> None:
        self._promptest.clear()

    def note(self, count: int, now: float) -> None:
        self._count += count
        arrival = (now - self._count / self._rate, now, self._count)
        if self._promptest and now < self._window_end:
            self._promptest[-1] = min(self._promptest[-1], arrival)
            return
        if len(self._promptest) == self._promptest.maxlen:
            self._compare()
        self._promptest.append(arrival)
        self._window_end = now + _WINDOW_S

    def _compare(self) -> None:
        (_, began, before), (_, ended, after) = self._promptest[0], self._promptest[-1]
        measured = (after - before) / (ended - began)
        if abs(measured / self._rate - 1) > _TOLERANCE and not self._warned:
            self._warned = True
            log.warning(
                Message(
                    f"{self._name} is declared at {self._rate:g} Hz, but {measured:.0f} samples arrive each second.",
                    Remedy(
                        "Give the true rate with --rate, or mend a link that is too slow.",
                        screen="Check its rate under Headset, or mend a link that is too slow.",
                        button="details",
                    ),
                )
            )
