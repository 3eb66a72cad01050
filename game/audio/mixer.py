"""Mixing music and effects into blocks of samples, with no device or thread of its own."""

from collections import deque
from collections.abc import Callable, Iterator

import numpy as np

from engine.signals import Array
from game.audio.effects import EFFECTS
from game.audio.music import PIECES, layers
from game.audio.synth import RATE

CAP = 0.5
"""No sample passes this share of full scale, whatever sounds together."""

FEEDBACK = "feedback"
_MUSIC_FADE_S = 1.0
_FEEDBACK_FADE_S = 0.12
_MUTE_FADE_S = 0.05
_MOST_EFFECTS = 8
# The levels between which each layer comes in.
_ENTRIES = ((-1.0, 0.0), (0.15, 0.45), (0.4, 0.7), (0.6, 0.9))


class _Fader:
    def __init__(self, seconds: float, value: float = 0.0) -> None:
        self.value = value
        self._step = 1 / (seconds * RATE)

    def toward(self, target: float, frames: int) -> Array:
        """(frames, 1) gains that move to `target` at a steady pace."""
        reach = self._step * np.arange(1, frames + 1)
        gains = self.value + np.clip(target - self.value, -reach, reach)
        self.value = float(gains[-1])
        return gains[:, None]


class Mixer:
    """Mixes the current piece, the feedback music and the effects into stereo blocks, (frames, 2).

    One thread sets `piece`, `level`, `muted` and `requests`; one calls `prepare`; one calls `render`.
    """

    def __init__(self) -> None:
        self.piece: str | None = None
        self.level: float | None = None
        self.muted = False
        self.requests: deque[str] = deque(maxlen=_MOST_EFFECTS)
        self._effects: dict[str, Array] = {}
        self._loops: dict[str, list[tuple[Array, _Fader]]] = {}
        self._positions: dict[str, int] = {}
        self._ringing: list[Array] = []
        self._volume = _Fader(_MUTE_FADE_S, 1.0)

    def prepare(self) -> None:
        """Synthesise whatever is wanted and not yet made. Until then it is silent."""
        self._effects = self._effects or {name: effect.render() for name, effect in EFFECTS.items()}
        if (piece := self.piece) and piece not in self._loops:
            self._add(piece, lambda: [PIECES[piece]()], _MUSIC_FADE_S)
        if self.level is not None and FEEDBACK not in self._loops:
            self._add(FEEDBACK, layers, _FEEDBACK_FADE_S)

    def render(self, frames: int) -> Array:
        mix = np.zeros((frames, 2))
        for part in (*self._music(frames), *self._effect_parts(frames)):
            mix[: len(part)] += part
        return (CAP * np.tanh(mix) * self._volume.toward(not self.muted, frames)).astype(np.float32)

    def _add(self, name: str, make: Callable[[], list[Array]], fade_s: float) -> None:
        self._loops = self._loops | {name: [(loop, _Fader(fade_s)) for loop in make()]}

    def _music(self, frames: int) -> Iterator[Array]:
        for name, parts in self._loops.items():
            targets = self._gains(name)
            if not any(targets) and not any(fader.value for _, fader in parts):
                continue
            start = self._positions.get(name, 0)
            self._positions[name] = (start + frames) % len(parts[0][0])
            for (loop, fader), target in zip(parts, targets, strict=True):
                yield loop.take(np.arange(start, start + frames), axis=0, mode="wrap") * fader.toward(target, frames)

    def _gains(self, name: str) -> list[float]:
        if name != FEEDBACK:
            return [float(name == self.piece)]
        level = self.level
        return [0.0 if level is None else min(1.0, max(0.0, (level - low) / (high - low))) for low, high in _ENTRIES]

    def _effect_parts(self, frames: int) -> list[Array]:
        while self.requests and self._effects:
            effect = self._effects[self.requests.popleft()]
            if len(self._ringing) < _MOST_EFFECTS:
                self._ringing.append(effect)
        parts = [rest[:frames] for rest in self._ringing]
        self._ringing = [rest[frames:] for rest in self._ringing if len(rest) > frames]
        return parts
