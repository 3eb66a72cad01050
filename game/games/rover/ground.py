"""Each world's ground, seen from above, with the rover's rocks on it."""

import math
import random
from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
import pygame

from engine.signals import Array
from game.games.rover.rules import Rock
from game.ui import Canvas, Point, theme
from game.ui.shapes import oval, placed
from game.ui.theme import Colour, faded, mix

SHADOW: Colour = (20, 10, 34)


class Ground(NamedTuple):
    """A ground's colours in shade and in sun.

    ripples: how deeply the wind has combed it.
    litter: paints one small thing that lies about, of which there are `pieces`.
    sea: the colour of the water round it, if it is an island.
    """

    dark: Colour
    light: Colour
    stone: Colour
    ripples: float
    litter: Callable[["Ground", Canvas, Point, random.Random], None]
    pieces: int
    sea: Colour | None = None

    def paint(self, rocks: Sequence[Rock], sheet: Canvas) -> None:
        sheet.surface.blit(pygame.transform.smoothscale(self._land(), sheet.surface.size))
        rng = random.Random(7)
        for _ in range(self.pieces):
            self.litter(self, sheet, (rng.uniform(60, 1220), rng.uniform(110, 660)), rng)
        for _ in range(110):
            x, y, radius = rng.uniform(60, 1220), rng.uniform(110, 660), rng.uniform(1.2, 3)
            sheet.circle((x + 1.5, y + 1.5), radius, faded(SHADOW, 0.3))
            sheet.circle((x, y), radius, mix(self.dark, self.light, rng.uniform(0.5, 1)))
        for rock in rocks:
            self._paint_rock(sheet, rock, rng)

    def _land(self) -> pygame.Surface:
        hills, swell, grain = _relief()
        x, y = np.mgrid[:640, :360].astype(np.float32)
        height = 9 * hills + 0.7 * swell + self.ripples * np.sin((x + 1.6 * y) / 4 + 7 * hills) + 0.03 * grain
        # The sun is low in the upper left, and the edges of the screen fall into dusk.
        sun = 0.68 + 0.2 * sum(np.gradient(height)) - 0.5 * (((x - 330) / 400) ** 2 + ((y - 195) / 270) ** 2)
        pixels = np.array(self.dark) + sun.clip(0, 1)[..., None] * np.subtract(self.light, self.dark)
        if self.sea:
            out = (((x - 320) / 322) ** 6 + ((y - 202) / 156) ** 6) ** (1 / 6) + 0.012 * hills + 0.004 * swell - 1
            wet, deep = ((out / depth).clip(0, 1)[..., None] for depth in (0.025, 0.3))
            foam = np.exp(-(((out - 0.012) / 0.007) ** 2)) + 0.25 * np.exp(-(((out - 0.07) / 0.006) ** 2))
            pixels += wet * (np.array(self.sea) * (1 - 0.6 * deep) - pixels) + 90 * foam[..., None]
        land = pygame.Surface((640, 360))
        pygame.surfarray.blit_array(land, pixels.clip(0, 255).astype(np.uint8))
        return land

    def _paint_rock(self, sheet: Canvas, rock: Rock, rng: random.Random) -> None:
        x, y = rock.place.real, rock.place.imag
        angles = [math.tau * (corner + rng.uniform(-0.3, 0.3)) / 8 for corner in range(8)]
        foot = [(math.cos(each) * rng.uniform(0.95, 1.15), math.sin(each) * rng.uniform(0.95, 1.15)) for each in angles]
        outer, inner = placed(foot, (x, y), 0, rock.radius), placed(foot, (x - 3, y - 4), 0.2, rock.radius * 0.55)
        sheet.glow((x + 0.5 * rock.radius, y + 0.55 * rock.radius), 2.1 * rock.radius, SHADOW)
        shaded, sunlit = mix(self.dark, SHADOW, 0.35), self.stone
        sheet.polygon(outer, mix(shaded, sunlit, 0.3))
        for index, angle in enumerate(angles):
            facet = [outer[index - 1], outer[index], inner[index], inner[index - 1]]
            sheet.polygon(facet, mix(shaded, sunlit, 0.48 - 0.48 * math.cos(angle - 1.2)))
        sheet.polygon(inner, mix(shaded, sunlit, 0.66))


