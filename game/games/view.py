"""The base class of every game's view."""

import importlib
import math
import random
from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import Generic, TypeVar

from game.games.rules import Game, Moment, Rules
from game.ui import Canvas, Point, ambient, smoothstep, star, theme
from game.ui.motion import Eased
from game.ui.theme import Colour, faded

R = TypeVar("R", bound=Rules)

_CHEER_S = 1.3


class GameView(ABC, Generic[R]):
    """Draws a round and never changes it.

    clock: the rules' clock, eased from decisions to frames.
    time: the wall clock, for what moves as an ornament. With reduced motion it stands still.
    """

    def __init__(self, rules: R) -> None:
        self.rules = rules
        self.time = 0.0
        self.clock = rules.clock
        self._eased: dict[str, Eased] = {}
        self._dt = 0.0

    def draw(self, canvas: Canvas, dt: float, annotated: bool = True) -> None:
        self.tick(dt)
        self.paint(canvas)
        if annotated:
            self.annotate(canvas)

    def tick(self, dt: float) -> None:
        """Move the view's two clocks on by a frame."""
        self.time, self._dt = self.time + ambient(dt), dt
        self.clock = self.eased("clock", self.rules.clock)

    @abstractmethod
    def paint(self, canvas: Canvas) -> None:
        """Draw the game's world, over the whole screen."""

    def annotate(self, canvas: Canvas) -> None:
        """Draw the game's own gauges and cards, which a preview leaves out."""

    def eased(self, name: str, value: float, seconds: float = 0.06) -> float:
        """A value of the rules, smoothed. Call it once a frame for each name."""
        return self._eased.setdefault(name, Eased(value, seconds)).follow(value, self._dt)

    def cheer(self, canvas: Canvas, at: Point, spread: float = 110) -> None:
        """Sparks and points for whatever was just earned."""
        for moment, age in self._recent():
            rng, out, fade = (
                random.Random(moment.clock),
                1 - (1 - age) ** 3,
                smoothstep(age, 0, 0.06) - smoothstep(age, 0.5, 1),
            )
            big = moment.kind == "star"
            for _ in range(round(ambient(18 if big else 5))):
                angle, reach = rng.uniform(0, math.tau), spread * (0.7 + out * rng.uniform(0.1, 0.7 if big else 0.25))
                spark = at[0] + reach * math.cos(angle), at[1] + reach * math.sin(angle) + 30 * age**2
                colour = rng.choice((theme.GOLD, theme.WHITE, theme.GOLD, theme.ACCENT))
                star(canvas, spark, rng.uniform(4, 11) * fade + 0.5, colour, angle + 3 * age)
            x, y, size = at[0] + 0.75 * spread, at[1] - 0.55 * spread - ambient(46 * out), 40 if big else 22
            canvas.text(moment.words, (x, y + 2), size, faded(theme.NIGHT, 0.45 * fade), "center", True)
            canvas.text(moment.words, (x, y), size, faded(theme.WHITE, fade), "center", True)

    def _recent(self) -> Iterator[tuple[Moment, float]]:
        for moment in self.rules.moments[-4:]:
            if moment.words and 0 <= (age := (self.clock - moment.clock) / _CHEER_S) < 1:
                yield moment, age


def view_of(game: Game, rules: Rules) -> GameView:
    """Make the view of a round: the class `View` beside the game's rules, or else in the game's module `view`."""
    module = importlib.import_module(game.rules.__module__)
    if not hasattr(module, "View"):
        module = importlib.import_module(f"game.games.{game.name}.view")
    return module.View(rules)


def colour_of(rules: Rules, name: str | None) -> Colour:
    """A class's colour, which is the same everywhere on the screen."""
    classes = rules.setup.classes
    return theme.class_colour(classes.index(name)) if name in classes else theme.MUTED
