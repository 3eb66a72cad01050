"""Skies, hills and clouds for the games' backgrounds."""

import math
import random
from collections.abc import Callable, Mapping

import pygame

from game.ui import Canvas, Point, theme
from game.ui.canvas import WHOLE, Painter
from game.ui.pictures import gradient
from game.ui.theme import Colour


def still(canvas: Canvas, key: object, paint: Painter, opacity: float = 1.0) -> None:
    """A still picture that fills the screen."""
    canvas.blit(canvas.sprite(key, WHOLE[2:], paint, opaque=True), (0, 0), "topleft", opacity)


def cutout(canvas: Canvas, key: object, size: Point, paint: Painter) -> pygame.Surface:
    """A sprite that is mostly solid or empty. It is packed to blit fast, and must not be faded."""
    picture = canvas.sprite(key, size, paint)
    if not picture.get_flags() & (pygame.RLEACCELOK | pygame.RLEACCEL):
        picture.set_alpha(255, pygame.RLEACCEL)  # skips the empty runs and copies the solid ones
    return picture


def scroll(canvas: Canvas, key: object, top: float, height: float, paint: Painter, offset: float) -> None:
    """A strip as wide as the screen, whose ends meet, moved left by `offset`."""
    strip = cutout(canvas, key, (theme.WIDTH, height), paint)
    left, y = -(round(offset * canvas.scale) % strip.width), round(top * canvas.scale)
    canvas.surface.blits([(strip, (left, y)), (strip, (left + strip.width, y))])


def skyline(seed: int, base: float, waves: Mapping[int, float], sharp: bool = False) -> Callable[[float], float]:
    """A height for every x that repeats with the screen's width: `waves` is the size of each number of bumps."""
    rng = random.Random(seed)
    phases = {count: rng.uniform(0, math.tau) for count in waves}

    def height(x: float) -> float:
        swings = ((size, math.sin(math.tau * count * x / theme.WIDTH + phases[count])) for count, size in waves.items())
        return base + sum(size * (math.asin(0.99 * swing) / 1.4 if sharp else swing) for size, swing in swings)

    return height


def fill_below(canvas: Canvas, height: Callable[[float], float], bottom: float, colour: Colour) -> None:
    ridge = [(x, height(x)) for x in range(-4, theme.WIDTH + 5, 4)]
    canvas.polygon([*ridge, (theme.WIDTH + 4, bottom + 2), (-4, bottom + 2)], colour)


def tint(canvas: Canvas, *colours: Colour) -> None:
    """Multiply what a sprite holds so far by a gradient, top to bottom: white shapes take on its colours."""
    canvas.surface.blit(gradient(canvas.surface.size, colours), (0, 0), special_flags=pygame.BLEND_RGB_MULT)


def starfield(canvas: Canvas, down_to: float, count: int = 90) -> None:
    rng = random.Random(11)
    for _ in range(count):
        x, y = rng.uniform(0, theme.WIDTH), down_to * rng.random() ** 1.5
        canvas.glow((x, y), rng.choice((2, 3, 3, 4)), theme.WHITE, rng.uniform(0.4, 1) * (1 - y / down_to))


def cloud(canvas: Canvas, at: Point, width: float, seed: int, colours: tuple[Colour, Colour], opacity: float) -> None:
    """A heap of puffs on a flat base, lit from `colours[0]` on top to `colours[1]` beneath."""

    def paint(sheet: Canvas) -> None:
        rng, base = random.Random(seed), 0.36 * width
        with sheet.clipped((0, 0, width, base)):
            for step in range(7):
                radius = width * (0.055 + 0.1 * math.sin(math.pi * (step + 0.3) / 6.6) ** 2) * rng.uniform(0.8, 1.15)
                sheet.circle((width * (0.14 + 0.12 * step), base - 0.75 * radius), radius, theme.WHITE)
        sheet.rect((0, base - 0.05 * width, width, 0.06 * width), theme.WHITE, width)
        tint(sheet, *colours)

    canvas.blit(canvas.sprite(("cloud", seed, colours), (width, 0.38 * width), paint), at, opacity=opacity)


def wrapped(x: float, margin: float) -> float:
    """An x that leaves one side of the screen by `margin` and comes in at the other."""
    return x % (theme.WIDTH + 2 * margin) - margin
