"""The robot's flags, for `robot` and for the commands with a window."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from engine.errors import MindpilotError
from game.cli import _flags

if TYPE_CHECKING:
    from engine.robot.setup import RobotSetup


def add_arguments(parser: argparse.ArgumentParser, port_flag: str = "--robot") -> None:
    group = parser.add_argument_group("robot")
    group.add_argument(
        port_flag,
        dest="robot",
        required=port_flag == "--port",
        metavar="PORT",
        help="the robot's serial port, a pyserial URL, or sim for a virtual robot",
    )
    group.add_argument("--arm", action="store_true", help="arm once, as soon as the signal is good")
    group.add_argument("--unproven", action="store_true", help="let a model drive that has not shown its skill")
    _add_steer(group, "direct")
    group.add_argument("--robot-settings", type=Path, metavar="FILE", help="a TOML file: drive, frame, limits")
    group.add_argument("--drive", choices=("tank", "car"), help="how the robot steers (tank)")
    group.add_argument("--speed-limit", type=_flags.number(0.01, 1), metavar="SHARE", help="of full power (0.3)")
    group.add_argument("--hold-to-move", action="store_const", const=True, help="move only while G is held")
    _add_log(group)


def add_for_test(parser: argparse.ArgumentParser) -> None:
    """A test drives the virtual robot with its usual settings, whether or not control is proven."""
    group = parser.add_argument_group("robot")
    _add_steer(group, "pointer, unless the classes make all four moves")
    _add_log(group)


def _add_log(parser: argparse._ActionsContainer) -> None:
    parser.add_argument(
        "--robot-log", type=Path, metavar="FILE", help="save its decisions, frames, arming and stops, as JSON lines"
    )


def _add_steer(parser: argparse._ActionsContainer, usual: str) -> None:
    parser.add_argument(
        "--steer",
        choices=("direct", "pointer"),
        help=f"each class is a move, or effort picks one from a pointer that goes round ({usual})",
    )


def setup_from(args: argparse.Namespace) -> "RobotSetup":
    """A command without these flags gets the defaults."""
    from engine.robot.link.port import VIRTUAL
    from engine.robot.settings import RobotSettings
    from engine.robot.setup import RobotSetup
    from engine.robot.steering.choice import Steer

    every_setting = frozenset(RobotSettings.model_fields)
    if args.command_name == "robot-test":
        return RobotSetup(VIRTUAL, unproven=True, log=args.robot_log, steer=args.steer, fixed=every_setting)
    if "robot" not in args:
        return RobotSetup()
    if args.arm and args.robot is None:
        raise MindpilotError("--arm needs a robot.", "Add --robot PORT, or --robot sim.")
    settings = RobotSettings.load(args.robot_settings) if args.robot_settings else RobotSettings()
    flags = {name: value for name in ("drive", "speed_limit", "hold_to_move") if (value := getattr(args, name))}
    settings = RobotSettings.check(settings.model_dump() | flags, "The robot's settings")
    fixed = every_setting if args.robot_settings else frozenset(flags)
    steer: Steer | None = args.steer or (None if args.command_name == "menu" else "direct")
    return RobotSetup(args.robot, settings, args.arm, args.unproven, args.robot_log, steer, fixed, bool(args.source))
