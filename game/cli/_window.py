"""What every command with a window shares."""

import argparse
import json
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from engine.errors import MindpilotError
from game.cli import _flags, _robot_flags

if TYPE_CHECKING:
    from game.app import App
    from game.play.player import Player
    from game.scene import Scene


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--source", metavar="SOURCE", help=f"{_flags.SOURCE_HELP} (sim)")
    parser.add_argument(
        "--profile",
        metavar="NAME",
        help="the player; made if new. Without it, session and --console store the EEG under 'guest'",
    )
    _flags.add_pairs(parser, "--map", "CLASS=ACTION", "tie classes to actions, such as arithmetic=forward,relax=stop")
    _flags.add_json(parser)
    _flags.add_source(parser)
    group = parser.add_argument_group("window")
    group.add_argument("--headless", action="store_true", help="no window and no sound")
    group.add_argument("--autopilot", action="store_true", help="the simulated person follows the cues")
    _flags.add_seconds(group)
    group.add_argument("--screenshot", type=Path, metavar="FILE.png", help="save the last frame of play")
    group.add_argument("--log", type=Path, metavar="FILE", help="save the decisions that the game read, as JSON lines")
    group.add_argument("--lsl-out", metavar="NAME", help="send the LSL streams NAME-decisions and NAME-cues")
    group.add_argument("--osc-out", metavar="HOST:PORT", help="send decisions and cues as OSC messages")
    group.add_argument("--size", type=_size, default=(1280, 720), metavar="WxH", help="the window's size (1280x720)")
    group.add_argument("--full-screen", action="store_true", help="start in full screen; F11 switches")


def add_console(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--console", action="store_true", help="open the trainer's window, for another monitor")


def run_window(
    args: argparse.Namespace,
    first_scene: "Callable[[App, Player], Scene]",
    in_words: Callable[[Mapping[str, Any]], str] | None = None,
    home: bool = False,
    connect: bool = True,
) -> None:
    """Run from the scene that `first_scene` makes, then print `app.result`.

    A `home` scene connects by itself when it needs to, and is come back to after an error.
    Without `connect`, opening even a named source is left to the scene.
    """
    from engine.choice import Choice
    from engine.store.profiles import Profile
    from game.app import App
    from game.console import Console
    from game.options import Options
    from game.scenes.home.trouble import show_trouble
    from game.scenes.robot.panel import RobotPanel
    from game.scenes.session.start import unnamed_profile

    _flags.check_outputs(args)
    options = Options(
        source=_flags.source_from(args),
        choice=_flags.choice_from(args) if "model" in args else Choice(),
        **{name: getattr(args, name) for name in ("map", "headless", "autopilot", "seconds", "screenshot", "log")},
        robot=_robot_flags.setup_from(args),
        lsl_out=args.lsl_out,
        osc_out=args.osc_out,
        size=args.size,
        full_screen=args.full_screen,
    )
    with App(options, robot_panel=RobotPanel, console=Console) as app:
        player = app.player
        if connect and (args.source or not home):
            player.acquisition.connect(options.source)
            if player.acquisition.source.kind == "live" and args.speed != 1:
                raise MindpilotError("A headset cannot be sped up.", "Leave out --speed, or use sim or a replay.")
        if args.profile is not None:
            player.sign_in(Profile.open(args.profile))
        if getattr(args, "console", False):
            # Without a profile the trainer's changes would be kept nowhere.
            player.sign_in(player.stored_profile or unnamed_profile())
            app.open_console()
        if not options.unattended:
            app.recover_with(lambda error: show_trouble(app, player, error, first_scene if home else None))
        app.run(first_scene(app, player))
    if args.json:
        print(json.dumps(app.result))
    elif app.result and not home:
        print(in_words(app.result) if in_words else "\n".join(f"{key}: {value}" for key, value in app.result.items()))


def _size(text: str) -> tuple[int, int]:
    width, _, height = text.lower().partition("x")
    side = _flags.number(240, 8192, int)
    return int(side(width)), int(side(height))