@cache
def _relief() -> list[Array]:
    """Noise, blurred into hills, swells and grain. The menu draws it, so it does without scipy."""
    layers = []
    for noise, blur in zip(np.random.default_rng(5).standard_normal((3, 640, 360)), (30, 9, 0.6), strict=True):
        across, down = (np.exp(-((np.fft.fftfreq(size) * math.tau * blur) ** 2) / 2) for size in noise.shape)
        layer = np.fft.irfft2(np.fft.rfft2(noise) * np.outer(across, down[:181]))
        layers.append((layer / layer.std()).astype(np.float32))
    return layers


def _rosette(sheet: Canvas, at: Point, arms: int, reach: float, waist: float, colour: Colour, turn: float) -> None:
    corners = [(waist if corner % 2 else 1, math.pi * corner / arms) for corner in range(2 * arms)]
    sheet.polygon(placed([(r * math.cos(angle), r * math.sin(angle)) for r, angle in corners], at, turn, reach), colour)


def _flowers(ground: Ground, sheet: Canvas, at: Point, rng: random.Random) -> None:
    _rosette(sheet, at, 7, rng.uniform(9, 16), 0.25, mix(ground.dark, ground.light, 0.25), rng.random())
    if rng.random() < 0.6:
        colour = rng.choice(((255, 244, 230), (255, 160, 160), (206, 186, 255)))
        for petal in range(5):
            sheet.circle(placed([(3.6, 0)], at, petal * math.tau / 5)[0], 2.6, colour)
        sheet.circle(at, 2.2, theme.GOLD)


def _shells(_ground: Ground, sheet: Canvas, at: Point, rng: random.Random) -> None:
    turn = rng.uniform(0, math.tau)
    sheet.glow((at[0] + 3, at[1] + 3), 15, SHADOW, 0.35)
    if rng.random() < 0.4:
        _rosette(sheet, at, 5, 13, 0.4, (240, 96, 84), turn)
        return
    for rib in range(6):
        fan = [(0, 0), *oval((0, 0), 14, 14, 0.28 * rib, 0.28 * (rib + 1))]
        sheet.polygon(placed(fan, at, turn), ((255, 240, 226), (244, 196, 190))[rib % 2])


def _ferns(ground: Ground, sheet: Canvas, at: Point, rng: random.Random) -> None:
    if rng.random() < 0.3:
        colour = rng.choice(((255, 170, 130), (226, 255, 140)))
        sheet.glow(at, 30, colour, 0.4)
        sheet.circle(at, 7, colour)
        for spot in placed([(-3, -2), (3, -1), (0, 3)], at, rng.random()):
            sheet.circle(spot, 1.3, theme.WHITE)
        return
    reach = rng.uniform(20, 40)
    for size, lit in ((1, 0.1), (0.75, 0.6), (0.42, 0.95)):
        _rosette(sheet, at, 9, reach * size, 0.35, mix(ground.dark, ground.light, lit), rng.random())


def _ice(ground: Ground, sheet: Canvas, at: Point, rng: random.Random) -> None:
    sheet.glow(at, (190, 70), rng.choice(((90, 255, 190), (200, 130, 255))), 0.16)
    for arm in range(6):
        for twig in ([(0, 0), (13, 0)], [(11, -4), (7, 0), (11, 4)]):
            sheet.lines(placed(twig, at, at[0] + arm * math.tau / 6), faded(theme.WHITE, 0.55), 1.6)


def _crater(ground: Ground, sheet: Canvas, at: Point, rng: random.Random) -> None:
    (x, y), radius = at, rng.uniform(14, 56)
    sheet.glow((x + 4, y + 4), 1.7 * radius, ground.light, 0.4)
    sheet.circle(at, radius, faded(ground.dark, 0.45))
    sheet.glow((x + 0.3 * radius, y + 0.3 * radius), 0.9 * radius, ground.light, 0.55)
    sheet.lines(oval(at, radius, radius, -0.6, 2.2), faded(mix(ground.light, theme.WHITE, 0.2), 0.45), 2.5)


GROUNDS = {
    "meadow": Ground((24, 66, 62), (126, 172, 96), (226, 220, 206), 0.03, _flowers, 110),
    "lagoon": Ground((112, 60, 76), (226, 160, 112), (236, 180, 160), 0.16, _shells, 30, (44, 170, 186)),
    "forest": Ground((6, 26, 36), (52, 112, 92), (150, 186, 160), 0.0, _ferns, 60),
    "peaks": Ground((34, 54, 110), (156, 184, 226), (226, 248, 255), 0.1, _ice, 24),
    "moon": Ground((30, 22, 64), (140, 122, 176), (206, 190, 230), 0.0, _crater, 16),
}
