"""How long samples waited on their way here. A link that is too slow delivers without a pause, but ever older ones."""

import math

from engine.runtime.decision import Decision

LATE_S = 0.5
_CLOCK_ERROR = 0.015  # a headset's clock may be 1% slow, and then falls behind with no sample growing old
_BREAK_S = 0.3


class Lateness:
    """Follows how far the sample clock has fallen behind the wall clock, against the promptest arrival so far.

    It uses no time stamp of the headset's, so their epoch does not matter.
    seconds: the lag of the newest decision.
    """

    def __init__(self, seconds: float = 0.0) -> None:
        self.seconds = seconds
        self._last: Decision | None = None
        self._broke_at = -math.inf

    def new_run(self) -> None:
        """The sample clock starts again, on the same link with the same backlog."""
        self._last = None
        self._broke_at = -math.inf

    def note(self, decision: Decision) -> None:
        last = self._last
        self._last = decision
        if last is None:
            return
        waited = decision.arrived - last.arrived
        self.seconds = max(0.0, self.seconds + (1 - _CLOCK_ERROR) * waited - (decision.t - last.t))
        if waited > _BREAK_S:
            self._broke_at = decision.t
        # A silence that ends in a marked gap has lost its samples, and nobody knows how many: they are not waiting.
        if decision.blocked == "gap" and last.blocked != "gap" and decision.t - self._broke_at < _BREAK_S:
            self.seconds = 0.0
