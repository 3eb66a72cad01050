"""Calibration by play: each lap's cues label its EEG, and each lap tests the model that was trained before it."""

import logging
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import chain
from typing import Literal, NamedTuple

import numpy as np

from engine.decoding.model import Model
from engine.errors import MindpilotError
from engine.formats.recording import Recording
from engine.runtime.decision import Decision
from engine.signals import SETTLE_S, Array, Event
from engine.sources.base import Chunk
from engine.statistics.skill import Skill
from engine.training.holdout import train
from engine.training.laps import cut_lap
from engine.training.plan import Plan
from engine.training.proof import measure_skill
from engine.training.trials import LiveScorer, ScoredBlock
from engine.worker.process import offload

log = logging.getLogger(__name__)

TRAINED_LAPS = 6
EARLIER_LAPS = 4
TESTED_LAPS = 3
_LONGEST_LAP_S = 300.0
_FULL_CONTROL, _SOME_CONTROL = 0.55, 0.3  # of Skill.kappa
_MOST_HELP, _HELP_WHILE_UNPROVEN = 0.8, 0.3
_LUCK = 0.2  # of Skill.kappa: a lap or two differ by this much for no reason

ControlVerdict = Literal["learning", "unassisted", "none"]
ReturnVerdict = Literal["well", "less well", "badly"]
Outcome = Literal["no clean signal", "stays", "still learning", "took over", "added", "saved", "for today", "chosen"]


class ReturnCheck(NamedTuple):
    """How a model from another day read its first lap today."""

    verdict: ReturnVerdict
    correct: int
    trials: int


class News(NamedTuple):
    """What the last lap changed."""

    outcome: Outcome | None = None
    check: ReturnCheck | None = None


