"""The kiosk's large lettering, which can be read from two metres over any picture."""

from game.ui import Box, Canvas, Point, panel, shapes, theme
from game.ui.theme import Colour, faded


def banner(canvas: Canvas, title: str, line: str = "", size: float = 56) -> None:
    """Draw a title, and a line below it, across the top and clear of the corners."""
    canvas.gradient((0, 0, theme.WIDTH, 230), faded(theme.NIGHT, 0.75), faded(theme.NIGHT, 0.45), faded(theme.NIGHT, 0))
    canvas.text(title, (640, 68), size, anchor="center", bold=True, fit=760)
    canvas.text(line, (640, 130), 30, anchor="center", fit=1100)


def pill(canvas: Canvas, text: str, centre: Point, size: float, colour: Colour) -> None:
    if text:
        width = min(1180, round(canvas.measure(text, size, True) + 2 * size))
        height = round(2 * size)
        canvas.rect((centre[0] - width / 2, centre[1] - height / 2, width, height), colour, size)
        canvas.text(text, centre, size, theme.NIGHT, "center", True, width - size)


def card(canvas: Canvas, box: Box, title: str, line: str, colour: Colour, size: float = 52) -> None:
    x, y = shapes.middle(box)
    room = box[2] - 48
    panel(canvas, box, 0.92, 26)
    canvas.rect(box, colour, 26, 3)
    canvas.text(title, (x, y - 20 if line else y), size, colour, "center", True, room)
    canvas.text(line, (x, y + size / 2 + 4), 26, anchor="center", fit=room)


def countdown(canvas: Canvas, share: float) -> None:
    """A line along the bottom edge that fills as the screen's time runs out."""
    canvas.rect((0, 712, theme.WIDTH, 8), faded(theme.NIGHT, 0.5))
    canvas.rect((0, 712, theme.WIDTH * min(1.0, share), 8), theme.GOLD)
