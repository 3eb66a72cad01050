"""The rover game's rules: drive to crystals, and keep still through storms. Its skill is holding back.

Places are complex numbers, with y downwards as on the screen.
"""

import cmath
import math
from dataclasses import replace
from typing import NamedTuple

from engine.errors import MindpilotError
from engine.messages import Remedy
from engine.robot.steering.pointer import TURN_STEP_S
from engine.runtime.decision import Decision
from game.games.axis import towards
from game.games.cued import CuedRules
from game.games.cues import Cue
from game.games.rules import ROUND_S, Setup

LEFT, TOP, RIGHT, BOTTOM = 70.0, 170.0, 1210.0, 640.0
BODY = 34.0
PICK_UP = 58.0
SPEED = 62.0
BEAM = math.radians(28)
"""Half the headlight's angle."""

_TURN, _GENTLE_TURN, _AIM, _OWN_TURN = (math.radians(degrees) for degrees in (24, 9, 22, 110))
_LEG = 270.0
_ROCKS = 7
_USUAL_LEG_S, _POINTER_LEG_S = 12.0, 27.5
_POINTER_SLOWER = 2.5  # choosing each move takes time, so the usual round is this much longer
_POINTER_STEP = 0.75  # of the beam's width, so that a turn cannot step over the crystal
_BESIDE_THE_DIAL = 336.0
_STOW_S = 1.8  # it halts at a crystal, for about as long as the decoder goes on saying "forward"
_CHARGE_S = 3.5  # as long as a crystal takes, so that chimes are no commoner in one state than in the other
_HOLDING_BACK = 0.6  # its weight in the performance
_SIDES = {"left": -1, "right": 1}
_PROMPTS = {"forward": "Drive to the crystal", "left": "Turn left", "right": "Turn right"}


class Rock(NamedTuple):
    """A round obstacle."""

    place: complex
    radius: float


