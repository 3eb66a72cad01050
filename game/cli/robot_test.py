"""Measure how well a person steers the virtual robot.

It runs the live proof of control, then twelve cued commands, then three minutes of rest.
"""

import argparse
from typing import TYPE_CHECKING

from game.cli import _flags, _robot_flags, _window

if TYPE_CHECKING:
    from game.app import App
    from game.play.player import Player
    from game.scene import Scene


def add_arguments(parser: argparse.ArgumentParser) -> None:
    _window.add_arguments(parser)
    _flags.add_choice(parser)
    _robot_flags.add_for_test(parser)


def run(args: argparse.Namespace) -> None:
    from game.scenes.robot.full_test import FullTest, in_words

    def first_scene(app: "App", player: "Player") -> "Scene":
        return FullTest(app, player).open()

    _window.run_window(args, first_scene, in_words)
