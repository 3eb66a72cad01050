"""The race's rules: one lap over coloured pads. A unit of distance is a second at a jog."""

import math
from dataclasses import dataclass
from statistics import fmean
from typing import NamedTuple

from engine.runtime.decision import Decision
from game.games.rules import Moment, Rules, Setup

SPRINT, JOG, STUMBLE = 1.35, 1.0, 0.7
PAD = 7.5
"""Even at a sprint, a pad lasts long enough to react and then fill a few of the decoder's windows."""

GRACE_S = 2.0
"""This much of a stretch is not held against the player: the decoder's window still holds the one before."""

_INERTIA_S = 0.4
_USUAL_PACE = 1.12
_PLACES = ("1st", "2nd", "3rd", "4th")


@dataclass
class Stretch:
    """A stretch of the track: a pad, which wants its `command`, or plain track, which wants none.

    spent_s: the seconds on it that were judged.
    right_s: how many of those were right.
    """

    start: float
    end: float
    command: str | None
    right_s: float = 0.0
    spent_s: float = 0.0

    @property
    def won(self) -> bool:
        return self.right_s > (0.4 if self.command else 0.6) * self.spent_s


class Rival(NamedTuple):
    """A computer runner. One with no `rhythm` is the ghost of the player's best lap."""

    pace: float
    rhythm: float = 0.0

    def distance(self, clock: float) -> float:
        """How far it has run by `clock`. It surges and tires, so that the lead changes hands."""
        return self.pace * clock + 0.7 * math.sin(self.rhythm * clock)


class Race(Rules):
    """One lap of the race. Points come only from the player's own commands; assistance adds speed and nothing else."""

    star_marks = (0.25, 0.55, 0.8)

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        stops = [name for name, action in setup.actions.items() if action == "stop"]
        self.idle = setup.rest or next(iter(stops), None)
        self.commands = [name for name in setup.classes if name != self.idle]
        self.stretches = self._lay_out()
        self.length = self.stretches[-1].end
        perfect_s = sum((each.end - each.start) / (SPRINT if each.command else JOG) for each in self.stretches)
        lead = (self.length / perfect_s - JOG) * setup.by_level(0.35, 0.72)
        self.rivals = [Rival(JOG + lead / 2, 0.23), Rival(JOG + lead, -0.17)]
        if setup.best_pace:
            self.rivals.append(Rival(setup.best_pace))
        self.distance, self.speed = 0.0, JOG
        self.index = 0
        self._entered = 0.0
        self._announce()

    @property
    def stretch(self) -> Stretch:
        return self.stretches[self.index]

    @property
    def progress(self) -> float:
        return min(1.0, self.distance / self.length)

    @property
    def place(self) -> str:
        return _PLACES[sum(rival.distance(self.clock) > self.distance for rival in self.rivals)]

    @property
    def performance(self) -> float:
        """The share of pads won, less up to half for commands on plain track. A practice lap earns the first star."""
        pads = fmean(stretch.won for stretch in self.stretches if stretch.command)
        plain = fmean(stretch.won for stretch in self.stretches if not stretch.command) if self.idle else 1
        return self.star_marks[0] if self.setup.assistance == 1 else pads * (1 + plain) / 2

    def facts(self) -> dict[str, str]:
        facts = {"Place": self.place, "Lap time": f"{self.clock:.1f} s"}
        if self.setup.assistance < 1:
            facts["Stretches won"] = f"{sum(stretch.won for stretch in self.stretches)} of {len(self.stretches)}"
        return facts

    def controls(self) -> dict[str, str]:
        return {name: "on plain track" if name == self.idle else "on its pads" for name in self.setup.classes}

    def advance(self, decision: Decision, dt: float) -> None:
        own = self._judge(None if decision.command == self.idle else decision.command, dt) if decision.probs else JOG
        helped = SPRINT if self.stretch.command else JOG
        wanted = own + (helped - own) * self.setup.assistance
        self.speed += (wanted - self.speed) * -math.expm1(-dt / _INERTIA_S)
        self.distance += self.speed * dt
        self.pace = self.distance / self.clock
        if self.distance >= self.stretch.end:
            self._leave_stretch()

    def _judge(self, command: str | None, dt: float) -> float:
        """The speed that this command earns."""
        stretch = self.stretch
        reacting = self.clock - self._entered < GRACE_S
        stretch.spent_s += dt * (command == stretch.command or not reacting)
        if command == stretch.command:
            stretch.right_s += dt
            self.points += 10 * dt * (command is not None)
            return SPRINT if command else JOG
        lingers = reacting and command == self.stretches[self.index - 1].command
        return JOG if command is None or lingers else STUMBLE

    def _leave_stretch(self) -> None:
        if self.stretch.won:
            self.reward(*((50, "star") if self.stretch.command else (10, "reward")))
        elif self.stretch.spent_s:
            self.miss()
        else:
            self.moments.append(Moment(self.clock, "cue"))
        if not self.done:
            self.index, self._entered = self.index + 1, self.clock
            self._announce()

    def _announce(self) -> None:
        self.ask = self.stretch.command or self.idle
        self.prompt = "Sprint on this pad" if self.stretch.command else "Plain track: give no command"

    def _lay_out(self) -> list[Stretch]:
        """Shuffled sets of every command and one plain stretch, so that each lap has as much of each class."""
        kinds: list[str | None] = [*self.commands, None]
        order: list[str | None] = []
        for _ in range(max(1, round(self.setup.seconds * _USUAL_PACE / PAD / len(kinds)))):
            self.dice.shuffle(kinds)
            order += kinds[::-1] if order and order[-1] == kinds[0] else kinds
        stretches, start = [], 0.0
        for command in order:
            # With no class for rest, nobody can help giving a command, so plain track is kept short.
            length = PAD if command else PAD * (0.85 if self.idle else 0.3)
            stretches.append(Stretch(start, start + length, command))
            start += length
        return stretches
