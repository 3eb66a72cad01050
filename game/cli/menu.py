"""Open the menu; `mindpilot` alone does the same.

It uses the last player and headset, and the simulated headset until another is chosen.
"""

import argparse
import logging
import math
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from engine.errors import MindpilotError
from game.cli import _flags, _robot_flags, _window, play

if TYPE_CHECKING:
    from game.app import App
    from game.play.player import Player
    from game.scene import Scene

log = logging.getLogger(__name__)

_DEMO_S = 30.0


def add_arguments(parser: argparse.ArgumentParser) -> None:
    _window.add_arguments(parser)
    _flags.add_choice(parser)
    _robot_flags.add_arguments(parser)


def run(args: argparse.Namespace) -> None:
    from game.window import has_display

    if not args.headless and not has_display():
        return _demonstrate(args)

    from engine.store.headset import remembered
    from engine.store.home import preferences
    from engine.store.profiles import Profile
    from game.kiosk.start import KioskStart
    from game.scenes.home.menu import MainMenu

    def first_scene(app: "App", player: "Player") -> "Scene":
        try:
            if not args.source and (spec := remembered()):
                player.acquisition.use_next(replace(spec, seed=app.options.seed))
            if player.stored_profile is None and (name := preferences().get("player")):
                player.sign_in(Profile.find(name))
        except MindpilotError as error:
            log.warning(error)
        return MainMenu(app, player, KioskStart)

    return _window.run_window(args, first_scene, home=True)


def _demonstrate(args: argparse.Namespace) -> None:
    import tempfile

    log.info("There is no display, so here is a short round on the simulator, without a window.")
    screenshot = args.screenshot or Path(tempfile.mkdtemp(prefix="mindpilot-")) / "face.png"
    play.add_arguments(parser := argparse.ArgumentParser())
    flags = vars(parser.parse_args(["face"])) | vars(args)  # the flags that only `play` has keep their defaults
    demo = {"source": "sim", "headless": True, "autopilot": True, "speed": math.inf, "screenshot": screenshot}
    play.run(argparse.Namespace(**flags | demo | {"seconds": args.seconds or _DEMO_S}))
    (log.info if args.json else print)(f"The last frame is in {screenshot}")
