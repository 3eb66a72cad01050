"""The face game's view: the face over still water, under a sky that clears as it calms."""

import math
import random
from functools import partial

import pygame

from game.games import scenery
from game.games.cued_view import CuedView
from game.games.face.portrait import MOODS, Portrait
from game.games.face.rules import Face, rings_in
from game.games.landscapes import Landscape
from game.ui import Canvas, Point, lerp, panel, smoothstep, theme
from game.ui.theme import Colour, faded

_HORIZON = 500
_CENTRE = (640, 396)
_GAUGE = (440, 634, 400, 12)
_GLOOM: Colour = (96, 100, 156)
_RAISED = 70
_CLOUDS = ((150, 170, 300, 5), (1060, 250, 240, 7), (1330, 140, 340, 6), (380, 330, 170, 9))


class View(CuedView[Face]):
    """Draws a round of the face game."""

    def __init__(self, rules: Face) -> None:
        super().__init__(rules)
        self._unrehearsed = (step / MOODS for step in range(MOODS + 1))

    def paint(self, canvas: Canvas) -> None:
        mood = self.eased("mood", self.rules.mood, 0.08)
        # The whole sky changes more slowly than the face, so that its brightness never flickers.
        calm = smoothstep(self.eased("weather", self.rules.mood, 0.35), 0.1, 0.85)
        self._landscape(canvas, calm)
        self._clouds(canvas, calm)
        self.look.air(self.look, canvas, self.time)
        self._weather(canvas, calm)
        self._face(canvas, mood)
        if not self.rules.clock:  # before play starts, one mood a frame is drawn off the screen, ready for later
            Portrait(canvas, (-1000, 0), next(self._unrehearsed, mood)).rehearse()
        self.cheer(canvas, _CENTRE, 270)

    def annotate(self, canvas: Canvas) -> None:
        self._gauge(canvas, self.eased("knob", self.rules.mood, 0.08))
        self._card(canvas)

    def _landscape(self, canvas: Canvas, calm: float) -> None:
        if calm < 1:
            scenery.still(canvas, ("storm", self.look.sky), partial(_paint_lake, self.look, True))
        scenery.still(canvas, ("calm", self.look.sky), partial(_paint_lake, self.look, False), calm)
        rng = random.Random(2)
        for _ in range(16):
            depth, phase = rng.random(), rng.uniform(0, math.tau)
            x = 640 + rng.gauss(0, 150 + 190 * depth) + 16 * math.sin(0.5 * self.time + phase)
            shine = lerp(0.25, 0.6, calm) * (0.6 + 0.4 * math.sin(0.9 * self.time + phase))
            canvas.glow((x, _HORIZON + 14 + 190 * depth**1.5), (round(40 + 70 * depth), 3), self.look.light, shine)

    def _clouds(self, canvas: Canvas, calm: float) -> None:
        for seed, (x, y, width, speed) in enumerate(_CLOUDS):
            at = scenery.wrapped(x + 180 + speed * self.time, 180), y
            scenery.cloud(canvas, at, width, seed, ((84, 82, 138), (40, 40, 88)), 0.9 * (1 - calm))
            if self.look.cloud:
                scenery.cloud(canvas, at, width, seed, self.look.cloud, 0.6 * calm)

    def _weather(self, canvas: Canvas, calm: float) -> None:
        rng = random.Random(4)
        rain = 1 - smoothstep(calm, 0, 0.45)
        streak = canvas.sprite("rain", (10, 36), lambda sheet: sheet.line((8, 2), (2, 34), (196, 208, 255), 1.6))
        for _ in range(44):
            x, start, near = rng.uniform(0, 1400), rng.random(), rng.uniform(0.4, 1)
            y = (start + self.time * near * 0.8) % 1 * 760
            canvas.blit(streak, (x - 0.19 * y, y), opacity=0.5 * rain * near)

    def _face(self, canvas: Canvas, mood: float) -> None:
        time, strain = self.time, 1 - smoothstep(mood, 0, 0.3)
        centre = _CENTRE[0] + 1.4 * strain * math.sin(17 * time), _CENTRE[1] + 7 * mood * math.sin(1.1 * time)
        canvas.glow((640, 604), (250, 30), (20, 20, 60), 0.6)
        Portrait(canvas, centre, mood).draw(time + 0.8)

    def _gauge(self, canvas: Canvas, mood: float) -> None:
        x, y, width, height = _GAUGE
        target = self.rules.target
        low, high = self.eased("low", target.low, 0.1), self.eased("high", target.high, 0.1)
        panel(canvas, (x - 96, y - 17, width + 186, height + 34), 0.8, 23)
        canvas.rect(_GAUGE, faded(theme.WHITE, 0.16), 6)
        canvas.rect((round(x + width * low), y - 3, round(width * (high - low)), height + 6), theme.GOLD, 9)
        canvas.text("Strained", (x - 16, y + 6), theme.SMALL, theme.MUTED, "midright", True)
        canvas.text("Serene", (x + width + 16, y + 6), theme.SMALL, theme.MUTED, "midleft", True)
        knob = x + 6 + (width - 12) * mood, y + 6
        canvas.circle(knob, 13, theme.NIGHT)
        canvas.circle(knob, 10, theme.WHITE)

    def _card(self, canvas: Canvas) -> None:
        rules, ring = self.rules, (1130, 346)
        panel(canvas, (1024, 226, 212, 284), 0.8, 24)
        canvas.text("HOLD THIS", (ring[0], 252), 13, theme.MUTED, "center", True)
        canvas.rect((ring[0] - 76, ring[1] - 76, 152, 152), theme.LINE, 76, 8)
        canvas.arc(ring, 72, min(1.0, self.eased("held", rules.held)), theme.GOLD, 8)
        _miniature(canvas, ring, rules.target.mood)
        words = (
            "Stay there"
            if rules.closed == rings_in(rules.cue)
            else "Hold it…"
            if rules.on_target
            else rules.target.name
        )
        canvas.text(words, (ring[0], 450), 24, theme.GOLD if rules.on_target else theme.TEXT, "center", True)
        count = min(8, rings_in(rules.cue))
        for index in range(count):
            at = ring[0] + 22 * (index - (count - 1) / 2), 484
            canvas.circle(at, 8, *((theme.GOLD, 0) if index < rules.closed else (theme.LINE, 3)))


