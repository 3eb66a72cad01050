"""Gamepads. Each press becomes a key or a click, so that every screen takes one without knowing of it."""

import logging
import math
import time
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import pygame
from pygame._sdl2 import controller

from engine.robot.reasons import Obstacle, Stop
from engine.sources.intent_keys import intent_keys
from game.play.player import Player
from game.robot.switch import RobotSwitch
from game.stack import Layer, SceneStack
from game.ui import Canvas, Point, chip, clamp, theme
from game.ui.controls import DIRECTIONS
from game.ui.keyboard import ScreenKeyboard
from game.window import Window

log = logging.getLogger(__name__)

_BUTTONS = {
    pygame.CONTROLLER_BUTTON_A: "a",
    pygame.CONTROLLER_BUTTON_B: "b",
    pygame.CONTROLLER_BUTTON_X: "x",
    pygame.CONTROLLER_BUTTON_Y: "y",
    pygame.CONTROLLER_BUTTON_LEFTSHOULDER: "l",
    pygame.CONTROLLER_BUTTON_RIGHTSHOULDER: "r",
    pygame.CONTROLLER_BUTTON_BACK: "b",
    pygame.CONTROLLER_BUTTON_START: "b",
    pygame.CONTROLLER_BUTTON_DPAD_UP: "up",
    pygame.CONTROLLER_BUTTON_DPAD_DOWN: "down",
    pygame.CONTROLLER_BUTTON_DPAD_LEFT: "left",
    pygame.CONTROLLER_BUTTON_DPAD_RIGHT: "right",
    pygame.CONTROLLER_BUTTON_RIGHTSTICK: "click",
}
_PLAIN_BUTTONS = dict(enumerate("abxylrbb"))  # of a pad whose layout SDL does not know
_STICK = {0: ("left", "right"), 1: ("up", "down")}
_KEYS = {
    **{"a": pygame.K_RETURN, "b": pygame.K_ESCAPE, "x": pygame.K_SPACE, "y": pygame.K_d},
    **{"up": pygame.K_UP, "down": pygame.K_DOWN, "left": pygame.K_LEFT, "right": pygame.K_RIGHT},
    **{"l": pygame.K_PAGEUP, "r": pygame.K_PAGEDOWN},
}
_KEY_NAMES = {"Enter": "A", "Esc": "B", "Space": "X", "D": "Y", "Arrows": "Stick"}
_PUSHED, _LET_GO = 0.6, 0.4  # of a stick's travel: a worn one that rests off centre presses nothing
_REPEAT_AFTER_S, _REPEAT_S = 0.45, 0.12
_POINTER_REST, _POINTER_PACE = 0.25, 800.0
_FULL_TRAVEL = 32767


