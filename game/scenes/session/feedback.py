"""The games' face and balloon, as the feedback of one block."""

from engine.runtime.decision import Decision
from game.games import GAMES
from game.games.axis import towards
from game.games.balloon.rules import Balloon
from game.games.face.rules import FULL_SWING_S, Face
from game.games.rules import Moment, Setup
from game.games.view import view_of
from game.ui import Canvas
from training_protocols.schedule import Step

_STATES = ("high", "low")
_NO_LANTERNS_S = 1.0  # a round this short has no room for any


class Mirror:
    """The face or the balloon as one block's feedback, following each decision's `level`.

    In band training the balloon also has lanterns to gather, for points.
    """

    def __init__(self, step: Step, band: bool) -> None:
        self.of = step
        game = GAMES[step.stage.feedback]
        self.rules = game.rules(
            Setup(_STATES, band=True, seed=step.seed, seconds=step.seconds if band else _NO_LANTERNS_S)
        )
        self._view = view_of(game, self.rules)

    def step(self, decision: Decision, dt: float) -> list[Moment]:
        """Follow a decision, and return what was just earned. Without a reading it stands still."""
        rules, heard = self.rules, len(self.rules.moments)
        if decision.probs:
            rules.clock += dt
            if isinstance(rules, Face):
                rules.mood = towards(rules.mood, decision.level, dt / FULL_SWING_S)
            elif isinstance(rules, Balloon):
                rules.advance(decision, dt)
        return [moment for moment in rules.moments[heard:] if moment.words]

    def draw(self, canvas: Canvas, dt: float) -> None:
        self._view.draw(canvas, dt, annotated=False)
