"""Play a game: face, balloon, race or rover.

It plays with --model, --walk-up or --band, or else with the profile's model. The race needs none: it trains its own.
"""

import argparse
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from game.cli import _flags, _robot_flags, _window

if TYPE_CHECKING:
    from game.app import App


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("game", metavar="GAME", help="face, balloon, race or rover")
    _window.add_arguments(parser)
    _flags.add_choice(parser)
    _robot_flags.add_arguments(parser)
    parser.add_argument(
        "--classes", type=_flags.names, default=(), metavar="A,B", help="the race learns these tasks afresh"
    )


def run(args: argparse.Namespace) -> None:
    from game.games import find_game
    from game.scenes.play import PlayScene

    name = find_game(args.game).name

    def first_scene(app: "App") -> PlayScene:
        app.result |= {"game": name, "seconds": 0.0, "score": 0, "stars": 0, "rounds": []}
        return PlayScene(app, name, tasks=args.classes, report=app.result)

    _window.run_window(args, first_scene, _in_words)


def _in_words(result: Mapping[str, Any]) -> str:
    source = f" of {result['source']} EEG" if "source" in result else ""
    lines = [
        f"{result['game']}: {result['score']} points and {result['stars']} stars in {result['seconds']:g} s{source}."
    ]
    if "message" in result:
        lines.append(result["message"])
    if "session" in result:
        lines.append(f"The session is in {result['session']}")
    return "\n".join(lines)
