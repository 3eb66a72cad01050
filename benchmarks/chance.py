"""How often permuted labels pass the proof of skill, and how often true ones do.

    python benchmarks/chance.py DATA [--permutations 8] [--only quick-start motor]

Each permutation is trained and tested afresh, as `mindpilot train` would, with a prior that has not seen the person
who was cued. It prints the table of docs/proof.md.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path

import numpy as np
from parts.left_out import prior_without
from parts.people import parser_for, people_of, runs_of
from threadpoolctl import threadpool_limits

from engine.signals import TWO_STATES, Event
from engine.sources.simulator import Simulator, Traits
from engine.statistics.skill import Skill
from engine.training.holdout import CrossValidation
from engine.training.plan import Plan
from engine.training.training_set import TrainingSet

HEADSET = ("Fp1", "Fp2", "Fz", "C3", "C4", "P3", "P4", "O1")
SIMULATED_PEOPLE = 25


def simulated(classes: Sequence[str], rounds: int, block_s: float) -> Iterator[TrainingSet]:
    """Good players, whose states do differ: a permutation that happens to follow them is learnt."""
    for seed in range(SIMULATED_PEOPLE):
        rng = np.random.default_rng(seed)
        order = [str(name) for _ in range(rounds) for name in rng.permutation(classes)]
        cues = [cue for name in order for cue in (("pause", 2.0), (name, block_s))]
        yield TrainingSet.of([Simulator(Traits(), 128, HEADSET, seed).record(cues)], Plan(tuple(classes)))


def recorded(data: Path, folder: str, classes: Sequence[str]) -> Iterator[TrainingSet]:
    for person in people_of(data, folder):
        plan = Plan(tuple(classes), prior=prior_without(data, person))
        yield TrainingSet.of(runs_of(person), plan)


def uncued(data: Path, folder: str, blocks: int, block_s: float) -> Iterator[TrainingSet]:
    """Raw recordings from consumer headsets, cut into blocks that nobody was told of."""
    for run in (run for person in people_of(data, folder) for run in runs_of(person)):
        events = tuple(Event(2 + block_s * index, block_s, TWO_STATES[index % 2]) for index in range(blocks))
        yield TrainingSet.of([replace(run, events=events)], Plan(TWO_STATES, artifacts="off"))


SETS: dict[str, tuple[str, Callable[[Path], Iterator[TrainingSet]]]] = {
    "quick-start": ("simulator, 8 blocks of 16 s", lambda _: simulated(TWO_STATES, 4, 16)),
    "short": ("simulator, 20 blocks of 6 s", lambda _: simulated(TWO_STATES, 10, 6)),
    "three": ("simulator, 3 classes, 12 blocks of 10 s", lambda _: simulated((*TWO_STATES, "rotation"), 4, 10)),
    "tasks": (
        "`tasks/`, 4 classes, 12 blocks of 25 s",
        lambda data: recorded(data, "tasks", (*TWO_STATES, "stroop", "mirror")),
    ),
    "motor": ("`motor/`, 45 blocks of 4 s", lambda data: recorded(data, "motor", ("left", "right"))),
    "emotiv": ("`emotiv/`, uncued, 10 blocks of 16 s", lambda data: uncued(data, "emotiv", 10, 16)),
    "muse": ("`muse/`, uncued, 14 blocks of 6 s", lambda data: uncued(data, "muse", 14, 6)),
}


def permuted(data: TrainingSet, rng: np.random.Generator) -> TrainingSet:
    """The same windows, with each run's labels permuted among its blocks."""
    runs = []
    for blocks in data.blocks:
        labels = rng.permutation([block.label for block in blocks]).tolist()
        runs.append([replace(block, label=label) for block, label in zip(blocks, labels, strict=True)])
    return data.recued(runs)


def skill_of(data: TrainingSet) -> Skill:
    held_out = CrossValidation(data).held_out()
    return held_out.skill if held_out else Skill()


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--permutations", type=int, default=8, help="for each person")
    parser.add_argument("--only", nargs="+", choices=SETS, default=list(SETS))
    args = parser.parse_args()
    print("| EEG | shuffled labels that pass | true labels that pass |\n| --- | --- | --- |")
    for name in args.only:
        (title, people), rng = SETS[name], np.random.default_rng(0)
        true, chance = [], []
        for data in islice(people(args.data), args.people):
            true.append(skill_of(data).above_chance)
            chance += [skill_of(permuted(data, rng)).above_chance for _ in range(args.permutations)]
        power = "" if "uncued" in title else f"{sum(true)} of {len(true)}"
        print(f"| {title} | {sum(chance)} of {len(chance)} ({np.mean(chance):.1%}) | {power} |", flush=True)


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
