"""The keyboard's focus, in real windows on a real X server."""

import json
import os
import subprocess
import sys

from tests.conftest import ROOT

# A hidden window is one that never gets the keyboard, so that no event tells of losing it.
PROGRAM = """
import json, pygame, pytest
from tests.support.clock import install, until
from tests.game.robot.test_switch import Game
from engine.formats.recording import Hints
from engine.robot.setup import RobotSetup
from engine.robot.wording import clause
from engine.sources.base import SourceSpec
from game.app import App
from game.options import Options

clock, set_mode = install(pytest.MonkeyPatch()), pygame.display.set_mode
pygame.display.set_mode = lambda size, flags=0, **more: set_mode(size, flags | pygame.HIDDEN, **more)
source = SourceSpec(hints=Hints(128, ("Cz", "Pz")), speed=4.0, options={"clenches": "0"})
with App(Options(source, robot=RobotSetup("sim", arm=True), size=(320, 240))) as app:
    app.scenes.push(Game(app, app.player))
    controller = app.robot.controller
    frame = lambda: (app.frame(), clock.step())
    until(lambda: controller.feed.flaw is None and app.player.acquisition.now > 4, frame)
    seen = {"unfocused": [controller.armings, clause(controller.arm()), clause(controller.arm("hand"))]}
    trainers = pygame.Window("trainer", (320, 240))
    until(lambda: controller.armed, lambda: (trainers.focus(), frame()))
    trainers.hide()
    until(lambda: not controller.armed, frame)
    print(json.dumps(seen | {"stopped": clause(controller.stopped)}))
"""


def test_no_focus_no_arming_and_any_window_of_ours_counts(display):
    env = os.environ | display
    done = subprocess.run([sys.executable, "-c", PROGRAM], cwd=ROOT, env=env, capture_output=True, timeout=150)
    assert done.returncode == 0, done.stderr.decode()
    lost = "the window lost the keyboard"
    assert json.loads(done.stdout) == {"unfocused": [0, lost, lost], "stopped": lost}
