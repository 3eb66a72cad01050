"""The balloon game: rise and sink along a trail of lanterns."""

from game.games.balloon.rules import Balloon
from game.games.rules import Game

GAME = Game(
    "balloon",
    "Balloon",
    "Rise and sink along a trail of lanterns.",
    (
        "One state of mind fires the burner, and the other lets you sink.",
        "Gather the lanterns. A whole string of them raises your multiplier.",
        "The music opens up as you rise, so you can fly by ear.",
    ),
    Balloon,
)
