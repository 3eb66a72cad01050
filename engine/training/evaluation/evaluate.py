"""Evaluating one decoder on one person, by the held-out test that `train` runs."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from engine.errors import MindpilotError
from engine.formats.recording import Hints, Recording
from engine.messages import Remedy
from engine.training.evaluation.confounds import confound_accuracies
from engine.training.evaluation.figures import figures_of
from engine.training.evaluation.people import PersonRuns
from engine.training.holdout import CrossValidation, HeldOut
from engine.training.plan import Plan, blocks_of, classes_of
from engine.training.training_set import TrainingSet


@dataclass
class Evaluation:
    """One person's figures for one decoder, or the `error` that prevented them."""

    person: str
    decoder: str
    classes: tuple[str, ...] = ()
    held_out_by: str | None = None
    figures: dict[str, Any] = field(default_factory=dict)
    confounds: dict[str, float] = field(default_factory=dict)
    problems: list[str] = field(default_factory=list)
    error: str | None = None


def evaluate(
    person: PersonRuns, plan: Plan, hints: Hints, confounds: bool = True, shuffle: int | None = None
) -> Evaluation:
    """Evaluate one person. Bad input becomes the result's `error`, so that it costs no other person's figures."""
    evaluation = Evaluation(person.name, plan.decoder)
    try:
        runs, classes, evaluation.problems = person.open(hints, plan.classes)
        evaluation.classes = classes = classes_of(runs, replace(plan, classes=classes))
        if shuffle is not None:
            runs = shuffled(runs, classes, shuffle)
        data = TrainingSet.of(runs, replace(plan, classes=classes))
        held_out = _held_out(data)
        evaluation.held_out_by, evaluation.figures = held_out.by, figures_of(held_out.blocks, classes, held_out.skill)
        if confounds:
            evaluation.confounds = confound_accuracies(runs, classes, data.channels)
    except MindpilotError as error:
        evaluation.error = str(error)
    return evaluation


def shuffled(runs: Sequence[Recording], classes: Sequence[str], seed: int) -> list[Recording]:
    """The same runs with their blocks' labels permuted: whatever is then decoded is luck or a leak."""
    permuted: list[Recording] = []
    for run in runs:
        blocks = blocks_of(run, classes)
        rng = np.random.default_rng([seed, len(permuted), *Path(run.name).parent.name.encode(errors="replace")])
        labels = rng.permutation([block.label for block in blocks]).tolist()
        events = tuple(replace(block, label=label) for block, label in zip(blocks, labels, strict=True))
        permuted.append(replace(run, events=events))
    return permuted


def _held_out(data: TrainingSet) -> HeldOut:
    held_out, examples = CrossValidation(data).held_out(), data.examples
    if held_out is None:
        counts = [len(set(examples.block[examples.settled & (examples.y == y)])) for y in range(len(data.plan.classes))]
        raise MindpilotError(
            f"There is only one block of '{data.plan.classes[int(np.argmin(counts))]}', so nothing can be held out.",
            Remedy(
                "Add a second run, record at least two blocks of each class, or cut files that were labelled whole "
                "with --event-seconds 20.",
                screen="Add a second run, or record at least two blocks of each class.",
            ),
        )
    return held_out
