"""The balloon game's rules: fly along a trail that asks for a state by degrees. Its skill is grading a state.

Heights run from 0 to 1, and a place along the way is the time of getting there.
"""

import math
from dataclasses import dataclass

from engine.dsp.ewma import smooth
from game.games.axis import Axis
from game.games.cued import GRACE_S, CuedRules
from game.games.cues import Cue
from game.games.rules import TOP_LEVEL, Setup

_INERTIA_S = 0.6
_SPACING_S = 0.8
_CLIMB_S = GRACE_S + 1.0
_GENTLE, _DEEP = 0.2, 0.42  # how far from the middle a trail begins and ends
_REACH, _MIDDLE_REACH, _PEARL_REACH = 0.13, 0.2, 0.09
_PEARL_WEIGHT = 0.35


@dataclass
class Lantern:
    """A lantern to catch, which the balloon passes at `at` seconds of play. A `pearl` needs its very height."""

    at: float
    height: float
    pearl: bool = False
    caught: bool = False


class Balloon(CuedRules):
    """One round of the balloon game. Each trail leads from a little of a state to a lot, or back; one lies halfway.

    burn: the decoded value, from 0 to 1, that the balloon's height follows.
    lanterns: in order of time. Higher levels add pearls between them.
    """

    star_marks = (0.35, 0.65, 0.8)
    top_marks = (0.72, 0.85)

    def __init__(self, setup: Setup) -> None:
        self.axis = Axis(setup, "forward")
        sides = [[self.axis.high], self.axis.lows]
        # A band is trained one way only.
        super().__init__(setup, sides, sides[:1] if setup.band else sides, pause=not setup.band)
        self.height = self.burn = 0.5
        self.lanterns = [lantern for cue in self.cues for lantern in self._trail(cue)]
        self._passed = 0
        self.begin_cue()

    @property
    def performance(self) -> float:
        weights = [(_PEARL_WEIGHT if lantern.pearl else 1.0, lantern.caught) for lantern in self.lanterns]
        return sum(weight for weight, caught in weights if caught) / max(1, sum(weight for weight, _ in weights))

    def within_reach(self, lantern: Lantern) -> bool:
        """Whether the balloon would catch this lantern from its present height.

        Nobody misses a high lantern by flying too high, or a low one by flying too low.
        """
        above = self.height - lantern.height
        if lantern.pearl or lantern.height == 0.5:
            return abs(above) <= (_PEARL_REACH if lantern.pearl else _MIDDLE_REACH)
        return above >= -_REACH if lantern.height > 0.5 else above <= _REACH

    def facts(self) -> dict[str, str]:
        kinds = {
            "Lanterns": [each.caught for each in self.lanterns if not each.pearl],
            "Pearls": [each.caught for each in self.lanterns if each.pearl],
        }
        return {name: f"{sum(caught)} of {len(caught)}" for name, caught in kinds.items() if caught}

    def controls(self) -> dict[str, str]:
        return {self.axis.high: "lifts the balloon"} | dict.fromkeys(self.axis.lows, "lets it sink")

    def begin_cue(self) -> None:
        prompts = {self.axis.high: "Rise to the lanterns", None: "Float halfway up"}
        self.prompt = prompts.get(self.cue.label, "Sink to the lanterns")

    def play(self, dt: float) -> None:
        ahead = self.lanterns[self._passed].height if self._passed < len(self.lanterns) else self.height
        self.burn = self.assisted(self.reading.shares[0], ahead)
        self.height = smooth(self.height, self.burn, dt, _INERTIA_S)
        self.feedback = self.height
        while self._passed < len(self.lanterns) and (lantern := self.lanterns[self._passed]).at <= self.clock:
            self._passed += 1
            lantern.caught = self.within_reach(lantern)
            if lantern.caught:
                self.reward(12 if lantern.pearl else 6, "reward", extends_streak=False)

    def _trail(self, cue: Cue) -> list[Lantern]:
        count = max(0, int((cue.seconds - _CLIMB_S) / _SPACING_S) + 1)
        way = 0 if cue.label is None else 1 if cue.label == self.axis.high else -1
        # Only a long trail has time to go deep first, and then ease off.
        turn = math.pi * (1.6 if cue.seconds > 10 and self.rng.random() < 0.6 else 1)
        deepest = _GENTLE + (_DEEP - _GENTLE) * min(1.0, count / 8)
        trail = []
        for step in range(2 * count - 1):
            swell = (1 - math.cos(turn * step / max(1, 2 * count - 2))) / 2
            height, pearl = 0.5 + way * (_GENTLE + (deepest - _GENTLE) * swell), bool(step % 2)
            # Drawn at every level, so that a higher one has the same trail and only more pearls.
            if self.rng.randrange(1, TOP_LEVEL) < self.setup.level or not pearl:
                trail.append(Lantern(cue.start + _CLIMB_S + step * _SPACING_S / 2, height, pearl))
        return trail
