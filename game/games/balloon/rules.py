"""The balloon game's rules: fly along strings of lanterns.

Heights run from 0 to 1, and a place along the way is the time of getting there.
"""

import math
from dataclasses import dataclass

from engine.runtime.decision import Decision
from game.games.axis import Axis
from game.games.rules import Moment, Rules, Setup

_INERTIA_S = 0.8
_SPACING_S = 0.8
_FIRST_AT_S = 5.0
_MIDDLE_FROM_LEVEL = 4
_LOW, _HIGH = 0.4, 0.6


@dataclass
class Lantern:
    """A lantern to catch, which the balloon passes at `at` seconds of play."""

    at: float
    height: float
    caught: bool = False


class Balloon(Rules):
    """One round of the balloon game.

    burn: the decoded value, from 0 to 1, that the balloon's height follows.
    strings: runs of lanterns at about one height, with time to climb between.
    """

    star_marks = (0.35, 0.6, 0.82)

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self.axis = Axis(setup, "forward")
        self.height = self.burn = 0.5
        self.reach = setup.by_level(0.24, 0.13)
        self.strings = self._lay_out()
        self.lanterns = [lantern for string in self.strings for lantern in string]
        self.whole_strings = 0
        self._string = self._passed = 0
        self._choose_ask()

    @property
    def caught(self) -> int:
        return sum(lantern.caught for lantern in self.lanterns)

    @property
    def performance(self) -> float:
        return self.caught / max(1, len(self.lanterns))

    def within_reach(self, lantern: Lantern) -> bool:
        """Whether the balloon would catch this lantern from its present height.

        Nobody misses a high lantern by flying too high, or a low one by flying too low.
        """
        above = self.height - lantern.height
        beyond = above > 0 if lantern.height > _HIGH else above < 0 and lantern.height < _LOW
        return beyond or abs(above) <= self.reach

    def facts(self) -> dict[str, str]:
        return {"Lanterns": f"{self.caught} of {len(self.lanterns)}", "Whole strings": str(self.whole_strings)}

    def controls(self) -> dict[str, str]:
        return {self.axis.high: "lifts the balloon", self.axis.low: "lets it sink"}

    def advance(self, decision: Decision, dt: float) -> None:
        self.burn = self.axis.read(decision, dt)
        self.height += (self.burn - self.height) * -math.expm1(-dt / _INERTIA_S)
        self.feedback = self.height
        while self._passed < len(self.lanterns) and self.lanterns[self._passed].at <= self.clock:
            self._pass(self.lanterns[self._passed])
            self._passed += 1
        self._choose_ask()

    def _pass(self, lantern: Lantern) -> None:
        lantern.caught = self.within_reach(lantern)
        if lantern.caught:
            self.reward(10, "reward", extends_streak=False)
        string = self.strings[self._string]
        if lantern is not string[-1]:
            return
        self._string += 1
        if all(each.caught for each in string):
            self.whole_strings += 1
            self.reward(50)
        elif 2 * sum(each.caught for each in string) < len(string):
            self.miss()
        else:
            self.moments.append(Moment(self.clock, "cue"))

    def _lay_out(self) -> list[list[Lantern]]:
        strings: list[list[Lantern]] = []
        at, high = _FIRST_AT_S, True
        while at < self.setup.seconds - _SPACING_S:
            if self.setup.band:
                height = self.setup.by_level(0.72, 0.8)  # a band is trained one way only
            elif self.setup.level >= _MIDDLE_FROM_LEVEL and len(strings) % 3 == 2:
                height = 0.5
            else:
                height, high = 0.84 if high else 0.16, not high
            times = [at + _SPACING_S * k for k in range(self.dice.randint(6, 9))]
            strings.append([Lantern(t, height + 0.04 * math.sin(1.3 * t)) for t in times if t < self.setup.seconds])
            at = times[-1] + self.setup.by_level(5.0, 3.8)
        return strings

    def _choose_ask(self) -> None:
        if self._passed == len(self.lanterns):
            self.ask, self.prompt = None, "Enjoy the view"
            return
        ahead = self.lanterns[self._passed].height
        if ahead > _HIGH:
            self.ask, self.prompt = self.axis.high, "Rise to the lanterns"
        elif ahead < _LOW:
            self.ask, self.prompt = self.axis.low, "Sink to the lanterns"
        else:
            off = ahead - self.burn
            self.ask = None if abs(off) < self.reach else self.axis.high if off > 0 else self.axis.low
            self.prompt = "Hold the middle"
