"""Calibration by play: each lap's cues label its EEG, and each lap tests the model that was trained before it."""

import logging
from collections import deque
from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from engine.decoding.model import Model
from engine.decoding.skill import FEWEST_TRIALS, Skill
from engine.errors import MindpilotError
from engine.formats.recording import Recording
from engine.runtime.decision import Decision
from engine.runtime.decoder import Decoder
from engine.signals import SETTLE_S, Array, Event
from engine.sources.base import Chunk
from engine.training.fitting import Plan, train

log = logging.getLogger(__name__)

TRAINED_LAPS = 6
TESTED_LAPS = 3
_LONGEST_LAP_S = 300.0
_LEAD_IN_S = 3.0  # filters and the cleaner settle on this
_FULL_CONTROL, _SOME_CONTROL = 0.55, 0.3  # how far from chance to perfect
_MOST_HELP, _HELP_WHILE_UNPROVEN = 0.8, 0.3

NO_CONTROL = (
    "You have no control yet. That is common, and no fault of yours. "
    "Closing the eyes works for nearly everyone: try flying the balloon by sound."
)

ControlVerdict = Literal["learning", "unassisted", "none"]


class Listener(Decoder):
    """Stands in until there is a model: it keeps time and names the tasks."""

    def __init__(self, plan: Plan) -> None:
        self.classes, self.rest, self.artifacts = plan.classes, plan.rest, plan.artifacts


class Coach:
    """`tap` runs on the DSP thread and `retrain` in the background; all else belongs to the game's thread."""

    def __init__(self, plan: Plan, rate: float, channels: Sequence[str], model: Model | None = None) -> None:
        self.plan, self.model = plan, model
        self.candidate: Model | None = None
        self.news = ""
        self._rate, self._channels = rate, channels
        self._inherited = model
        self._chunks: deque[tuple[int, Array]] = deque()
        self._received = 0
        self._readings: list[Decision] = []
        self._laps: deque[Recording] = deque(maxlen=TRAINED_LAPS)
        self._tests: deque[Array] = deque(maxlen=TESTED_LAPS)

    @property
    def skill(self) -> Skill:
        """From the latest laps, as they were decoded live. Until there is one, the model's own held-out figure."""
        if self._tests:
            return Skill(tuple(map(tuple, np.sum(self._tests, axis=0).tolist())))
        return self.model.skill if self.model else Skill()

    @property
    def assistance(self) -> float:
        if self.model is None:
            return 1.0
        # One lap is too short to prove control, but a player who came with a proven model has shown it before.
        vouched = self._inherited and self._inherited.skill.above_chance and self.skill.trials < FEWEST_TRIALS
        least = 0.0 if self.skill.above_chance or vouched else _HELP_WHILE_UNPROVEN
        return round(min(_MOST_HELP, max(least, 1 - self._lead / _FULL_CONTROL)), 1)

    @property
    def control(self) -> ControlVerdict:
        if self.assistance == 0:
            return "unassisted"
        some = self.skill.above_chance and self._lead >= _SOME_CONTROL
        return "none" if len(self._tests) == TESTED_LAPS and not some else "learning"

    def in_words(self) -> str:
        skill = self.skill
        read = f"It read {skill.correct} of your last {skill.trials} stretches; guessing gets {skill.chance:.0%}."
        verdict = {
            "unassisted": "You are in control, with no assistance.",
            "learning": f"The next lap has {self.assistance:.0%} assistance.",
            "none": NO_CONTROL,
        }[self.control]
        return " ".join(filter(None, [self.news, read if self._tests else "", verdict]))

    def tap(self, chunk: Chunk) -> None:
        if not chunk.samples.size:  # a silent headset sends twenty of these a second
            return
        self._chunks.append((self._received, chunk.samples.astype(np.float32)))
        self._received += chunk.samples.shape[1]
        while self._received - self._chunks[0][0] > _LONGEST_LAP_S * self._rate and len(self._chunks) > 1:
            self._chunks.popleft()

    def read(self, decision: Decision) -> None:
        if decision.probs:
            self._readings.append(decision)

    def end_lap(self, blocks: Sequence[Event]) -> None:
        trials = [block for block in blocks if block.duration > SETTLE_S]
        if self._readings:
            self._tests.append(self._confusion(trials))
        self._readings = []
        if trials:
            self._laps.append(self._cut(trials))

    def retrain(self) -> bool:
        """Train a candidate on the latest laps, and say whether it is now the model."""
        try:
            self.candidate = train(list(self._laps), self.plan)
        except MindpilotError as error:
            log.info("That lap could not be learnt from. %s", error)
            self.candidate, self.news = None, "That lap had too little clean signal to learn from."
            return False
        return self.consider(self.candidate)

    def consider(self, candidate: Model) -> bool:
        """Adopt it if there is no model, or if it did no worse on held-out laps than the one in use."""
        # One lap cannot hold out a lap, and a model from before today yields only to one that is proven.
        tested = len(self._laps) > 1 and (candidate.skill.above_chance or self.model is not self._inherited)
        adopted = self.model is None or (tested and candidate.skill.accuracy >= self.skill.accuracy)
        self.news = "The decoder has been retrained." if adopted else "The decoder stays as it is."
        if adopted:
            self.model = candidate
        return adopted

    @property
    def _lead(self) -> float:
        return (self.skill.accuracy - self.skill.chance) / max(1e-9, 1 - self.skill.chance)

    def _confusion(self, trials: Sequence[Event]) -> Array:
        classes = self.plan.classes
        confusion = np.zeros((len(classes), len(classes)), int)
        for trial in trials:
            within = [each.probs for each in self._readings if trial.onset + SETTLE_S <= each.t <= trial.end]
            if rows := [[probs[name] for name in classes] for probs in within if probs]:
                confusion[classes.index(trial.label), np.mean(rows, axis=0).argmax()] += 1
        return confusion

    def _cut(self, trials: Sequence[Event]) -> Recording:
        chunks = self._chunks.copy()
        first = chunks[0][0]
        start = max(first, round((trials[0].onset - _LEAD_IN_S) * self._rate))
        stop = round(trials[-1].end * self._rate)
        eeg = np.hstack([samples for _, samples in chunks])[:, start - first : stop - first].copy()
        events = [replace(trial, onset=trial.onset - start / self._rate) for trial in trials]
        return Recording.in_memory("lap", self._rate, self._channels, eeg, [each for each in events if each.onset >= 0])
