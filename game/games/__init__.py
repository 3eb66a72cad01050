"""The games. Each is a module with a `GAME`; those here are folders, so that their rules never touch pygame."""

import importlib

from engine.errors import MindpilotError, suggest
from game.games.rules import Game

NAMES = (
    "face",
    "balloon",
    "race",
    "rover",
    "cinema",
)

GAMES: dict[str, Game] = {name: importlib.import_module(f"{__name__}.{name}").GAME for name in NAMES}


def find_game(name: str) -> Game:
    if name not in GAMES:
        raise MindpilotError(f"There is no game called '{name}'.", suggest(name, GAMES))
    return GAMES[name]
