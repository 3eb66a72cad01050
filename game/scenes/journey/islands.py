"""The map's picture: a floating island for each world, in a sky that runs from dawn to night."""

import math
import random
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import pygame

from game.journey.stages import STAGES, STATION, JourneyStage
from game.ui import Box, Canvas, Point, shapes, star, theme
from game.ui.canvas import WHOLE
from game.ui.theme import Colour, faded, mix

_SHEET, _MIDDLE = (360, 300), (180, 150)
_DEPTH = 0.34  # of an island's top, against its width
_STOPS = {4: ((-105, 6), (-36, 22), (36, 8), (105, 12)), 2: ((-42, 12), (42, 10))}


class Island(NamedTuple):
    """Where a world lies on the map, and how it looks. `adorn` paints what stands on it, about `_MIDDLE`."""

    centre: Point
    ground: Colour
    rock: Colour
    adorn: Callable[[Canvas], None]
    reach: float = 152


def _at(x: float, y: float) -> Point:
    return _MIDDLE[0] + x, _MIDDLE[1] + y


def _shape(canvas: Canvas, foot: Point, outline: list[Point], colour: Colour, scale: float = 1) -> None:
    canvas.polygon(shapes.placed(outline, _at(*foot), 0, scale), colour)


def _meadow(canvas: Canvas) -> None:
    for x, rx, ry, colour in ((-44, 74, 40, (104, 184, 112)), (46, 66, 28, (122, 200, 120))):
        canvas.polygon(shapes.oval(_at(x, -22), rx, ry, math.pi, math.tau), colour)
    _shape(canvas, (-44, -52), [(-12, 0), (-7, -40), (7, -40), (12, 0)], (252, 238, 214))
    _shape(canvas, (-44, -52), [(-10, -39), (0, -52), (10, -39)], (222, 104, 86))
    for sail in range(4):
        blade = [(0, 0), (0, -33), (8, -33), (6, -8)]
        canvas.polygon(shapes.placed(blade, _at(-44, -90), 0.5 + sail * math.pi / 2), theme.WHITE)
    for x, y, size in ((-112, -20, 15), (40, -34, 17), (72, -26, 21), (108, -18, 13)):
        canvas.line(_at(x, y), _at(x, y - size), (122, 84, 62), 4)
        canvas.circle(_at(x, y - 1.5 * size), size, (58, 148, 98))
        canvas.circle(_at(x - size / 4, y - 1.7 * size), 0.66 * size, (92, 182, 110))
    rng = random.Random(4)
    for _ in range(46):
        angle = rng.uniform(0, math.tau)
        reach = rng.uniform(0.5, 0.92)
        petals = rng.choice((theme.WHITE, theme.GOLD, (255, 170, 200)))
        canvas.circle(_at(150 * reach * math.cos(angle), 50 * reach * math.sin(angle)), 1.7, petals)


def _lagoon(canvas: Canvas) -> None:
    canvas.ellipse(_at(4, -16), 104, 27, (150, 232, 222))
    canvas.ellipse(_at(4, -17), 92, 21, (58, 186, 206))
    for x, y in ((-50, -16), (-14, -27), (52, -20)):
        canvas.line(_at(x, y), _at(x + 18, y), faded(theme.WHITE, 0.6), 2)
    _shape(canvas, (14, -20), [(-15, -6), (15, -6), (9, 1), (-9, 1)], (190, 92, 76))
    _shape(canvas, (14, -20), [(1, -8), (1, -42), (19, -8)], theme.WHITE)
    _shape(canvas, (14, -20), [(-2, -8), (-2, -32), (-13, -8)], theme.GOLD)
    for x, y, lean, height in ((-104, -18, 14, 62), (-82, -32, -8, 44), (106, -20, -16, 56)):
        crown = _at(x + lean, y - height)
        canvas.lines(shapes.curve(_at(x, y), _at(x, y - 0.6 * height), crown), (150, 98, 72), 5)
        for dx, dy in ((-30, 12), (-25, -8), (-6, -20), (14, -18), (27, -4), (28, 14)):
            tip = crown[0] + dx, crown[1] + dy
            spine = shapes.curve(crown, (crown[0] + dx / 2, crown[1] + dy / 2 - 11), tip, steps=8)
            canvas.polygon(shapes.ribbon(spine, [1 + 8 * math.sin(math.pi * k / 8) for k in range(9)]), (52, 164, 116))


