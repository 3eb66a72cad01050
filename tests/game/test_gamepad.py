"""A virtual pad is plugged into SDL itself, so that its presses take the way of a real one's."""

import ctypes
import re
from pathlib import Path

import pygame
import pytest

from engine.robot.link.port import VIRTUAL
from engine.store.profiles import Profile
from game.scenes.play.scene import PlayScene

A, B, X, Y, START, LEFT_SHOULDER, RIGHT_SHOULDER, UP, DOWN, LEFT, RIGHT = 0, 1, 2, 3, 6, 9, 10, 11, 12, 13, 14
KNOWN, UNKNOWN = 1, 4  # SDL's types of joystick: a game controller, and a flight stick


class Pad:
    def __init__(self, player, kind):
        maps = Path("/proc/self/maps")
        if not (loaded := maps.exists() and re.search(r"/\S*libSDL2-\S*", maps.read_text(encoding="utf-8"))):
            pytest.skip("pygame's own SDL library was not found")
        self.player, self.sdl = player, ctypes.CDLL(loaded[0])
        self.sdl.SDL_JoystickOpen.restype = ctypes.c_void_p
        self.index = self.sdl.SDL_JoystickAttachVirtual(kind, 6, 15, 1)
        self.stick = ctypes.c_void_p(self.sdl.SDL_JoystickOpen(self.index))
        player.look()

    def hold(self, button, down=True):
        self.sdl.SDL_JoystickSetVirtualButton(self.stick, button, down)
        self.player.look()

    def press(self, *buttons):
        for button in buttons:
            self.hold(button)
            self.hold(button, False)

    def lean(self, axis, value):
        self.sdl.SDL_JoystickSetVirtualAxis(self.stick, axis, ctypes.c_int16(round(32767 * value)))
        self.player.look()

    def unplug(self):
        self.sdl.SDL_JoystickDetachVirtual(self.index)
        self.player.look()


@pytest.fixture
def plug_in(at_menu, monkeypatch):
    monkeypatch.setenv("SDL_JOYSTICK_ALLOW_BACKGROUND_EVENTS", "1")  # no window has the focus here

    def plug(kind=KNOWN):
        player = at_menu()
        return player, Pad(player, kind)

    return plug


def test_a_pad_alone_makes_a_named_player(plug_in):
    player, pad = plug_in()
    pad.press(RIGHT, UP, A)
    player.see("Players")
    assert player.places("B") and not player.places("Esc")
    pad.press(A, Y)
    pad.press(LEFT, DOWN, A, UP, RIGHT, A)  # Shift, then A
    pad.press(LEFT, DOWN, A, UP, RIGHT, RIGHT, RIGHT, RIGHT, A, A, LEFT, LEFT, LEFT, LEFT, A, RIGHT, A)  # dd, Delete, a
    pad.press(B, A)
    assert player.app.player.stored_profile.name == "Ada" and Profile.find("Ada")


@pytest.mark.parametrize("kind", [KNOWN, UNKNOWN])
def test_a_stick_moves_once_a_push_and_a_worn_one_not_at_all(plug_in, kind, monkeypatch):
    monkeypatch.setattr("game.gamepad._REPEAT_AFTER_S", float("inf"))
    player, pad = plug_in(kind)
    menu = player.app.scenes.top
    for value in (0.3, 0.5, 0.0):
        pad.lean(1, value)
    assert menu.menus.focused is menu.daily
    for value in (0.7, 0.5, 0.9, 1.0, 0.0):
        pad.lean(1, value)
    assert menu.menus.focused is menu.cards
    pad.lean(1, -1)
    pad.lean(1, 0)
    pad.lean(1, -1)
    pad.press(A)
    player.see("Players")
    pad.press(B)
    assert player.app.scenes.top is menu


def test_the_shoulders_or_a_click_choose_a_thought_and_the_right_stick_points(plug_in):
    player, pad = plug_in()
    player.click("Face")
    player.see("Play")
    pad.press(A, RIGHT_SHOULDER, RIGHT_SHOULDER)
    assert isinstance(player.app.scenes.top, PlayScene) and player.app.player.acquisition.actor.intent == "arithmetic"
    pad.press(LEFT_SHOULDER)
    assert player.app.player.acquisition.actor.intent == "relax"
    player.click("arithmetic")
    assert player.app.player.acquisition.actor.intent == "arithmetic"
    pad.press(START)
    x, y = player.app.window.canvas.to_logical(player.see("Leave"))
    for axis, goal in ((2, x), (3, y)):
        while abs(gap := goal - player.app.gamepad.pointer[axis - 2]) > 12:
            pad.lean(axis, 0.6 if gap > 0 else -0.6)
        pad.lean(axis, 0)
    pad.lean(5, 1)
    player.see("Today")


def test_it_arms_only_with_both_shoulders_held_and_always_stops(plug_in, clock):
    player, pad = plug_in()
    robot = player.app.robot
    robot.connect(VIRTUAL, pytest.fail)
    player.click("Robot")
    player.see("Disarmed")
    player.send(pygame.MOUSEMOTION, pos=player.see("Arm by hand only"))
    pad.press(A, A)
    pad.hold(LEFT_SHOULDER)
    pad.press(A)
    player.see(".*hold both shoulder buttons.*")
    assert robot.controller.armings == 0
    pad.hold(RIGHT_SHOULDER)
    for stop in (B, X, Y, START, None):
        pad.press(A)
        assert robot.armed == "hand"
        pad.unplug() if stop is None else pad.press(stop)
        assert not robot.armed and player.app.scenes.top is robot.panel
