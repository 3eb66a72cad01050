"""The default decoder beside its peers: balanced accuracy, leaving out one run at a time, averaged over people.

python benchmarks/accuracy.py DATA [--only motor] [--people 3] [--no-peers] [--without-gaze]
"""

import argparse
import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from peers import PEERS, Peer
from threadpoolctl import threadpool_limits

from engine.electrodes import canonical
from engine.features.whitened import Whitened
from engine.formats import open_recording
from engine.formats.recording import Recording
from engine.training.evaluation.figures import figures_of
from engine.training.holdout import CrossValidation
from engine.training.plan import Plan
from engine.training.training_set import TrainingSet

BENCHMARKS = {
    "relax": ("tasks", ("relax", "arithmetic")),
    "tasks": ("tasks", ("relax", "arithmetic", "stroop", "mirror")),
    "motor": ("motor", ("left", "right")),
}


def without_frontal(run: Recording) -> Recording:
    """Leaves out every electrode in front of the FC row, and that row's ends beside the eyes."""
    names = [canonical(name) for name in run.channels]
    kept = [index for index, name in enumerate(names) if name.startswith("FC") or not name.startswith(("F", "AF"))]
    return replace(run, channels=tuple(names[index] for index in kept), read=lambda a, b: run.read(a, b)[kept])


def our_accuracy(runs: Sequence[Recording], plan: Plan) -> float:
    held_out = CrossValidation(TrainingSet.of(runs, plan)).held_out()
    return figures_of(held_out.blocks, plan.classes, held_out.skill)["accuracy"]


def peer_accuracy(name: str, runs: Sequence[Recording], classes: Sequence[str]) -> float:
    accuracies = []
    for held in runs:
        peer = Peer(name, held.rate).fit([run for run in runs if run is not held], classes)
        y, windows = peer.windows(held, classes)
        decoded = peer.probabilities(windows).argmax(axis=1)
        accuracies.append(np.mean([np.mean(decoded[y == label] == label) for label in range(len(classes))]))
    return float(np.mean(accuracies))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path, help="the folder that holds tasks/ and motor/")
    parser.add_argument("--only", nargs="+", choices=BENCHMARKS, default=list(BENCHMARKS))
    parser.add_argument("--people", type=int, help="only the first few")
    parser.add_argument("--no-peers", action="store_true")
    parser.add_argument("--without-gaze", action="store_true", help="no frontal electrodes, and no delta band for ours")
    args = parser.parse_args()

    peers = [] if args.no_peers else list(PEERS)
    options = {"edges": Whitened().edges[1:]} if args.without_gaze else {}
    print("| benchmark | default |", *(f"{name} |" for name in peers))
    print("| --- " * (2 + len(peers)) + "|")
    for benchmark in args.only:
        folder, classes = BENCHMARKS[benchmark]
        rows = []
        for person in sorted((args.data / folder).glob("s*"))[: args.people]:
            runs = [open_recording(path) for path in sorted(person.glob("run-*.edf"))]
            runs = [without_frontal(run) for run in runs] if args.without_gaze else runs
            ours = our_accuracy(runs, Plan(classes, options=options))
            rows.append([ours, *(peer_accuracy(name, runs, classes) for name in peers)])
            print(benchmark, person.name, *(f"{value:.3f}" for value in rows[-1]), file=sys.stderr)
        print(f"| `{benchmark}` |", *(f"{value:.3f} |" for value in np.mean(rows, axis=0)), flush=True)


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
