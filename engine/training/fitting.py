"""From labelled recordings to a model, with its held-out skill."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from engine.artifacts.detectors import fit_detector
from engine.classifiers.base import scores_of
from engine.decoding.calibration import Calibration
from engine.decoding.model import Model
from engine.decoding.registry import DEFAULT_DECODER, make_estimators, split_name
from engine.electrodes import canonical
from engine.errors import MindpilotError, listing
from engine.formats.recording import Recording
from engine.signals import GAP_LABEL, Event
from engine.training.examples import STEP_S, Examples, cleaned_hops, gather
from engine.training.holdout import folds, tuned

log = logging.getLogger(__name__)

FEWEST_WINDOWS = 8
MOST_WINDOWS = 4000  # beyond this the windows are taken further apart, so that memory stays level
MOST_CLASSES = 16


@dataclass(frozen=True)
class Plan:
    """What to train. No `classes` means every label that has a duration. `skip_s` drops the start of each block."""

    classes: tuple[str, ...] = ()
    rest: str | None = None
    decoder: str = DEFAULT_DECODER
    options: Mapping[str, Any] = field(default_factory=dict)
    artifacts: Any = "default"
    skip_s: float = 0.0


def train(recordings: Sequence[Recording], plan: Plan) -> Model:
    plan, channels = complete_plan(recordings, plan)
    examples = examples_of(recordings, plan, channels)
    return fit_and_test(examples, plan, channels)


def complete_plan(recordings: Sequence[Recording], plan: Plan) -> tuple[Plan, tuple[str, ...]]:
    """The plan checked against the runs, its classes and detector filled in, and the channels that all runs have."""
    classes = _classes(recordings, plan)
    decoder = "-".join(split_name(plan.decoder))
    artifacts = fit_detector(plan.artifacts, recordings) if isinstance(plan.artifacts, str) else plan.artifacts
    return replace(plan, classes=classes, decoder=decoder, artifacts=artifacts), _shared_channels(recordings)


def blocks_of(recording: Recording, classes: Sequence[str]) -> list[Event]:
    return sorted(event for event in recording.events if event.label in classes and event.duration > 0)


def examples_of(recordings: Sequence[Recording], plan: Plan, channels: Sequence[str]) -> Examples:
    features, _ = make_estimators(plan.decoder, channels, plan.options)
    blocks = [blocks_of(recording, plan.classes) for recording in recordings]
    cued_s = sum(block.duration for of_run in blocks for block in of_run)
    step_s = STEP_S * max(1, np.ceil(cued_s / STEP_S / MOST_WINDOWS))
    parts = []
    for run, recording in enumerate(recordings):
        hops = cleaned_hops(recording, channels, plan.artifacts)
        parts.append(gather(hops, recording.rate, features, blocks[run], plan.classes, run, plan.skip_s, step_s))
    examples = Examples.join(parts)
    counts = np.bincount(examples.y[examples.settled], minlength=len(plan.classes))
    if counts.min() < FEWEST_WINDOWS:
        raise MindpilotError(
            f"There is too little clean EEG of '{plan.classes[counts.argmin()]}' ({counts.min()} windows of "
            f"{features.window:g} s, and {FEWEST_WINDOWS} are needed); record more of it, or check the signal "
            "with mindpilot quality."
        )
    return examples


def fit(examples: Examples, plan: Plan, channels: Sequence[str]) -> Model:
    """A model of the settled windows, with no skill measured."""
    features, classifier = make_estimators(plan.decoder, channels, plan.options)
    used = examples[examples.settled]
    vectors = features.fit_transform(used.X, used.y, groups=used.block)
    classifier.fit(vectors, used.y, used.block)
    return Model(
        decoder=plan.decoder,
        channels=tuple(channels),
        features=features,
        classifier=classifier,
        calibration=Calibration.of(scores_of(classifier.predict_proba(vectors)), used.y, held_out=False),
        classes=plan.classes,
        rest=plan.rest,
        artifacts=plan.artifacts,
    )


def fit_and_test(examples: Examples, plan: Plan, channels: Sequence[str]) -> Model:
    model = fit(examples, plan, channels)
    scores = np.full((len(examples.y), len(plan.classes)), np.nan)
    for held in folds(examples):
        scores[held] = fit(examples[~held], plan, channels).scores(examples.X[held])
    tested = ~np.isnan(scores[:, 0])
    return tuned(model, examples[tested], scores[tested]) if tested.any() else model


def _classes(recordings: Sequence[Recording], plan: Plan) -> tuple[str, ...]:
    events = [event for recording in recordings for event in recording.events if event.label != GAP_LABEL]
    present = sorted({event.label for event in events})
    lasting = sorted({event.label for event in events if event.duration > 0})
    if not present:
        raise MindpilotError("The runs have no events to learn from; use recordings whose tasks are labelled.")
    classes = tuple(dict.fromkeys([*(plan.classes or lasting or present), *filter(None, [plan.rest])]))
    if absent := [name for name in classes if name not in present]:
        raise MindpilotError(
            f"The runs have no class {listing(map(repr, absent))}; choose from {listing(present, 40)}, "
            "or rename one with --label OLD=NEW."
        )
    if instant := [name for name in classes if name not in lasting]:
        raise MindpilotError(f"The events {listing(instant)} have no duration; give them one with --event-seconds.")
    if not 2 <= len(classes) <= MOST_CLASSES:
        raise MindpilotError(
            f"A model needs two to {MOST_CLASSES} classes, not {len(classes)}; "
            f"name them with --classes (the runs have {listing(present)})."
        )
    return classes


def _shared_channels(recordings: Sequence[Recording]) -> tuple[str, ...]:
    everywhere = set.intersection(*({canonical(name) for name in recording.channels} for recording in recordings))
    if not everywhere:
        raise MindpilotError("The runs have no channel in common; train on runs from one headset.")
    names = {canonical(name) for recording in recordings for name in recording.channels}
    if left_out := sorted(names - everywhere):
        log.warning("Not every run has %s, so the model leaves that out.", listing(left_out))
    return tuple(name for name in recordings[0].channels if canonical(name) in everywhere)
