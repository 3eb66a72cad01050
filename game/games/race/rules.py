"""The race's rules: switch to each pad's task before its hurdle. Its skill is switching on time.

Pads and hurdles come by the clock, so that running fast shortens no cue. A unit of distance is a second at a jog.
"""

import math
from statistics import median
from typing import NamedTuple

from engine.dsp.ewma import smooth
from game.games.cued import CuedRules
from game.games.rules import Moment, Setup

SPRINT, JOG, STUMBLE = 1.35, 1.0, 0.65
HURDLE_S = 3.25
"""From the start of a pad to its hurdle. The decoder takes about two of these seconds."""

_INERTIA_S = 0.4
_FALL = 0.4  # the distance that a hurdle costs
_PLACES = ("1st", "2nd", "3rd")


class Rival(NamedTuple):
    """A computer runner, who makes `surges` in a lap of `seconds`."""

    pace: float
    surges: int
    seconds: float

    def distance(self, clock: float) -> float:
        """How far it has run by `clock`. It surges and tires, so that the lead changes hands."""
        return self.pace * clock + 1.2 * math.sin(math.pi * self.surges * clock / self.seconds) * (-1) ** self.surges


class Race(CuedRules):
    """One lap of the race. The rivals run at the paces of the second and the third star.

    hurdles: for each one so far, whether it was cleared.
    """

    star_marks = (0.3, 0.82, 0.92)
    top_marks = (0.92, 0.98)
    cues_per_minute = 8

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup, [[name] for name in setup.classes])
        paces = [STUMBLE + (SPRINT - STUMBLE) * mark for mark in self.marks[1:]]
        self.rivals = [Rival(pace, surges, setup.seconds) for pace, surges in zip(paces, (4, 3), strict=True)]
        self.distance, self.speed = 0.0, SPRINT
        self.hurdles: list[bool] = []
        self._switches_s: list[float] = []
        self._switched_s: float | None = None
        self._owed = 0.0
        self.prompt = "Switch before the hurdle"

    @property
    def place(self) -> str:
        return _PLACES[sum(rival.distance(self.clock) > self.distance for rival in self.rivals)]

    @property
    def performance(self) -> float:
        """The lap's pace, from stumbling all the way (0) to sprinting all the way (1)."""
        return max(0.0, self.distance / max(self.clock, 1e-9) - STUMBLE) / (SPRINT - STUMBLE)

    def facts(self) -> dict[str, str]:
        facts = {"Place": self.place, "Hurdles cleared": f"{sum(self.hurdles)} of {len(self.cues)}"}
        return facts | ({"Usual switch": f"{median(self._switches_s):.1f} s"} if self._switches_s else {})

    def controls(self) -> dict[str, str]:
        return dict.fromkeys(self.setup.classes, "sprints on its own pads")

    def begin_cue(self) -> None:
        self._switched_s, self.prompt = None, "Switch before the hurdle"

    def play(self, dt: float) -> None:
        into = self.clock - self.cue.start
        if not self.on_side:
            self._switched_s = None
        elif self._switched_s is None:
            self._switched_s = into
        if into >= HURDLE_S and len(self.hurdles) == self.index:
            self._meet_hurdle()
        # Until the decoder can have noticed the switch, the runner keeps the pace that it had.
        own = SPRINT if self.on_side else STUMBLE if self.settled else self.speed
        self.speed = smooth(self.speed, self.assisted(own, SPRINT), dt, _INERTIA_S)
        lost = min(self._owed, STUMBLE * dt)
        self.distance, self._owed = self.distance + self.speed * dt - lost, self._owed - lost

    def _meet_hurdle(self) -> None:
        self.hurdles.append(self._switched_s is not None or self.setup.assistance == 1)
        self.prompt = "Keep it up, and sprint"
        if self._switched_s is not None:
            self._switches_s += [self._switched_s] * bool(self.index)
            self.reward(20 + 15 * min(2.0, HURDLE_S - self._switched_s), "reward", extends_streak=False)
        elif not self.hurdles[-1]:
            self._owed = _FALL
            self.moments.append(Moment(self.clock, "miss"))
