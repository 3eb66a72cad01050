"""The games. Each folder has its `GAME`, rules that never touch pygame, and a module `view` with a class `View`."""

from engine.errors import MindpilotError, suggestion
from game.games import balloon, face, race, rover
from game.games.rules import Game

GAMES = {module.GAME.name: module.GAME for module in (face, balloon, race, rover)}


def find_game(name: str) -> Game:
    if name not in GAMES:
        raise MindpilotError(f"There is no game called '{name}'; {suggestion(name, GAMES)}.")
    return GAMES[name]
