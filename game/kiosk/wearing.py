"""Whether the kiosk's headset is on a head."""

import math
from collections.abc import Mapping

from engine.artifacts.check import FIRST_VERDICT_S, check_signal
from engine.artifacts.verdict import ChannelState
from engine.runtime.decision import Decision

STEADY_S = 2.0
_AFTER_MUSCLE_S = 6.0  # the electrodes' verdict, and then the decoder's window, take this long to clear
_LONGEST_CLENCH_S = 12.0


class Wearing:
    """Whether the headset is on a head, and for how long that has been so.

    touching_s: for how long some electrode has read EEG.
    good_s, bad_s: for how long `signal` has passed, or failed.
    tense: it fails since a burst of muscle. On a headband, a clenched jaw looks just like noise on the desk.
    free: it has been off since the last visitor had it, so whoever wears it now is new.
    """

    def __init__(self, free: bool = True) -> None:
        self.states: Mapping[str, ChannelState] = {}
        self.signal = check_signal(self.states)
        self.touching_s = self.good_s = self.bad_s = self._off_s = 0.0
        self.tense = False
        self.free = free
        self._since_muscle_s = math.inf

    def step(self, decision: Decision | None, dt: float) -> None:
        """None stands for time in which no signal came."""
        if decision and decision.t < FIRST_VERDICT_S:  # the run before still speaks for the electrodes
            self.signal = check_signal(self.states, decision.blocked)
            return
        self.states, blocked = (decision.channels, decision.blocked) if decision else ({}, None)
        self.signal = check_signal(self.states, blocked)
        good = self.signal.worn
        self._since_muscle_s = 0.0 if blocked == "muscle" and (good or self.tense) else self._since_muscle_s + dt
        only_noisy = {*self.states.values()} <= {"good", "noisy", "unwired"}
        noise = self.signal.fault in ("electrodes", "contact") and only_noisy
        self.tense = noise and self._since_muscle_s < _AFTER_MUSCLE_S and self.bad_s < _LONGEST_CLENCH_S
        touching = good or self.tense or (self.signal.fault == "electrodes" and "good" in self.states.values())
        self.good_s = self.good_s + dt if good else 0.0
        self.bad_s = 0.0 if good else self.bad_s + dt
        self.touching_s = self.touching_s + dt if touching else 0.0
        self._off_s = 0.0 if touching else self._off_s + dt
        self.free |= self._off_s >= STEADY_S

    def claim(self) -> None:
        """Whoever wears it now has had their turn, and is no newcomer until it has been off."""
        self.free = False

    @property
    def newcomer(self) -> bool:
        return self.free and self.touching_s >= STEADY_S
