"""A little robot runner, posed from its stride."""

import math

from game.ui import Canvas, Point, theme
from game.ui.shapes import curve, placed, ribbon
from game.ui.theme import Colour, mix

_SHELL: Colour = (240, 244, 255)
_VISOR: Colour = (20, 26, 56)
FRAMES = 20
_SIZE = (150, 170)


def draw_runner(
    canvas: Canvas, feet: Point, stride: float, effort: int, trim: Colour, size: float, opacity: float
) -> None:
    """Draw a runner with its feet at `feet`.

    `stride` counts whole cycles. `effort` is -1 for a stumble, 0 for a jog and 1 for a sprint.
    """
    frame = int(stride * FRAMES) % FRAMES

    def paint(sheet: Canvas) -> None:
        _paint(Canvas(sheet.surface, _SIZE), math.tau * frame / FRAMES, effort, trim)

    picture = canvas.sprite(("runner", frame, effort, trim), (_SIZE[0] * size, _SIZE[1] * size), paint)
    canvas.glow(feet, (52 * size, 10 * size), (0, 0, 16), 0.7 * opacity)
    canvas.blit(picture, (feet[0] - 6 * size, feet[1] + 6 * size), "midbottom", opacity)


def _paint(sheet: Canvas, phase: float, effort: int, trim: Colour) -> None:
    lean, swing = (-0.1, 0.14, 0.34)[effort + 1], (0.5, 0.75, 1.05)[effort + 1]
    hip = (78.0, 112 - 5 * swing * abs(math.sin(phase)))
    shoulder, neck, head = placed([(0, -30), (0, -40), (2, -64)], hip, lean)

    def limb(start: Point, angle: float, bend: float, length: float, colour: Colour, tip: Colour, width: float) -> None:
        joint = placed([(0, length)], start, angle)[0]
        end = placed([(0, length)], joint, angle + bend)[0]
        sheet.line(start, joint, colour, width)
        sheet.line(joint, end, colour, width - 1)
        sheet.line(end, placed([(9 if width > 10 else 1, 0)], end, angle + bend)[0], tip, width + 1)

    def leg(turn: float, colour: Colour, tip: Colour) -> None:
        limb(hip, -swing * math.sin(turn) - 0.2, swing * (0.95 + 0.85 * math.cos(turn + 0.6)), 24, colour, tip, 12)

    def arm(turn: float, colour: Colour, tip: Colour) -> None:
        limb(shoulder, swing * math.sin(turn) + 0.3, -1.5, 18, colour, tip, 9)

    far, far_trim = mix(_SHELL, theme.LINE, 0.55), mix(trim, _VISOR, 0.35)
    arm(phase + math.pi, far, far_trim)
    leg(phase + math.pi, far, far_trim)
    flutter = 7 * math.sin(2 * phase)
    scarf = curve((0, 0), (-22, flutter), (-36, -flutter), (-44 - 14 * effort, 12 - 16 * effort + flutter), steps=10)
    sheet.polygon(placed(ribbon(scarf, [8 + 0.5 * step for step in range(11)]), neck), far_trim)
    sheet.line(placed([(0, -6)], hip, lean)[0], shoulder, mix(_SHELL, theme.LINE, 0.15), 30)
    leg(phase, _SHELL, trim)
    sheet.lines(placed([(-12, 0), (12, 0)], neck, lean), trim, 11)
    sheet.lines(placed([(-6, -20), (-12, -34)], head, lean), far, 3)
    sheet.circle(placed([(-12, -34)], head, lean)[0], 4.5, trim)
    sheet.lines(placed([(-4, 0), (4, 0)], head, lean / 2), _SHELL, 46)
    sheet.lines(placed([(4, 0), (13, 0)], head, lean / 2), _VISOR, 25)
    sheet.circle(placed([(-16, 1)], head, lean / 2)[0], 6.5, trim)
    for x in (5, 16):
        eye = [(x - 2, 0), (x + 2, 0)] if effort < 0 else [(x, -3), (x, 3)]
        sheet.lines(placed(eye, head, lean / 2), (150, 230, 255), 4.5)
    arm(phase, _SHELL, trim)
