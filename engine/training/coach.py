"""Calibration by play: each lap's cues label its EEG, and each lap tests the model that was trained before it."""

import logging
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import chain
from typing import Literal

import numpy as np

from engine.decoding.model import Model
from engine.decoding.skill import Skill
from engine.errors import MindpilotError
from engine.formats.recording import Recording
from engine.runtime.decision import Decision
from engine.signals import SETTLE_S, Array, Event
from engine.sources.base import Chunk
from engine.training.holdout import train
from engine.training.plan import Plan
from engine.training.proof import measure_skill
from engine.training.trials import LiveScorer, ScoredBlock

log = logging.getLogger(__name__)

TRAINED_LAPS = 6
TESTED_LAPS = 3
_LONGEST_LAP_S = 300.0
_LEAD_IN_S = 3.0  # filters and the cleaner settle on this
_FULL_CONTROL, _SOME_CONTROL = 0.55, 0.3  # of Skill.kappa
_MOST_HELP, _HELP_WHILE_UNPROVEN = 0.8, 0.3

NO_CONTROL = (
    "You have no control yet. That is common, and no fault of yours. "
    "Closing the eyes works for nearly everyone: try flying the balloon by sound."
)

ControlVerdict = Literal["learning", "unassisted", "none"]


class Coach:
    """Tests, retrains and keeps the model of a game that learns as it is played.

    `tap` runs on the DSP thread and `retrain` in the background; all else belongs to the game's thread.

    keep: offers a model to the player's profile, and returns the one that the profile then uses.
    saved: the model in use was trained here, and the profile took it.
    """

    def __init__(
        self,
        plan: Plan,
        rate: float,
        channels: Sequence[str],
        model: Model | None = None,
        keep: Callable[[Model], Model] | None = None,
    ) -> None:
        self.plan, self.model = plan, model
        self.candidate: Model | None = None
        self.news = ""
        self.saved = False
        self._rate, self._channels, self._keep = rate, channels, keep
        self._inherited = model
        self._chunks: deque[tuple[int, Array]] = deque()
        self._received = 0
        self._scorer = LiveScorer()
        self._blocks: list[ScoredBlock] = []
        self._laps: deque[Recording] = deque(maxlen=TRAINED_LAPS)
        self._tests: deque[list[ScoredBlock]] = deque(maxlen=TESTED_LAPS)
        self._live_skill: Skill | None = None

    @property
    def skill(self) -> Skill:
        """From the latest laps, as they were decoded live. Until there is one, the model's own held-out figure."""
        return self._live_skill or (self.model.skill if self.model else Skill())

    @property
    def assistance(self) -> float:
        """The share of the next lap's steering that the game does."""
        if self.model is None:
            return 1.0
        # One lap is too short to prove control, but a player who came with a proven model has shown it before.
        vouched = self._inherited and self._inherited.skill.above_chance and self.skill.shortfall
        least = 0.0 if self.skill.above_chance or vouched else _HELP_WHILE_UNPROVEN
        return round(min(_MOST_HELP, max(least, 1 - self.skill.kappa / _FULL_CONTROL)), 1)

    @property
    def control(self) -> ControlVerdict:
        if self.assistance == 0:
            return "unassisted"
        some = self.skill.above_chance and self.skill.kappa >= _SOME_CONTROL
        return "none" if len(self._tests) == TESTED_LAPS and not some else "learning"

    @property
    def outdone(self) -> bool:
        """Whether the model in use is new and proven, and yet the profile keeps its earlier one."""
        model = self.model
        return bool(
            self._keep and model and model is not self._inherited and model.skill.above_chance and not self.saved
        )

    def in_words(self) -> str:
        skill = self.skill
        read = f"It read {skill.correct} of your last {skill.trials} stretches; guessing gets {skill.chance:.0%}."
        verdict = {
            "unassisted": "You are in control, with no assistance.",
            "learning": f"The next lap has {self.assistance:.0%} assistance.",
            "none": NO_CONTROL,
        }[self.control]
        kept = "Other games keep your earlier model, which did better." if self.outdone else ""
        return " ".join(filter(None, [self.news, read if self._tests else "", kept, verdict]))

    def tap(self, chunk: Chunk) -> None:
        if not chunk.samples.size:  # a silent headset sends twenty of these a second
            return
        self._chunks.append((self._received, chunk.samples.astype(np.float32)))
        self._received += chunk.samples.shape[1]
        while self._received - self._chunks[0][0] > _LONGEST_LAP_S * self._rate and len(self._chunks) > 1:
            self._chunks.popleft()

    def read(self, decision: Decision) -> None:
        self._scorer.read(decision)

    def cue(self, label: str | None, t: float) -> None:
        """What the game asks for from time `t` on."""
        if label != self._scorer.label:
            if (block := self._scorer.end(t)) and block.event.duration > SETTLE_S:
                self._blocks.append(block)
            if label:
                self._scorer.begin(label, t, "play")

    def begin_lap(self) -> None:
        self._blocks = []

    def end_lap(self) -> None:
        """The lap becomes a test of the model that played it, and data for the next one."""
        if any(block.verdicts for block in self._blocks):
            self._tests.append(self._blocks)
            self._live_skill = measure_skill(chain(*self._tests), self.plan.classes)
        if self._blocks:
            self._laps.append(self._cut([block.event for block in self._blocks]))
        self.begin_lap()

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
        """Adopt it if there is no model, or if it displaces the one in use, as that did in the latest laps."""
        # One lap cannot hold out a lap, and a model from before today yields only to one that is proven.
        tested = len(self._laps) > 1 and (candidate.skill.above_chance or self.model is not self._inherited)
        if self.model and not (tested and candidate.skill.displaces(self.skill)):
            self.news = "The decoder stays as it is."
            return False
        # Every lap gives a model, so only proven ones are worth the profile's history.
        self.saved = bool(self._keep and candidate.skill.above_chance and self._keep(candidate) is candidate)
        self.model = candidate
        self.news = f"The decoder has been retrained {'and saved' if self.saved else 'for this race'}."
        return True

    def _cut(self, blocks: Sequence[Event]) -> Recording:
        chunks = self._chunks.copy()
        first = chunks[0][0]
        start = max(first, round((blocks[0].onset - _LEAD_IN_S) * self._rate))
        stop = round(blocks[-1].end * self._rate)
        eeg = np.hstack([samples for _, samples in chunks])[:, start - first : stop - first].copy()
        events = [replace(block, onset=block.onset - start / self._rate) for block in blocks]
        return Recording.in_memory("lap", self._rate, self._channels, eeg, [each for each in events if each.onset >= 0])
