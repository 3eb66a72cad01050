"""Outlines as lists of points, for `Canvas.polygon` and `Canvas.lines`. Angles go clockwise from the right."""

import math
from collections.abc import Iterable, Sequence

Point = tuple[float, float]
Box = tuple[float, float, float, float]
"""Left, top, width, height."""


def inside(point: Point, box: Box) -> bool:
    return box[0] <= point[0] < box[0] + box[2] and box[1] <= point[1] < box[1] + box[3]


def middle(box: Box) -> Point:
    return box[0] + box[2] / 2, box[1] + box[3] / 2


def oval(centre: Point, rx: float, ry: float, start: float = 0.0, end: float = math.tau) -> list[Point]:
    """An ellipse, or the part of it from `start` to `end`."""
    steps = max(3, round(abs(end - start) * (2 + 1.1 * math.sqrt(max(rx, ry)))))
    angles = (start + (end - start) * step / steps for step in range(steps + 1))
    return [(centre[0] + rx * math.cos(angle), centre[1] + ry * math.sin(angle)) for angle in angles]


def curve(*controls: Point, steps: int = 16) -> list[Point]:
    """A Bézier curve of any order."""
    order = len(controls) - 1
    points = []
    for step in range(steps + 1):
        u, x, y = step / steps, 0.0, 0.0
        for k, control in enumerate(controls):
            weight = math.comb(order, k) * u**k * (1 - u) ** (order - k)
            x, y = x + weight * control[0], y + weight * control[1]
        points.append((x, y))
    return points


def placed(points: Iterable[Point], at: Point, angle: float = 0.0, scale: float = 1.0) -> list[Point]:
    """An outline about the origin, turned, scaled and moved to `at`."""
    cos, sin = math.cos(angle) * scale, math.sin(angle) * scale
    return [(at[0] + x * cos - y * sin, at[1] + x * sin + y * cos) for x, y in points]


def ribbon(spine: Sequence[Point], widths: Sequence[float]) -> list[Point]:
    """The outline of a brush stroke along `spine`, with a width for each point."""
    left, right = [], []
    for index, ((x, y), width) in enumerate(zip(spine, widths, strict=True)):
        before, after = spine[max(0, index - 1)], spine[min(len(spine) - 1, index + 1)]
        dx, dy = after[0] - before[0], after[1] - before[1]
        reach = width / 2 / (math.hypot(dx, dy) or 1)
        left.append((x - dy * reach, y + dx * reach))
        right.append((x + dy * reach, y - dx * reach))
    return left + right[::-1]


def stroke(spine: Sequence[Point], width: float) -> list[Point]:
    """The outline of a line of even width with round ends."""
    sides = ribbon(spine, [width] * len(spine))

    def cap(end: Point, before: Point) -> list[Point]:
        heading = math.atan2(end[1] - before[1], end[0] - before[0])
        return oval(end, width / 2, width / 2, heading + math.pi / 2, heading - math.pi / 2)

    return sides[: len(spine)] + cap(spine[-1], spine[-2]) + sides[len(spine) :] + cap(spine[0], spine[1])
