"""The base class of the window's panels, and the small things that they all draw."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import ClassVar

import numpy as np
import pygame

from engine.signals import Array
from game.console.supervision import Supervision
from game.ui import Box, Canvas, Point, shapes, theme
from game.ui.theme import Colour

PAD = 16
HIDDEN = "Hidden in a blinded study"
_GRID = theme.mix(theme.PANEL, theme.LINE, 0.45)
WELL = theme.mix(theme.PANEL, theme.NIGHT, 0.6)
INHIBIT = theme.CLASSES[2]


class Panel(ABC):
    """A rectangle of the window that repaints all of itself, so that each can be drawn in a frame of its own.

    every_s: how often it needs drawing while the trainer does nothing.
    """

    box: ClassVar[Box]
    caption: ClassVar[str] = ""
    every_s: ClassVar[float] = 0.0

    def __init__(self, supervision: Supervision) -> None:
        self.supervision = supervision
        self._pointer: Point | None = None
        self._buttons: list[tuple[Box, Callable[[], object]]] = []

    def draw(self, canvas: Canvas, pointer: Point | None) -> None:
        """`pointer` is where the mouse is, if it is in the window."""

        def paint_ground(ground: Canvas) -> None:
            ground.clear()
            if self.caption:
                ground.rect((0, 0, *self.box[2:]), theme.PANEL, 14)
                ground.text(self.caption.upper(), (PAD, 10), 12, theme.ACCENT, bold=True)

        self._pointer = pointer
        self._buttons = []
        with canvas.clipped(self.box):
            canvas.blit(canvas.sprite(self.box, self.box[2:], paint_ground, opaque=True), self.box[:2], "topleft")
            self.paint(canvas)

    @abstractmethod
    def paint(self, canvas: Canvas) -> None:
        """Draw what changes, over the empty panel."""

    def click(self, at: Point) -> None:
        """The left button went down somewhere in the window."""
        for box, action in self._buttons:
            if shapes.inside(at, box):
                action()
                return

    def button(
        self, canvas: Canvas, box: Box, label: str, action: Callable[[], object] | None, lit: Colour | None = None
    ) -> None:
        """Draw a button, which without an `action` is greyed out."""
        ground = theme.RAISED if action else theme.mix(theme.PANEL, theme.RAISED, 0.4)
        ink = theme.TEXT if action else theme.LINE
        if lit:
            ground = lit
            ink = theme.NIGHT
        if action and self._pointer and shapes.inside(self._pointer, box):
            ground = theme.mix(ground, theme.WHITE, 0.14)
        canvas.rect(box, ground, min(10, box[3] / 2))
        canvas.text(label, shapes.middle(box), 15 if box[3] > 30 else 13, ink, "center", True, box[2] - 8)
        if action:
            self._buttons.append((box, action))

    def remark(self, canvas: Canvas, text: str, colour: Colour = theme.MUTED) -> None:
        """A few words at the top right, opposite the caption."""
        x, y, width, _ = self.box
        canvas.text(text, (x + width - PAD, y + 9), 13, colour, "topright", fit=width - 2 * PAD - 9 * len(self.caption))

    def say_why_empty(self, canvas: Canvas, text: str) -> None:
        canvas.text(text, shapes.middle(self.box), 16, theme.MUTED, "center", fit=self.box[2] - 2 * PAD)


def plot(canvas: Canvas, xs: Array, ys: Array, colour: Colour, bold: bool = False) -> None:
    """A curve through many points, at a fraction of the cost of `Canvas.lines`."""
    if len(xs) > 1:
        points = np.column_stack([xs, ys]) * canvas.scale
        for down in range(max(1, round(canvas.scale * (1.8 if bold else 0.9)))):
            pygame.draw.aalines(canvas.surface, colour, False, (points + np.array([0, down])).tolist())


def rule(canvas: Canvas, box: Box, colour: Colour = _GRID) -> None:
    """A level or upright line, one pixel thick at any size of window. Its box has no height, or no width."""
    x, y, width, height = box
    canvas.rect((x, y, width or 1 / canvas.scale, height or 1 / canvas.scale), colour)


def dashes(canvas: Canvas, left: float, right: float, y: float, colour: Colour) -> None:
    for x in range(round(left), round(right) - 4, 10):
        rule(canvas, (x, y, 5, 0), colour)


def round_up(value: float) -> float:
    """The next round number, for the end of a scale."""
    decade = 10 ** math.floor(math.log10(max(value, 1e-3)))
    return next(step * decade for step in (1, 1.5, 2, 3, 4, 5, 6, 8, 10) if step * decade >= value * (1 - 1e-9))


def steady_scale(before: float, needed: float) -> float:
    """The end of a scale that holds `needed`. It stays as it was unless that is too small or far too large."""
    return before if needed <= before <= 1.9 * needed else round_up(1.1 * needed)