class Rover(CuedRules):
    """One round of the rover game. Storms come only if a class stops the rover, and never with the pointer.

    wish: the move that would help most now.
    tracks: how far the left and the right track have run.
    charge: how full the battery is, from 0 to 1. It fills while the rover keeps still in a storm.
    """

    star_marks = (0.3, 0.75, 0.9)
    top_marks = (0.88, 0.98)

    def __init__(self, setup: Setup) -> None:
        self.pointer, self.actions = setup.pointer, setup.actions
        self._classes = {
            action: [name for name in setup.classes if self.actions[name] == action] for action in self.actions.values()
        }
        self.turns_itself = not (self.pointer or self._classes.keys() & _SIDES.keys())
        self.drives_itself = not (self.pointer or "forward" in self._classes)
        if self.turns_itself and self.drives_itself:
            raise MindpilotError(
                "No class drives or turns the rover.",
                Remedy(f"Give one that job, as in --map {setup.classes[-1]}=forward."),
            )
        if self.pointer and setup.seconds == ROUND_S:
            setup = replace(setup, seconds=ROUND_S * _POINTER_SLOWER)
        sides = list(self._classes.values()) if len(self._classes) > 1 else [[name] for name in setup.classes]
        super().__init__(setup, sides, self._weather())
        self.place, self.heading, self.speed = complex(400, 420), 0.0, 0.0
        self.tracks = (0.0, 0.0)
        self.trail = [(self.place, self.heading)]
        self.collected = 0
        self.charge = self._since = 0.0
        self._turns: list[int] = []
        self.rocks: list[Rock] = []
        self._scatter_rocks(_ROCKS)
        self._next_goal()
        self.ask = self.wanted()

    @property
    def storm(self) -> bool:
        return self.is_storm(self.cue)

    @property
    def bearing(self) -> float:
        """The turn that would face the crystal: positive to the right."""
        return self._bearing_of(self.goal)

    @property
    def in_beam(self) -> bool:
        return abs(self.bearing) <= BEAM

    @property
    def could_be_timed(self) -> bool:
        return self.turns_itself and super().could_be_timed

    @property
    def performance(self) -> float:
        """Getting on in clear weather and keeping still in storms. Neither makes up for the other."""
        clear = [cue for cue in self.cues if not self.is_storm(cue)]
        if self.turns_itself:
            going = _share(clear)
        else:
            leg_s = _POINTER_LEG_S if self.pointer else _USUAL_LEG_S
            going = min(1.0, self.collected * leg_s / max(1.0, sum(cue.seconds for cue in clear)))
        storms = list(filter(self.is_storm, self.cues))
        return going ** (1 - _HOLDING_BACK) * _share(storms) ** _HOLDING_BACK if storms else going

    def is_storm(self, cue: Cue) -> bool:
        return not self.pointer and self.actions.get(cue.label or "") == "stop"

    def facts(self) -> dict[str, str]:
        storms = list(filter(self.is_storm, self.cues))
        return {"Crystals": str(self.collected)} | ({"Still in storms": f"{_share(storms):.0%}"} if storms else {})

    def controls(self) -> dict[str, str]:
        if self.pointer:
            return {
                self.pointer.states.rest: "stops, and lets the pointer go round",
                self.pointer.states.effort: "holds the pointer, then moves",
            }
        idle = "lets it drive, or wait out a storm" if self.drives_itself else "keeps it still"
        words = {"forward": "drives", "back": "reverses", "left": "turns left", "right": "turns right", "stop": idle}
        return {name: words[action] for name, action in self.actions.items()}

    def judge(self, decision: Decision, dt: float) -> None:
        if not self.pointer:  # which has a reading of its own, and asks for states too briefly to judge them
            super().judge(decision, dt)

    def wanted(self) -> str | None:
        self.wish = "forward" if self.in_beam or self.turns_itself else "right" if self.bearing > 0 else "left"
        self.prompt = "Storm: keep still" if self.storm else _PROMPTS[self.wish]
        if self.pointer:
            return self.pointer.task_for(self.wish, self.ask)
        if self.storm or self.turns_itself:
            return self.cue.label
        sides = sorted(filter(self._classes.get, _SIDES), key=lambda side: -_SIDES[side] * self.bearing)
        wishes = ("forward", "stop", *sides) if self.in_beam else sides
        return next(self._classes[wish][0] for wish in wishes if wish in self._classes)

    def play(self, dt: float) -> None:
        side = self.reading.side
        own = self.actions[self.reading.sides[side][0]] if side is not None else "stop"
        action = self.pointer.action if self.pointer else own
        drive, turn = map(self.assisted, self._motion(action), self._motion(self._ideal()))
        self.speed = towards(self.speed, drive * SPEED, 3 * SPEED * dt)
        self.heading += turn * dt
        self._move(cmath.rect(self.speed * dt, self.heading))
        self.tracks = (
            self.tracks[0] + (self.speed + turn * BODY) * dt,
            self.tracks[1] + (self.speed - turn * BODY) * dt,
        )
        if self.storm:
            self._weather_storm(action == "stop", dt)
        elif abs(self.goal - self.place) <= PICK_UP:
            self.collected += 1
            self.reward(40 if self.turns_itself else 100, "reward", extends_streak=bool(self.pointer))
            self._next_goal()

    def _weather(self) -> list[list[str]]:
        """The sides to deal: clear weather, which a player who also steers gets twice as much of, and storms."""
        clear = self._classes.get("forward") or [name for name, does in self.actions.items() if does != "stop"]
        if self.pointer or "stop" not in self._classes:
            return [clear or list(self.actions)]
        return [*[clear] * (1 if self.turns_itself else 2), self._classes["stop"]]

    def _weather_storm(self, still: bool, dt: float) -> None:
        self.charge = max(0.0, self.charge + dt / _CHARGE_S * (1 if still else -2 * self.settled))
        if self.charge >= 1:
            self.charge = 0.0
            self.reward(40, "reward", extends_streak=False)

    def _ideal(self) -> str:
        return "stop" if self.storm else self.wish

    def _motion(self, action: str) -> tuple[float, float]:
        """The share of full speed, and the rate of turn. Turns slow down in the beam, as a decoder takes a while."""
        if not self.turns_itself and self.collected and self.clock - self._since < _STOW_S:
            return 0.0, 0.0
        if action in _SIDES:
            rate = _POINTER_STEP * 2 * BEAM / TURN_STEP_S if self.pointer else _GENTLE_TURN if self.in_beam else _TURN
            return 0.6 * (self.drives_itself and self.in_beam), _SIDES[action] * rate
        if action == "back":
            return -0.6, 0.0
        if action == "stop" and (self.storm or not self.drives_itself):
            return 0.0, 0.0
        if self.storm:  # blind in the storm, it gets nowhere
            return 0.3, _AIM
        most = _OWN_TURN if self.turns_itself else _AIM * self.in_beam
        return 1.0 if self.in_beam or not self.turns_itself else 0.5, max(-most, min(most, 3 * self.bearing))

    def _move(self, step: complex) -> None:
        place = self.place + step
        for rock in self.rocks:
            if (gap := abs(place - rock.place)) < rock.radius + BODY:
                # It slides round, even when it meets the rock head on.
                outwards = (place - rock.place) / gap
                side = 1j * outwards * math.copysign(0.6 * abs(step), (step / outwards).imag)
                place = rock.place + outwards * (rock.radius + BODY) + side
        left = _BESIDE_THE_DIAL if self.pointer else LEFT
        self.place = complex(min(RIGHT, max(left, place.real)), min(BOTTOM, max(TOP, place.imag)))
        if abs(self.place - self.trail[-1][0]) > 11:
            self.trail = [*self.trail[-70:], (self.place, self.heading)]

    def _scatter_rocks(self, count: int) -> None:
        for _ in range(40 * count):
            place = complex(self.rng.uniform(LEFT + 80, RIGHT - 80), self.rng.uniform(TOP + 80, BOTTOM - 80))
            if len(self.rocks) < count and abs(place - self.place) > 130 and self._clear(place, 3.6 * BODY):
                self.rocks.append(Rock(place, self.rng.uniform(20, 38)))

    def _clear(self, place: complex, room: float) -> bool:
        return all(abs(place - rock.place) > rock.radius + room for rock in self.rocks)

    def _next_goal(self) -> None:
        """Place the next crystal: in the open, a fair drive away, and never under the score.

        A player who steers gets as many long turns to the left as to the right, in no set order.
        """
        self._turns = self._turns or self.rng.sample((-1, 1), 2)
        turn = self._turns.pop() * math.radians(50 if self.turns_itself else 75 if self.pointer else 120)

        def awkwardness(goal: complex) -> float:
            off_course = abs(self._bearing_of(goal) - turn)
            return 1000 * (not self._clear(goal, BODY)) + 200 * off_course + abs(abs(goal - self.place) - _LEG)

        rng = self.rng
        places = [complex(rng.uniform(330, RIGHT - 60), rng.uniform(TOP + 50, BOTTOM - 40)) for _ in range(80)]
        self.goal = min((place for place in places if abs(place - self.place) > 3 * PICK_UP), key=awkwardness)
        self._since = self.clock

    def _bearing_of(self, place: complex) -> float:
        return cmath.phase((place - self.place) / cmath.rect(1, self.heading))


def _share(cues: list[Cue]) -> float:
    """The share of these cues' judged time that was in the state asked for."""
    return sum(cue.right_s for cue in cues) / max(1e-9, sum(cue.judged_s for cue in cues))
