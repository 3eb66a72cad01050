"""Run all day for visitors, full screen, with nobody at the keyboard.

Ctrl+Shift+Q leaves it. It keeps no EEG unless the settings turn that on and the visitor agrees.
"""

import argparse
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from engine.errors import MindpilotError
from game.cli import _robot_flags, _window

if TYPE_CHECKING:
    from game.app import App
    from game.play.player import Player
    from game.scene import Scene


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--settings", type=Path, metavar="FILE", help="a TOML file: game, times, wording, logo")
    parser.add_argument("--windowed", dest="full_screen", action="store_false", help="not in full screen")
    _window.add_arguments(parser)
    _robot_flags.add_arguments(parser)
    parser.set_defaults(full_screen=True)


def run(args: argparse.Namespace) -> None:
    from engine.robot.steering.actions import action_map
    from engine.signals import TWO_STATES
    from game.kiosk.settings import KioskSettings
    from game.kiosk.start import open_kiosk

    if args.profile is not None:
        raise MindpilotError("The kiosk's visitors have no profiles.", "Leave out --profile.")
    if args.arm or args.unproven:
        raise MindpilotError("The kiosk's robot is armed for each visitor by hand.", "Leave out --arm and --unproven.")
    action_map(TWO_STATES, None, args.map)  # refused now, and not at the first visitor
    settings = KioskSettings.load(args.settings) if args.settings else KioskSettings()

    def first_scene(app: "App", player: "Player") -> "Scene":
        app.window.set_full_screen(
            args.full_screen and not args.headless
        )  # --windowed overrules this computer's setting
        return open_kiosk(app, player, settings)

    _window.run_window(args, first_scene, _in_words, connect=False)


def _in_words(result: Mapping[str, Any]) -> str:
    words = f"{result['visitors']} of {result['started']} visitors played to the end in {result['seconds']:.0f} s."
    words += f" {result['in_control']} showed control."
    wait = result["seconds_to_play"]
    return words if wait is None else f"{words} Play began after a median of {wait:g} s."
