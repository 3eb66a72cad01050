"""The race game: sprint over pads by doing the task that each names. Its laps also train the decoder."""

from game.games.race.rules import Race
from game.games.rules import Game

GAME = Game(
    "race",
    "Race",
    "Think the pad under your feet. No training needed.",
    (
        "Each coloured pad names a task. Keep doing it on the pad to sprint.",
        "A wrong command slows you. On plain track, give none.",
        "Every lap teaches the decoder. It helps you along until it can read you.",
    ),
    Race,
    classes=("relax", "arithmetic", "left", "right"),
    rest="relax",
    music="drive",
    teaches=True,
)
