"""Steering with two states: a pointer goes round the moves, and effort picks one.

It is a serial menu, as in Ron-Angevin et al. 2017. It has no clock, thread or port of its own.
"""

import math
from typing import Literal

from engine.robot.steering.effort import TwoStates
from engine.robot.steering.tuning import Tuning

MOVES = ("forward", "right", "back", "left")
TURNS = ("right", "left")
TURN_STEP_S = 1.0

PointerStage = Literal["measuring", "waiting", "circling", "held", "moving"]

_TURN_PAUSE_S = 2.25  # longer than relaxing takes to show, so that a turn can end after any step
_LEVEL_S, _SPREAD_S = 5.0, 20.0  # how long rest is measured for its level, and for its spread too
_CALM_S = 0.5
_RESERVE_S = 0.1  # of evidence: a move outlasts a dip of this much, and no more
_TRACKING_S = 120.0
_SURE_S = 1.0
_SLOWING = 0.57  # the share of the margin over which the pointer slows down, before effort holds it
_LEAD_S = 0.4
_LATEST_START = 0.33  # of a move's quarter: effort that begins later would hold the next one
_TICKS = 3


class Pointer:
    """The pointer, its bar, and the move that they make.

    It first measures the resting level. It then waits for rest, circles, is held while effort fills its bar, and moves
    until the effort ends; then it waits again. So a decoder that is stuck on effort starts no move.

    place: from 0 to 4; the whole part is the index in `MOVES`.
    begun: how many moves it has begun.
    event: what the last step should sound like: a move's name as the pointer reaches it, hold, fill, begin or end.
    """

    def __init__(self, states: TwoStates, tuning: Tuning) -> None:
        self.begun = 0
        self.restart(states, tuning)

    def restart(self, states: TwoStates, tuning: Tuning, measure: bool = True) -> None:
        """Start from forward. Without `measure`, the tuning's resting level is taken to hold."""
        self.states = states
        self.tuning = tuning
        self.stage: PointerStage = "measuring" if measure else "waiting"
        self.event: str | None = None
        self.place = self._bar = self._stage_s = 0.0
        self._rest = tuning.rest
        self._measured: list[float] = []

    @property
    def at(self) -> str:
        return MOVES[int(self.place)]

    @property
    def fill(self) -> float:
        """How full the bar is, from 0 to 1. While it measures, the bar shows how far that has got."""
        if self.stage == "measuring":
            return self._stage_s / self._measuring_s
        return 1.0 if self.move else self._bar / self.tuning.bar_s

    @property
    def rest_left_s(self) -> float:
        """How much more rest it has to measure."""
        return self._measuring_s - self._stage_s if self.stage == "measuring" else 0.0

    @property
    def move(self) -> str | None:
        """The move that is under way, even in the pauses of a turn."""
        return self.at if self.stage == "moving" else None

    @property
    def action(self) -> str:
        """What the robot is to do now."""
        pausing = self.move in TURNS and self._stage_s % (TURN_STEP_S + _TURN_PAUSE_S) >= TURN_STEP_S
        return "stop" if pausing else self.move or "stop"

    @property
    def lap_s(self) -> float:
        return len(MOVES) * self.tuning.dwell_s

    def task_for(self, goal: str | None, task: str | None) -> str:
        """The state to hold now in order to make the move `goal`, for someone who is holding `task`."""
        effort, rest = self.states
        if goal not in MOVES or self.stage in ("measuring", "waiting"):
            return rest
        if self.stage != "circling" and self.at == goal:
            return effort
        into = (self.place - MOVES.index(goal) + 2) % 4 - 2
        last = 1.0 if task == effort else _LATEST_START
        return effort if self.stage == "circling" and -_LEAD_S / self.tuning.dwell_s <= into < last else rest

    def step(self, dt: float, reading: float | None) -> None:
        """Go on by `dt` seconds. Without a reading any move ends, the bar empties, and the pointer stands still."""
        if reading is None or not math.isfinite(reading):
            self.halt()
            return
        self.event = None
        self._stage_s += dt
        above_rest = reading - self._rest
        evidence = self.tuning.evidence(above_rest, 1.0 if self.move else min(1.0, self._bar / _SURE_S))
        if self.stage == "measuring":
            self._measured.append(reading)
            if self.fill >= 1:
                self.restart(self.states, self.tuning.scaled_to(self._measured), measure=False)
        elif self.stage == "waiting":
            self._wait(dt, above_rest, evidence)
        elif self.stage == "moving":
            self._bar = min(_RESERVE_S, self._bar + evidence * dt)
            if self._bar <= 0:
                self.halt()
        else:
            self._choose(dt, above_rest, evidence)

    def halt(self) -> None:
        """End any move, and empty the bar. The pointer will set out from the start of the same move."""
        self.event = "end" if self.move else None
        if self.stage != "measuring":
            self.place = float(int(self.place)) if self.stage != "circling" else self.place
            self._enter("waiting")

    @property
    def _measuring_s(self) -> float:
        return _SPREAD_S if self.tuning.provisional else _LEVEL_S

    def _enter(self, stage: PointerStage) -> None:
        self.stage = stage
        self._stage_s = 0.0
        self._bar = 0.0

    def _wait(self, dt: float, above_rest: float, evidence: float) -> None:
        if evidence >= 0:
            self._stage_s = 0.0
            self._track(dt / 4, above_rest)
        elif self._stage_s >= _CALM_S:
            self._enter("circling")
            self.event = self.at

    def _choose(self, dt: float, above_rest: float, evidence: float) -> None:
        tuning = self.tuning
        before = self.fill
        was_at = self.at
        self._bar = max(0.0, self._bar + evidence * dt)
        if self._bar >= tuning.bar_s:
            self._enter("moving")
            self._bar = _RESERVE_S
            self.begun += 1
            self.event = "begin"
        elif self._bar:
            self.stage = "held"
            if int(_TICKS * self.fill) > int(_TICKS * before):
                self.event = "fill"
            elif not before:
                self.event = "hold"
        else:
            pace = min(1.0, max(0.0, 1 - above_rest / tuning.margin) / _SLOWING)
            self.stage = "circling"
            self.place = (self.place + pace * dt / tuning.dwell_s) % len(MOVES)
            self.event = self.at if self.at != was_at else None
            self._track(dt, above_rest)

    def _track(self, dt: float, above_rest: float) -> None:
        """Follow the resting level as it drifts. Effort that holds the pointer is left out, so it does not fade."""
        margin = self.tuning.margin
        self._rest += max(-margin, min(margin, above_rest)) * dt / _TRACKING_S
