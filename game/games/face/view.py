"""The face game's view: the face over a lake, under a sky that clears as it calms."""

import math
import random

from game.games import scenery
from game.games.face.portrait import MOODS, Portrait
from game.games.face.rules import Face
from game.games.view import GameView
from game.ui import Canvas, Point, lerp, meter, panel, smoothstep, theme
from game.ui.theme import Colour, faded, mix

_HORIZON = 500
_CENTRE = (640, 396)
_GAUGE = (440, 634, 400, 12)
_STORM = ((12, 14, 38), (30, 32, 74), (62, 58, 112), (104, 92, 146))
_DAWN = ((38, 70, 140), (96, 128, 190), (232, 168, 176), (255, 214, 160))
_CLOUDS = ((150, 170, 300, 5), (1060, 250, 240, 7), (1330, 140, 340, 6), (380, 330, 170, 9))


class View(GameView[Face]):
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
            scenery.still(canvas, "storm", lambda sheet: _paint_lake(sheet, _STORM, (120, 130, 230)))
        scenery.still(canvas, "dawn", lambda sheet: _paint_lake(sheet, _DAWN, (255, 232, 180)), calm)
        dice = random.Random(2)
        for _ in range(16):
            depth, phase = dice.random(), dice.uniform(0, math.tau)
            x = 640 + dice.gauss(0, 150 + 190 * depth) + 16 * math.sin(0.5 * self.time + phase)
            shine = lerp(0.25, 0.6, calm) * (0.6 + 0.4 * math.sin(0.9 * self.time + phase))
            canvas.glow((x, _HORIZON + 14 + 190 * depth**1.5), (round(40 + 70 * depth), 3), (255, 240, 220), shine)

    def _clouds(self, canvas: Canvas, calm: float) -> None:
        for seed, (x, y, width, speed) in enumerate(_CLOUDS):
            at = scenery.wrapped(x + 180 + speed * self.time, 180), y
            scenery.cloud(canvas, at, width, seed, ((84, 82, 138), (40, 40, 88)), 0.9 * (1 - calm))
            scenery.cloud(canvas, at, width, seed, ((255, 246, 240), (246, 186, 186)), 0.6 * calm)

    def _weather(self, canvas: Canvas, calm: float) -> None:
        dice = random.Random(4)
        rain, motes = 1 - smoothstep(calm, 0, 0.45), smoothstep(calm, 0.5, 1)
        streak = canvas.sprite("rain", (10, 36), lambda sheet: sheet.line((8, 2), (2, 34), (196, 208, 255), 1.6))
        for _ in range(44):
            x, start, near = dice.uniform(0, 1400), dice.random(), dice.uniform(0.4, 1)
            y = (start + self.time * near * 0.8) % 1 * 760
            canvas.blit(streak, (x - 0.19 * y, y), opacity=0.5 * rain * near)
        for _ in range(20):
            x, start, near = dice.uniform(0, 1280), dice.random(), dice.uniform(0.4, 1)
            rise = (start + self.time * near * 0.04) % 1
            at = x + 24 * math.sin(self.time * near + x), 700 - 520 * rise
            canvas.glow(at, round(12 * near), (255, 246, 200), motes * math.sin(math.pi * rise))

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
        canvas.text("MATCH THIS", (ring[0], 252), 13, theme.MUTED, "center", True)
        canvas.circle(ring, 76, theme.LINE, 8)
        canvas.arc(ring, 72, min(1.0, self.eased("held", rules.held)), theme.GOLD, 8)
        _miniature(canvas, ring, rules.target.mood)
        words = "Well done!" if rules.held >= 1 else "Hold it…" if rules.on_target else rules.target.name
        canvas.text(words, (ring[0], 450), 24, theme.GOLD if rules.on_target else theme.TEXT, "center", True)
        meter(canvas, (1060, 480, 140, 5), rules.time_left, theme.MUTED)


def _miniature(canvas: Canvas, at: Point, mood: float) -> None:
    picture = canvas.sprite(("target", mood), (130, 140), lambda sheet: Portrait(sheet, (65, 76), mood, 0.235).draw())
    canvas.blit(picture, at)


def _paint_lake(sheet: Canvas, sky: tuple[Colour, ...], light: Colour) -> None:
    sheet.gradient((0, 0, 1280, _HORIZON), *sky)
    scenery.starfield(sheet, 300)
    sheet.glow((640, 430), (620, 430), light, 0.75)
    sheet.gradient((0, _HORIZON, 1280, 220), mix(sky[3], sky[1], 0.25), mix(sky[2], sky[0], 0.6), sky[0])
    sheet.glow((640, 540), (420, 150), light, 0.4)
    for seed, (tall, haze) in enumerate(((190, 0.32), (125, 0.56), (66, 0.8))):
        ridge = scenery.skyline(seed + 5, 0.75, {4: 0.16, 9: 0.08, 21: 0.025}, sharp=seed < 2)
        # The hills part in the middle, to frame the face.
        heights = [(x, tall * ridge(x) * smoothstep(abs(x - 640), 60 + 90 * seed, 640)) for x in range(0, 1281, 4)]
        colour = mix(mix(sky[2], sky[1], 0.5), mix(sky[0], theme.NIGHT, 0.3), haze)
        for side, paint in ((0.55, faded(colour, 0.3)), (-1, colour)):
            shore = [(1280, _HORIZON), (0, _HORIZON)]
            sheet.polygon([*((x, _HORIZON + side * height) for x, height in heights), *shore], paint)
    sheet.glow((640, _HORIZON), (900, 16), sky[3], 0.5)
