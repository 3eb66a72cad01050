"""The race's view: a raised track through a world, seen from the side."""

import math
import random
from functools import partial
from itertools import product

from game.games import scenery
from game.games.cued_view import CuedView
from game.games.cues import Cue
from game.games.landscapes import Landscape
from game.games.race.rules import HURDLE_S, JOG, SPRINT, Race
from game.games.race.runner import FRAMES, draw_runner
from game.games.view import colour_of
from game.ui import Canvas, Point, ambient, clamp, lerp, panel, smoothstep, theme
from game.ui.theme import Colour, faded, mix

_X = 520
_SECOND = 130  # of the screen, for a second of track
_GAP = 70  # and for a unit of distance between runners
_RAISED = 215
_LEAP_S = 0.45
_TILE = 360
_TOP, _BOTTOM = 400, 540
_SLANT = 44  # how far a line across the track leans
_LANES = (418, 446, 474)
_LANE = 520
_TRACK: Colour = (44, 48, 92)
_TRIMS: tuple[Colour, ...] = ((170, 150, 255), (130, 150, 190), theme.GOLD)
_PLAYER: Colour = (255, 104, 84)
_PLAYER_SIZE = 1.1


class View(CuedView[Race]):
    """Draws a lap of the race."""

    def __init__(self, rules: Race) -> None:
        super().__init__(rules)
        self._unrehearsed = product(((frame + 0.5) / FRAMES for frame in range(FRAMES)), (0, 1, -1))

    def paint(self, canvas: Canvas) -> None:
        rules = self.rules
        self._distance = self.eased("distance", rules.distance)
        look, travelled = self.look, ambient(self._distance * _SECOND)
        scenery.still(canvas, ("race", look.sky), partial(_paint_sky, look))
        look.draw_clouds(canvas, travelled, self.time, _RAISED)
        with canvas.clipped((0, 0, theme.WIDTH, _TOP)):
            for layer in range(3):
                look.draw_strip(canvas, layer, travelled, _RAISED + 10 * layer)
        look.draw_strip(canvas, 3, travelled / 2, -20)
        look.air(look, canvas, self.time)
        track = partial(_paint_track, look)
        scenery.scroll(canvas, ("track", look.sky), _TOP - 120, 840 - _TOP, track, self.clock * _SECOND)
        in_sight = [
            (index, cue)
            for index, cue in enumerate(rules.cues)
            if self._x(cue.end) > -_SLANT and self._x(cue.start) < theme.WIDTH + 100
        ]
        for _, cue in in_sight:
            self._pad(canvas, cue)
        self._finish_line(canvas)
        self._others(canvas)
        for index, cue in in_sight:
            self._hurdle(canvas, index, colour_of(rules, cue.label))
        self._player(canvas)

    def annotate(self, canvas: Canvas) -> None:
        rules, (x, y, width) = self.rules, (420, 622, 500)
        panel(canvas, (x - 90, y - 26, width + 116, 58), 0.8, 20)
        canvas.text(rules.place, (x - 46, y + 3), 28, theme.GOLD, "center", True)
        lap = SPRINT * rules.setup.seconds
        canvas.rect((x, y - 2, width, 10), theme.LINE, 5)
        for rival, trim in zip(rules.rivals, _TRIMS, strict=False):
            canvas.circle((x + width * clamp(rival.distance(self.clock) / lap), y - 11), 4.5, trim)
        you = x + width * clamp(self._distance / lap), y + 3
        canvas.circle(you, 11, theme.WHITE)
        canvas.circle(you, 7.5, _PLAYER)

    def _x(self, clock: float) -> float:
        return _X + (clock - self.clock) * _SECOND

    def _others(self, canvas: Canvas) -> None:
        aheads = [_GAP * (rival.distance(self.clock) - self._distance) for rival in self.rules.rivals]
        for ahead, lane, trim in zip([*aheads, self.ghost_ahead()], _LANES, _TRIMS, strict=True):
            if ahead is not None and abs(ahead) < theme.WIDTH:
                x, ghost = _X + ahead + (_LANE - lane) * _SLANT / (_BOTTOM - _TOP), lane == _LANES[-1]
                draw_runner(canvas, (x, lane), 1.5 * self.clock + lane / 40, 0, trim, 0.72, 0.5 if ghost else 1.0)
                if ghost:
                    canvas.text("Your best", (x, lane - 134), 14, theme.TEXT, "center", True)

    def _pad(self, canvas: Canvas, cue: Cue) -> None:
        name, left = str(cue.label), self._x(cue.start)
        colour, size = colour_of(self.rules, name), (_TILE + _SLANT, _BOTTOM - _TOP + 30)
        picture = scenery.cutout(canvas, ("pad", colour), size, partial(_paint_pad, size, colour))
        # The next pad covers whatever of the last tile is too much.
        with canvas.clipped((0, 0, max(0, self._x(cue.end) + _SLANT), theme.HEIGHT)):
            for tile in range(math.ceil(cue.seconds * _SECOND / (_TILE - 1))):
                canvas.blit(picture, (left + tile * (_TILE - 1), _TOP), "topleft")
        for x in range(160, round(cue.seconds * _SECOND) - 140, _TILE):
            canvas.text(name.upper(), (left + x, _BOTTOM + 15), 17, theme.NIGHT, "center", True, 280)
        # The name is on a sign too, so that nobody needs to tell the colours apart.
        sign = left + _SLANT
        canvas.rect((sign - 2, 250, 4, _TOP - 250), mix(colour, theme.NIGHT, 0.4))
        canvas.glow((sign, 232), (150, 70), colour, 0.4)
        canvas.rect((sign - 84, 210, 168, 44), colour, 12)
        canvas.text(name.upper(), (sign, 232), 20, theme.NIGHT, "center", True, 148)

    def _hurdle(self, canvas: Canvas, index: int, colour: Colour) -> None:
        rules, x = self.rules, self._x(self.rules.cues[index].start + HURDLE_S + _LEAP_S / 4)
        knocked = index < len(rules.hurdles) and not rules.hurdles[index]
        picture = scenery.cutout(
            canvas, ("hurdle", colour, knocked), (110, 120), partial(_paint_hurdle, colour, knocked)
        )
        canvas.blit(picture, (x + 24, _BOTTOM), "midbottom")

    def _leap(self) -> float:
        """The runner takes off before the hurdle if it is in the right state, and comes down after it."""
        rules = self.rules
        off = (self.clock - rules.cue.start - HURDLE_S - _LEAP_S / 4) / _LEAP_S
        clears = rules.hurdles[-1] if len(rules.hurdles) > rules.index else rules.on_side or rules.setup.assistance == 1
        return self.eased("leap", 84 * max(0.0, 1 - off**2) * clears, 0.02)

    def _finish_line(self, canvas: Canvas) -> None:
        left, rows = self._x(self.rules.setup.seconds), 7
        for row in range(rows if left < theme.WIDTH else 0):
            for column in range(3):
                x, y = left + 20 * column + _SLANT * (1 - row / rows), _TOP + 20 * row
                square = [(x, y), (x + 20, y), (x + 20 - _SLANT / rows, y + 20), (x - _SLANT / rows, y + 20)]
                canvas.polygon(square, theme.WHITE if (row + column) % 2 else theme.NIGHT)

    def _player(self, canvas: Canvas) -> None:
        speed = self.eased("speed", self.rules.speed)
        rush, colour = smoothstep(speed, JOG, SPRINT), colour_of(self.rules, self.rules.ask)
        canvas.glow((_X, _LANE - 70), 130, colour, 0.55 * rush)
        rng = random.Random(1)
        for _ in range(9):
            age = (rng.random() + 2.2 * self.clock) % 1
            at = _X - 50 - 220 * age, _LANE - rng.uniform(8, 140)
            canvas.glow(at, (60, 3), theme.WHITE, ambient(rush * math.sin(math.pi * age)))
        effort = 1 if speed > JOG + 0.15 else -1 if speed < JOG - 0.15 else 0
        draw_runner(canvas, (_X, _LANE - self._leap()), 1.3 * self._distance, effort, _PLAYER, _PLAYER_SIZE, 1.0)
        # Before play starts, one pose a frame is drawn off the screen, ready for later.
        if not self.rules.clock and (pose := next(self._unrehearsed, None)):
            draw_runner(canvas, (-1000, 0), *pose, _PLAYER, _PLAYER_SIZE, 1.0)
        self.cheer(canvas, (_X, _LANE - 100))


