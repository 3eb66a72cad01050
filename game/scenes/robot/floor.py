"""The virtual robot, seen from above: on a floor that scrolls under it, or on its course."""

import math
from collections import deque
from collections.abc import Callable

from engine.robot.controller import Controller
from engine.robot.link.drive import to_efforts
from engine.robot.settings import OUTPUTS
from engine.robot.virtual import course
from engine.robot.virtual.twin import Twin
from game.ui import Canvas, panel, shapes, star, theme
from game.ui.shapes import Box, Point

_PIXELS_PER_M = 150
_TILE_M = 0.5
_GAUGES = 54
_BODY_PIXELS = 38
_BODY = [(-20, 30), (-24, 22), (-24, -20), (-12, -36), (12, -36), (24, -20), (24, 22), (20, 30)]
_WHEEL = [(-6, -14), (6, -14), (6, 14), (-6, 14)]
_NOSE = [(0, -27), (11, -8), (-11, -8)]

_Projection = Callable[[complex], Point]


class Floor:
    """A panel that draws the twin, its trail and the power of each of its outputs."""

    def __init__(self, box: Box) -> None:
        self._box = box
        self._view = (box[0] + 10, box[1] + 10, box[2] - 20, box[3] - 10 - _GAUGES)
        self._trail: deque[complex] = deque(maxlen=400)
        self._twin: Twin | None = None
        self._course: course.Course | None = None

    def draw(self, canvas: Canvas, controller: Controller | None) -> None:
        if controller:
            self.draw_twin(canvas, controller.twin, controller.armed is not None)
        else:
            panel(canvas, self._box)
            canvas.text("Choose a port to begin.", shapes.middle(self._box), colour=theme.MUTED, anchor="center")

    def draw_twin(self, canvas: Canvas, twin: Twin, lit: bool) -> None:
        """Draw any twin, with or without a controller. `lit` shows that it may move."""
        panel(canvas, self._box)
        place = complex(twin.pose.x, twin.pose.y)
        heading = twin.pose.heading
        # Another robot, or one that was driven on another screen, did not come here in a straight line.
        jumped = bool(self._trail) and abs(self._trail[-1] - place) > _TILE_M
        if jumped or twin is not self._twin or twin.course is not self._course:
            self._twin = twin
            self._course = twin.course
            self._trail.clear()
        if not self._trail or abs(self._trail[-1] - place) > 0.04:
            self._trail.append(place)
        scale = float(_PIXELS_PER_M)
        focus = place
        if twin.course:
            scale = min((self._view[2] - 12) / course.WIDTH_M, (self._view[3] - 12) / course.LENGTH_M)
            focus = course.SOUTH_WEST + complex(course.WIDTH_M, course.LENGTH_M) / 2
        x, y = shapes.middle(self._view)

        def on_screen(point: complex) -> Point:
            return x + (point - focus).real * scale, y - (point - focus).imag * scale

        with canvas.clipped(self._view):
            if twin.course:
                _draw_course(canvas, on_screen, scale)
            else:
                self._draw_tiles(canvas, on_screen, place)
            canvas.circle(on_screen(0), 9, theme.LINE, 2)
            canvas.lines([on_screen(point) for point in self._trail], theme.ACCENT, 1.5)
        size = min(1.0, course.BODY_M * scale / _BODY_PIXELS)
        centre = on_screen(place)
        for wheel in shapes.placed([(-28, -16), (28, -16), (-28, 18), (28, 18)], centre, -heading, size):
            canvas.polygon(shapes.placed(_WHEEL, wheel, -heading, size), theme.LINE)
        canvas.polygon(shapes.placed(_BODY, centre, -heading, size), theme.WARN if lit else theme.MUTED)
        canvas.polygon(shapes.placed(_NOSE, centre, -heading, size), theme.NIGHT)
        self._draw_outputs(canvas, twin)

    def _draw_tiles(self, canvas: Canvas, on_screen: _Projection, place: complex) -> None:
        left, top, width, height = self._view
        corner = complex(math.floor(place.real / _TILE_M), math.floor(place.imag / _TILE_M))
        for step in range(-6, 7):
            across, down = on_screen((corner + complex(step, step)) * _TILE_M)
            canvas.rect((across, top, 1, height), theme.RAISED)
            canvas.rect((left, down, width, 1), theme.RAISED)

    def _draw_outputs(self, canvas: Canvas, twin: Twin) -> None:
        left, top, width, height = self._box
        settings = twin.settings
        efforts = to_efforts(twin.references, settings)
        names = OUTPUTS[settings.drive]
        each = (width - 24) / len(names)
        for place, (name, channel) in enumerate(zip(names, settings.wiring, strict=True)):
            middle = left + 12 + each * (place + 0.5)
            y = top + height - 20
            reach = each / 2 - 12
            effort = efforts[channel]
            words = f"{name.capitalize()} {round(100 * effort)}%"
            canvas.text(words, (middle, y - 16), theme.SMALL, theme.MUTED, "center", fit=each - 4)
            canvas.rect((middle - reach, y, 2 * reach, 6), theme.RAISED, 3)
            canvas.rect((middle + min(0, effort) * reach - 1, y, abs(effort) * reach + 2, 6), theme.ACCENT)


def _draw_course(canvas: Canvas, on_screen: _Projection, scale: float) -> None:
    goal = on_screen(course.GOAL)
    canvas.circle(goal, course.GOAL_M * scale, theme.faded(theme.GOOD, 0.25))
    star(canvas, goal, 0.3 * scale)
    for start, end in course.WALLS:
        (left, right), (top, bottom) = map(sorted, zip(on_screen(start), on_screen(end), strict=True))
        canvas.rect((left - 3, top - 3, right - left + 6, bottom - top + 6), theme.MUTED, 3)
