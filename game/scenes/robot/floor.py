"""The twin, seen from above on a floor that scrolls under it."""

import math
from collections import deque

from engine.robot.controller import Controller
from engine.robot.drive import to_efforts
from game.ui import Canvas, panel, shapes, theme
from game.ui.shapes import Box, Point

_PIXELS_PER_M = 150
_TILE_M = 0.5
_BODY = [(-20, 30), (-24, 22), (-24, -20), (-12, -36), (12, -36), (24, -20), (24, 22), (20, 30)]
_WHEEL = [(-6, -14), (6, -14), (6, 14), (-6, 14)]
_NOSE = [(0, -27), (11, -8), (-11, -8)]


class Floor:
    """A panel that draws the twin, its trail and its four references."""

    def __init__(self, box: Box) -> None:
        self._box = box
        self._trail: deque[Point] = deque(maxlen=200)

    def draw(self, canvas: Canvas, controller: Controller | None) -> None:
        left, top, width, height = self._box
        centre = shapes.middle(self._box)
        panel(canvas, self._box)
        if controller is None:
            canvas.text("Choose a port to begin.", centre, colour=theme.MUTED, anchor="center")
            return
        x, y, heading = controller.twin.pose
        if not self._trail or math.dist(self._trail[-1], (x, y)) > 0.04:
            self._trail.append((x, y))

        def on_screen(east: float, north: float) -> Point:
            return centre[0] + (east - x) * _PIXELS_PER_M, centre[1] - (north - y) * _PIXELS_PER_M

        with canvas.clipped((left + 10, top + 10, width - 20, height - 64)):
            for step in range(-6, 7):
                across, down = on_screen((x // _TILE_M + step) * _TILE_M, (y // _TILE_M + step) * _TILE_M)
                canvas.rect((across, top, 1, height), theme.RAISED)
                canvas.rect((left, down, width, 1), theme.RAISED)
            canvas.circle(on_screen(0, 0), 9, theme.LINE, 2)
            canvas.lines([on_screen(*point) for point in self._trail], theme.ACCENT, 1.5)
        for wheel in shapes.placed([(-28, -16), (28, -16), (-28, 18), (28, 18)], centre, -heading):
            canvas.polygon(shapes.placed(_WHEEL, wheel, -heading), theme.LINE)
        canvas.polygon(shapes.placed(_BODY, centre, -heading), theme.WARN if controller.armed else theme.MUTED)
        canvas.polygon(shapes.placed(_NOSE, centre, -heading), theme.NIGHT)
        self._draw_references(canvas, controller)

    def _draw_references(self, canvas: Canvas, controller: Controller) -> None:
        left, top, width, height = self._box
        references = controller.twin.references
        each = (width - 24) / len(references)
        for place, effort in enumerate(to_efforts(references, controller.settings)):
            middle, y, reach = left + 12 + each * (place + 0.5), top + height - 20, each / 2 - 12
            canvas.text(f"{place + 1}: {references[place]}", (middle, y - 16), theme.SMALL, theme.MUTED, "center")
            canvas.rect((middle - reach, y, 2 * reach, 6), theme.RAISED, 3)
            canvas.rect((middle + min(0, effort) * reach - 1, y, abs(effort) * reach + 2, 6), theme.ACCENT)
