"""Any decoder as one number that rises with effort."""

import math
from collections import deque
from collections.abc import Mapping
from statistics import fmean
from typing import NamedTuple

from engine.robot.steering.actions import action_map
from engine.runtime.decision import Decision
from engine.runtime.decoder import Decoder

_BAND_WINDOW_S = 1.5  # a band's envelope is of one instant, where a model's probabilities are of a whole window
_TINY = 1e-9


class TwoStates(NamedTuple):
    """The two classes that work a pointer."""

    effort: str
    rest: str


def two_states(decoder: Decoder, given: Mapping[str, str]) -> TwoStates:
    """Effort is the class that would drive forward, or else the first that would move; rest is one that would stop."""
    actions = action_map(decoder.classes, decoder.rest, given)
    effort = min(actions, key=lambda name: (actions[name] == "stop", name == decoder.rest, actions[name] != "forward"))
    others = [name for name in actions if name != effort]
    return TwoStates(effort, min(others, key=lambda name: (name != decoder.rest, actions[name] != "stop")))


class Scorer:
    """Gives each class of one decoder a score on a log scale, decision by decision.

    A model's scores are its log probabilities. A band's threshold adapts until it rewards anyone, so a band is scored
    by its amplitude instead.
    """

    def __init__(self, decoder: Decoder) -> None:
        self._sign = -1 if decoder.band and decoder.band.lower else 1
        self._amplitudes: deque[float] = deque(maxlen=round(_BAND_WINDOW_S * decoder.pace))

    def step(self, decision: Decision) -> dict[str, float] | None:
        """None if there is no reading."""
        if decision.blocked or decision.probs is None:
            self._amplitudes.clear()
            return None
        if not decision.terms:
            return {name: math.log(max(share, _TINY)) for name, share in decision.probs.items()}
        self._amplitudes.append(math.log(max(decision.amplitude or 0.0, _TINY)))
        if len(self._amplitudes) < (self._amplitudes.maxlen or 0) / 2:
            return None
        rewarded, other = decision.probs
        return {rewarded: self._sign * fmean(self._amplitudes), other: 0.0}