def _forest(canvas: Canvas) -> None:
    rng = random.Random(2)
    for y, count, colour in ((-38, 6, (34, 104, 112)), (-20, 8, (48, 146, 128))):
        for place in range(count):
            x = (place - (count - 1) / 2) * 33 + rng.uniform(-5, 5)
            size = rng.uniform(0.8, 1.15) * (1.1 - abs(x) / 330)
            for tier in range(3):
                width = 21 - 4.5 * tier
                base = -4 - 16 * tier
                _shape(canvas, (x, y), [(-width, base), (0, base - 30), (width, base)], colour, size)
                _shape(canvas, (x, y), [(-width, base), (0, base - 30), (0, base)], mix(colour, theme.GOOD, 0.3), size)
    for x, y in ((-70, -30), (50, -40), (0, -20)):
        canvas.glow(_at(x, y), (100, 20), theme.WHITE, 0.45)
    for _ in range(12):
        canvas.glow(_at(rng.uniform(-130, 130), rng.uniform(-90, -10)), 5, theme.GOLD)


def _peaks(canvas: Canvas) -> None:
    for x, width, height in ((-78, 50, 62), (76, 56, 74), (-6, 68, 104)):
        _shape(canvas, (x, -20), [(-width, 0), (0, -height), (width, 0)], (98, 116, 184))
        _shape(canvas, (x, -20), [(-width, 0), (0, -height), (0.14 * width, 0)], (136, 158, 218))
        cap = [(0, -1), (0.38, -0.62), (0.2, -0.68), (0.06, -0.56), (-0.12, -0.68), (-0.4, -0.6)]
        _shape(canvas, (x, -20), [(dx * width, dy * height) for dx, dy in cap], theme.WHITE)
    canvas.line(_at(-6, -123), _at(-6, -141), theme.TEXT, 2)
    _shape(canvas, (-5, -141), [(0, 0), (15, 5), (0, 10)], theme.BAD)


def _moon(canvas: Canvas) -> None:
    for x, y, size in ((-76, -22, 22), (4, -30, 15), (66, 36, 13), (-80, 34, 9), (0, 40, 8)):
        canvas.ellipse(_at(x, y), size, 0.36 * size, (226, 214, 252))
        canvas.ellipse(_at(x, y + 1), 0.82 * size, 0.27 * size, (140, 120, 196))
    for x, y, lean, scale in (
        (-122, -14, -0.3, 0.5),
        (-36, -34, -0.25, 0.6),
        (-26, -34, 0.15, 0.9),
        (116, -14, 0.3, 0.5),
    ):
        for side, colour in ((-1, (236, 200, 255)), (1, (168, 118, 240))):
            half = [(0, 0), (7 * side, 0), (10 * side, -40), (0, -56)]
            canvas.polygon(shapes.placed(half, _at(x, y), lean, scale), colour)
    _shape(canvas, (62, -24), [(-22, 0), (-10, -30), (10, -30), (22, 0), (8, -9), (-8, -9)], theme.BAD)
    hull = [*shapes.curve((-9, -6), (-22, -48), (0, -78)), *shapes.curve((0, -78), (22, -48), (9, -6))]
    _shape(canvas, (62, -24), hull, theme.TEXT)
    canvas.circle(_at(62, -70), 6, theme.ACCENT)


def _station(canvas: Canvas) -> None:
    canvas.lines(shapes.oval(_at(0, 2), 84, 27), faded(theme.GOLD, 0.7), 2)
    canvas.polygon(shapes.oval(_at(-14, -16), 46, 52, math.pi, math.tau), faded(theme.ACCENT, 0.45))
    canvas.lines(shapes.oval(_at(-14, -16), 46, 52, math.pi, math.tau), (190, 232, 255), 2)
    canvas.rect((*_at(-31, -46), 34, 28), theme.TEXT, 10)
    canvas.rect((*_at(-26, -40), 24, 15), theme.DUSK, 6)
    for x in (-19, -9):
        canvas.circle(_at(x, -33), 2.6, theme.ACCENT)
    canvas.rect((*_at(-63, -19), 98, 6), theme.MUTED, 3)
    canvas.line(_at(58, -14), _at(58, -72), theme.MUTED, 3)
    canvas.glow(_at(58, -80), 34, theme.GOLD, 0.6)
    star(canvas, _at(58, -80), 12)


ISLANDS = {
    "meadow": Island((178, 424), (146, 214, 128), (140, 96, 92), _meadow),
    "lagoon": Island((362, 222), (255, 218, 160), (188, 108, 96), _lagoon),
    "forest": Island((574, 424), (78, 168, 140), (66, 76, 108), _forest),
    "peaks": Island((776, 222), (216, 230, 255), (84, 96, 160), _peaks),
    "moon": Island((980, 424), (188, 170, 232), (92, 72, 150), _moon),
    STATION: Island((1150, 222), (110, 126, 186), (56, 66, 122), _station, 102),
}


def place_of(stage: JourneyStage) -> Point:
    neighbours = [each for each in STAGES if each.world == stage.world]
    x, y = ISLANDS[stage.world].centre
    dx, dy = _STOPS[len(neighbours)][neighbours.index(stage)]
    return x + dx, y + dy


