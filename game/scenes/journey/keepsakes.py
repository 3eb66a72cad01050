"""The keepsakes' pictures."""

import math

from game.journey.keepsakes import Keepsake
from game.ui import Canvas, Point, shapes, star, theme
from game.ui.canvas import Painter

_SIZE = 100  # each is painted in a square of this many units


def draw_keepsake(canvas: Canvas, keepsake: Keepsake, centre: Point, size: float, owned: bool = True) -> None:
    """One that is not owned yet is a silhouette."""

    def paint(sheet: Canvas) -> None:
        _PAINTERS[keepsake.name](sheet.zoomed((_SIZE, _SIZE)))
        if not owned:
            sheet.flatten(theme.LINE)

    canvas.blit(canvas.sprite(("keepsake", keepsake.name, owned), (size, size), paint), centre)


def _ladybird(canvas: Canvas) -> None:
    dark = (44, 32, 52)
    for side in (-1, 1):
        canvas.lines(shapes.curve((50 + 6 * side, 24), (50 + 8 * side, 10), (50 + 20 * side, 9)), theme.MUTED, 3)
    canvas.circle((50, 32), 17, (78, 66, 98))
    canvas.ellipse((50, 60), 32, 33, (240, 78, 70))
    canvas.line((50, 29), (50, 91), dark, 3)
    for x, y, radius in ((15, 47, 6), (20, 66, 5), (10, 79, 4.5)):
        for side in (-1, 1):
            canvas.circle((50 + side * x, y), radius, dark)
    for side in (-1, 1):
        canvas.circle((50 + 7 * side, 22), 3, theme.WHITE)


def _daisy(canvas: Canvas) -> None:
    for petal in range(10):
        canvas.polygon(shapes.placed(shapes.oval((0, -27), 8.5, 18), (50, 50), petal * math.tau / 10), theme.TEXT)
    canvas.circle((50, 50), 14, theme.GOLD)
    canvas.circle((46, 46), 4, (255, 240, 190))


def _shell(canvas: Canvas) -> None:
    canvas.rect((34, 74, 32, 15), (232, 140, 128), 5)
    for rib in (-3, 3, -2, 2, -1, 1, 0):
        colour = (255, 206, 186) if rib % 2 == 0 else (250, 166, 150)
        outline = [(0, 0), *shapes.oval((0, -56 + 2 * abs(rib)), 10.5, 11, math.pi, math.tau)]
        canvas.polygon(shapes.placed(outline, (50, 84), 0.25 * rib), colour)


def _boat(canvas: Canvas) -> None:
    canvas.polygon([(50, 14), (50, 62), (24, 62)], theme.TEXT)
    canvas.polygon([(50, 14), (76, 62), (50, 62)], (196, 208, 240))
    canvas.polygon([(5, 50), (50, 62), (95, 50), (76, 82), (24, 82)], (255, 232, 190))
    canvas.polygon([(50, 62), (95, 50), (76, 82)], (240, 196, 140))
    canvas.lines([(x, 85 + 2.5 * math.sin(x / 5)) for x in range(12, 90, 2)], theme.ACCENT, 5)


def _acorn(canvas: Canvas) -> None:
    canvas.lines(shapes.curve((50, 26), (50, 12), (60, 9)), (150, 102, 66), 6)
    canvas.polygon(
        [*shapes.curve((24, 44), (20, 80), (50, 94)), *shapes.curve((50, 94), (80, 80), (76, 44))], theme.WARN
    )
    canvas.polygon(shapes.oval((50, 48), 33, 27, math.pi, math.tau), (150, 102, 66))
    canvas.rect((16, 42, 68, 10), (176, 124, 80), 5)
    canvas.lines(shapes.curve((34, 60), (35, 72), (42, 79)), (255, 224, 160), 4)


def _toadstool(canvas: Canvas) -> None:
    canvas.rect((37, 48, 26, 44), (250, 236, 214), 12)
    canvas.polygon(shapes.oval((50, 54), 43, 42, math.pi, math.tau), (70, 206, 190))
    canvas.rect((6, 49, 88, 10), (70, 206, 190), 5)
    for x, y, radius in ((28, 40, 7), (52, 26, 8), (73, 42, 6), (51, 48, 4)):
        canvas.circle((x, y), radius, (226, 255, 246))


def _snowflake(canvas: Canvas) -> None:
    for arm in range(6):
        for stroke in ([(0, 0), (0, -43)], [(-11, -36), (0, -26)], [(11, -36), (0, -26)]):
            canvas.lines(shapes.placed(stroke, (50, 50), arm * math.tau / 6), (200, 232, 255), 5)
    canvas.circle((50, 50), 9, theme.WHITE)


def _crystal(canvas: Canvas) -> None:
    for x, lean, scale in ((40, -0.55, 0.66), (60, 0.5, 0.74), (50, 0, 1)):
        for side, colour in ((-1, (226, 190, 255)), (1, (164, 116, 236))):
            half = [(0, 0), (11 * side, -4), (16 * side, -60), (0, -84)]
            canvas.polygon(shapes.placed(half, (x, 92), lean, scale), colour)


def _planet(canvas: Canvas) -> None:
    def ring(start: float) -> None:
        canvas.lines(shapes.placed(shapes.oval((0, 0), 46, 13, start, start + math.pi), (50, 50), -0.4), theme.GOLD, 5)

    ring(math.pi)
    canvas.circle((50, 50), 28, (232, 130, 170))
    canvas.ellipse((41, 38), 9, 6, (255, 190, 210))
    ring(0)


def _robot(canvas: Canvas) -> None:
    canvas.line((50, 30), (50, 16), theme.MUTED, 4)
    star(canvas, (50, 13), 11)
    canvas.rect((6, 48, 88, 20), theme.WARN, 8)
    canvas.rect((15, 28, 70, 60), (214, 224, 250), 20)
    canvas.rect((23, 39, 54, 36), theme.DUSK, 14)
    for x in (38, 62):
        canvas.circle((x, 53), 6, theme.ACCENT)
    canvas.lines(shapes.curve((42, 64), (50, 71), (58, 64)), theme.ACCENT, 3)


_PAINTERS: dict[str, Painter] = {
    "ladybird": _ladybird,
    "daisy": _daisy,
    "shell": _shell,
    "paper boat": _boat,
    "acorn": _acorn,
    "toadstool": _toadstool,
    "snowflake": _snowflake,
    "crystal": _crystal,
    "ringed planet": _planet,
    "little robot": _robot,
}
