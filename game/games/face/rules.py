"""The face game's rules: reach an expression and hold it."""

from typing import NamedTuple

from engine.runtime.decision import Decision
from game.games.axis import Axis, towards
from game.games.rules import Moment, Rules, Setup

FULL_SWING_S = 1.8
"""The face takes at least this long from strained to serene, so it shows every state between."""

PATIENCE_S = 14.0
_CHEER_S = 1.0
_REACH_S = 2.5
_BALANCE_FROM_LEVEL = 4


class Target(NamedTuple):
    """An expression: its range of moods, and the mood that pictures it."""

    name: str
    low: float
    high: float
    mood: float


class Face(Rules):
    """One round of the face game.

    mood: 0 is strained and 1 serene.
    held: how far the ring has closed, from 0 to 1.
    """

    star_marks = (0.3, 0.55, 0.8)

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self.axis = Axis(setup, "stop")
        self.mood = 0.5
        self.hold_s = setup.by_level(3.0, 6.0)
        self.reached = self.asked = 0
        self.held = self.on_target_s = self._since = 0.0
        self._serene_last = False
        self._next_target()

    @property
    def on_target(self) -> bool:
        return self.target.low <= self.mood <= self.target.high

    @property
    def time_left(self) -> float:
        """The share of the patience for this target that remains."""
        return max(0.0, 1 - (self.clock - self._since) / PATIENCE_S)

    @property
    def performance(self) -> float:
        return self.reached * (self.hold_s + _REACH_S + _CHEER_S) / self.setup.seconds

    def facts(self) -> dict[str, str]:
        share = self.on_target_s / max(self.clock, 1e-9)
        return {"Expressions held": str(self.reached), "Time on target": f"{share:.0%}"}

    def controls(self) -> dict[str, str]:
        return {self.axis.high: "makes it serene", self.axis.low: "makes it strained"}

    def advance(self, decision: Decision, dt: float) -> None:
        self.feedback = self.mood = towards(self.mood, self.axis.read(decision, dt), dt / FULL_SWING_S)
        self.on_target_s += dt * self.on_target
        if self.held >= 1:
            if self.clock - self._since >= _CHEER_S:
                self._next_target()
        elif self.on_target:
            self.held += dt / self.hold_s
            self.points += 10 * dt
            if self.held >= 1:
                self.reached += 1
                self.reward(50 + 50 * self.time_left)
                self._since = self.clock
        elif not self.time_left:
            self.miss()
            self._next_target()
        else:
            self.held = max(0.0, self.held - dt / self.hold_s / 2)
        self._choose_ask()

    def _next_target(self) -> None:
        reach = self.setup.by_level(0.3, 0.15)
        if self.setup.level >= _BALANCE_FROM_LEVEL and self.asked % 3 == 2:
            self.target = Target("Poised", 0.4 - reach / 2, 0.6 + reach / 2, 0.5)
        elif self._serene_last:
            self.target, self._serene_last = Target("Strained", 0.0, reach, 0.0), False
        else:
            self.target, self._serene_last = Target("Serene", 1 - reach, 1.0, 1.0), True
        self.asked += 1
        self.held, self._since = 0.0, self.clock
        self.prompt = f"Make the face {self.target.name.lower()}"
        self.moments.append(Moment(self.clock, "cue"))
        self._choose_ask()

    def _choose_ask(self) -> None:
        if self.target.mood == 1 or self.mood < self.target.low:
            self.ask = self.axis.high
        elif self.target.mood == 0 or self.mood > self.target.high:
            self.ask = self.axis.low
        else:
            self.ask = None
