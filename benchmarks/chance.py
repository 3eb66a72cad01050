"""How often labels that were dealt by chance pass the proof of skill, and how often true ones do.

    python benchmarks/chance.py DATA [--dealings 20] [--only simulator motor]

Each dealing is trained and tested afresh, as `mindpilot train` would. It prints the table of docs/proof.md.
"""

import argparse
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from engine.decoding.skill import Skill
from engine.formats import open_recording
from engine.signals import Event
from engine.sources.simulator import Simulator, Traits
from engine.training.holdout import CrossValidation
from engine.training.plan import Plan
from engine.training.training_set import TrainingSet

TWO = ("relax", "arithmetic")
HEADSET = ("Fp1", "Fp2", "Fz", "C3", "C4", "P3", "P4", "O1")
SIMULATED_PEOPLE = 25


def simulated(classes: Sequence[str], rounds: int, block_s: float) -> Iterator[TrainingSet]:
    """Good players, whose states do differ: a dealing that happens to follow them is learnt."""
    for seed in range(SIMULATED_PEOPLE):
        random = np.random.default_rng(seed)
        order = [str(name) for _ in range(rounds) for name in random.permutation(classes)]
        cues = [cue for name in order for cue in (("pause", 2.0), (name, block_s))]
        yield TrainingSet.of([Simulator(Traits(), 128, HEADSET, seed).record(cues)], Plan(tuple(classes)))


def recorded(data: Path, folder: str, classes: Sequence[str]) -> Iterator[TrainingSet]:
    for person in sorted(data.glob(f"{folder}/s*")):
        yield TrainingSet.of([open_recording(run) for run in sorted(person.glob("run-*.edf"))], Plan(tuple(classes)))


def uncued(data: Path, folder: str, blocks: int, block_s: float) -> Iterator[TrainingSet]:
    """Raw recordings from consumer headsets, cut into blocks that nobody was told of."""
    for run in sorted(data.glob(f"{folder}/s*/run-*.edf")):
        events = tuple(Event(2 + block_s * index, block_s, TWO[index % 2]) for index in range(blocks))
        recording = replace(open_recording(run), events=events)
        yield TrainingSet.of([recording], Plan(TWO, artifacts="off"))


SETS: dict[str, tuple[str, Callable[[Path], Iterator[TrainingSet]]]] = {
    "quick-start": ("simulator, 8 blocks of 16 s", lambda _: simulated(TWO, 4, 16)),
    "short": ("simulator, 20 blocks of 6 s", lambda _: simulated(TWO, 10, 6)),
    "three": ("simulator, 3 classes, 12 blocks of 10 s", lambda _: simulated((*TWO, "rotation"), 4, 10)),
    "tasks": (
        "`tasks/`, 4 classes, 12 blocks of 25 s",
        lambda data: recorded(data, "tasks", (*TWO, "stroop", "mirror")),
    ),
    "motor": ("`motor/`, 45 blocks of 4 s", lambda data: recorded(data, "motor", ("left", "right"))),
    "emotiv": ("`emotiv/`, uncued, 10 blocks of 16 s", lambda data: uncued(data, "emotiv", 10, 16)),
    "muse": ("`muse/`, uncued, 14 blocks of 6 s", lambda data: uncued(data, "muse", 14, 6)),
}


def dealt(data: TrainingSet, random: np.random.Generator) -> TrainingSet:
    """The same windows, with each run's labels dealt out anew among its blocks."""
    runs = []
    for blocks in data.blocks:
        labels = random.permutation([block.label for block in blocks]).tolist()
        runs.append([replace(block, label=label) for block, label in zip(blocks, labels, strict=True)])
    return data.recued(runs)


def skill_of(data: TrainingSet) -> Skill:
    held_out = CrossValidation(data).held_out()
    return held_out.skill if held_out else Skill()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path, help="the folder that holds tasks/, motor/, emotiv/ and muse/")
    parser.add_argument("--dealings", type=int, default=20, help="for each person")
    parser.add_argument("--only", nargs="+", choices=SETS, default=list(SETS))
    args = parser.parse_args()
    print("| EEG | labels dealt by chance that pass | true labels that pass |\n| --- | --- | --- |")
    for name in args.only:
        (title, people), random = SETS[name], np.random.default_rng(0)
        true, chance = [], []
        for data in people(args.data):
            true.append(skill_of(data).above_chance)
            chance += [skill_of(dealt(data, random)).above_chance for _ in range(args.dealings)]
        power = "" if "uncued" in title else f"{sum(true)} of {len(true)}"
        print(f"| {title} | {sum(chance)} of {len(chance)} ({np.mean(chance):.1%}) | {power} |", flush=True)


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
