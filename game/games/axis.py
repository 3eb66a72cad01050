"""One continuous value from any decoder, for the games that need no commands."""

from engine.dsp.ewma import smooth
from engine.runtime.decision import Decision
from engine.signals import RESTING
from game.games.rules import Setup

_CALM = ("eyes-closed", "relax", "alpha", *RESTING)
_SMOOTHING_S = 0.5


class Axis:
    """Turns decisions into one value from 0 to 1.

    1 is the class `high`, and 0 any other, of which `lows` are the ones to ask for.
    `high` is the class that the user mapped to `action`, else a band's reward, else the calmest, else the first.
    """

    def __init__(self, setup: Setup, action: str) -> None:
        classes, actions = setup.classes, setup.actions
        mapped = [name for name in classes if setup.map and actions[name] == action]
        calm = [name for word in _CALM for name in classes if name.lower() == word]
        self.high = classes[0] if setup.band else (*mapped, *calm, *filter(None, [setup.rest]), *classes)[0]
        others = [name for name in classes if name != self.high]
        self.lows = [name for name in others if name not in calm] or others[:1]
        self.value = 0.5
        self._classes = classes

    def read(self, decision: Decision, dt: float) -> float:
        if len(self._classes) == 2:
            self.value = decision.level if self.high == self._classes[0] else 1 - decision.level
        elif decision.probs:
            rival = max(share for name, share in decision.probs.items() if name != self.high)
            now = decision.probs[self.high] / (decision.probs[self.high] + rival)
            self.value = smooth(self.value, now, dt, _SMOOTHING_S)
        return self.value


def towards(value: float, target: float, most: float) -> float:
    """Move to `target`, but by no more than `most`."""
    return value + max(-most, min(most, target - value))
