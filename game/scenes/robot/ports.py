"""Choosing the robot's port."""

import logging
from functools import partial

import pygame

from engine.ports import found_ports
from engine.robot.link.port import VIRTUAL
from game.scene import Scene
from game.ui import Canvas, Item, Menu, TextField, backdrop, heading, hints, is_back, is_confirm

log = logging.getLogger(__name__)


class PortScene(Scene):
    """The screen for choosing the robot's serial port, or typing one in."""

    counts_as_play = False
    typing = True

    def enter(self) -> None:
        items = [
            Item("Virtual robot", partial(self._connect, VIRTUAL), "no hardware needed"),
            *(
                Item(port, partial(self._connect, port), about or "serial port")
                for port, about in found_ports().items()
            ),
        ]
        self._menu = Menu([*items, Item("Look again", self.enter, "after plugging it in")], (64, 160, 700, 370), 66)
        self._field = TextField((64, 550, 700, 60), placeholder="or type a port, or a URL such as socket://", limit=200)

    def handle(self, event: pygame.Event) -> bool:
        if is_back(event):
            self.app.scenes.pop()
        elif is_confirm(event) and self._field.text.strip():
            self._connect(self._field.text.strip())
        else:
            return self._field.handle(event) or self._menu.handle(event)
        return True

    def draw(self, canvas: Canvas, dt: float) -> None:
        backdrop(canvas)
        heading(
            canvas,
            "The robot's port",
            "An Arduino on USB is usually ttyACM or ttyUSB, or a COM port. It stays still until you arm it.",
        )
        self._menu.draw(canvas)
        self._field.draw(canvas)
        hints(canvas, [("Enter", "Connect"), ("Esc", "Back")])

    def _connect(self, port: str) -> None:
        self.app.robot.connect(port, log.warning)
        self.app.scenes.pop()
