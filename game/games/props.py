"""The things that stand in the worlds. Each is painted once into a backdrop, with its foot at `at`."""

import math
import random

from game.ui import Canvas, Point, theme
from game.ui.shapes import curve, oval, placed, ribbon
from game.ui.theme import Colour, faded, mix

_LAMP: Colour = (255, 214, 130)


def bump(across: float) -> float:
    """An island's height, from 0 to 1, between -1 and 1."""
    return (1 - abs(across)) ** 1.3 * (1 + 0.1 * math.sin(9 * across)) if abs(across) > 0.12 else 0.85


def oak(sheet: Canvas, at: Point, height: float, leaves: Colour, light: Colour) -> None:
    sheet.polygon(
        placed([(-0.06, 0), (-0.03, -0.5), (0.03, -0.5), (0.06, 0)], at, 0, height), mix(leaves, theme.NIGHT, 0.4)
    )
    crowns = ((0.2, -0.52, 0.22, 0.1), (0.04, -0.74, 0.25, 0.16), (-0.2, -0.54, 0.23, 0), (0, -0.5, 0.22, 0.04))
    for x, y, radius, lit in crowns:
        sheet.circle((at[0] + x * height, at[1] + y * height), radius * height, mix(leaves, light, lit))


def pine(sheet: Canvas, at: Point, height: float, needles: Colour, snow: Colour | None = None) -> None:
    sheet.polygon(placed([(-0.025, 0), (0, -0.6), (0.025, 0)], at, 0, height), needles)
    for tier in reversed(range(5)):
        top, wide = -1 + 0.15 * tier, 0.09 + 0.04 * tier
        sheet.polygon(
            placed([(0, top), (wide, top + 0.28), (0, top + 0.25), (-wide, top + 0.28)], at, 0, height), needles
        )
        if snow:
            sheet.polygon(placed([(0, top), (wide, top + 0.28), (0.3 * wide, top + 0.2)], at, 0, height), snow)


def palm(sheet: Canvas, at: Point, height: float, lean: float, colour: Colour) -> None:
    top = at[0] + lean * height, at[1] - height
    trunk = curve(at, (at[0], at[1] - 0.6 * height), top)
    sheet.polygon(ribbon(trunk, [height * (0.07 - 0.002 * step) for step in range(len(trunk))]), colour)
    for reach, rise, droop in ((0.5, 0.2, 0.2), (0.44, 0.32, -0.06), (0.34, 0.06, 0.34), (0.2, 0.3, -0.22)):
        for side in (-1, 1):
            frond = curve(*placed([(0, 0), (side * reach * 0.55, -rise), (side * reach, droop)], top, lean / 2, height))
            widths = [0.075 * height * math.sin(math.pi * step / 16) ** 2 + 1 for step in range(len(frond))]
            sheet.polygon(ribbon(frond, widths), colour)


def toadstool(sheet: Canvas, at: Point, height: float, colour: Colour) -> None:
    cap = at[0], at[1] - 0.6 * height
    sheet.glow(cap, 1.7 * height, colour, 0.5)
    sheet.rect((at[0] - 0.1 * height, cap[1], 0.2 * height, 0.6 * height), mix(colour, theme.WHITE, 0.6), 2)
    sheet.polygon(oval(cap, 0.5 * height, 0.4 * height, math.pi, math.tau), colour)
    for spot in placed([(-0.22, -0.14), (0.05, -0.26), (0.26, -0.11)], cap, 0, height):
        sheet.circle(spot, 0.055 * height, theme.WHITE)


def mountain(sheet: Canvas, at: Point, height: float, rock: Colour, snow: Colour) -> None:
    rng = random.Random(round(height))
    left, right = [(-0.9, 0), (-0.5, -0.42), (-0.3, -0.62)], [(0.27, -0.66), (0.42, -0.55), (0.9, 0)]
    spine = [(0, -1), (rng.uniform(-0.1, 0), -0.76), (rng.uniform(0, 0.1), -0.56), (-0.1, -0.3), (0.1, 0)]
    for outline, colour in (
        ([*left, spine[0], *right], rock),
        ([*spine, *right[::-1]], mix(rock, snow, 0.22)),
        ([left[2], spine[0], *spine[1:3], (-0.1, -0.64), (-0.2, -0.5)], mix(rock, snow, 0.55)),
        ([*spine[:3], (0.14, -0.62), (0.26, -0.44), (0.3, -0.56), right[1], right[0]], snow),
    ):
        sheet.polygon(placed(outline, at, 0, height), colour)


