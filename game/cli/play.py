"""Play a game: face, balloon, race, rover or cinema.

It plays with --model, --walk-up or --band, or else with the profile's model, which learns from every round.
"""

import argparse
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from engine.errors import MindpilotError
from game.cli import _flags, _robot_flags, _window

if TYPE_CHECKING:
    from game.app import App
    from game.play.player import Player
    from game.scene import Scene


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("game", metavar="GAME", help="face, balloon, race, rover or cinema")
    _window.add_arguments(parser)
    _window.add_console(parser)
    _flags.add_choice(parser)
    _robot_flags.add_arguments(parser)
    parser.add_argument(
        "--classes", type=_flags.names, default=(), metavar="A,B", help="the race learns these tasks afresh"
    )
    parser.add_argument("--media", type=Path, metavar="FILE", help="the cinema plays this music or film")


def run(args: argparse.Namespace) -> None:
    from game.games import find_game
    from game.games.cinema.medium import open_medium
    from game.scenes.play.cinema import game_scene

    name = find_game(args.game).name
    if args.media and name != "cinema":
        raise MindpilotError("Only the cinema plays a file.", f"Play cinema, or leave out --media to play {name}.")
    medium = open_medium(args.media) if args.media else None

    def first_scene(app: "App", player: "Player") -> "Scene":
        app.report({"game": name, "seconds": 0.0, "score": 0, "stars": 0, "rounds": []})
        return game_scene(app, player, name, medium, tasks=args.classes, report=app.report)

    _window.run_window(args, first_scene, _in_words)


def _in_words(result: Mapping[str, Any]) -> str:
    if "source" in result:
        score = "{game}: {score} points and {stars} stars in {seconds:g} s of {source} EEG."
    else:
        score = "{game}: {score} points and {stars} stars in {seconds:g} s."
    lines = [score.format_map(result)]
    if "message" in result:
        lines.append(result["message"])
    if "session" in result:
        lines.append(f"The session is in {result['session']}")
    return "\n".join(lines)
