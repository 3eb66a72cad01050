"""The windows of some runs, ready for fitting a model."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from engine.decoding.calibration import Calibration
from engine.decoding.model import Model
from engine.decoding.prior import PersonalPrior, shipped_prior
from engine.decoding.registry import make_estimators
from engine.errors import MindpilotError
from engine.features.informed import Informed
from engine.formats.recording import Recording
from engine.messages import Remedy
from engine.signals import Array, Event
from engine.training.examples import STEP_S, UNCUED, Examples, cleaned_hops, gather
from engine.training.plan import Plan, blocks_of, complete_plan

FEWEST_WINDOWS = 8
MOST_WINDOWS = 4000  # beyond this the windows are taken further apart, so that memory stays level


@dataclass(frozen=True)
class TrainingSet:
    """A completed plan, the channels that all runs have, their windows, and each run's cued blocks."""

    plan: Plan
    channels: tuple[str, ...]
    examples: Examples
    blocks: Sequence[Sequence[Event]]
    rate: float | None = None  # of the slowest run

    @classmethod
    def of(cls, recordings: Sequence[Recording], plan: Plan) -> Self:
        plan, channels = complete_plan(recordings, plan)
        features, _ = make_estimators(plan.decoder, channels, plan.options)
        blocks = [blocks_of(recording, plan.classes) for recording in recordings]
        cued_s = sum(block.duration for of_run in blocks for block in of_run)
        steps_s = _step_s(cued_s), _step_s(sum(of_run[-1].end for of_run in blocks if of_run) - cued_s)
        parts = []
        for run, recording in enumerate(recordings):
            hops = cleaned_hops(recording, channels, plan.artifacts)
            parts.append(gather(hops, recording.rate, features, blocks[run], plan.classes, run, plan.skip_s, *steps_s))
        examples = Examples.join(parts)
        counts = np.bincount(examples.y[examples.settled], minlength=len(plan.classes))
        if counts.min() < FEWEST_WINDOWS:
            raise MindpilotError(
                f"There is too little clean EEG of '{plan.classes[counts.argmin()]}' ({counts.min()} windows of "
                f"{features.window:g} s, and {FEWEST_WINDOWS} are needed).",
                Remedy(
                    "Record more of it, or check the signal with mindpilot quality.",
                    screen="Record more of it, or check the signal.",
                ),
            )
        return cls(plan, channels, examples, blocks, min(recording.rate for recording in recordings))

    @property
    def block_s(self) -> float:
        """How long the cued blocks usually are."""
        return float(np.median([block.duration for of_run in self.blocks for block in of_run]))

    def recued(self, blocks: Sequence[Sequence[Event]]) -> Self:
        """The same EEG with other cues: each run keeps some or all of its blocks, under any of the plan's classes."""
        examples, y = self.examples, np.full(len(self.examples.y), UNCUED)
        for run, of_run in enumerate(blocks):
            for block in of_run:
                inside = (examples.run == run) & (block.onset + 1e-6 < examples.t) & (examples.t <= block.end + 1e-6)
                y[inside] = self.plan.classes.index(block.label)
        cued = y != UNCUED
        recued = replace(examples, y=y, block=np.where(cued, examples.block, UNCUED), settled=examples.settled & cued)
        return replace(self, examples=recued, blocks=blocks)

    def fit(self, among: Array | bool = True) -> Model:
        """A model of the settled windows, or of those in the mask `among`. It is neither tuned nor tested."""
        plan, used = self.plan, self.examples[self.examples.settled & among]
        features, classifier = make_estimators(plan.decoder, self.channels, plan.options)
        if features.cue_locked:
            cues = self.examples.at_cues(used.block, features.window)
            vectors = features.fit_at_cues(used.X, used.y, used.block, cues).transform(used.X)
        else:
            vectors = features.fit_transform(used.X, used.y, groups=used.block)
        classifier.fit(vectors, used.y, used.block)
        model = Model(
            decoder=plan.decoder,
            channels=self.channels,
            features=features,
            classifier=classifier,
            calibration=Calibration.usual(used.y),
            classes=plan.classes,
            rest=plan.rest,
            actions=dict(plan.actions),
            artifacts=plan.artifacts,
            rate=self.rate,
        )
        if isinstance(features, Informed) and features.prior:
            prior = PersonalPrior.of(plan.prior or shipped_prior(), features, plan.classes, used.X, used.y)
            weight = prior.deserved_weight(used.X, used.y, len(np.unique(used.block))) if prior else 0.0
            model = replace(model, prior=prior, prior_weight=features.prior * weight)
        return model


def _step_s(seconds: float) -> float:
    return STEP_S * max(1, math.ceil(seconds / STEP_S / MOST_WINDOWS))
