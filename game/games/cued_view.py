"""What the four games' views share: the world's landscape and its element."""

import math
import random
from typing import TypeVar

from game.games import props, scenery
from game.games.cued import CuedRules
from game.games.cues import WISP_S
from game.games.landscapes import LANDSCAPES
from game.games.view import GameView, colour_of
from game.ui import Canvas, ambient, clamp, lerp, smoothstep, star, theme
from game.ui.theme import Colour, faded, mix

C = TypeVar("C", bound=CuedRules)

_FOG: Colour = (84, 132, 130)
_NAMES = {"treasure": "Golden cue", "mist": "Mist", "long haul": "Long haul", "wisps": "Let the wisp pass"}
_GHOST_REACH, _GHOST_POINTS = 330, 250


class CuedView(GameView[C]):
    """Draws a game, and over it whatever the world does to the present cue."""

    def __init__(self, rules: C) -> None:
        super().__init__(rules)
        self.look = LANDSCAPES[rules.setup.world]

    def draw(self, canvas: Canvas, dt: float, annotated: bool = True) -> None:
        if (mist := self.eased("mist", self.rules.mist)) < 0.99:
            super().draw(canvas, dt, annotated)
        else:  # nothing of the game shows
            self.tick(dt)
        if mist > 0.01:
            self._mist(canvas, mist if mist < 0.99 else 1)
        if annotated:
            self._gold(canvas)
            self._wisp(canvas)
            self._banner(canvas)

    def ghost_ahead(self) -> float | None:
        """How far ahead on the screen to draw the ghost of the best round. It never leaves the screen."""
        if (lead := self.rules.lead) is None:
            return None
        return self.eased("ghost", -_GHOST_REACH * math.tanh(lead / _GHOST_POINTS), 0.5)

    def _banner(self, canvas: Canvas) -> None:
        if twist := self.rules.cue.twist:
            words = f"{_NAMES[twist]} · points ×{round(self.rules.bonus, 1):g}"
            width = round(canvas.measure(_NAMES[twist], 16, True)) + 140
            canvas.rect((640 - width / 2, 106, width, 30), theme.GOLD, 15)
            canvas.text(words, (640, 121), 16, theme.NIGHT, "center", True)

    def _gold(self, canvas: Canvas) -> None:
        """Golden stars fall down both sides: through a golden cue, and ever more of them in a long haul."""
        rules, rng = self.rules, random.Random(3)
        shown = self.eased("gold", clamp(rules.bonus - 1) * (rules.cue.twist in ("treasure", "long haul")), 0.2)
        picture = canvas.sprite("gold", (44, 44), _paint_gold)
        for index in range(round(22 * shown)):
            x, way = rng.uniform(20, 330), (rng.random() + self.time * rng.uniform(0.06, 0.12)) % 1
            canvas.blit(picture, (x if index % 2 else theme.WIDTH - x, 720 * way), opacity=math.sin(math.pi * way))

    def _mist(self, canvas: Canvas, opacity: float) -> None:
        scenery.still(canvas, "mist", _paint_mist, opacity)
        for index, y in enumerate((250, 430, 590)):
            x = scenery.wrapped(500 * index + (9 + 5 * index) * self.time, 300)
            canvas.glow((x, y), (300, 60), mix(_FOG, theme.WHITE, 0.4), 0.4 * opacity)
        cue, colour = self.rules.cue, colour_of(self.rules, self.rules.ask)
        canvas.glow((640, 370), 150, colour, 0.45 * opacity)
        canvas.arc((640, 370), 84, clamp((cue.end - self.clock) / cue.seconds), faded(theme.WHITE, 0.8 * opacity), 5)
        canvas.text("Go on by feel", (640, 370), 20, faded(theme.WHITE, opacity), "center", True)

    def _wisp(self, canvas: Canvas) -> None:
        if not (wisp := self.rules.wisp):
            return
        label, age = wisp[0], clamp((self.clock - wisp[1]) / WISP_S)
        colour, shown = colour_of(self.rules, label), smoothstep(age, 0, 0.12) - smoothstep(age, 0.85, 1)
        for back in reversed(range(7)):
            along = ambient(age - 0.5 - 0.022 * back)
            x, y = lerp(800, 100, along), 250 + 36 * math.sin(9 * along)
            canvas.glow((x, y), 64 - 7 * back, colour, shown * (1 - back / 9))
        canvas.circle((x, y), 21, faded(mix(colour, theme.WHITE, 0.8), shown))
        for eye in (-10, 3):
            canvas.ellipse((x + eye, y - 2), 2.6, 4.4, faded(theme.NIGHT, shown))
        words = f"Psst… {label}!"
        width = round(min(260, canvas.measure(words, 18, True))) + 28
        canvas.rect((x - width / 2, y - 70, width, 34), faded(colour, round(shown, 1)), 17)
        canvas.text(words, (x, y - 53), 18, faded(theme.NIGHT, shown), "center", True, 260)


def _paint_gold(sheet: Canvas) -> None:
    sheet.glow((22, 22), 22, theme.GOLD, 0.8)
    star(sheet, (22, 22), 10, mix(theme.GOLD, theme.WHITE, 0.4))


def _paint_mist(sheet: Canvas) -> None:
    sheet.gradient((0, 0, 1280, 720), mix(_FOG, theme.NIGHT, 0.45), _FOG, mix(_FOG, theme.NIGHT, 0.3))
    rng = random.Random(6)
    for depth in (0.1, 0.2, 0.34):
        for x in (*range(0, 430, 140), *range(880, 1300, 140)):
            at = x + rng.uniform(-50, 50), 640 + 330 * depth
            props.pine(sheet, at, rng.uniform(380, 560), mix(_FOG, theme.NIGHT, depth + 0.12))
        sheet.gradient((0, 300, 1280, 420), faded(_FOG, 0), faded(_FOG, 0.6), faded(_FOG, 0.9))
