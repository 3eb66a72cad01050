"""Steering in a closed loop on real EEG: `mindpilot robot-test` on a splice, for every person of a set.

    python benchmarks/robot.py DATA [--only tasks] [--people 3] [--untuned] [--seed 1] [--luck 50]

A row that ends in `-peer` gives the same pointer and the same test a usual decoder in place of ours.
"""

import random
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import numpy as np
from parts.closed_loop import model_and_unseen_run, result_of
from parts.people import parser_for, people_of, run_files

from engine.decoding.model import Model
from engine.decoding.registry import DEFAULT_DECODER
from engine.formats import open_recording
from engine.robot.steering.effort import Scorer
from engine.robot.steering.live_proof import LONGEST_S, LiveProof
from engine.runtime.pipeline import Pipeline
from engine.signals import TWO_STATES
from engine.sources.splice import Splice
from engine.store.models import load_model
from engine.training.plan import Plan

MEASURES = ("right", "wrong", "median_seconds", "false_per_min", "proven", "proof_seconds")


def robot_test(seed: int, *flags: object) -> dict[str, float]:
    result = result_of("robot-test", "--autopilot", "--seed", seed, *flags)
    figures = {name: np.nan if result[name] is None else float(result[name]) for name in MEASURES}
    return figures | {name: result[name] / result["cues"] for name in ("right", "wrong")}


def lucky_share(model: Model, run: Path, seed: int, tries: int) -> float:
    """How often the proof passes someone who ignores the cues. Their EEG is then the same for any cues."""
    person = Splice([open_recording(run)], seed)
    pipeline, scorer, scores = Pipeline(person.rate, person.channels, model), Scorer(model), []
    while pipeline.seconds < LONGEST_S + 10:
        scores += map(scorer.step, pipeline.push(person.read().samples))
    passes = 0
    for attempt in range(tries):
        proof = LiveProof(model.classes, random.Random(f"{run.parent.name}/{seed}/{attempt}"))
        for each in scores:
            proof.step(1 / model.pace, each)
        passes += proof.passed
    return passes / tries


def by_arithmetic(decoder: str, person: Path, seed: int, tries: int) -> dict[str, float]:
    """A model from runs 1 and 2 steers on run 3."""
    with model_and_unseen_run(person, Plan(TWO_STATES, decoder=decoder)) as (model, unseen):
        figures = robot_test(seed, "--model", model, "--source", f"splice:{unseen}")
        if tries and decoder == DEFAULT_DECODER:
            figures["proven_by_luck"] = lucky_share(load_model(model).without_recentring(), unseen, seed, tries)
    return figures


def by_closed_eyes(flags: str, person: Path, seed: int, _tries: int) -> dict[str, float]:
    """With no training, on all three runs."""
    return robot_test(seed, *flags.split(), "--source", f"splice:{','.join(map(str, run_files(person)))}")


# A band rewards `relax` and calls its opposite `rest`, so the recorded states are given those names.
_ALPHA = "--band 8-12 --at O1,O2 --label eyes-closed=relax --label relax=rest"
BENCHMARKS: dict[str, Callable[[Path, int, int], dict[str, float]]] = {
    "tasks": partial(by_arithmetic, DEFAULT_DECODER),
    "tasks-peer": partial(by_arithmetic, "tangent-logistic"),
    "emotiv": partial(by_closed_eyes, "--walk-up 30 --task eyes-closed"),
    "emotiv-peer": partial(by_closed_eyes, _ALPHA),
}


def show(benchmark: str, who: str, rows: Sequence[dict[str, float]]) -> None:
    """Print the mean of each figure. Someone who made no right move has no median time, and is left out of that one."""
    if rows:
        known = {key: [row[key] for row in rows if not np.isnan(row[key])] for key in rows[0]}
        means = [f"{key} {np.mean(values):.3g}" if values else f"{key} none" for key, values in known.items()]
        print(benchmark, who, *means, sep="  ", flush=True)


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--only", nargs="+", choices=BENCHMARKS, default=list(BENCHMARKS))
    parser.add_argument("--seed", type=int, default=1, help="the first person's; each next one's is one more")
    parser.add_argument("--luck", type=int, default=50, help="proofs for each person with the cues ignored")
    parser.add_argument("--untuned", action="store_true", help="only every second person")
    args = parser.parse_args()
    for name in args.only:
        rows = {}
        for index, person in enumerate(people_of(args.data, name.removesuffix("-peer"), args.people)):
            if index % 2 or not args.untuned:
                rows[index] = BENCHMARKS[name](person, args.seed + index, args.luck)
                show(name, person.name, [rows[index]])
        if not args.untuned:
            show(name, "mean of all", list(rows.values()))
        # The pointer's constants were tuned on the first, third, fifth ... person of tasks/.
        show(name, "mean of every second person", [row for index, row in rows.items() if index % 2])


if __name__ == "__main__":
    main()
