"""Each world's sky and four strips of land, seen from the side, and what drifts through its air."""

import math
import random
from collections.abc import Callable, Mapping
from functools import partial
from typing import NamedTuple

import numpy as np
import pygame

from game.games import props, scenery
from game.ui import Canvas, theme
from game.ui.shapes import oval, placed
from game.ui.theme import Colour, faded, mix

STRIP = 260
TOPS = (310, 400, 470, 500)
DEPTHS = (0.08, 0.18, 0.4, 0.8)
_RIDGES = (100, 110, 130, 165)  # where the ground begins in each strip
_CLOUDS = ((100, 190, 260, 0.1), (620, 130, 180, 0.07), (1000, 260, 320, 0.16), (1400, 170, 210, 0.12))


class Landscape(NamedTuple):
    """A world's colours and painters.

    heavens: paints what hangs in the sky, given how far the horizon is raised.
    ground: paints one strip, from 0, the farthest, to 3.
    air: draws what moves, given the time.
    """

    sky: tuple[Colour, ...]
    light: Colour
    land: Colour
    cloud: tuple[Colour, Colour] | None
    heavens: Callable[["Landscape", Canvas, float], None]
    ground: Callable[["Landscape", Canvas, int], None]
    air: Callable[["Landscape", Canvas, float], None]

    def shade(self, layer: int) -> Colour:
        """The farther the land, the more of the sky's colour it takes."""
        return mix(mix(self.sky[1], self.sky[2], 0.45), self.land, (0.2, 0.48, 0.74, 1.0)[layer])

    def paint_sky(self, sheet: Canvas, raised: float = 0) -> None:
        sheet.clear(self.sky[-1])
        sheet.gradient((0, 0, 1280, 540 - raised), *self.sky)
        if (starry := (460 - 3 * self.sky[0][2]) * (1 - raised / 540)) > 100:
            scenery.starfield(sheet, starry, round(starry / 2.5))
        self.heavens(self, sheet, raised)

    def draw_strip(self, canvas: Canvas, layer: int, travelled: float, raised: float = 0) -> None:
        paint = partial(self._paint_strip, layer)
        scenery.scroll(canvas, (self.sky, layer), TOPS[layer] - raised, STRIP, paint, DEPTHS[layer] * travelled)

    def draw_clouds(self, canvas: Canvas, travelled: float, time: float, raised: float = 0) -> None:
        for seed, (x, y, width, depth) in enumerate(_CLOUDS):
            if self.cloud:
                at = scenery.wrapped(x - depth * travelled - 3 * time, 170), y - raised * y / 540
                scenery.cloud(canvas, at, width, seed + 20, self.cloud, 0.7)

    def _paint_strip(self, layer: int, sheet: Canvas) -> None:
        self.ground(self, sheet, layer)


def _hills(
    look: Landscape, sheet: Canvas, layer: int, waves: Mapping[int, float], sharp: bool = False, colour: Colour = ()
) -> Callable[[float], float]:
    """Paint a ridge that fades into haze at its foot, and return its height along the strip."""
    ridge, colour = scenery.skyline(layer + 3, _RIDGES[layer], waves, sharp), colour or look.shade(layer)
    scenery.fill_below(sheet, ridge, STRIP, theme.WHITE)
    haze = mix(colour, look.sky[2], (0.8, 0.4, 0.2, 0.0)[layer])
    scenery.tint(sheet, colour, colour, mix(colour, haze, 0.6), haze)
    return ridge


def _places(seed: int, count: int, margin: float = 45) -> list[tuple[float, float]]:
    """Places along a strip, clear of its seam, each with a size from 0.6 to 1."""
    rng, room = random.Random(seed), theme.WIDTH - 2 * margin
    return [(margin + room * (index + rng.random()) / count, rng.uniform(0.6, 1)) for index in range(count)]


def _sun(look: Landscape, sheet: Canvas, raised: float, y: float = 375, radius: float = 52) -> None:
    at = 960, y - raised
    sheet.glow(at, (560, 380), look.light, 0.6)
    sheet.glow(at, 3.2 * radius, look.light, 0.9)
    sheet.circle(at, radius, look.light)


