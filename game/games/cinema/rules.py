"""The cinema's rules: hold one state for as long as you can."""

from engine.runtime.decision import Decision
from engine.wording import on_the_clock
from game.games.axis import Axis
from game.games.rules import ROUND_S, Rules, Setup

SITTING_S = 600.0
_POINTS_PER_S = 10
_LAPSE_S = 1.0  # a dip shorter than this does not end a stretch


class Cinema(Rules):
    """One sitting in the cinema. It makes no sound of its own, and asks for nothing but the one state.

    open_ended: it goes on past `setup.seconds`, until it is told to `finish`.
    held_s: the time in the rewarded state.
    stretch_s, longest_s: the present and the longest stay in that state.
    """

    star_marks = (0.4, 0.6, 0.8)

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self.axis = Axis(setup, "forward")
        self.ask, self.prompt = self.axis.high, "Stay there, and the light grows"
        self.open_ended = False
        self._finished = False
        self.held_s = self.stretch_s = self.longest_s = self._lapse_s = 0.0

    def leave_open(self) -> None:
        self.open_ended = True

    def finish(self) -> None:
        self._finished = True

    @property
    def done(self) -> bool:
        return self._finished or (super().done and not self.open_ended)

    @property
    def share(self) -> float:
        """The share of the time played that was rewarded."""
        return self.held_s / self.clock if self.clock else 0.0

    @property
    def performance(self) -> float:
        """A lucky few seconds are no sitting, so the share is of a minute at least."""
        return self.held_s / max(self.clock, min(ROUND_S, self.setup.seconds))

    def facts(self) -> dict[str, str]:
        return {
            "Time": on_the_clock(self.clock),
            "Rewarded": f"{self.share:.0%}",
            "Longest stretch": on_the_clock(self.longest_s),
        }

    def controls(self) -> dict[str, str]:
        return {self.axis.high: "brightens it all"}

    def advance(self, decision: Decision, dt: float) -> None:
        self.feedback = self.axis.read(decision, dt)
        if self.feedback >= 0.5:
            self.held_s, self.stretch_s, self._lapse_s = self.held_s + dt, self.stretch_s + dt, 0.0
            self.points += _POINTS_PER_S * self.multiplier * dt
        else:
            self._lapse_s += dt
            if self._lapse_s > _LAPSE_S:
                self.stretch_s = 0.0
        self.longest_s = max(self.longest_s, self.stretch_s)
        self.streak = int(self.stretch_s / self.setup.by_level(5, 30))
