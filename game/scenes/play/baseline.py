"""The calm screen that a round begins with, while the player's rest is measured."""

import math

from game.acquisition import Acquisition
from game.play.round import Round
from game.scenes.common.status import signal_chips
from game.ui import Canvas, ambient, backdrop, chip, hints, theme

REST_WITH_OPEN_EYES = "Rest with your eyes open"

_RING = (640, 330)
_RADIUS = 96
_BREATH_S = 10.0


class BaselineView:
    """A ring that counts the baseline down, and the one thing to do meanwhile."""

    def __init__(self, acquisition: Acquisition) -> None:
        self._acquisition = acquisition
        self._time = 0.0
        self._whole_s = 0.0

    def draw(self, canvas: Canvas, dt: float, round_: Round) -> None:
        self._time += ambient(dt)
        breath = 0.5 - 0.5 * math.cos(math.tau * self._time / _BREATH_S)
        backdrop(canvas)
        canvas.glow(_RING, 300, theme.ACCENT, 0.16 + 0.12 * breath)
        for row, (words, colour) in enumerate(signal_chips(self._acquisition)):
            chip(canvas, words, (theme.WIDTH - 24, 20 + 36 * row), colour, right=True)
        if round_.phase != "baseline":
            return
        left_s = self._acquisition.baseline_left_s + round_.rules.rest_left_s
        self._whole_s = max(self._whole_s, left_s)
        canvas.circle(_RING, _RADIUS + 4, theme.RAISED, 8)
        if left_s > 0:
            canvas.arc(_RING, _RADIUS, round(left_s / self._whole_s, 3), theme.ACCENT, 8)
            canvas.text(str(math.ceil(left_s)), _RING, 72, anchor="center", bold=True)
        else:
            canvas.circle(_RING, 26 + 10 * breath, theme.ACCENT)
        if round_.instruction.kind == "rest":
            canvas.text(REST_WITH_OPEN_EYES, (640, 496), 44, anchor="center", bold=True)
            canvas.text(self._why(left_s), (640, 552), 21, theme.MUTED, "center", fit=1100)
        hints(canvas, [("M", "Mute"), ("Esc", "Pause")])

    def _why(self, left_s: float) -> str:
        if left_s > 0:
            return "Sit still, and breathe slowly. The game is measuring your brain at rest."
        if self._whole_s:
            return "A little longer: the game begins once it has enough clean signal."
        return "The game begins in a moment."
