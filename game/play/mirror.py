"""The games' face and balloon, as the feedback of one block of a protocol."""

from engine.runtime.decision import Decision
from game.games.axis import towards
from game.games.balloon.rules import Balloon
from game.games.face.rules import FULL_SWING_S, Face
from game.games.rules import Setup
from game.play.round import Round
from training_protocols.schedule import Step

_STATES = ("high", "low")
_NO_LANTERNS_S = 1.0  # a round this short has no room for any


class _MirroredFace(Face):
    """It only follows the level, for as long as the block lasts."""

    @property
    def done(self) -> bool:
        return False

    def advance(self, decision: Decision, dt: float) -> None:
        self.mood = towards(self.mood, decision.level, dt / FULL_SWING_S)


class _MirroredBalloon(Balloon):
    """It flies for as long as the block lasts."""

    @property
    def done(self) -> bool:
        return False


MIRRORS = {"face": _MirroredFace, "balloon": _MirroredBalloon}


def mirror_round(step: Step, band: bool) -> Round:
    """A round that follows each decision's `level`. The cue is the protocol's, and not the round's.

    band: it is band training, in which the balloon also has lanterns to gather, for points.
    """
    setup = Setup(_STATES, band=True, seed=step.seed, seconds=step.seconds if band else _NO_LANTERNS_S)
    return Round(MIRRORS[step.stage.feedback](setup))
