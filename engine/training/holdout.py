"""Training a model, and the one method of testing it on EEG that it has not seen.

Each fold gets a model that was fitted and tuned without it. That model then plays the fold from start to end, with
recentring and commands as in live play, and the decisions are scored as live ones are.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.decoding.calibration import Calibration
from engine.decoding.commands import CommandThresholds
from engine.decoding.model import Decider, Model
from engine.formats.recording import Recording
from engine.runtime.decision import Decision
from engine.signals import Array, Event
from engine.statistics.skill import Skill
from engine.training.examples import UNCUED
from engine.training.folds import MOST_FOLDS, split
from engine.training.plan import Plan
from engine.training.proof import measure_skill
from engine.training.training_set import FEWEST_WINDOWS, TrainingSet
from engine.training.trials import ScoredBlock, false_starts_per_min, score_block

_ABOVE_REST = 2.1  # standard deviations of the lead at rest
_ENOUGH_LEAD = 2.2  # odds of nine to one
_SUSTAINED_S = 7.0
# The least `start` is in the classifier's own scores, because a minute of rest can be quiet by luck.
_BRIEF, _SUSTAINED = CommandThresholds(0.15, 1.75, 0.0), CommandThresholds(1.0, 1.4, 0.0)


def train(recordings: Sequence[Recording], plan: Plan) -> Model:
    """A model of all the runs, with its held-out skill."""
    return CrossValidation(TrainingSet.of(recordings, plan)).model()


@dataclass(frozen=True)
class HeldOut:
    """The result of a held-out test: whether runs or blocks were held out, each run's decisions, and their scores."""

    by: str
    decisions: dict[int, list[Decision]]
    blocks: list[ScoredBlock]
    skill: Skill


class CrossValidation:
    """Tunes and tests a plan on one training set. A model that several folds need is fitted once."""

    def __init__(self, data: TrainingSet) -> None:
        self._data, self._examples = data, data.examples
        self._everything = np.ones(len(data.examples.t), bool)
        self._folds = split(data.examples)
        self._fitted: dict[bytes, Model] = {}

    def model(self) -> Model:
        """The tuned model, with the skill that `held_out` measures."""
        model, held_out = self.tuned(), self.held_out()
        return replace(model, skill=held_out.skill) if held_out else model

    def tuned(self) -> Model:
        """The model of all the data, tuned on the folds."""
        return self._tuned(self._everything, self._folds.masks)

    def held_out(self) -> HeldOut | None:
        """None if there are too few blocks to hold any out."""
        plan, decisions = self._data.plan, dict[int, list[Decision]]()
        for held in self._folds.masks:
            model = self._tuned(~held, self._inner_folds(~held))
            for run, decision, _ in self._play(model, held, self._scores(model, held)):
                decisions.setdefault(run, []).append(decision)
        if not decisions:
            return None
        decisions = {run: sorted(decisions[run], key=lambda decision: decision.t) for run in sorted(decisions)}
        runs = [(self._tested_blocks(run), of_run) for run, of_run in decisions.items()]
        window_s = model.features.window
        blocks = [score_block(event, of_run, "test", window_s) for events, of_run in runs for event in events]
        skill = measure_skill(blocks, plan.classes, cross_validated=True)
        skill = replace(skill, false_starts_per_min=round(false_starts_per_min(runs, plan.rest), 2))
        return HeldOut(self._folds.by, decisions, blocks, skill)

    def _tested_blocks(self, run: int) -> list[Event]:
        """What the plan skips is not tested either, though a block keeps at least its last tenth."""
        skips = [(block, min(self._data.plan.skip_s, 0.9 * block.duration)) for block in self._data.blocks[run]]
        return [Event(block.onset + skip, block.duration - skip, block.label) for block, skip in skips]

    def _inner_folds(self, among: Array) -> list[Array]:
        """Folds for tuning inside a training fold, if they leave enough to fit."""
        y, settled = self._examples.y, self._examples.settled & among
        masks = split(self._examples, among, MOST_FOLDS - 1).masks
        return masks if all(np.bincount(y[settled & ~held]).min() >= FEWEST_WINDOWS for held in masks) else []

    def _tuned(self, among: Array, folds: Sequence[Array]) -> Model:
        """The model of these windows, with the calibration and thresholds that its own held-out scores ask for."""
        examples, model = self._examples, self._fit(among)
        settled, cued = examples.settled & among, examples.clean & (examples.y != UNCUED) & among
        blocks = len(np.unique(examples.block[settled]))
        if folds:
            wanted = settled if model.rest is None else cued
            scores = np.sum([self._scores(self._fit(among & ~held), held & wanted) for held in folds], axis=0)
            model = replace(model, calibration=Calibration.of(scores[settled], examples.y[settled], blocks))
        if model.rest is None:
            return model
        # Someone who trained in long blocks holds a command as long, and may rest for minutes.
        sustained = self._data.block_s >= _SUSTAINED_S
        model, thresholds = (model.expecting(model.rest), _SUSTAINED) if sustained else (model, _BRIEF)
        start = thresholds.start * model.calibration.gain
        if folds:
            leads = np.array([lead for _, _, lead in self._play(replace(model, thresholds=thresholds), cued, scores)])
            at_rest = leads[(settled & (examples.y == model.classes.index(model.rest)))[cued]]
            start = max(float(at_rest.mean() + _ABOVE_REST * at_rest.std()), start)
        return replace(model, thresholds=replace(thresholds, start=min(start, _ENOUGH_LEAD)))

    def _fit(self, among: Array) -> Model:
        key = (self._examples.settled & among).tobytes()
        if key not in self._fitted:
            self._fitted[key] = self._data.fit(among)
        return self._fitted[key]

    def _scores(self, model: Model, among: Array) -> Array:
        """(windows, classes) for every window: the model's scores for the clean ones in the mask, and else zeros."""
        scores, clean = np.zeros((len(among), len(model.classes))), self._examples.clean & among
        if clean.any():
            scores[clean] = model.scores(self._examples.X[clean])
        return scores

    def _play(self, model: Model, among: Array, scores: Array) -> Iterator[tuple[int, Decision, float]]:
        """The run, the decision and the command's lead at each window in the mask. Every run starts afresh."""
        examples = self._examples
        for run in np.unique(examples.run[among]).tolist():
            decider = Decider(model)
            for row in np.flatnonzero(among & (examples.run == run)):
                decision = decider.step(float(examples.t[row]), scores[row].tolist() if examples.clean[row] else None)
                yield run, decision, decider.commands.lead