class Coach:
    """Tests, retrains and keeps the model of a game that learns as it is played.

    `tap` runs on the DSP thread and `retrain` in the background; all else belongs to the game's thread.

    model: the player's own, if they have one.
    earlier: laps from earlier sessions, oldest first, to which today's are added.
    keep: offers a model to the player's profile, and returns the one that the profile then uses.
    saved: the model in use was trained here, and the profile took it.
    assists: the game helps with the steering until the player is read well.
    """

    def __init__(
        self,
        plan: Plan,
        rate: float,
        channels: Sequence[str],
        model: Model | None = None,
        keep: Callable[[Model], Model] | None = None,
        earlier: Sequence[Recording] = (),
    ) -> None:
        self.plan = plan
        self.model = model
        self.candidate: Model | None = None
        self.news = News()
        self.saved = False
        self.assists = True
        self._rate = rate
        self._channels = channels
        self._keep = keep
        self._inherited = model
        self._chunks: deque[tuple[int, Array]] = deque()
        self._received = 0
        self._scorer = LiveScorer()
        self._blocks: list[ScoredBlock] = []
        self._laps: deque[Recording] = deque(earlier, maxlen=TRAINED_LAPS)
        self._tests: deque[list[ScoredBlock]] = deque(maxlen=TESTED_LAPS)
        self._live_skill: Skill | None = None
        self._adds = bool(earlier)
        self._walks_up = self._returning = self._has_kept = False

    def begin_run(self, walks_up: bool = False, returning: bool = False, assists: bool = True) -> None:
        """Get ready for a new run of the pipeline, whose clock starts from 0. What was learnt so far stays.

        walks_up: until there is a model the game is played on walk-up, which the first one must measure up to.
        returning: the model is from another day, so the first lap is reported as its check.
        """
        self.assists = assists
        self.news = News()
        self._walks_up = walks_up
        self._returning = returning and not self._tests
        self._chunks = deque()
        self._received = 0
        self._scorer = LiveScorer()

    @property
    def has_tested(self) -> bool:
        """Whether a lap has tested a decoder yet."""
        return bool(self._tests)

    @property
    def has_learnt(self) -> bool:
        """Whether the model in use was trained here."""
        return self.model is not self._inherited

    @property
    def skill(self) -> Skill:
        """From the latest laps, as they were decoded live. Until there is one, the model's own held-out figure."""
        return self._live_skill or (self.model.skill if self.model else Skill())

    @property
    def assistance(self) -> float:
        """The share of the next lap's steering that the game does."""
        return self._help_needed if self.assists else 0.0

    @property
    def _help_needed(self) -> float:
        if self.model is None and not self._walks_up:
            return 1.0
        # One lap is too short to prove control, but a player who came with a proven model has shown it before.
        vouched = self._inherited and self._inherited.skill.above_chance and self.skill.shortfall
        least = 0.0 if self.skill.above_chance or vouched else _HELP_WHILE_UNPROVEN
        return round(min(_MOST_HELP, max(least, 1 - self.skill.kappa / _FULL_CONTROL)), 1)

    @property
    def control(self) -> ControlVerdict:
        if self._help_needed == 0:
            return "unassisted"
        some = self.skill.above_chance and self.skill.kappa >= _SOME_CONTROL
        return "none" if len(self._tests) == TESTED_LAPS and not some else "learning"

    @property
    def outdone(self) -> bool:
        """Whether the model in use is new and proven, and yet the profile keeps its earlier one."""
        return bool(self._keep and self.model and self.has_learnt and self.model.skill.above_chance and not self.saved)

    def note_chosen(self) -> None:
        """The player has made the model in use their profile's, though that had declined it."""
        self.saved = True
        self.news = News("chosen")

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
        check = self._check() if self._returning else None
        self._returning = False
        try:
            self.candidate = offload(train, list(self._laps), self.plan)
            adopted = self.consider(self.candidate)
        except MindpilotError as error:
            log.info("That round could not be learnt from. %s", error)
            self.candidate = None
            self.news = News("no clean signal")
            adopted = False
        self.news = News(self.news.outcome, check)
        return adopted

    def consider(self, candidate: Model) -> bool:
        """Adopt it if it measures up to the decoder in use, as that did in the latest laps."""
        if not self._measures_up(candidate.skill):
            self.news = News("stays" if self.model else "still learning")
            return False
        # Every lap gives a model, so the profile's history gets the proven ones, and one to begin with.
        first = self._walks_up and not self._has_kept
        self.saved = bool(self._keep and (candidate.skill.above_chance or first) and self._keep(candidate) is candidate)
        self._has_kept |= self.saved
        if self.model is None and self._walks_up:
            self.news = News("took over")
        elif self._adds and self.model and not self.has_learnt:
            self.news = News("added")
        else:
            self.news = News("saved" if self.saved else "for today")
        self.model = candidate
        return True

    def _measures_up(self, skill: Skill) -> bool:
        if self.model is None:
            # A person's own model is nearly always the better one, so each lap asks less of a lead over walk-up.
            enough = max(_SOME_CONTROL, self.skill.kappa - _LUCK * len(self._tests))
            return not self._walks_up or skill.kappa >= enough
        if self._adds and not self.has_learnt:  # it has more to go on, so only a clear fall speaks against it
            stands = skill.above_chance or not self.model.skill.above_chance
            return stands and skill.kappa >= min(self.skill.kappa, self.model.skill.kappa) - _LUCK
        # One lap cannot hold out a lap, and a model from before today yields only to one that is proven.
        return len(self._laps) > 1 and (skill.above_chance or self.has_learnt) and skill.displaces(self.skill)

    def _check(self) -> ReturnCheck | None:
        today = self._live_skill
        if not (self._inherited and today):
            return None
        verdict: ReturnVerdict = "well"
        if today.kappa < _SOME_CONTROL:
            verdict = "badly"
        elif today.kappa < self._inherited.skill.kappa - _LUCK:
            verdict = "less well"
        return ReturnCheck(verdict, today.correct, today.trials)

    def _cut(self, blocks: Sequence[Event]) -> Recording:
        chunks = self._chunks.copy()
        heard = Recording.in_memory("play", self._rate, self._channels, np.hstack([samples for _, samples in chunks]))
        return cut_lap(heard, [replace(block, onset=block.onset - chunks[0][0] / self._rate) for block in blocks])
