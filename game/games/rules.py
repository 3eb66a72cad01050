"""The base class of every game's rules, and the types that describe a game and a round."""

import importlib
import random
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar, Literal

from engine.robot.steering.actions import action_map
from engine.robot.steering.pointer import Pointer
from engine.runtime.decision import Decision
from engine.signals import TWO_STATES
from game.games.worlds import FIRST_WORLD, WORLDS, Element

TOP_LEVEL = 10
ROUND_S = 60.0
LONGEST_STEP_S = 0.25


@dataclass(frozen=True)
class Setup:
    """The settings of one round.

    map: the user's own ties of classes to actions, if any.
    band: only the first class is worth training, as with a band's reward.
    assistance: the share of the steering that the game does, from 0 to 1.
    pointer: what steers a `steered` game, instead of the decisions' commands. Its owner steps it.
    world: one of `WORLDS`. With `plain`, it lends its look and its sound but not its element.
    ghost: `Rules.trace` of the round to beat.
    fair: cues are short and drawn like tosses of a coin, for a test that bets on them.
    """

    classes: tuple[str, ...]
    rest: str | None = None
    map: Mapping[str, str] = field(default_factory=dict)
    band: bool = False
    level: int = 1
    seed: int = 0
    seconds: float = ROUND_S
    assistance: float = 0.0
    pointer: Pointer | None = None
    world: str = FIRST_WORLD
    plain: bool = False
    ghost: tuple[float, ...] = ()
    fair: bool = False

    @property
    def actions(self) -> dict[str, str]:
        return action_map(self.classes, self.rest, self.map)

    @property
    def element(self) -> Element | None:
        return None if self.plain else WORLDS[self.world].element

    def by_level(self, easiest: float, hardest: float) -> float:
        return easiest + (hardest - easiest) * (self.level - 1) / (TOP_LEVEL - 1)


@dataclass(frozen=True)
class Moment:
    """An event in a round, such as a reward, to be heard and seen. `kind` is the name of its sound.

    words, points: what is shown beside the sparks, and what was earned.
    """

    clock: float
    kind: Literal["cue", "reward", "star", "miss"]
    words: str = ""
    points: int | None = None


class Rules(ABC):
    """The state and rules of one round, advanced only by decisions.

    rng: the round's random numbers, seeded so that it can be played again.
    dice: the former name of `rng`, which other people's games may use.
    clock: the seconds played. It stands still while there is no reading, so such time neither rewards nor punishes.
    ask: the class that the player should hold now, or None. `prompt` says why, in words.
    feedback: what the music follows, from 0 to 1, in games that have such a value.
    draws: in a `fair` round, the time and the class of each cue so far.
    trace: the points at each whole second, from which a later round gets its ghost.
    """

    star_marks: ClassVar[tuple[float, float, float]]
    """The `performance` that earns each star."""

    def __init__(self, setup: Setup) -> None:
        self.setup = setup
        self.rng = random.Random(setup.seed)
        self.dice = self.rng
        self.clock = self.waited = self.points = 0.0
        self.streak = 0
        self.ask: str | None = None
        self.prompt = ""
        self.feedback: float | None = None
        self.draws: list[tuple[float, str]] = []
        self.moments: list[Moment] = []
        self.trace: list[float] = [0]

    def step(self, decision: Decision, dt: float) -> None:
        """Take in one decision. `dt` is the stream time since the decision before."""
        if self.done:
            return
        if self.can_play(decision):
            self.clock += dt
            self.advance(decision, dt)
            if self.clock >= len(self.trace) or self.done:
                self.trace.append(self.score)
        else:
            self.waited += dt

    def can_play(self, decision: Decision) -> bool:
        if decision.blocked or self.rest_left_s:
            return False
        return decision.probs is not None or self.setup.assistance == 1

    @property
    def rest_left_s(self) -> float:
        """How much rest a pointer has yet to measure. Play waits for that."""
        return self.setup.pointer.rest_left_s if self.setup.pointer else 0.0

    @abstractmethod
    def advance(self, decision: Decision, dt: float) -> None:
        """Play on by `dt` seconds."""

    @property
    @abstractmethod
    def performance(self) -> float:
        """How well the round went, for the stars."""

    @abstractmethod
    def facts(self) -> dict[str, str]:
        """A few figures for the results screen."""

    @abstractmethod
    def controls(self) -> dict[str, str]:
        """What each class does, in a few words."""

    @property
    def progress(self) -> float:
        return min(1.0, self.clock / self.setup.seconds)

    @property
    def done(self) -> bool:
        return self.progress >= 1 - 1e-9

    @property
    def score(self) -> int:
        return round(self.points)

    @property
    def multiplier(self) -> float:
        return 1 + min(self.streak, 4) / 4

    @property
    def lead(self) -> float | None:
        """The points by which the player is ahead of the ghost, if there is one."""
        if not (ghost := self.setup.ghost):
            return None
        second = int(self.clock)
        before, after = (ghost[min(index, len(ghost) - 1)] for index in (second, second + 1))
        return self.points - before - (after - before) * (self.clock - second)

    @property
    def on_cue(self) -> float | None:
        """The share of the judged time in the state asked for, each state weighed alike. None if only one was asked."""
        return None

    @property
    def followed(self) -> bool | None:
        """Whether the EEG followed the cues beyond luck. None if the game cannot tell."""
        return None

    @property
    def mist(self) -> float:
        """How far the feedback is hidden, from 0 to 1."""
        return 0.0

    def acts_on(self, name: str, decision: Decision) -> bool:
        """Whether the game takes the player to be holding this class."""
        return name == decision.command

    @property
    def marks(self) -> tuple[float, float, float]:
        """`star_marks` at this round's level."""
        return self.star_marks

    @property
    def earned_stars(self) -> int:
        return sum(self.performance >= mark for mark in self.marks)

    @property
    def stars(self) -> int:
        """Assistance costs stars: a round that the game steered by itself earns one at most."""
        return min(self.earned_stars, 3 - round(2 * self.setup.assistance))

    def reward(self, points: float, kind: Literal["reward", "star"] = "star", extends_streak: bool = True) -> None:
        earned = round(points * self.multiplier)
        self.points += earned
        self.streak += extends_streak
        self.moments.append(Moment(self.clock, kind, f"+{earned}", earned))

    def miss(self) -> None:
        self.streak = 0
        self.moments.append(Moment(self.clock, "miss"))


@dataclass(frozen=True)
class Game:
    """A game's description: its name, its texts and the class of its rules.

    how_to: one or two sentences for the briefing.
    classes, rest: what the simulated person plays it with.
    music: what to play where there is no world. None lets the music follow `Rules.feedback`.
    teaches: it helps with the steering, so it can start with no decoder.
    seconds: the length of a round.
    steady: it is for staying in one state, so no sound marks a round, and the score mostly tells how long it was.
    steered: it is driven as the robot is, so the robot's pointer can steer it.
    """

    name: str
    title: str
    tagline: str
    how_to: tuple[str, ...]
    rules: type[Rules]
    classes: tuple[str, ...] = TWO_STATES
    rest: str | None = None
    music: str | None = None
    teaches: bool = False
    seconds: float = ROUND_S
    steady: bool = False
    steered: bool = False

    def view(self, rules: Rules) -> Any:
        """The former spelling of `game.games.view.view_of`, which other people's games may use."""
        return importlib.import_module("game.games.view").view_of(self, rules)
