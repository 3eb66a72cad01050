"""The attract screen. Its demo is a script: it reads no EEG, so the headset stays free to be watched."""

import math
from collections.abc import Sequence

from engine.runtime.decision import Decision
from engine.signals import TWO_STATES
from game.games import GAMES
from game.games.rules import Setup
from game.games.view import view_of
from game.games.worlds import WORLDS
from game.kiosk.lettering import banner, pill
from game.kiosk.scores import Entry
from game.kiosk.settings import KioskSettings
from game.play.round import Round
from game.ui import Canvas, approach, panel, shade, smoothstep, theme

_DEMO_S = 45.0
_FADE_S = 0.7


class Attract:
    """The screen between visitors: a scripted demo of the game, today's best scores and an invitation to play."""

    def __init__(self, settings: KioskSettings) -> None:
        self._words = settings.words
        self._game = GAMES[settings.game]
        self._deal(0)

    def draw(self, canvas: Canvas, dt: float, best: Sequence[Entry], trouble: str | None) -> None:
        """Advance the demo and draw it. `trouble` is why nobody can play just now, if that is so."""
        self._play(dt)
        self._view.draw(canvas, dt, annotated=False)
        left = _DEMO_S * (1 - self._rules.progress)
        if left < _FADE_S or (self._number and self._rules.clock < _FADE_S):
            shade(canvas, 1 - smoothstep(min(left, self._rules.clock), 0, _FADE_S))
        banner(canvas, self._words.title, size=68)
        pill(canvas, "DEMO · not a real brain", (640, 150), 22, theme.GOLD)
        if best:
            self._draw_best(canvas, best[:3])
        if trouble is None:
            canvas.glow((640, 580), (560, 120), theme.ACCENT, 0.4 + 0.2 * math.sin(1.6 * self._view.time))
            pill(canvas, self._words.invitation, (640, 580), 40, theme.WHITE)
        else:
            panel(canvas, (240, 476, 800, 146), 0.95, 26)
            canvas.text("Waiting for the headset", (640, 516), 40, theme.WARN, "center", True)
            canvas.paragraph(trouble, (264, 548, 752, 64), 22, centred=True)

    def _deal(self, number: int) -> None:
        self._number = number
        self._level = 0.5
        world = list(WORLDS)[number % len(WORLDS)]
        self._rules = self._game.rules(Setup(TWO_STATES, seed=number, seconds=_DEMO_S, world=world, plain=True))
        self._round = Round(self._rules)
        self._round.instruct()
        self._view = view_of(self._game, self._rules)

    def _play(self, dt: float) -> None:
        if self._round.over:
            self._deal(self._number + 1)
        ask = self._round.instruction.task
        calm, busy = TWO_STATES
        wanted = {calm: 0.88, busy: 0.12}.get(ask or "", 0.5) + 0.07 * math.sin(1.1 * self._rules.clock)
        level = approach(self._level, wanted, dt, 0.9)
        self._level = level
        self._round.step(Decision(0, {calm: level, busy: 1 - level}, ask, level, ask), dt)

    def _draw_best(self, canvas: Canvas, best: Sequence[Entry]) -> None:
        panel(canvas, (928, 230, 328, 76 + 50 * len(best)), 0.95, 24)
        canvas.text("Today’s best", (952, 246), 28, theme.GOLD, bold=True)
        for row, entry in enumerate(best):
            canvas.text(entry.name, (952, 318 + 50 * row), 26, anchor="midleft", fit=196)
            canvas.text(f"{entry.score:,}", (1232, 318 + 50 * row), 26, anchor="midright", bold=True, fit=84)