def _paint_sky(look: Landscape, sheet: Canvas) -> None:
    look.paint_sky(sheet, _RAISED)
    sheet.gradient((0, _TOP, 1280, 720 - _TOP), look.shade(2), look.shade(2), look.shade(1))


def _paint_track(look: Landscape, sheet: Canvas) -> None:
    top, bottom = 120, 120 + _BOTTOM - _TOP
    for x in range(160, theme.WIDTH, 320):
        sheet.gradient((x - 22, bottom, 44, 720 - _BOTTOM), look.land, look.shade(2), look.land)
        sheet.rect((x - 2, 26, 4, top - 26), look.land)
        sheet.glow((x, 26), 26, (255, 226, 180))
        sheet.circle((x, 26), 5, (255, 244, 220))
    for x in range(0, theme.WIDTH, 40):
        sheet.rect((x + 18, top - 26, 3, 26), look.land)
    sheet.rect((0, top - 28, 1280, 4), look.shade(1))
    sheet.gradient((0, top, 1280, bottom - top), mix(_TRACK, look.sky[2], 0.3), _TRACK)
    for x in range(0, theme.WIDTH, 128):
        for y in (32, 62, 92):
            sheet.rect((x + 40 - y / 3, top + y, 56, 2), faded(theme.WHITE, 0.18))
    sheet.gradient((0, bottom, 1280, 30), (30, 32, 70), (16, 18, 44))
    sheet.rect((0, bottom, 1280, 3), (120, 126, 190))


