"""The program's clock, in a test's hands. It stands still until it is told to move, so a busy machine trips nothing."""

import time

import pytest

from engine.robot.controller import Controller
from game.app import App

STEP_S = 0.02


class Clock:
    """followers: after each step they are called, the newest first, and each returns once it has caught up."""

    def __init__(self):
        self.now = 1000.0
        self.followers = []

    def __call__(self):
        return self.now

    def step(self):
        self.catch_up()
        self.now += STEP_S
        self.catch_up()

    def catch_up(self):
        for follower in reversed(self.followers):
            follower()

    def run(self, seconds, meanwhile=lambda: None):
        """Let so much time pass, with a call of `meanwhile` before each step."""
        end = self.now + seconds
        self.until(lambda: self.now >= end - 1e-9, meanwhile)

    def until(self, condition, meanwhile=lambda: None):
        until(condition, lambda: (meanwhile(), self.step()))


def until(condition, meanwhile=lambda: time.sleep(0.01), patience=60):
    """Wait for another thread or program. Real time only ends a wait that would otherwise last for ever."""
    give_up = time.monotonic() + patience
    while not (result := condition()):
        assert time.monotonic() < give_up, "it never happened"
        meanwhile()
    return result


def install(patch):
    """Replace the program's clock, and have every robot's thread keep up with it."""
    clock, start = Clock(), Controller.__init__

    def start_and_follow(controller, *arguments):
        start(controller, *arguments)
        clock.followers.append(lambda: controller.await_tick(60))

    patch.setattr("engine.clock.now", clock)
    patch.setattr("engine.robot.controller._TICK_S", 0.001)
    patch.setattr(Controller, "__init__", start_and_follow)
    return clock


@pytest.fixture
def clock(monkeypatch):
    return install(monkeypatch)


@pytest.fixture
def frame_clock(clock, monkeypatch):
    """A clock that takes a step with each frame of a window, unless that frame was left waiting for the DSP thread."""
    frame = App.frame

    def frame_and_step(app, *dt):
        before = app.player.acquisition.latest
        frame(app, *dt)
        if app.player.acquisition.idle or app.player.acquisition.ended or app.player.acquisition.latest is not before:
            clock.step()

    monkeypatch.setattr(App, "frame", frame_and_step)
    return clock
