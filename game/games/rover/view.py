"""The rover game's view: a rover in a world, from above."""

import cmath
import math
import random
from functools import partial

import pygame

from game.games import props, scenery
from game.games.cued_view import CuedView
from game.games.rover.ground import GROUNDS, SHADOW
from game.games.rover.rules import BEAM, Rover
from game.ui import Canvas, Point, theme
from game.ui.dial import Dial
from game.ui.shapes import placed
from game.ui.theme import Colour, faded, mix

_CRYSTAL: Colour = (120, 232, 255)
_LIGHT_REACH = 300
_NOTCHES = 60
_BODY = (104, 104)
_DIAL_AT, _DIAL = (160, 350), 136


class View(CuedView[Rover]):
    """Draws a round of the rover game."""

    def __init__(self, rules: Rover) -> None:
        super().__init__(rules)
        self._dial, self._ground = Dial(_DIAL_AT, _DIAL), GROUNDS[rules.setup.world]

    def annotate(self, canvas: Canvas) -> None:
        if pointer := self.rules.pointer:
            canvas.circle(_DIAL_AT, _DIAL + 6, faded(theme.PANEL, 0.8))
            self._dial.draw(canvas, self._dt, pointer, self.rules.wish)

    def paint(self, canvas: Canvas) -> None:
        rules = self.rules
        at = self.eased("x", rules.place.real), self.eased("y", rules.place.imag)
        heading = self.eased("heading", rules.heading)
        scenery.still(canvas, (self._ground, *rules.rocks), partial(self._ground.paint, rules.rocks))
        self._trail(canvas)
        self._headlight(canvas, at, heading)
        if not rules.storm:
            self._route(canvas, at)
        self._crystal(canvas)
        self._rover(canvas, at, heading)
        self._storm(canvas, at)
        self.cheer(canvas, at)

    def _storm(self, canvas: Canvas, at: Point) -> None:
        """Gusts across the ground, and a shield round the rover that charges while it keeps still."""
        if (wind := self.eased("wind", self.rules.storm, 0.2)) < 0.02:
            return
        dust = mix(self._ground.light, theme.WHITE, 0.6)
        for index in range(round(6 * wind)):
            gusts = partial(_paint_gusts, dust, index % 3)
            scenery.scroll(canvas, (dust, index % 3), 60 + 110 * index, 110, gusts, (260 + 47 * index) * self.time)
        charge = round(_NOTCHES * self.eased("charge", self.rules.charge)) / _NOTCHES
        canvas.blit(
            canvas.sprite(("shield", charge), (150, 150), partial(_paint_shield, charge)), at, opacity=1.02 * wind
        )

    def _trail(self, canvas: Canvas) -> None:
        for age, (place, heading) in enumerate(reversed(self.rules.trail)):
            for mark in placed([(0, -27), (0, 27)], (place.real, place.imag), heading):
                canvas.glow(mark, 8, SHADOW, 0.5 * (1 - age / 72))

    def _headlight(self, canvas: Canvas, at: Point, heading: float) -> None:
        lit = self.eased("lit", self.rules.in_beam, 0.12)
        for step in range(1, 8):
            reach = step * _LIGHT_REACH / 9
            pool = placed([(reach + 20, 0)], at, heading)[0]
            canvas.glow(pool, round(18 + 1.25 * reach * math.tan(BEAM)), (255, 238, 190), 0.5 - 0.05 * step)
        for side in (-1, 1):
            for reach in range(70, _LIGHT_REACH, 24):
                dot = placed([(reach, 0)], at, heading + side * BEAM)[0]
                canvas.glow(dot, 5, (255, 244, 210), (0.6 + 0.4 * lit) * (1.15 - reach / _LIGHT_REACH))

    def _route(self, canvas: Canvas, at: Point) -> None:
        start = complex(*at)
        length, angle = cmath.polar(self.rules.goal - start)
        for reach in range(70 + round(self.time * 20) % 26, round(length) - 44, 26):
            dot = start + cmath.rect(reach, angle)
            canvas.glow((dot.real, dot.imag), 7, _CRYSTAL, 0.9)

    def _crystal(self, canvas: Canvas) -> None:
        x, y = self.rules.goal.real, self.rules.goal.imag
        clear = 1 - self.eased("buried", self.rules.storm, 0.2)  # it cannot be picked up in a storm
        canvas.glow((x, y), 120, _CRYSTAL, clear * (0.55 + 0.1 * math.sin(2 * self.time)))
        ripple = self.time / 2.4 % 1
        canvas.circle((x, y), 30 + 30 * ripple, faded(_CRYSTAL, 0.7 * clear * math.sin(math.pi * ripple)), 2)
        canvas.blit(
            canvas.sprite("crystal", (80, 84), _paint_crystal),
            (x, y - 8 + 3 * math.sin(1.8 * self.time)),
            opacity=0.4 + 0.61 * clear,
        )

    def _rover(self, canvas: Canvas, at: Point, heading: float) -> None:
        canvas.glow((at[0] + 8, at[1] + 10), 74, SHADOW, 0.9)
        treads = tuple(round(run / 2) % 5 for run in self.rules.tracks)
        # Drawn at twice the size, so that turning it leaves smooth edges.
        large = (2 * _BODY[0], 2 * _BODY[1])
        body = canvas.sprite(("rover", treads), large, lambda sheet: _paint_rover(Canvas(sheet.surface, _BODY), treads))
        canvas.blit(pygame.transform.rotozoom(body, -math.degrees(heading), 0.5), at)


def _paint_gusts(dust: Colour, seed: int, sheet: Canvas) -> None:
    rng = random.Random(seed)
    sheet.glow((rng.uniform(200, 1080), 55), (170, 22), dust, 0.4)
    for _ in range(5):
        sheet.glow((rng.uniform(100, 1180), rng.uniform(4, 106)), (90, 3), dust, 0.8)


def _paint_shield(charge: float, sheet: Canvas) -> None:
    sheet.circle((75, 75), 72, faded(theme.NIGHT, 0.55), 10)
    sheet.arc((75, 75), 67, charge, theme.GOLD, 7)


def _paint_crystal(sheet: Canvas) -> None:
    props.crystal(sheet, (40, 76), 1, _CRYSTAL)


def _paint_rover(sheet: Canvas, treads: tuple[int, ...]) -> None:
    for top, tread in zip((15, 69), treads, strict=True):
        sheet.rect((12, top, 78, 20), (28, 28, 46), 8)
        for x in range(16 + 2 * tread, 86, 10):
            sheet.rect((x, top + 2, 3, 16), (92, 96, 126), 1)
    sheet.rect((17, 29, 72, 46), (170, 178, 206), 12)
    sheet.rect((17, 29, 70, 43), (240, 244, 255), 12)
    sheet.rect((22, 35, 30, 33), (30, 62, 136), 3)
    for cell in range(9):
        sheet.rect((23.5 + 9.5 * (cell % 3), 36.5 + 10.5 * (cell // 3), 8, 9), (62, 124, 212), 1)
    sheet.rect((55, 29, 5, 44), (255, 104, 84))
    sheet.circle((72, 52), 11.5, (170, 178, 206))
    sheet.circle((72, 51), 9, (20, 26, 56))
    sheet.circle((75, 51), 4.2, _CRYSTAL)
    sheet.circle((76, 49.5), 1.4, theme.WHITE)
    for y in (35, 60):
        sheet.rect((84, y, 7, 9), (255, 226, 140), 3)
