"""Evaluating many people and decoders in parallel, and ranking the decoders."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import replace
from typing import Any

import joblib
import numpy as np

from engine.errors import MindpilotError, import_extra
from engine.formats.recording import Hints
from engine.messages import Remedy
from engine.training.evaluation.confounds import WARNINGS
from engine.training.evaluation.evaluate import Evaluation, evaluate
from engine.training.evaluation.figures import across_people
from engine.training.evaluation.people import PersonRuns
from engine.training.plan import Plan

_AS_WELL = 0.01


def evaluate_all(
    people: Sequence[PersonRuns],
    decoders: Sequence[str],
    plan: Plan,
    hints: Hints,
    shuffle: int | None = None,
    jobs: int = 1,
    cluster: str | None = None,
) -> Iterator[Evaluation]:
    """Each evaluation as it is ready. A person's confounds are measured once, with the first decoder."""
    work = [
        joblib.delayed(evaluate)(person, replace(plan, decoder=decoder), hints, decoder == decoders[0], shuffle)
        for decoder in decoders
        for person in people
    ]
    with ExitStack() as stack:
        if cluster:
            stack.enter_context(_connect(cluster))
            stack.enter_context(joblib.parallel_config(backend="dask"))
        yield from joblib.Parallel(-1 if cluster else jobs, return_as="generator")(work)


def ranking(evaluations: Sequence[Evaluation]) -> dict[str, Any]:
    """The report, best decoder first. Only people with the same classes can be averaged; the others are errors."""
    scored = [evaluation for evaluation in evaluations if evaluation.figures]
    if not scored:
        raise MindpilotError(str(evaluations[0].error))
    classes = Counter(evaluation.classes for evaluation in scored).most_common(1)[0][0]
    for evaluation in scored:
        if evaluation.classes != classes:
            evaluation.error = "Its classes differ from most people's; name them with --classes."
    scored = [evaluation for evaluation in scored if evaluation.classes == classes]
    measured = [evaluation.confounds for evaluation in scored]
    confounds = {
        name: float(np.mean(values)) for name in WARNINGS if (values := [of[name] for of in measured if name in of])
    }
    decoders = []
    for name in dict.fromkeys(evaluation.decoder for evaluation in scored):
        own = [evaluation for evaluation in scored if evaluation.decoder == name]
        people = [
            {"person": evaluation.person, "held_out_by": evaluation.held_out_by, **evaluation.figures}
            for evaluation in own
        ]
        decoders.append(
            {"decoder": name, **across_people([evaluation.figures for evaluation in own]), "people": people}
        )
    decoders.sort(key=lambda figures: -figures["accuracy"])
    best = decoders[0]
    suspects = {name: score for name, score in confounds.items() if score >= best["accuracy"] - _AS_WELL}
    notes = [(evaluation.person, note) for evaluation in evaluations for note in evaluation.problems]
    notes += [
        (f"{evaluation.person}, {evaluation.decoder}", evaluation.error)
        for evaluation in evaluations
        if evaluation.error
    ]
    return {
        "classes": classes,
        "decoder": best["decoder"],
        "accuracy": best["accuracy"],
        "trial_accuracy": best["trial_accuracy"],
        "decoders": decoders,
        "confounds": confounds,
        "warnings": [WARNINGS[name].format(score) for name, score in suspects.items() if score > best["chance_limit"]],
        "problems": [f"{whose}: {note}" for whose, note in dict.fromkeys(notes)],
    }


def _connect(address: str) -> Any:
    try:
        return import_extra("distributed", "cluster").Client(address, timeout=10)
    except (OSError, ValueError) as error:
        raise MindpilotError(
            f"No Dask scheduler answers at {address}.",
            Remedy("Check the address, or use --jobs for this computer.", screen="Check the address."),
        ) from error