def _paint_hurdle(colour: Colour, knocked: bool, sheet: Canvas) -> None:
    up = (44, -8) if knocked else (0, -52)
    feet = (50, 62), (28, 112)
    tops = [(x + up[0], y + up[1]) for x, y in feet]
    for foot, top in zip(feet, tops, strict=True):
        sheet.line((foot[0] - 10, foot[1]), (foot[0] + 10, foot[1]), theme.NIGHT, 5)
        sheet.line(foot, top, theme.NIGHT, 5)
    sheet.lines(tops, theme.NIGHT, 15)
    sheet.lines(tops, theme.WHITE, 11)
    for share in (0.15, 0.45, 0.75):
        stripe = [(lerp(tops[0][0], tops[1][0], at), lerp(tops[0][1], tops[1][1], at)) for at in (share, share + 0.08)]
        sheet.lines(stripe, colour, 8)


def _paint_pad(size: Point, colour: Colour, sheet: Canvas) -> None:
    length, depth = size[0] - _SLANT, _BOTTOM - _TOP
    sheet.polygon([(_SLANT, 0), (size[0], 0), (length, depth), (0, depth)], theme.WHITE)
    scenery.tint(sheet, mix(colour, _TRACK, 0.7), mix(colour, _TRACK, 0.45), mix(colour, _TRACK, 0.2))
    for x in range(10, round(length) - 60, 120):
        arrow = [(x + 34, 22), (x + 62, 22), (x + 86, 70), (x + 32, 118), (x + 4, 118), (x + 58, 70)]
        sheet.polygon(arrow, faded(theme.WHITE, 0.2))
    sheet.rect((0, depth, length, 30), colour)
