"""Held-out evaluation: train as `train` does, then decode what was held out as `decode` does."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from engine.errors import MindpilotError
from engine.formats.recording import Hints, Recording
from engine.runtime.pipeline import Pipeline
from engine.signals import Array, Event
from engine.training.evaluation.confounds import confound_accuracies
from engine.training.evaluation.figures import Tally
from engine.training.evaluation.people import PersonRuns
from engine.training.fitting import Plan, blocks_of, complete_plan, train

MOST_RUN_FOLDS = 10
MOST_BLOCK_FOLDS = 5

Fold = tuple[list[Recording], list[Recording]]
"""The runs to train on and to test on, each with only the events of its own blocks."""


@dataclass
class Evaluation:
    """One person's figures for one decoder, or the `error` that there are none."""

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
    """Bad input ends up in the evaluation, so that one person's does not lose the others'."""
    evaluation = Evaluation(person.name, plan.decoder)
    try:
        runs, classes, evaluation.problems = person.open(hints, plan.classes)
        settled, channels = complete_plan(runs, replace(plan, classes=classes, artifacts="off"))
        evaluation.classes = settled.classes
        if shuffle is not None:
            runs = shuffled(runs, settled.classes, shuffle)
        evaluation.held_out_by, evaluation.figures = held_out_figures(runs, replace(plan, classes=settled.classes))
        if confounds:
            evaluation.confounds = confound_accuracies(runs, settled.classes, channels)
    except MindpilotError as error:
        evaluation.error = str(error)
    return evaluation


def held_out_figures(runs: Sequence[Recording], plan: Plan) -> tuple[str, dict[str, Any]]:
    """What was held out, 'run' or 'block', and the figures."""
    by, folds = "run", list(_by_run(runs))
    if not all(_block_counts(training, plan.classes).min() for training, _ in folds):
        by, folds = "block", list(_by_block(runs, plan.classes))
    tally = Tally(plan.classes, plan.rest)
    for training, testing in folds:
        model = train(training, plan)
        for run in testing:
            pipeline = Pipeline(run.rate, run.channels, model)
            if decisions := [decision for piece in run.pieces() for decision in pipeline.push(piece)]:
                tally.add(decisions, blocks_of(run, plan.classes))
    return by, tally.figures()


def _block_counts(runs: Sequence[Recording], classes: Sequence[str]) -> Array:
    return np.array([sum(len(blocks_of(run, [name])) for run in runs) for name in classes])


def shuffled(runs: Sequence[Recording], classes: Sequence[str], seed: int) -> list[Recording]:
    """The same runs with their blocks' labels dealt out anew: whatever is then decoded is luck or a leak."""
    dealt: list[Recording] = []
    for run in runs:
        blocks = blocks_of(run, classes)
        random = np.random.default_rng([seed, len(dealt), *Path(run.name).parent.name.encode(errors="replace")])
        labels = random.permutation([block.label for block in blocks]).tolist()
        events = tuple(replace(block, label=label) for block, label in zip(blocks, labels, strict=True))
        dealt.append(replace(run, events=events))
    return dealt


def _by_run(runs: Sequence[Recording]) -> Iterator[Fold]:
    for held in np.array_split(range(len(runs)), min(len(runs), MOST_RUN_FOLDS)):
        yield [run for index, run in enumerate(runs) if index not in held], [runs[index] for index in held]


def _by_block(runs: Sequence[Recording], classes: Sequence[str]) -> Iterator[Fold]:
    counts = _block_counts(runs, classes)
    if counts.min() < 2:
        raise MindpilotError(
            f"There is only one block of '{classes[int(counts.argmin())]}', so nothing can be held out; "
            "add a second run, or record at least two blocks of each class."
        )
    folds = min(MOST_BLOCK_FOLDS, counts.min())
    fold_of: dict[tuple[int, Event], int] = {}
    for name in classes:
        blocks = [(index, block) for index, run in enumerate(runs) for block in blocks_of(run, [name])]
        fold_of |= {place: number * folds // len(blocks) for number, place in enumerate(blocks)}

    def only(fold: int, held: bool) -> list[Recording]:
        kept = [
            replace(run, events=tuple(event for event in run.events if (fold_of.get((index, event)) == fold) == held))
            for index, run in enumerate(runs)
        ]
        return [run for run in kept if run.events]

    for fold in range(folds):
        yield only(fold, held=False), only(fold, held=True)
