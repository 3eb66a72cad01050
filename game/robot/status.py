"""The strip that is on every screen while a robot is connected: its state, the switch, and a stop button."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import pygame

from engine.robot.controller import Controller
from game.ui import Canvas, panel, shapes, theme
from game.ui.dial import Dial
from game.ui.shapes import Box, Point

if TYPE_CHECKING:
    from game.robot.switch import RobotSwitch

POSITIONS = ("screen", "robot", "both")

_X, _Y = 848, 674  # the foot's right end, which key hints and notices leave to it
_BOX = (_X, _Y, 420, 36)
_SWITCH = {position: (_X + 166 + 56 * place, _Y + 5, 54, 26) for place, position in enumerate(POSITIONS)}
_DIAL_AT, _DIAL = (1172, 570), 90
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
    """Draws the robot's status strip, and handles clicks on it."""

    def __init__(self, switch: "RobotSwitch") -> None:
        self._switch = switch
        self._dial = Dial(_DIAL_AT, _DIAL)
        self._to_logical: Callable[[Point], Point] = lambda pos: pos

    def handle(self, event: pygame.Event) -> bool:
        switch = self._switch
        if switch.controller is None or event.type != pygame.MOUSEBUTTONDOWN or event.button != 1:
            return False
        at = self._to_logical(event.pos)
        if not shapes.inside(at, _BOX):
            return False
        if shapes.inside(at, _STOP):
            switch.stop()
        elif not switch.locked:
            position = next((name for name, box in _SWITCH.items() if shapes.inside(at, box)), None)
            if position:
                switch.turn(position)
            else:
                switch.open_panel()
        return True

    def draw(self, canvas: Canvas, dt: float) -> None:
        controller = self._switch.controller
        canvas.foot_width = _X if controller else theme.WIDTH
        if controller is None:
            return
        self._to_logical = canvas.to_logical
        words, colour = state_of(controller)
        if controller.armed:
            detail = "hold G to move" if controller.settings.hold_to_move else "Space stops"
            detail = f"{controller.safety.action.replace('stop', 'still')} · {detail}"
        elif controller.deaf and controller.linked:
            detail = "click this window first"
        elif self._switch.locked:
            detail = "robot"
        else:
            detail = "F5 arms · F2 panel" if controller.linked else "F2 to connect again"
        panel(canvas, _BOX, 0.94, 12)
        canvas.circle((_X + 16, _Y + 18), 6, colour, 0 if controller.armed else 2)
        canvas.text(words, (_X + 30, _Y + 11), 13, theme.TEXT, "midleft", True, 132)
        canvas.text(detail, (_X + 30, _Y + 26), 11, theme.MUTED, "midleft", fit=132)
        for position, box in _SWITCH.items():
            _key(canvas, box, position.capitalize(), theme.ACCENT if position == self._switch.position else None)
        _key(canvas, _STOP, "STOP", theme.BAD if controller.armed else None)
        scene, pointer = self._switch.scenes.top, self._switch.pilot.pointer
        if (
            pointer
            and controller.armed == "brain"
            and controller.safety.listening
            and scene not in self._switch.dial_scenes
        ):
            canvas.circle(_DIAL_AT, _DIAL + 4, theme.faded(theme.PANEL, 0.9))
            self._dial.draw(canvas, dt, pointer)


def _key(canvas: Canvas, box: Box, label: str, lit: theme.Colour | None) -> None:
    canvas.rect(box, lit or theme.RAISED, 8)
    canvas.text(label, shapes.middle(box), 13, theme.NIGHT if lit else theme.TEXT, "center", True)
