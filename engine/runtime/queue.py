"""The decision queue: one bounded lane per reader, so that no reader can hold up the pipeline or another reader."""

import threading
from collections import deque

from engine.runtime.decision import Decision

LANE_CAPACITY = 1024


class Lane:
    """One reader's view of the queue. When it is full the oldest decision is lost, and counted in `dropped`."""

    def __init__(self, capacity: int) -> None:
        self.dropped = 0
        self._waiting: deque[Decision] = deque(maxlen=capacity)
        self._changed = threading.Condition()
        self._ended = False
        self._error: BaseException | None = None

    @property
    def ended(self) -> bool:
        """Whether the stream is over and its last decision has been taken."""
        with self._changed:
            return self._ended and not self._waiting

    def wait(self, timeout: float | None) -> None:
        """Block until a decision is waiting or the stream is over, for at most `timeout` seconds."""
        with self._changed:
            self._changed.wait_for(lambda: self._waiting or self._ended, timeout)

    def take(self, timeout: float | None = 0.0) -> list[Decision]:
        """All waiting decisions, oldest first, after waiting up to `timeout` seconds for one.

        Once they are all taken, this raises whatever killed the pipeline.
        """
        with self._changed:
            self.wait(timeout)
            if self._error and not self._waiting:
                raise self._error
            taken = list(self._waiting)
            self._waiting.clear()
            return taken

    def _put(self, decisions: list[Decision]) -> None:
        with self._changed:
            self.dropped += max(0, len(self._waiting) + len(decisions) - (self._waiting.maxlen or 0))
            self._waiting.extend(decisions)
            self._changed.notify_all()

    def _end(self, error: BaseException | None) -> None:
        with self._changed:
            self._ended, self._error = True, self._error or error
            self._changed.notify_all()


class DecisionQueue:
    """Passes decisions from the pipeline to any number of readers, each with its own lane.

    Every lane gets every decision that is published after it was opened, in order.
    """

    def __init__(self) -> None:
        self._lanes: list[Lane] = []
        self._lock = threading.Lock()
        self.ended = False
        self._error: BaseException | None = None

    def lane(self, capacity: int = LANE_CAPACITY) -> Lane:
        lane = Lane(capacity)
        with self._lock:
            self._lanes.append(lane)
            if self.ended:
                lane._end(self._error)
        return lane

    def publish(self, decisions: list[Decision]) -> None:
        with self._lock:
            for lane in self._lanes:
                lane._put(decisions)

    def end(self, error: BaseException | None = None) -> None:
        """No more decisions will come; `error` is raised to every reader."""
        with self._lock:
            self.ended, self._error = True, self._error or error
            for lane in self._lanes:
                lane._end(error)
