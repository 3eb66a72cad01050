"""Playing after a short resting baseline: with no training at all, or with a person's model from another day."""

import logging
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Self

import numpy as np

from engine import remedies
from engine.artifacts.verdict import CleanHop
from engine.classifiers.base import probs_of_one
from engine.decoding import stranger
from engine.decoding.clean_window import CleanWindow
from engine.decoding.commands import CommandFilter, CommandThresholds
from engine.decoding.model import Model
from engine.decoding.prior import Prior, shipped_prior
from engine.errors import MindpilotError, suggest
from engine.messages import Message, Remedy
from engine.runtime.decision import Decision
from engine.runtime.decoder import DecodeHop, Decoder
from engine.signals import RESTING, Array

log = logging.getLogger(__name__)

BASELINE_S = (5.0, 600.0)
TASKS = ("arithmetic", "eyes-closed")
_STEP_S = 0.5
_CLEAN_SHARE = 1 / 3  # of the baseline's windows; it goes on until it has that many

Judge = Callable[[float, Array], list[float]]
"""From a window, and the time at its end, to probabilities."""


@dataclass(eq=False)
class WalkUp(Decoder):
    """The walk-up decoder, which starts with a resting baseline.

    It gives no `probs` until the baseline is in: after `seconds`, or later if most of it was blocked.
    model: a person's own, which the baseline recentres. Without one, it tells `relax` from `task`.
    prior: one to use in place of the shipped one, which must not be tested on the people that it learnt from.
    """

    seconds: float
    model: Model | None = None
    task: str = TASKS[0]
    prior: Prior | None = None

    def __post_init__(self) -> None:
        if not BASELINE_S[0] <= self.seconds <= BASELINE_S[1]:
            raise MindpilotError(
                f"A baseline cannot last {self.seconds:g} s.",
                Remedy(f"Give --walk-up {BASELINE_S[0]:g} to {BASELINE_S[1]:g} (30 is usual)."),
            )
        if self.task not in TASKS:
            raise MindpilotError(f"Walk-up has no task '{self.task}'.", suggest(self.task, TASKS))
        if self.model is None:
            self.classes = ("relax", self.task)
            return
        self.classes = self.model.classes
        self.rest = self.model.rest
        self.actions = self.model.actions
        self.artifacts = self.model.artifacts
        self.all_needed = self.model.all_needed
        self.skill = self.model.skill

    @property
    def baseline_s(self) -> float:
        return self.seconds

    @property
    def identity(self) -> Hashable:
        return self.model.identity if self.model else super().identity

    def without_recentring(self) -> Self:
        if self.model is None:
            return self
        return replace(self, model=self.model.without_recentring()).with_detector(self.artifacts)

    def validated(self, channels: Sequence[str]) -> bool:
        """False if none of these is a standard electrode, so that a band index stands in for the prior."""
        return self.model is not None or self.task == "eyes-closed" or stranger.is_placed(channels)

    def picks(self, channels: Sequence[str]) -> list[int]:
        return self.model.picks(channels) if self.model else super().picks(channels)

    def open(self, rate: float, channels: Sequence[str]) -> DecodeHop:
        if model := self.model:
            clean_window = model.clean_window(rate)
            return _Walker(self, clean_window, model.thresholds, lambda windows: _recentred(model, windows)).read
        if not self.validated(channels):
            log.warning(
                Message(
                    "No channel is a standard electrode, so walk-up falls back to a theta and alpha band index, "
                    "which is unvalidated.",
                    remedies.electrodes("Name the electrodes with --channels."),
                )
            )
        clean_window = CleanWindow(stranger.SPECTRA, rate)
        return _Walker(self, clean_window, CommandThresholds(), partial(self._against_baseline, channels)).read

    def _against_baseline(self, channels: Sequence[str], resting: Array) -> Judge:
        if self.task == "eyes-closed":
            log_odds = stranger.eyes_closed(resting, channels)
        else:
            log_odds = stranger.effort(resting, channels, self.prior or shipped_prior())
        return lambda t, window: probs_of_one([0.0, log_odds(window[None]).item()])


class _Walker:
    def __init__(
        self, walk_up: WalkUp, clean_window: CleanWindow, thresholds: CommandThresholds, learn: Callable[[Array], Judge]
    ) -> None:
        self._seconds, self._clean_window, self._learn = walk_up.seconds, clean_window, learn
        self._commands = CommandFilter(walk_up.classes, walk_up.rest, thresholds)
        self._baseline: list[Array] = []
        self._judge: Judge | None = None
        self._hops = 0

    def read(self, t: float, hop: CleanHop) -> Decision:
        self._clean_window.push(t, hop)
        window, probs = self._clean_window.observe(), None
        if self._judge is None:
            self._rest(window)
        elif window is not None:
            probs = self._judge(t, window)
        return self._commands.step(t, probs, self._clean_window.blocked)

    def _rest(self, window: Array | None) -> None:
        self._hops += 1  # and not the stream's time, because this decoder may be swapped into a running pipeline
        if window is not None and self._hops % round(_STEP_S * Decoder.pace) == 0:
            self._baseline.append(window)
        overdue = self._hops - round(self._seconds * Decoder.pace)
        if overdue >= 0 and len(self._baseline) >= _CLEAN_SHARE * self._seconds / _STEP_S:
            self._judge = self._learn(np.array(self._baseline))
            self._baseline.clear()
        elif overdue == 0:
            log.warning(
                Message("Too little of the baseline was clean, so it goes on.", "Sit still and relax a little longer.")
            )


def _recentred(model: Model, windows: Array) -> Judge:
    """The person's own model, recentred on today's baseline.

    The baseline is made to score as the model's resting class did; with none, midway between the classes.
    """
    names = [name.lower() for name in model.classes]
    resting = [names.index(name) for name in ((model.rest or "").lower(), *RESTING, "eyes-closed") if name in names]
    expected = model.calibration.typical[resting[0]] if resting else 0.0
    recentring = model.recentring(model.calibration.gain * model.scores(windows).mean(axis=0) - expected)
    scores = model.scorer()
    return lambda t, window: recentring.step(t, scores(window))
