"""The base classes of screens and overlays."""

from typing import TYPE_CHECKING

import pygame

from engine.runtime.decision import Decision
from game.ui import Canvas, Menu, is_back

if TYPE_CHECKING:
    from game.app import App


class Layer:
    """A scene or an overlay. In `App.overlays` it sees every event before the scene, and draws after it."""

    def __init__(self, app: "App") -> None:
        self.app = app

    def handle(self, event: pygame.Event) -> bool:
        """Handle an event, and return True if it was used up."""
        return False

    def update(self) -> None:
        """Called once a frame, drawn or not: for what must go on while no decisions come."""

    def draw(self, canvas: Canvas, dt: float) -> None:
        """Draw a frame. It must only draw and ease, because a headless run seldom calls it."""

    def leave(self) -> None:
        """Called when it is removed, or the program ends for any reason: save and close."""


class Scene(Layer):
    """A screen. Only the top one of the stack gets events, decisions and frames.

    counts_as_play: whether the decisions that it reads go into --log and count towards --seconds.
    drives_robot: whether decisions may reach the robot while it is on top.
    is_a_game: its gauges reach the foot of the screen, so overlays make way.
    typing: a text field has the keyboard, so letters and digits are not shortcuts.
    """

    counts_as_play = True
    drives_robot = False
    is_a_game = False
    typing = False

    def enter(self) -> None:
        """Called when it has been put on the stack."""

    def resume(self) -> None:
        """Called when the scene above it has gone."""

    def step(self, decision: Decision) -> None:
        """Called with every decision, in order.

        All logic advances here, on `decision.t`, so any speed gives the same run.
        """

    def source_ended(self) -> None:
        """Called when a replay has ended. An unattended program then quits, unless this begins a new run."""


class MenuScene(Scene):
    """A screen that Esc closes, and whose `menu` gets every other event."""

    menu: Menu

    def handle(self, event: pygame.Event) -> bool:
        if is_back(event):
            self.app.pop()
            return True
        return self.menu.handle(event)
