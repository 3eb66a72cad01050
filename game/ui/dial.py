"""The pointer's dial: four moves round a ring, the pointer, and its bar of evidence."""

import math

from engine.robot.steering.pointer import MOVES, Pointer
from game.ui import shapes, theme
from game.ui.canvas import Canvas
from game.ui.motion import approach
from game.ui.shapes import Point

_ARROW = [(0, -1), (0.9, 0.05), (0.36, 0.05), (0.36, 0.9), (-0.36, 0.9), (-0.36, 0.05), (-0.9, 0.05)]
_QUARTER = math.tau / len(MOVES)
_GAP = 0.05
_STANDSTILLS = {"measuring": "Rest", "waiting": "Relax"}
_MOVE_NAMES = {"forward": "Forward", "right": "Right", "back": "Back", "left": "Left"}


class Dial:
    """Draws a pointer. Each move has a quarter of the ring, and the pointer runs round the outside."""

    def __init__(self, centre: Point, radius: float) -> None:
        self._centre = centre
        self._radius = radius
        self._place = self._fill = 0.0

    def draw(self, canvas: Canvas, dt: float, pointer: Pointer, goal: str | None = None) -> None:
        """`goal` is the move that is asked for, which is marked in gold."""
        x, y = self._centre
        radius = self._radius
        ahead = (pointer.place - self._place + 2) % 4 - 2
        self._place = (self._place + approach(0, ahead, dt, 0.05)) % 4
        self._fill = approach(self._fill, pointer.fill, dt, 0.06)
        going = pointer.stage not in _STANDSTILLS
        lit = {"held": theme.WHITE, "moving": theme.GOOD}.get(pointer.stage, theme.ACCENT)
        for index, move in enumerate(MOVES):
            here = going and move == pointer.at
            ground = lit if here else theme.RAISED
            ink = theme.NIGHT if here else theme.TEXT
            self._draw_move(canvas, index, ground, ink, move == goal)
        angle = (self._place - 0.5) * _QUARTER
        tip = shapes.placed([(0, -0.8), (0.11, -1), (-0.11, -1)], (x, y), angle, radius)
        canvas.polygon(tip, theme.WHITE if going else theme.LINE)
        canvas.circle((x, y), 0.42 * radius, theme.NIGHT)
        canvas.circle((x, y), 0.4 * radius, theme.RAISED, 0.08 * radius)
        canvas.arc((x, y), 0.36 * radius, round(self._fill, 2), theme.GOOD if going else theme.MUTED, 0.08 * radius)
        words = _MOVE_NAMES[pointer.at] if going else _STANDSTILLS[pointer.stage]
        canvas.text(words, (x, y), max(12, 0.13 * radius), theme.TEXT, "center", True, 0.6 * radius)

    def _draw_move(self, canvas: Canvas, index: int, ground: theme.Colour, ink: theme.Colour, asked: bool) -> None:
        def paint(sheet: Canvas) -> None:
            middle = (index - 1) * _QUARTER
            centre = (radius, radius)
            span = middle - _QUARTER / 2 + _GAP, middle + _QUARTER / 2 - _GAP
            outer, inner = (shapes.oval(centre, share * radius, share * radius, *span) for share in (0.84, 0.46))
            sheet.polygon(outer + inner[::-1], ground)
            if asked:
                sheet.lines(shapes.oval(centre, 0.89 * radius, 0.89 * radius, *span), theme.GOLD, 0.05 * radius)
            at = shapes.placed([(0, -0.65 * radius)], centre, index * _QUARTER)[0]
            colour = theme.GOLD if asked and ink != theme.NIGHT else ink
            sheet.polygon(shapes.placed(_ARROW, at, index * _QUARTER, 0.135 * radius), colour)

        radius = self._radius
        canvas.blit(canvas.sprite(("dial", index, ground, asked), (2 * radius, 2 * radius), paint), self._centre)
