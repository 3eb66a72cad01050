"""The strip that is on every screen while a robot is connected: its state, the switch, and a stop button."""

from collections.abc import Callable
from typing import Literal, get_args

import pygame

from engine.robot.controller import Controller
from engine.robot.steering.pointer import Pointer
from game.ui import Canvas, panel, shapes, theme
from game.ui.dial import Dial
from game.ui.shapes import Box, Point

Position = Literal["screen", "robot", "both"]
"""Where the switch sends decisions."""

POSITIONS: tuple[Position, ...] = get_args(Position)

_X, _Y = 848, 674  # the foot's right end, which key hints and notices leave to it
_BOX = (_X, _Y, 420, 36)
_SWITCH = {position: (_X + 166 + 56 * place, _Y + 5, 54, 26) for place, position in enumerate(POSITIONS)}
_DIAL_AT = (1172, 570)
_DIAL = 90
_STOP = (_X + 338, _Y + 5, 76, 26)


def state_of(controller: Controller) -> tuple[str, theme.Colour]:
    if not controller.linked:
        return "Link lost", theme.BAD
    if controller.armed == "hand":
        return "Armed by hand", theme.WARN
    if controller.armed and controller.feed and controller.feed.no_proof:
        return "Armed, UNPROVEN", theme.WARN
    if controller.armed:
        return "Armed", theme.WARN
    return "Waiting to arm" if controller.pending else "Disarmed", theme.MUTED


class StatusBar:
    """Draws the robot's status strip, and tells what a click on it has hit."""

    def __init__(self) -> None:
        self._dial = Dial(_DIAL_AT, _DIAL)
        self._to_logical: Callable[[Point], Point] = lambda pos: pos

    def clicked(self, event: pygame.Event) -> Position | Literal["stop", "elsewhere"] | None:
        """None if the event is no click on the strip."""
        if event.type != pygame.MOUSEBUTTONDOWN or event.button != 1:
            return None
        at = self._to_logical(event.pos)
        if not shapes.inside(at, _BOX):
            return None
        if shapes.inside(at, _STOP):
            return "stop"
        for position, box in _SWITCH.items():
            if shapes.inside(at, box):
                return position
        return "elsewhere"

    def draw(self, canvas: Canvas, controller: Controller | None, position: Position, locked: bool) -> None:
        canvas.free_foot(_X if controller else theme.WIDTH)
        if controller is None:
            return
        self._to_logical = canvas.to_logical
        words, colour = state_of(controller)
        panel(canvas, _BOX, 0.94, 12)
        canvas.circle((_X + 16, _Y + 18), 6, colour, 0 if controller.armed else 2)
        canvas.text(words, (_X + 30, _Y + 11), 13, theme.TEXT, "midleft", True, 132)
        canvas.text(_detail(controller, locked), (_X + 30, _Y + 26), 11, theme.MUTED, "midleft", fit=132)
        for name, box in _SWITCH.items():
            _key(canvas, box, name.capitalize(), theme.ACCENT if name == position else None)
        _key(canvas, _STOP, "STOP", theme.BAD if controller.armed else None)

    def draw_dial(self, canvas: Canvas, dt: float, pointer: Pointer) -> None:
        """A small dial above the strip, for a scene that has none of its own."""
        canvas.circle(_DIAL_AT, _DIAL + 4, theme.faded(theme.PANEL, 0.9))
        self._dial.draw(canvas, dt, pointer)


def _detail(controller: Controller, locked: bool) -> str:
    if controller.armed:
        action = controller.action
        doing = "still" if action == "stop" else action
        hint = "hold G to move" if controller.settings.hold_to_move else "Space stops"
        return f"{doing} · {hint}"
    if controller.linked and not controller.has_keyboard:
        return "click this window first"
    if locked:
        return "robot"
    return "F5 arms · F2 panel" if controller.linked else "F2 to connect again"


def _key(canvas: Canvas, box: Box, label: str, lit: theme.Colour | None) -> None:
    canvas.rect(box, lit or theme.RAISED, 8)
    canvas.text(label, shapes.middle(box), 13, theme.NIGHT if lit else theme.TEXT, "center", True)
