"""Widgets that only draw."""

import math
import random
import time
from collections.abc import Sequence

import pygame

from game.ui import shapes, theme
from game.ui.canvas import WHOLE, Canvas
from game.ui.motion import ambient, clamp
from game.ui.shapes import Box, Point
from game.ui.theme import Colour, faded

# No key that can arm the robot is among them: Enter could, where the focus is on such a button.
_CLICKABLE = {
    **{"Esc": pygame.K_ESCAPE, "Space": pygame.K_SPACE, "F11": pygame.K_F11, "Up": pygame.K_UP, "Down": pygame.K_DOWN},
    **{sign: ord(sign.lower()) for sign in "0123456789DHM"},
}


def backdrop(canvas: Canvas) -> None:
    """The night sky behind every screen that has no picture of its own."""

    def paint(sky: Canvas) -> None:
        # Soft light loses nothing by being painted small, and a slow frame would disarm the robot.
        haze = Canvas(pygame.Surface((320, 180), 0, sky.surface))
        haze.gradient(WHOLE, theme.NIGHT, (19, 25, 58), theme.DUSK)
        haze.glow((1080, 700), (820, 560), (116, 84, 200), 0.36)
        haze.glow((140, 40), (700, 480), (40, 130, 200), 0.22)
        sky.blit(pygame.transform.smoothscale(haze.surface, sky.surface.size), (0, 0), "topleft")
        rng = random.Random(3)
        for _ in range(70):
            at = rng.uniform(0, theme.WIDTH), rng.uniform(0, theme.HEIGHT)
            sky.glow(at, rng.choice((2, 2, 3)), theme.TEXT, rng.uniform(0.1, 0.4))

    canvas.blit(canvas.sprite("backdrop", WHOLE[2:], paint, opaque=True), (0, 0), "topleft")


def busy(canvas: Canvas, text: str) -> None:
    """A whole screen that says what is being waited for, and moves."""
    backdrop(canvas)
    for dot in range(5):
        lift = max(0.0, 1 - abs((time.monotonic() * 4 - dot) % 8 - 1.5) / 1.5)
        canvas.circle((576 + 32 * dot, 320 - ambient(16 * lift)), 8, theme.mix(theme.LINE, theme.ACCENT, lift))
    canvas.paragraph(text, (240, 360, 800, 120), 24, centred=True)
    hints(canvas, [("Esc", "Cancel")])


def shade(canvas: Canvas, opacity: float = 0.7) -> None:
    """Dim all that has been drawn, for a dialogue on top."""
    night = canvas.sprite("shade", WHOLE[2:], lambda sheet: sheet.clear(), opaque=True)
    canvas.blit(night, (0, 0), "topleft", opacity)


def heading(canvas: Canvas, title: str, subtitle: str = "") -> None:
    """A screen's title. Content starts below y = 160."""
    room = theme.WIDTH - 2 * theme.MARGIN
    canvas.text(title, (theme.MARGIN, 44), theme.TITLE, bold=True, fit=room)
    canvas.text(subtitle, (theme.MARGIN, 106), colour=theme.MUTED, fit=room)


def panel(canvas: Canvas, box: Box, opacity: float = 0.88, radius: float = 18) -> None:
    canvas.rect(box, faded(theme.PANEL, opacity), radius)
    canvas.rect(box, faded(theme.WHITE, 0.1), radius, 1)


def button(canvas: Canvas, box: Box, label: str, focused: bool = False, detail: str = "", enabled: bool = True) -> None:
    """Draw a button. With a `detail` it has two lines, and wants a height of 64 or more."""
    lit = focused and enabled
    canvas.rect(box, theme.ACCENT if lit else faded(theme.RAISED, 0.85 if enabled else 0.4), 14)
    canvas.rect(box, faded(theme.WHITE, 0.6 if focused else 0.08), 14, 2 if focused else 1)
    ink = theme.TEXT if enabled else theme.MUTED
    if lit:
        ink = theme.NIGHT
    x, y = shapes.middle(box)
    room = box[2] - 40
    if detail:
        canvas.text(label, (box[0] + 20, y - 11), theme.BODY, ink, "midleft", True, room)
        canvas.text(detail, (box[0] + 20, y + 14), theme.SMALL, ink if lit else theme.MUTED, "midleft", fit=room)
    else:
        canvas.text(label, (x, y), theme.BODY, ink, "center", True, room)


