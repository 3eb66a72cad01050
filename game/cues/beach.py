"""The cue picture of a beach at evening. Its waves come in at the pace of slow breathing."""

import math
import random

from game.ui import Canvas, Point, ambient, shapes, theme
from game.ui.canvas import WHOLE
from game.ui.theme import Colour

_HORIZON = 340
_SHORE = 560
_WAVE_S = 8.0
_SAND: Colour = (240, 212, 168)
_WET_SAND: Colour = (206, 180, 146)
_SHALLOWS: Colour = (112, 206, 200)
_FOAM: Colour = (250, 252, 246)
_SKIES = (
    ((66, 124, 200), (150, 186, 226), (255, 216, 178)),
    ((78, 104, 182), (206, 164, 196), (255, 202, 150)),
    ((52, 140, 214), (134, 200, 238), (232, 240, 228)),
)


def draw_beach(canvas: Canvas, t: float, seed: int) -> None:
    t = ambient(t)
    rng = random.Random(seed)
    sky, sun = rng.choice(_SKIES), (rng.uniform(520, 760), rng.uniform(215, 275))
    canvas.blit(
        canvas.sprite(("beach", seed), WHOLE[2:], lambda still: _paint_far(still, sky, sun), False), (0, 0), "topleft"
    )
    cloud = canvas.sprite("beach cloud", (360, 110), _paint_cloud)
    for _ in range(4):
        x = (rng.uniform(0, 1700) + t * rng.uniform(3, 7)) % 1700 - 210
        canvas.blit(cloud, (x, rng.uniform(80, 230)), opacity=rng.uniform(0.5, 0.9))
    for _ in range(46):
        depth = rng.random()
        x = sun[0] + rng.gauss(0, 18 + 70 * depth) + 6 * math.sin(t * 0.6 + rng.uniform(0, 6))
        half = (5 + 20 * depth) * (0.65 + 0.35 * math.sin(t * 0.9 + rng.uniform(0, 6)))
        y = _HORIZON + 4 + 130 * depth**1.6
        canvas.line((x - half, y), (x + half, y), theme.mix((255, 240, 208), _SHALLOWS, depth * 0.6), 2)
    _draw_waves(canvas, t)
    canvas.blit(canvas.sprite("beach palm", (420, theme.HEIGHT), _paint_palm), (theme.WIDTH, 0), "topright")


def _paint_far(canvas: Canvas, sky: tuple[Colour, ...], sun: Point) -> None:
    canvas.gradient((0, 0, theme.WIDTH, _HORIZON), *sky)
    canvas.glow(sun, (520, 300), (255, 226, 170), 0.6)
    canvas.glow(sun, 110, (255, 248, 224))
    canvas.circle(sun, 38, (255, 250, 232))
    for left, width, height, haze in ((90, 330, 84, 0.62), (-90, 330, 150, 0.4)):
        ridge = shapes.curve(
            (left, _HORIZON),
            (left + width * 0.4, _HORIZON - height * 1.5),
            (left + width * 0.6, _HORIZON - height * 0.3),
            (left + width, _HORIZON),
            steps=40,
        )
        canvas.polygon(ridge, theme.mix((44, 74, 120), sky[1], haze))
    canvas.gradient((0, _HORIZON, theme.WIDTH, _SHORE - 30 - _HORIZON), (46, 108, 166), (52, 158, 188), _SHALLOWS)
    canvas.gradient((0, _SHORE - 30, theme.WIDTH, 750 - _SHORE), _WET_SAND, _WET_SAND, _SAND, (246, 222, 182))
    rng = random.Random(1)
    for _ in range(260):
        canvas.circle((rng.uniform(0, theme.WIDTH), rng.uniform(620, 720)), rng.uniform(0.6, 1.4), (214, 184, 142))


def _paint_cloud(canvas: Canvas) -> None:
    for x, y, rx, ry in ((180, 70, 178, 30), (130, 55, 84, 40), (205, 48, 90, 44), (180, 66, 130, 26)):
        canvas.glow((x, y), (rx, ry), theme.WHITE, 0.85)


def _edge(y: float, sway: float, phase: float) -> list[Point]:
    def height(x: int) -> float:
        return y + sway * (math.sin(x / 150 + phase) + 0.45 * math.sin(x / 61 - 1.7 * phase))

    return [(x, height(x)) for x in range(-16, theme.WIDTH + 17, 16)]


def _draw_waves(canvas: Canvas, t: float) -> None:
    reach = 0.5 - 0.5 * math.cos(math.tau * t / _WAVE_S)
    top = [(theme.WIDTH + 16.0, _SHORE - 31.0), (-16.0, _SHORE - 31.0)]
    lip = _edge(_SHORE + 62 * reach, 9, t * 0.25)
    canvas.polygon([(x, y + 7 + 3 * math.sin(x / 23 + t * 0.5)) for x, y in lip] + top, _FOAM)
    canvas.polygon([(x, y - 3) for x, y in lip] + top, (184, 226, 210))
    canvas.polygon(_edge(_SHORE - 10 + 44 * reach, 8, t * 0.25 + 0.4) + top, (146, 216, 204))
    canvas.polygon(_edge(_SHORE - 19 + 20 * reach, 6, t * 0.25 + 0.9) + top, _SHALLOWS)
    for wave in range(3):
        near = (t / _WAVE_S + wave) % 3 / 3
        sea = theme.mix((48, 130, 176), _SHALLOWS, near**1.7)
        crest = _edge(_HORIZON + 40 + 190 * near**1.7, 1 + 7 * near, wave * 2 + t * 0.2)
        thickest = 12 * near * math.sin(math.pi * near)
        widths = [thickest * max(0.0, 0.4 + 0.6 * math.sin(x / 110 + wave * 2.4)) for x, _ in crest]
        canvas.polygon(shapes.ribbon(crest, widths), theme.mix(sea, _FOAM, 0.85 * math.sin(math.pi * near)))


def _paint_palm(canvas: Canvas) -> None:
    crown = (236, 206)
    trunk = shapes.curve((356, 730), (356, 420), crown, steps=24)
    canvas.polygon(shapes.ribbon(trunk, [38 - 0.9 * step for step in range(len(trunk))]), (96, 70, 62))
    for step, (x, y) in enumerate(trunk[1:-1]):
        canvas.line((x - 15 + 0.42 * step, y + 2), (x + 15 - 0.42 * step, y - 3), (122, 92, 76), 2)
    for index, angle in enumerate((-2.0, -1.1, 2.6, 0.5, -2.6, -0.5, 3.1, 0.0)):
        dx, dy = 200 * math.cos(angle), 170 * math.sin(angle)
        bend, tip = (crown[0] + dx * 0.55, crown[1] + dy * 0.7 - 50), (crown[0] + dx, crown[1] + dy + 56)
        spine = shapes.curve(crown, bend, tip, steps=30)
        widths = [46 * math.sin(math.pi * step / 30.01) ** 0.7 * (1 if step % 2 else 0.62) for step in range(31)]
        canvas.polygon(shapes.ribbon(spine, widths), theme.mix((22, 78, 76), (52, 134, 104), index / 7))
        canvas.lines(spine, (20, 66, 64))
    for dx, dy in ((-12, 12), (9, 16)):
        canvas.circle((crown[0] + dx, crown[1] + dy), 12, (74, 52, 46))
