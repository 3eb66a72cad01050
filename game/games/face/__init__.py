"""The face game: bring a face to an expression, and hold it there."""

from game.games.face.rules import Face
from game.games.rules import Game

GAME = Game(
    "face",
    "Face",
    "Make it smile or frown, and hold that look.",
    (
        "The face mirrors your mind, from strained to serene.",
        "Bring it to the expression on the card, and hold it there until the ring closes.",
        "Keep your own face still: a tight jaw only makes the game wait.",
    ),
    Face,
)
