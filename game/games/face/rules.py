"""The face game's rules: hold an expression, ring after ring. Its skill is holding a state."""

from typing import NamedTuple

from game.games.axis import Axis, towards
from game.games.cued import GRACE_S, CuedRules
from game.games.cues import Cue
from game.games.rules import Setup

FULL_SWING_S = 1.8
"""The face takes at least this long from strained to serene, so it shows every state between."""

RING_S = 2.0
_LAPSE_S = 0.75  # a dip shorter than this does not end a hold


class Target(NamedTuple):
    """An expression: its range of moods, and the mood that pictures it."""

    name: str
    low: float
    high: float
    mood: float


SERENE, STRAINED = Target("Serene", 0.58, 1.0, 1.0), Target("Strained", 0.0, 0.42, 0.0)


def rings_in(cue: Cue) -> int:
    """How many rings there is time for."""
    return max(1, int((cue.seconds - GRACE_S - 0.5) / RING_S))


class Face(CuedRules):
    """One round of the face game. Each ring of an unbroken hold pays more than the last.

    mood: 0 is strained and 1 serene.
    held: how far the ring has closed, from 0 to 1.
    rings, closed: the rings closed in the round, and in this cue.
    """

    star_marks = (0.3, 0.72, 0.9)
    top_marks = (0.88, 1.0)

    def __init__(self, setup: Setup) -> None:
        self.axis = Axis(setup, "stop")
        super().__init__(setup, [[self.axis.high], self.axis.lows])
        self.mood = 0.5
        self.rings = 0
        self.longest_s = 0.0
        self.begin_cue()

    @property
    def on_target(self) -> bool:
        return self.target.low <= self.mood <= self.target.high

    @property
    def performance(self) -> float:
        return self.rings / sum(map(rings_in, self.cues))

    def facts(self) -> dict[str, str]:
        return {
            "Rings closed": f"{self.rings} of {sum(map(rings_in, self.cues))}",
            "Longest hold": f"{self.longest_s:.0f} s",
        }

    def controls(self) -> dict[str, str]:
        return {self.axis.high: "makes it serene"} | dict.fromkeys(self.axis.lows, "makes it strained")

    def begin_cue(self) -> None:
        self.target = SERENE if self.cue.label == self.axis.high else STRAINED
        self.prompt = "Keep the face serene" if self.target is SERENE else "Keep the face strained"
        self.held = self._hold_s = self._lapse_s = 0.0
        self.closed = 0

    def play(self, dt: float) -> None:
        wanted = self.assisted(self.reading.shares[0], self.target.mood)
        self.feedback = self.mood = towards(self.mood, wanted, dt / FULL_SWING_S)
        if not self.on_target:
            self._lapse_s += dt
            if self._lapse_s > _LAPSE_S:
                self.held = self._hold_s = 0.0
            return
        self._hold_s, self._lapse_s = self._hold_s + dt, 0.0
        self.longest_s = max(self.longest_s, self._hold_s)
        if self.closed < rings_in(self.cue):
            self.held += dt / RING_S
            if self.held >= 1:
                self.rings, self.closed, self.held = self.rings + 1, self.closed + 1, 0.0
                self.reward(5 + 2.5 * self._hold_s, "reward", extends_streak=False)