def draw_sky(canvas: Canvas) -> None:
    def paint(sky: Canvas) -> None:
        haze = Canvas(pygame.Surface((320, 180), 0, sky.surface))  # soft light loses nothing by being painted small
        haze.gradient(WHOLE, theme.NIGHT, (30, 36, 88), (58, 50, 116))
        haze.glow((60, 560), (900, 760), (226, 110, 140), 0.8)
        haze.glow((30, 560), (520, 400), (255, 206, 140), 0.95)
        haze.glow((1100, 560), (560, 400), (120, 70, 210), 0.45)
        for step in range(40):
            at = 560 + 13 * step, 108 + 26 * math.sin(step / 4.5)
            haze.glow(at, (40, 110), mix(theme.GOOD, theme.ACCENT, step / 50), 0.13 * math.sin(math.pi * step / 40))
        rng = random.Random(6)
        for _ in range(46):
            x = rng.uniform(0, theme.WIDTH)
            haze.glow((x, rng.uniform(540, 720)), (190, 50), mix((255, 214, 200), (130, 120, 210), x / 900), 0.3)
        sky.blit(pygame.transform.smoothscale(haze.surface, sky.surface.size), (0, 0), "topleft")
        for _ in range(190):
            x, y = theme.WIDTH * rng.random() ** 0.6, rng.uniform(0, 520)
            sky.glow((x, y), rng.choice((2, 3, 3, 4)), theme.WHITE, rng.uniform(0.3, 1) * (1 - y / 640))
        sky.glow((1196, 430), 70, theme.ACCENT, 0.4)
        sky.circle((1196, 430), 22, (84, 156, 232))
        for x, y, rx, ry in ((1189, 422, 9, 6), (1204, 437, 7, 9), (1186, 439, 4, 3)):
            sky.ellipse((x, y), rx, ry, (130, 214, 160))

    canvas.blit(canvas.sprite("journey sky", WHOLE[2:], paint, opaque=True), (0, 0), "topleft")


def draw_island(canvas: Canvas, world: str, reached: bool = True) -> None:
    """Draw an island in its place on the map. One that has not been reached lies in shadow."""
    x, y = ISLANDS[world].centre
    draw_island_in(canvas, world, (x - _MIDDLE[0], y - _MIDDLE[1], *_SHEET), reached)


def draw_island_in(canvas: Canvas, world: str, box: Box, reached: bool = True) -> None:
    island = ISLANDS[world]

    def paint(sprite: Canvas) -> None:
        sheet = sprite.zoomed(_SHEET)
        _paint_rock(sheet, island, random.Random(world))
        sheet.ellipse(_at(0, 7), island.reach, _DEPTH * island.reach, mix(island.ground, island.rock, 0.55))
        sheet.ellipse(_MIDDLE, island.reach, _DEPTH * island.reach, island.ground)
        island.adorn(sheet)
        if not reached:
            sheet.surface.fill((128, 130, 178), special_flags=pygame.BLEND_RGB_MULT)

    canvas.blit(canvas.sprite(("island", world, reached), box[2:], paint), box[:2], "topleft")


def draw_path(canvas: Canvas, reached: int) -> None:
    """Stepping stones from stage to stage, which are golden up to the last of the `reached` stages."""

    def paint(sheet: Canvas) -> None:
        for leg, (start, end) in enumerate(pairwise(STAGES), 2):
            x0, y0 = place_of(start)
            x1, y1 = place_of(end)
            swing = 0 if start.world == end.world else 120
            spine = shapes.curve((x0, y0), (x0 + swing, y0), (x1 - swing, y1), (x1, y1), steps=120)
            last = spine[0]
            for point in spine:
                if math.dist(point, last) >= 11:
                    last = point
                    sheet.circle((point[0], point[1] + 1), 4, faded(theme.NIGHT, 0.35))
                    sheet.circle(point, 3, theme.GOLD if leg <= reached else faded(theme.TEXT, 0.45))

    canvas.blit(canvas.sprite(("journey path", reached), (theme.WIDTH, 480), paint), (0, 0), "topleft")


def _paint_rock(canvas: Canvas, island: Island, rng: random.Random) -> None:
    """Hanging crags, the longest in the middle, each lit from the dawn's side."""
    reach = island.reach
    for share in (-0.74, 0.74, -0.5, 0.5, -0.24, 0.26, 0.0):
        x = share * reach
        half = 0.25 * reach
        tip = _at(0.86 * x + rng.uniform(-6, 6), (0.78 - 0.56 * abs(share) ** 1.3) * reach * rng.uniform(0.9, 1))
        left, right = _at(x - half, 12), _at(x + half, 12)
        shoulder = (tip[1] + left[1]) / 2 + 8
        lit = [left, (left[0] + 0.2 * half, shoulder), tip, _at(x + 0.2 * half, 12)]
        canvas.polygon([*lit[:3], (right[0] - 0.25 * half, shoulder), right], mix(island.rock, theme.NIGHT, 0.35))
        canvas.polygon(lit, island.rock)
