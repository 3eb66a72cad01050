import math
import time
from contextlib import ExitStack

import pygame
import pytest

from engine.formats.recording import Hints
from engine.robot.setup import RobotSetup
from engine.sources.base import SourceSpec
from game.app import App
from game.kiosk.day import Day
from game.kiosk.scene import Kiosk
from game.kiosk.settings import KioskSettings
from game.options import Options

HEADBAND = SourceSpec(hints=Hints(128, ("TP9", "AF7", "AF8", "TP10")), speed=math.inf, seed=1)
SHORT = {"baseline": 6, "briefing": 1, "warm_up": 10, "eyes_closed": 5, "play": 10, "encore": 0}
SHORT |= {"result": 2, "leaderboard": 2, "walk_off": 4}


class Stand:
    """A kiosk in the real frame loop, and the hands of whoever stands at it."""

    def __init__(self, app, settings):
        self.app, self.day = app, Day(app, app.player, settings)
        app.scenes.push(self.day.open(Kiosk))

    @property
    def visit(self):
        return getattr(self.app.scenes.top, "visit", None)

    @property
    def stage(self):
        return self.visit and self.visit.stage

    def until(self, condition):
        give_up = time.monotonic() + 120
        while not condition():
            assert self.app.running and time.monotonic() < give_up, self.stage
            self.app.frame()
            time.sleep(0 if self.app.player.acquisition.in_step else 0.005)

    def reach(self, *stages, after=0.0):
        self.until(lambda: self.stage in stages and (self.visit is None or self.visit.stage_s >= after))

    def press(self, key=pygame.K_RETURN, chord=False):
        held = pygame.KMOD_LCTRL | pygame.KMOD_LSHIFT if chord else 0
        for kind in (pygame.KEYDOWN, pygame.KEYUP):
            pygame.event.post(pygame.Event(kind, key=key, mod=held))
        self.app.frame()

    def draw(self):
        self.app.scenes.top.draw(self.app.window.canvas, 0.1)


@pytest.fixture
def stand(monkeypatch):
    monkeypatch.setattr("game.kiosk.day.RETRY_S", 0.05)
    with ExitStack() as cleanup:

        def open_stand(source=HEADBAND, autopilot=False, port=None, steer=None, **settings):
            options = Options(
                source, robot=RobotSetup(port, steer=steer), headless=True, autopilot=autopilot, size=(320, 180)
            )
            app = cleanup.enter_context(App(options))
            return Stand(app, KioskSettings.check({"times": SHORT, **settings}, "the test"))

        yield open_stand