def _miniature(canvas: Canvas, at: Point, mood: float) -> None:
    picture = canvas.sprite(("target", mood), (130, 140), lambda sheet: Portrait(sheet, (65, 76), mood, 0.235).draw())
    canvas.blit(picture, at)


def _paint_lake(look: Landscape, stormy: bool, sheet: Canvas) -> None:
    look.paint_sky(sheet, _RAISED)
    sheet.glow((640, 420), (520, 380), look.light, 0.45)
    for layer in range(3):
        look.draw_strip(sheet, layer, 0, _RAISED + 22 * layer)
    shore, (width, height) = round(_HORIZON * sheet.scale), sheet.surface.size
    mirrored = pygame.transform.flip(sheet.surface.subsurface(0, 0, width, shore), False, True)
    blurred = pygame.transform.smoothscale(mirrored, (width // 12, shore // 2))
    sheet.surface.blit(pygame.transform.smoothscale(blurred, (width, height - shore)), (0, shore))
    sheet.gradient((0, _HORIZON, 1280, 220), faded(look.sky[2], 0.4), faded(look.sky[1], 0.4), faded(look.sky[0], 0.6))
    sheet.glow((640, _HORIZON), (900, 12), look.sky[3], 0.6)
    look.draw_strip(sheet, 3, 0, -22)
    if stormy:
        sheet.surface.fill(_GLOOM, special_flags=pygame.BLEND_RGB_MULT)