def _meadow(look: Landscape, sheet: Canvas, layer: int) -> None:
    waves = ({2: 26, 5: 30, 11: 12, 27: 4}, {2: 18, 3: 16, 7: 5}, {1: 8, 3: 15, 5: 7}, {2: 12, 3: 9})[layer]
    colour = mix(look.shade(layer), (92, 168, 104), (0, 0.3, 0.42, 0.25)[layer])
    ridge = _hills(look, sheet, layer, waves, not layer, colour)
    for x, size in _places(layer, (0, 14, 9, 3)[layer], 60):
        props.oak(sheet, (x, ridge(x) + 4), size * (0, 26, 56, 120)[layer], mix(colour, look.land, 0.45), look.light)
    for x in (250.0, 930.0) if layer == 2 else ():
        props.windmill(sheet, (x, ridge(x) + 5), mix(colour, (255, 236, 214), 0.75), look.land)
    rng = random.Random(1)
    for x, size in _places(9, 170 * (layer == 3), 4):
        petals = rng.choice(((255, 244, 230), (255, 206, 110), (255, 140, 140), (196, 176, 255)))
        sheet.circle((x, ridge(x) + rng.uniform(6, 70)), 3 * size, petals)


def _lagoon(look: Landscape, sheet: Canvas, layer: int) -> None:
    rng = random.Random(layer)
    if layer == 3:
        ridge = _hills(look, sheet, 3, {2: 16, 5: 5})
        for x, size in ((150.0, 1.0), (215.0, 0.7), (720.0, 0.85), (1120.0, 0.95), (1060.0, 0.62)):
            props.palm(sheet, (x, ridge(x) + 6), 128 * size, rng.uniform(-0.3, 0.3), look.land)
        return
    level = (128, 112, 128)[layer]
    for middle, width, tall in (((230, 210, 92), (470, 110, 36), (1180, 90, 30)), ((640, 96, 30),), ())[layer]:
        slopes = [(middle + width * step / 30, level + 2 - tall * props.bump(step / 30)) for step in range(-30, 31)]
        sheet.polygon(slopes, look.shade(layer + 1))
    if layer == 1:
        props.lighthouse(sheet, (640, level - 26), look.light, look.shade(3))
    water = (250, 160, 124), (190, 112, 146), (96, 104, 164), (30, 112, 156)
    ridge = scenery.skyline(layer, level, {16: 1.2 * layer, 27: 0.7 * layer})
    scenery.fill_below(sheet, ridge, level + 12, water[layer])
    sheet.gradient((0, level + 6, 1280, STRIP - level), water[layer], water[layer + 1], water[3])
    for x, size in _places(layer, 60, 60):
        at = x, level + rng.uniform(3, 80)
        sheet.glow(at, (round((26 + 16 * layer) * size), 2 + layer // 2), look.light, rng.uniform(0.4, 0.9))
    for x, size in _places(layer + 5, (0, 3, 2)[layer], 80):
        props.boat(sheet, (x, level + 16), 26 * layer * size + 8, look.shade(3), mix(look.light, look.sky[2], 0.3))


def _forest_sky(look: Landscape, sheet: Canvas, raised: float) -> None:
    _sun(look, sheet, raised / 2, 210, 40)
    for index in range(6):
        for spread in (0.02, 0.04, 0.06):
            shaft = [(0, 0), (900, -900 * spread), (900, 900 * spread)]
            sheet.polygon(placed(shaft, (960, 210 - raised / 2), 1.45 + 0.27 * index), faded(look.light, 0.035))


def _forest(look: Landscape, sheet: Canvas, layer: int) -> None:
    ridge = scenery.skyline(layer + 3, _RIDGES[layer] + 8, {2: 18 - 3 * layer, 5: 7})
    scenery.fill_below(sheet, ridge, STRIP, theme.WHITE)
    for x, size in _places(layer, (70, 44, 24, 8)[layer], 14 + 12 * layer):
        props.pine(sheet, (x, ridge(x) + 20 * size), size * (80, 106, 128, 170)[layer], theme.WHITE)
    colour = look.shade(layer)
    scenery.tint(sheet, colour, colour, *[mix(colour, look.sky[3], (0.75, 0.55, 0.3, 0.0)[layer])] * 2)
    for index, (x, size) in enumerate(_places(4, 13 * (layer == 3))):
        props.toadstool(
            sheet, (x, ridge(x) + 8 + index % 3 * 12), 26 * size, ((120, 240, 220), (255, 170, 130))[index % 2]
        )


def _aurora(look: Landscape, sheet: Canvas, raised: float) -> None:
    x, y = np.mgrid[:320, :135] / np.array([320, 135])[:, None, None]
    glow = np.zeros((320, 135, 3))
    for hem, phase, strength in ((0.56, 0.4, 0.85), (0.34, 2.9, 0.5)):
        above = hem + 0.1 * np.sin(6 * x + phase) + 0.035 * np.sin(17 * x + 2 * phase) - y
        rays = 0.72 + 0.16 * np.sin(95 * x + 9 * np.sin(13 * x)) + 0.12 * np.sin(211 * x + phase)
        bright = strength * rays * np.exp(-np.maximum(above / 0.17, -above / 0.025)) * np.sin(2.6 * x + phase / 4) ** 2
        high = (above / 0.3).clip(0, 1)[..., None]
        glow += bright[..., None] * ((1 - high) * np.array((60, 240, 160)) + high * np.array((230, 90, 255)))
    curtains = pygame.surfarray.make_surface(glow.clip(0, 255).astype(np.uint8)).convert(sheet.surface)
    size = sheet.surface.width, round((540 - raised) * sheet.scale)
    sheet.surface.blit(pygame.transform.smoothscale(curtains, size), special_flags=pygame.BLEND_RGB_ADD)


def _peaks(look: Landscape, sheet: Canvas, layer: int) -> None:
    snow = mix((226, 240, 255), look.sky[2], (0.42, 0.25, 0.42, 0.2)[layer])
    if layer < 2:
        rock = mix(look.shade(layer), look.land, 0.3)
        for x, size in _places(layer + 2, 8 - layer, 150):
            props.mountain(sheet, (x, 170), 168 * size, rock, snow)
        for x in (0, theme.WIDTH):
            props.mountain(sheet, (x, 170), 120, rock, snow)
        sheet.gradient((0, 110, 1280, 60), faded(look.sky[2], 0), faded(look.sky[2], 1))
        sheet.rect((0, 169, 1280, STRIP), look.sky[2])
        return
    ridge = _hills(look, sheet, layer, {2: 14, 3: 10}, colour=snow)
    for x, size in _places(layer, (16, 6)[layer - 2]):
        props.pine(sheet, (x, ridge(x) + 10), size * (56, 110)[layer - 2], look.shade(layer), snow)
    if layer == 2:
        props.cabin(sheet, (560, ridge(560) + 16), look.land, snow)


def _space(look: Landscape, sheet: Canvas, raised: float) -> None:
    for at, radius, colour in (((260, 250), (420, 170), (170, 70, 190)), ((560, 150), (340, 120), (60, 110, 230))):
        sheet.glow((at[0], at[1] - raised / 2), radius, colour, 0.45)
    props.ringed_planet(sheet, (1000, 250 - raised / 2), 92 - raised / 9)
    sheet.circle((330, 200 - raised / 4), 15, (150, 220, 240))
    sheet.glow((324, 205 - raised / 4), 19, look.sky[0], 0.8)


def _moon(look: Landscape, sheet: Canvas, layer: int) -> None:
    colour = mix(look.shade(layer), (176, 168, 214), (0.5, 0.42, 0.32, 0.14)[layer])
    waves = ({3: 22, 7: 18, 17: 7}, {2: 14, 6: 9, 19: 3}, {2: 9, 5: 4}, {2: 10, 3: 6})[layer]
    ridge, rng = _hills(look, sheet, layer, waves, layer < 2, colour), random.Random(layer)
    for x, size in _places(layer, (0, 9, 7, 5)[layer], 70):
        at, wide = (x, ridge(x) + rng.uniform(20, 52)), 20 * layer * size
        sheet.ellipse((x, at[1] + 2), wide + 2, wide / 5 + 1, mix(colour, look.light, 0.3))
        sheet.ellipse(at, wide, wide / 5, mix(colour, look.land, 0.6))
    for x, radius in ((300.0, 44), (366.0, 26), (900.0, 34)) if layer == 2 else ():
        base = x, ridge(x) + 8
        sheet.glow(base, 2 * radius, (120, 220, 255), 0.4)
        sheet.polygon(oval(base, radius, radius, math.pi, math.tau), faded((170, 230, 255), 0.6))
        for share in (0.35, 0.72, 1.0):
            sheet.lines(oval(base, radius * share, radius, math.pi, math.tau), (226, 246, 255), 1.6)
        sheet.rect((x - radius - 3, base[1] - 2, 2 * radius + 6, 6), look.land, 3)
    for x, size in _places(6, 5 * (layer == 3), 70):
        sheet.glow((x, ridge(x) - 10), 60, (226, 130, 255), 0.5)
        props.crystal(sheet, (x, ridge(x) + 12), size, (214, 140, 255))


def _birds(look: Landscape, canvas: Canvas, time: float) -> None:
    for index, (dx, dy) in enumerate(((0, 0), (34, -16), (40, 18), (72, -28))):
        at, flap = (scenery.wrapped(1100 - 26 * time, 400) + dx, 190 + dy), 4 * math.sin(5 * time + index)
        pose = look.land, round(2 * flap) / 2
        canvas.blit(canvas.sprite(("bird", *pose), (26, 18), partial(_paint_bird, *pose)), at)


def _paint_bird(colour: Colour, flap: float, sheet: Canvas) -> None:
    sheet.lines(placed([(-10, flap - 2), (-4, -3), (0, 1), (4, -3), (10, flap - 2)], (13, 9)), faded(colour, 0.6), 2)


def _specks(colour: Colour, size: int, fall: float, _look: Landscape, canvas: Canvas, time: float) -> None:
    """Fireflies, snow or dust, which takes 1 / `fall` seconds to cross the screen downwards."""
    rng = random.Random(4)
    for _ in range(28):
        x, start, near = rng.uniform(0, 1280), rng.random(), rng.uniform(0.5, 1)
        way = (start + time * near * fall) % 1
        at = x + 24 * math.sin(time * near * 0.7 + x), 60 + 660 * way
        canvas.glow(at, round(size * near), colour, math.sin(math.pi * way))


LANDSCAPES = {
    "meadow": Landscape(
        ((38, 70, 140), (96, 134, 196), (236, 176, 170), (255, 216, 156)),
        (255, 240, 200),
        (20, 62, 66),
        ((255, 240, 232), (232, 164, 176)),
        _sun,
        _meadow,
        _birds,
    ),
    "lagoon": Landscape(
        ((48, 30, 104), (150, 66, 136), (246, 122, 104), (255, 190, 110)),
        (255, 226, 160),
        (36, 22, 62),
        ((255, 196, 170), (170, 84, 140)),
        partial(_sun, y=410, radius=84),
        _lagoon,
        _birds,
    ),
    "forest": Landscape(
        ((12, 44, 62), (36, 96, 104), (104, 168, 150), (190, 222, 184)),
        (236, 250, 206),
        (6, 30, 38),
        None,
        _forest_sky,
        _forest,
        partial(_specks, (226, 255, 140), 10, -0.025),
    ),
    "peaks": Landscape(
        ((6, 10, 34), (14, 32, 76), (48, 82, 140), (96, 140, 184)),
        (190, 240, 240),
        (10, 22, 52),
        None,
        _aurora,
        _peaks,
        partial(_specks, theme.WHITE, 6, 0.07),
    ),
    "moon": Landscape(
        ((6, 4, 20), (20, 12, 52), (62, 36, 104), (112, 70, 146)),
        (232, 214, 255),
        (20, 14, 44),
        None,
        _space,
        _moon,
        partial(_specks, (190, 200, 255), 5, -0.012),
    ),
}
