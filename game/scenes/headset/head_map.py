"""The head from above, with each electrode's state. A state is a shape as well as a colour."""

import math
from collections.abc import Mapping

from engine.artifacts.verdict import ChannelState
from engine.electrodes import map_position
from game.ui import Box, Canvas, Point, shapes, theme

COLOURS: dict[ChannelState, theme.Colour] = {
    "good": theme.GOOD,
    "flat": theme.MUTED,
    "railed": theme.BAD,
    "noisy": theme.WARN,
    "mains": theme.CLASSES[2],
    "unwired": theme.RAISED,
}
_GLYPHS: dict[ChannelState, list[Point]] = {
    "good": [(-0.45, 0.0), (-0.12, 0.35), (0.45, -0.32)],
    "flat": [(-0.55, 0.0), (0.55, 0.0)],
    "railed": [(-0.55, 0.35), (-0.15, 0.35), (-0.15, -0.35), (0.55, -0.35)],
    "noisy": [(-0.6, 0.1), (-0.35, -0.4), (-0.1, 0.45), (0.15, -0.5), (0.38, 0.35), (0.6, -0.1)],
    "mains": [(step / 10, 0.3 * math.sin(step * math.pi / 6)) for step in range(-6, 7)],
    "unwired": [(-0.42, 0.42), (0.42, -0.42)],
}
_CALM = ("good", "unwired", None)
_MOST_NAMED = 32


def draw_head_map(canvas: Canvas, box: Box, states: Mapping[str, ChannelState | None]) -> None:
    """Draw the head with each electrode in its state.

    None stands for no verdict yet. Electrodes of unknown place are in rows below the head, or in its stead.
    """
    places = {name: place for name in states if (place := map_position(name))}
    others = [name for name in states if name not in places]
    x, y, width, height = box
    if not others:
        for_head = height
    elif places:
        for_head = 0.78 * height
    else:
        for_head = 0
    if for_head:
        radius = min(width, for_head) / 2.4
        centre = (x + width / 2, y + for_head / 2 + 0.04 * radius)
        draw_head(canvas, centre, radius)
        size = radius * _dot_share(len(places))
        for name, (right, forward) in places.items():
            at = (centre[0] + right * radius * 0.98, centre[1] - forward * radius * 0.98 - 0.03 * radius)
            _draw_electrode(canvas, at, size, states[name], name if len(places) <= _MOST_NAMED else "")
    if others:
        columns = min(len(others), math.ceil(math.sqrt(len(others) * width / (height - for_head))))
        rows = math.ceil(len(others) / columns)
        cell = min(width / columns, (height - for_head) / rows, 84)
        left = x + (width - columns * cell) / 2
        top = y + (height + for_head - rows * cell) / 2
        for index, name in enumerate(others):
            at = (left + (index % columns + 0.5) * cell, top + (index // columns + 0.35) * cell)
            _draw_electrode(canvas, at, 0.24 * cell, states[name], name if cell > 36 else "")


def draw_state(canvas: Canvas, at: Point, radius: float, state: ChannelState | None) -> None:
    def paint(dot: Canvas) -> None:
        middle = (radius + 1, radius + 1)
        dot.circle(middle, radius, COLOURS[state] if state else theme.LINE)
        if state:
            ink = theme.MUTED if state == "unwired" else theme.NIGHT
            dot.lines(shapes.placed(_GLYPHS[state], middle, 0, radius), ink, max(1.6, radius / 5))

    canvas.blit(canvas.sprite(("electrode", state), (2 * radius + 2, 2 * radius + 2), paint), at)


def _dot_share(electrodes: int) -> float:
    """An electrode's radius, as a share of the head's."""
    if electrodes <= 21:
        return 0.08
    return 0.07 if electrodes <= _MOST_NAMED else 0.05


def _draw_electrode(canvas: Canvas, at: Point, radius: float, state: ChannelState | None, name: str) -> None:
    draw_state(canvas, at, radius, state)
    if name:
        size = min(14, max(10, round(radius * 1.05)))
        canvas.text(name, (at[0], at[1] + radius), size, theme.TEXT, "midtop", state not in _CALM, 4 * radius)


def draw_head(canvas: Canvas, centre: Point, radius: float) -> None:
    def paint(head: Canvas) -> None:
        x = y = 1.2 * radius
        head.polygon(shapes.placed([(-0.14, -0.97), (0, -1.16), (0.14, -0.97)], (x, y), 0, radius), theme.LINE)
        for side in (-1, 1):
            head.ellipse((x + side * radius, y), 0.09 * radius, 0.2 * radius, theme.LINE)
        head.circle((x, y), radius, theme.LINE)
        head.circle((x, y), radius - 2.5, theme.DUSK)

    canvas.blit(canvas.sprite("head", (2.4 * radius, 2.4 * radius), paint), centre)
