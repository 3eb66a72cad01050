"""The visitor's brain waves as they happen, for the onlookers."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from engine.artifacts.verdict import ChannelState
from engine.dsp.scope import Scope
from engine.electrodes import position
from engine.sources.base import Chunk, Source
from game.ui import Box, Canvas, ambient, approach, panel, theme

_STILL_S = 2.5  # with reduced motion the traces do not scroll, and each picture stays for this long
_REACH = 4.0  # half a row, in typical deviations
_LEAST_UV = 5.0
_CAPTION = "Brain waves,\nright now"
_CAPTION_WIDTH = 168


def front_and_back(channels: Sequence[str], states: Mapping[str, ChannelState]) -> list[str]:
    """The two working electrodes that lie furthest apart from front to back; without places, the first and last."""
    working = [name for name in channels if states.get(name, "good") == "good"] or channels
    ordered = sorted(working, key=_how_far_back)
    return list(dict.fromkeys([ordered[0], ordered[-1]]))


def _how_far_back(name: str) -> float:
    place = position(name)
    return 0.0 if place is None else -place[1]


class BrainWaves:
    """The last seconds of two electrodes. Blinks and clenches are left in, as onlookers like to see them."""

    def __init__(self, source: Source, states: Mapping[str, ChannelState]) -> None:
        self._names = front_and_back(source.channels, states)
        self._rows = [source.channels.index(name) for name in self._names]
        self._scope = Scope(source.rate, len(self._rows))
        self.traces = self._scope.traces()
        self._reach_uv = [0.0] * len(self._rows)
        self._shown_s = math.inf

    def tap(self, chunk: Chunk) -> None:
        """On the DSP thread."""
        self._scope.push(chunk.samples[self._rows])

    def draw(self, canvas: Canvas, box: Box, dt: float) -> None:
        self._shown_s += dt
        if ambient(1) or self._shown_s >= _STILL_S:
            self._look()
        x, y, width, height = box
        panel(canvas, box, 0.85, 20)
        for line, words in enumerate(_CAPTION.splitlines()):
            at = x + 20, y + height / 2 + 30 * (line - 0.5)
            canvas.text(words, at, 22, theme.TEXT, "midleft", True, _CAPTION_WIDTH - 20)
        row = (height - 12) / len(self._rows)
        xs = np.linspace(x + _CAPTION_WIDTH + 56, x + width - 20, self.traces.shape[1]).tolist()
        for index, (name, trace) in enumerate(zip(self._names, self.traces, strict=True)):
            middle = y + 6 + (index + 0.5) * row
            colour = (theme.GOOD, theme.GOLD)[index]
            canvas.text(name, (xs[0] - 10, middle), 16, colour, "midright", True, 48)
            ys = middle - row / 2 * np.tanh(trace / self._reach_uv[index])
            for down in range(round(2 * canvas.scale)):  # hairlines side by side cost far less than one stroke
                canvas.lines(list(zip(xs, (ys + down / canvas.scale).tolist(), strict=True)), colour)

    def _look(self) -> None:
        """Take the newest traces. Each has a slow scale of its own, so that a rhythm is seen to swell."""
        traces = self._scope.traces()
        self.traces = traces - np.median(traces, axis=1, keepdims=True)
        wanted = np.maximum(_REACH * np.median(np.abs(self.traces), axis=1), _LEAST_UV).tolist()
        pairs = zip(self._reach_uv, wanted, strict=True)
        self._reach_uv = [approach(reach, target, self._shown_s, 20.0) for reach, target in pairs]
        self._shown_s = 0.0