def windmill(sheet: Canvas, at: Point, walls: Colour, dark: Colour) -> None:
    sheet.polygon(placed([(-14, 0), (-8, -46), (8, -46), (14, 0)], at), walls)
    sheet.polygon(placed([(-11, -45), (0, -58), (11, -45)], at), (190, 92, 84))
    sheet.rect((at[0] - 3, at[1] - 12, 6, 12), dark, 2)
    for sail in range(4):
        blade = [(0, -1), (38, -1), (38, 8), (10, 6), (10, 1), (0, 1)]
        sheet.polygon(placed(blade, (at[0], at[1] - 46), 0.5 + sail * math.pi / 2), mix(walls, dark, 0.55))


def lighthouse(sheet: Canvas, at: Point, light: Colour, dark: Colour) -> None:
    sheet.glow((at[0], at[1] - 54), (110, 14), light, 0.8)
    sheet.polygon(placed([(-9, 4), (-5, -48), (5, -48), (9, 4)], at), mix(light, dark, 0.2))
    for y, half in ((-14, 7.6), (-34, 6)):
        sheet.rect((at[0] - half, at[1] + y, 2 * half, 8), (190, 70, 90))
    sheet.rect((at[0] - 4, at[1] - 58, 8, 10), theme.WHITE)
    sheet.polygon(placed([(-7, -57), (0, -65), (7, -57)], at), dark)


def boat(sheet: Canvas, at: Point, height: float, hull: Colour, sails: Colour) -> None:
    sheet.polygon(placed([(0, -1), (0.42, -0.18), (0, -0.18)], at, 0, height), sails)
    sheet.polygon(placed([(-0.05, -0.85), (-0.05, -0.18), (-0.36, -0.18)], at, 0, height), mix(sails, hull, 0.25))
    sheet.polygon(placed([(-0.45, -0.13), (0.5, -0.13), (0.34, 0), (-0.34, 0)], at, 0, height), hull)


def cabin(sheet: Canvas, at: Point, walls: Colour, snow: Colour) -> None:
    sheet.glow((at[0], at[1] - 6), (70, 36), _LAMP, 0.6)
    sheet.polygon(placed([(-24, 0), (-24, -22), (0, -40), (24, -22), (24, 0)], at), walls)
    sheet.lines(placed([(-29, -19), (0, -42), (29, -19)], at), mix(snow, theme.WHITE, 0.6), 5)
    for x in (-15, 6):
        sheet.rect((at[0] + x, at[1] - 18, 9, 10), _LAMP)


def crystal(sheet: Canvas, at: Point, size: float, colour: Colour) -> None:
    facets = (
        ([(0, 0), (-13, -12), (-14, -48), (0, -68)], mix(colour, theme.WHITE, 0.8)),
        ([(0, 0), (13, -12), (14, -48), (0, -68)], mix(colour, (10, 60, 190), 0.55)),
        ([(0, 0), (-6, -12), (-6, -46), (0, -68), (6, -46), (6, -12)], colour),
    )
    for lean, share in ((-0.65, 0.62), (0.7, 0.7), (0.04, 1.0)):
        for outline, shade in facets:
            sheet.polygon(placed(outline, at, lean, size * share), shade)


def ringed_planet(sheet: Canvas, centre: Point, radius: float) -> None:
    def ring(start: float) -> None:
        for reach, width, opacity in ((1.5, 0.09, 0.75), (1.72, 0.05, 0.55), (1.9, 0.025, 0.4)):
            arc = placed(oval((0, 0), reach * radius, 0.24 * reach * radius, start, start + math.pi), centre, -0.3)
            sheet.lines(arc, mix((70, 40, 110), (255, 226, 200), opacity), width * radius)

    sheet.glow(centre, 2.4 * radius, (255, 170, 150), 0.35)
    ring(math.pi)
    for index, top in enumerate((-1, -0.66, -0.42, -0.3, 0.02, 0.2, 0.5, 0.72)):
        cap = oval((0, 0), radius, radius, math.asin(top), math.pi - math.asin(top))
        sheet.polygon(
            placed(cap, centre, -0.3), mix(((255, 206, 160), (236, 160, 134))[index % 2], (140, 70, 140), index / 14)
        )
    for inner in (0.35, 0.55, 0.75):
        night = oval((0, 0), radius, radius, -math.pi / 2, math.pi / 2)
        night += oval((0, 0), inner * radius, radius, math.pi / 2, -math.pi / 2)
        sheet.polygon(placed(night, centre, 0.5), faded((30, 14, 66), 0.22))
    ring(0)
