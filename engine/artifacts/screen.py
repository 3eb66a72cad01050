"""The first stage of the pipeline: raw hops in, hops fit for decoding out."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from engine.artifacts.verdict import ChannelState, Screened
from engine.dsp.condition import Conditioner
from engine.signals import Array


class Screen:
    def __init__(self, rate: float, channels: Sequence[str], pace: int, artifacts: Any = "default") -> None:
        self._conditioner = Conditioner(rate)
        self._states: tuple[ChannelState, ...] = ("good",) * len(channels)
        self._longest_bridge = 0.1 * rate
        self._last = np.full(len(channels), np.nan)
        self._lost = 0
        self._broken = False

    def step(self, raw: Array) -> Screened:
        finite = np.isfinite(raw)
        if not finite.all():
            raw = raw.copy()
            for index in range(raw.shape[1]):
                self._lost = 0 if finite[:, index].any() else self._lost + 1
                self._broken |= self._lost > self._longest_bridge
                self._last = raw[:, index] = np.where(finite[:, index], raw[:, index], self._last)
            if self._broken:
                return Screened(np.zeros_like(raw), self._states, "gap", restart=True)
        self._last, restart, self._broken = raw[:, -1], self._broken, False
        if finite.all():
            self._lost = 0
        if restart:
            self._conditioner.reset()
        return Screened(self._conditioner.push(np.nan_to_num(raw)), self._states, restart=restart)
