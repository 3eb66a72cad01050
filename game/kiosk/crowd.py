"""Simulated visitors, for a kiosk that runs on the simulator or on a recording."""

import math
import random
from dataclasses import replace

from game.acquisition import Acquisition
from game.kiosk.flow import VisitStage

_QUEUE_S = (8.0, 25.0)
_HABITS = ("wears", "presses", "daydreams", "wears", "walks off", "presses")
_REPLAY_WAITS_S = 6.0


class Crowd:
    """Acts out the arrivals and behaviour of visitors when there is no real headset.

    The simulated headset lies on the table between visits, and a recording is a visitor who returns.
    On autopilot, people arrive by themselves. Some daydream through the warm-up, and some walk off in the game.
    presses_at: when, on the attract screen, someone presses the button.
    """

    def __init__(self, acquisition: Acquisition) -> None:
        self._acquisition = acquisition
        self._autopilot = acquisition.autopilot
        self._given = acquisition.spec.options
        self._rng = random.Random(acquisition.spec.seed)
        self._arrivals = 0
        self._habit = "presses"
        self.presses_at = math.inf

    @property
    def agrees(self) -> bool:
        """Whether this visitor consents to being recorded. Only a simulated person's consent can be simulated."""
        return self._autopilot and self._acquisition.simulator is not None and self._habit == "presses"

    def await_next(self) -> None:
        """Plan the next arrival. Call it when the attract screen's run has just begun."""
        acquisition = self._acquisition
        wears_at = math.inf
        self.presses_at = _REPLAY_WAITS_S if acquisition.source.kind == "replayed" else math.inf
        if acquisition.simulator is None:
            return
        if self._autopilot:
            self._habit = _HABITS[self._arrivals % len(_HABITS)]
            self._arrivals += 1
            due = self._rng.uniform(*_QUEUE_S)
            if self._habit == "wears":
                wears_at = due
            else:
                self.presses_at = due
            options = {"person": str(self._rng.randrange(10_000)), **self._given}
            acquisition.use_next(replace(acquisition.spec, options=options))
        acquisition.simulator.fault("desk", 0, wears_at)

    def follow(self, stage: VisitStage) -> None:
        """Act out the visitor's part in a stage. Call it when the stage, and any run of its own, has just begun."""
        acquisition = self._acquisition
        if not (self._autopilot and acquisition.simulator):
            return
        acquisition.set_autopilot((self._habit, stage) != ("daydreams", "warm-up"))
        if stage == "fitting" and self._habit != "wears":
            acquisition.simulator.fault("desk", 0, self._rng.uniform(3, 7))
        elif stage == "play" and self._habit == "walks off":
            acquisition.simulator.fault("desk", acquisition.now + self._rng.uniform(3, 8))