class Gamepad(Layer):
    """Turns every connected gamepad into keys, a pointer and a keyboard on the screen.

    While the robot is armed, B, X, Y, Back and Start are all the emergency stop, and so is losing the pad.
    A pad arms it only while both shoulder buttons are held.

    pointer: where the right stick has taken it.
    """

    def __init__(
        self, window: Window, scenes: SceneStack, player: Player, robot: RobotSwitch, enabled: bool = True
    ) -> None:
        self._window = window
        self._scenes = scenes
        self._acquisition = player.acquisition
        self._robot = robot
        self.in_use = False
        self.keyboard: ScreenKeyboard | None = None
        self._known: dict[int, controller.Controller] = {}
        self._plain: dict[int, pygame.joystick.JoystickType] = {}
        self._held: dict[tuple[int, str], int | None] = {}  # by pad and button: the key that it holds down
        self._leaning: dict[tuple[int, int], str] = {}
        self._repeat: tuple[int, float] | None = None
        self.pointer: Point = (theme.WIDTH / 2, theme.HEIGHT / 2)
        self._push = [0.0, 0.0]
        self._pointing = False
        self._moved_at = time.perf_counter()
        if enabled:
            try:
                pygame.joystick.init()
                controller.init()
            except pygame.error as error:
                log.info("Gamepads cannot be used: %s", error)

    def events(self) -> Iterator[pygame.Event]:
        """This frame's events, with a pad's turned into keys and clicks."""
        try:
            for event in pygame.event.get():
                if event.type in (pygame.KEYDOWN, pygame.MOUSEBUTTONDOWN):
                    self.in_use = self._pointing = False
                    self.keyboard = None
                self._robot.set_objection(None)
                yield event
                yield from self._marked(self._translate(event))
            yield from self._marked(self._while_held())
        finally:
            self._robot.set_objection(None)

    def update(self) -> None:
        self._window.canvas.rename_keys(_KEY_NAMES if self.in_use else {})
        if not self._scenes.top.typing:
            self.keyboard = None

    def draw(self, canvas: Canvas, dt: float) -> None:
        if self.keyboard:
            self.keyboard.draw(canvas)
        elif self.in_use and self._scenes.top.typing:
            chip(canvas, "Y opens a keyboard", (theme.WIDTH - 24, 20), theme.GOLD, right=True)
        if self._pointing:
            canvas.circle(self.pointer, 11, theme.NIGHT)
            canvas.circle(self.pointer, 8, theme.GOLD)

    def leave(self) -> None:
        self._known.clear()
        self._plain.clear()
        controller.quit()
        pygame.joystick.quit()

    def _marked(self, events: Iterator[pygame.Event]) -> Iterator[pygame.Event]:
        for event in events:
            both_held = {"l", "r"} <= {button for _, button in self._held}
            self._robot.set_objection(None if both_held else Obstacle.SHOULDERS_NOT_HELD)
            yield event

    def _translate(self, event: pygame.Event) -> Iterator[pygame.Event]:
        kind = event.type
        pad = getattr(event, "instance_id", -1)
        if kind == pygame.JOYDEVICEADDED:
            self._open(event.device_index)
        elif kind == pygame.JOYDEVICEREMOVED:
            yield from self._lose(pad)
        elif kind in (pygame.CONTROLLERBUTTONDOWN, pygame.CONTROLLERBUTTONUP):
            yield from self._button(pad, _BUTTONS.get(event.button), kind == pygame.CONTROLLERBUTTONDOWN)
        elif kind == pygame.CONTROLLERAXISMOTION:
            yield from self._axis(pad, event.axis, event.value / _FULL_TRAVEL)
        elif pad not in self._plain:  # a known pad reports everything twice
            return
        elif kind in (pygame.JOYBUTTONDOWN, pygame.JOYBUTTONUP):
            yield from self._button(pad, _PLAIN_BUTTONS.get(event.button), kind == pygame.JOYBUTTONDOWN)
        elif kind == pygame.JOYAXISMOTION and event.axis in _STICK:
            yield from self._axis(pad, event.axis, event.value)
        elif kind == pygame.JOYHATMOTION:
            yield from self._axis(pad, 0, event.value[0])
            yield from self._axis(pad, 1, -event.value[1])

    def _open(self, index: int) -> None:
        with suppress(pygame.error):  # it was pulled out again
            joystick = pygame.joystick.Joystick(index)
            if controller.is_controller(index):
                self._known[joystick.get_instance_id()] = controller.Controller(index)
            elif joystick.get_numbuttons() >= 2:  # a laptop's tilt sensor passes for a joystick
                self._plain[joystick.get_instance_id()] = joystick

    def _lose(self, pad: int) -> Iterator[pygame.Event]:
        if (self._known.pop(pad, None) or self._plain.pop(pad, None)) and self._robot.may_move:
            self._robot.stop(Stop.GAMEPAD_LOST)
        self._push = [0.0, 0.0]
        for button in [button for owner, button in self._held if owner == pad]:
            yield from self._button(pad, button, False)

    def _axis(self, pad: int, axis: int, value: float) -> Iterator[pygame.Event]:
        if axis in (pygame.CONTROLLER_AXIS_RIGHTX, pygame.CONTROLLER_AXIS_RIGHTY):
            travel = max(0.0, abs(value) - _POINTER_REST) / (1 - _POINTER_REST)
            self._push[axis - pygame.CONTROLLER_AXIS_RIGHTX] = math.copysign(travel**2, value)
            return
        buttons = ("click", "click") if axis == pygame.CONTROLLER_AXIS_TRIGGERRIGHT else _STICK.get(axis)
        before = self._leaning.get((pad, axis), "")
        least = _LET_GO if before else _PUSHED
        now = buttons[value > 0] if buttons and abs(value) > least else ""
        if now != before:
            self._leaning[pad, axis] = now
            yield from self._button(pad, before, False)
            yield from self._button(pad, now, True)

    def _button(self, pad: int, button: str | None, down: bool) -> Iterator[pygame.Event]:
        if not button or down == ((pad, button) in self._held):
            return
        if not down:
            self._repeat = None
            key = self._held.pop((pad, button))
            if key:
                yield pygame.Event(pygame.KEYUP, key=key, mod=0)
            elif button == "click":
                yield self._mouse(pygame.MOUSEBUTTONUP, button=1)
            return
        self.in_use = True
        self._held[pad, button] = None
        if button == "click":
            if self._pointing:
                yield self._mouse(pygame.MOUSEBUTTONDOWN, button=1)
            return
        key = self._key_for(button)
        if key:
            self._pointing = False
            self._held[pad, button] = key
            self._repeat = (key, time.perf_counter() + _REPEAT_AFTER_S) if key in DIRECTIONS else None
            yield from self._press(key)

    def _key_for(self, button: str) -> int | None:
        scene = self._scenes.top
        acquisition = self._acquisition
        if button in ("b", "y") and self._robot.may_move:
            return pygame.K_SPACE
        if button == "y" and scene.typing:
            self.keyboard = None if self.keyboard else ScreenKeyboard()
            return None
        if button in ("l", "r") and acquisition.actor and not acquisition.idle:
            keys = intent_keys(acquisition.intents)
            digits = [0, *keys.values()]
            now = keys.get(acquisition.actor.intent or "", 0)
            return pygame.K_0 + digits[(digits.index(now) + (1 if button == "r" else -1)) % len(digits)]
        return None if button in ("l", "r") and scene.drives_robot else _KEYS[button]

    def _press(self, key: int) -> Iterator[pygame.Event]:
        event = pygame.Event(pygame.KEYDOWN, key=key, mod=0)
        if self.keyboard is None or key == pygame.K_SPACE:
            yield event
            return
        keyboard = self.keyboard
        typed = keyboard.press(event)
        if keyboard.closed:
            self.keyboard = None
        yield from typed

    def _while_held(self) -> Iterator[pygame.Event]:
        now = time.perf_counter()
        dt = min(0.1, now - self._moved_at)
        self._moved_at = now
        if self._repeat and now >= self._repeat[1] and not self._robot.may_move:
            self._repeat = self._repeat[0], now + _REPEAT_S
            yield from self._press(self._repeat[0])
        if any(self._push):
            x, y = self.pointer
            dx, dy = (_POINTER_PACE * dt * push for push in self._push)
            self.pointer = clamp(x + dx, 0, theme.WIDTH - 1), clamp(y + dy, 0, theme.HEIGHT - 1)
            self.in_use = self._pointing = True
            yield self._mouse(pygame.MOUSEMOTION, rel=(dx, dy), buttons=(0, 0, 0))

    def _mouse(self, kind: int, **fields: Any) -> pygame.Event:
        return pygame.Event(kind, pos=self._window.canvas.to_window(self.pointer), **fields)