def meter(canvas: Canvas, box: Box, value: float, colour: Colour = theme.ACCENT, mark: float | None = None) -> None:
    """A bar from 0 to 1, with a tick at `mark`. It fills upwards if it is taller than wide."""
    x, y, width, height = box
    radius = min(width, height) / 2
    value = clamp(value)
    upright = height > width
    canvas.rect(box, faded(theme.WHITE, 0.14), radius)
    with canvas.clipped((x, y + height * (1 - value), width, height) if upright else (x, y, width * value, height)):
        canvas.rect(box, colour, radius)
    if mark is not None and upright:
        canvas.rect((x - 4, y + height * (1 - clamp(mark)) - 1, width + 8, 3), theme.TEXT)
    elif mark is not None:
        canvas.rect((x + width * clamp(mark) - 1, y - 4, 3, height + 8), theme.TEXT)


def chip(canvas: Canvas, text: str, at: Point, colour: Colour = theme.ACCENT, right: bool = False) -> float:
    """A status pill, 30 high, from its top left or top right corner. Returns its width."""
    width = min(canvas.measure(text, 14, True), 420) + 42
    x, y = at
    if right:
        x -= width
    panel(canvas, (x, y, width, 30), 0.8, 15)
    canvas.circle((x + 16, y + 15), 4.5, colour)
    canvas.text(text, (x + 28, y + 15), 14, theme.TEXT, "midleft", True, 440)
    return width


def hints(canvas: Canvas, keys: Sequence[tuple[str, str]], y: float = 686) -> None:
    """A centred row of keys and what they do, such as [("Enter", "Play"), ("Esc", "Back")]. They can be clicked."""
    caps = [canvas.measure(canvas.key_names.get(key, key), 13, True) + 16 for key, _ in keys]
    lengths = [canvas.measure(does, 14) for _, does in keys]
    room = canvas.foot_width
    while room > 30 and sum(caps) + sum(min(room, length) + 30 for length in lengths) > canvas.foot_width:
        room *= 0.9  # the longest words give way first
    widths = [(cap, min(room, length)) for cap, length in zip(caps, lengths, strict=True)]
    x = (canvas.foot_width - sum(cap + words + 30 for cap, words in widths) + 22) / 2
    for (key, does), (cap, words) in zip(keys, widths, strict=True):
        canvas.rect((round(x), y - 11, cap, 22), theme.RAISED, 6)
        canvas.text(canvas.key_names.get(key, key), (x + cap / 2, y), 13, theme.TEXT, "center", True)
        canvas.text(does, (x + cap + 8, y), 14, theme.MUTED, "midleft", fit=room)
        if key in _CLICKABLE:
            canvas.add_keycap((x - 8, y - 18, cap + words + 24, 36), _CLICKABLE[key])
        x += cap + words + 30


def star(canvas: Canvas, centre: Point, radius: float, colour: Colour = theme.GOLD, angle: float = 0.0) -> None:
    reaches = [(1.0, 0.52)[corner % 2] for corner in range(10)]
    outline = [(r * math.sin(k * math.pi / 5), -r * math.cos(k * math.pi / 5)) for k, r in enumerate(reaches)]
    canvas.polygon(shapes.placed(outline, centre, angle, radius), colour)


def stars(canvas: Canvas, centre: Point, earned: int, radius: float) -> None:
    """A row of three stars, of which some are lit."""
    for place in range(3):
        at = centre[0] + 2.2 * radius * (place - 1), centre[1]
        star(canvas, at, radius, theme.GOLD if place < earned else theme.LINE)
