"""Print the table of docs/decoders.md: every usual decoder's held-out accuracy, and its CPU time per decision.

    python benchmarks/decoders.py DATA [--only relax] [--people 3] [--decoders csp-lda] [--shuffle-labels SEED]

The figures are those of `mindpilot evaluate`, reached sooner: a run is screened once, decoders that have the same
features share them, and only the decisions that are scored are made.
"""

import argparse
import sys
import time
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from engine.analysis.evaluation import held_out_figures, shuffled
from engine.analysis.scoring import SETTLE_S, STEP_S, Tally, across_people
from engine.artifacts.verdict import Screened
from engine.decoders import PRESETS, make_decoder, split_name
from engine.features.base import Features
from engine.formats import open_recording
from engine.formats.recording import Recording
from engine.runtime.decision import Decision
from engine.runtime.examples import Examples, gather, screened_hops
from engine.runtime.training import Plan, blocks_of, train
from engine.runtime.watch import Watch
from engine.signals import Array, Event

BENCHMARKS = {
    "relax": ("tasks", ("relax", "arithmetic")),
    "tasks": ("tasks", ("relax", "arithmetic", "stroop", "mirror")),
    "motor": ("motor", ("left", "right")),
}
Hops = list[tuple[float, Screened]]


@dataclass
class Observed:
    """One run through one front end: what training takes, and the window at each moment that is scored."""

    blocks: Sequence[Event]
    examples: Examples
    times: list[float]
    windows: dict[float, Array]


def observe(run: Recording, number: int, hops: Hops, features: Features, classes: Sequence[str]) -> Observed:
    blocks, ends = blocks_of(run, classes), np.array([t for t, _ in hops])
    moments = np.concatenate([np.arange(block.onset + SETTLE_S, block.end + 1e-6, STEP_S) for block in blocks])
    scored = set(ends[np.searchsorted(ends, moments + 1e-6) - 1])
    watch, windows = Watch(features, run.rate), {}
    for t, hop in hops:
        watch.push(t, hop)
        if t in scored and (window := watch.observe()) is not None:
            windows[t] = window
    return Observed(blocks, gather(hops, run.rate, features, blocks, classes, number), sorted(scored), windows)


def score_person(
    runs: Sequence[Recording], classes: tuple[str, ...], decoders: Sequence[str]
) -> dict[str, dict[str, Any]]:
    """Leave one run out. A classifier that follows drift needs every decision, so it goes the long way."""
    channels = runs[0].channels
    tallies = {name: Tally(classes, None) for name in decoders if not make_decoder(name, channels)[1].drift}
    hops = [list(screened_hops(run, channels, "default")) for run in runs]
    sharing = defaultdict(list)
    for name in tallies:
        sharing[split_name(name)[0]].append(name)
    for names in sharing.values():
        features, _ = make_decoder(names[0], channels)
        observed = [observe(run, number, hops[number], features, classes) for number, run in enumerate(runs)]
        for held in observed:
            examples = Examples.join([other.examples for other in observed if other is not held])
            used = examples[examples.settled]
            seen = features.fit_transform(used.X, used.y, groups=used.block)
            unseen = features.transform(np.array(list(held.windows.values())))
            for name in names:
                rows = make_decoder(name, channels)[1].fit(seen, used.y, used.block).predict_proba(unseen)
                probs = {t: dict(zip(classes, row, strict=True)) for t, row in zip(held.windows, rows, strict=True)}
                tallies[name].add([Decision(t, probs.get(t)) for t in held.times], held.blocks)
    return {
        name: tallies[name].figures() if name in tallies else held_out_figures(runs, Plan(classes, decoder=name))[1]
        for name in decoders
    }


def decision_ms(runs: Sequence[Recording], classes: tuple[str, ...], decoders: Sequence[str]) -> dict[str, float]:
    """CPU time from a screened hop to its decision: the best of three passes over 20 s of a held-out run."""
    run, times = runs[0], {}
    hops = list(screened_hops(run, run.channels, "off"))[64:448]
    for name in decoders:
        model, passes = train(runs[1:], Plan(classes, decoder=name)), []
        for _ in range(3):
            read = model.open(run.rate, run.channels)
            for t, hop in hops[:64]:
                read(t, hop)
            started = time.process_time()
            for t, hop in hops[64:]:
                read(t, hop)
            passes.append(time.process_time() - started)
        times[name] = 1000 * min(passes) / len(hops[64:])
    return times


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path, help="the folder that holds tasks/ and motor/")
    parser.add_argument("--only", nargs="+", choices=BENCHMARKS, default=list(BENCHMARKS))
    parser.add_argument("--decoders", nargs="+", default=PRESETS)
    parser.add_argument("--people", type=int, help="only the first few")
    parser.add_argument("--shuffle-labels", type=int, metavar="SEED")
    parser.add_argument("--time", action="store_true", help="time the decisions instead, on the first person")
    args = parser.parse_args()

    cells: dict[str, list[str]] = {name: [] for name in args.decoders}
    for benchmark in args.only:
        folder, classes = BENCHMARKS[benchmark]
        people = [
            [open_recording(path) for path in sorted(person.glob("run-*.edf"))]
            for person in sorted((args.data / folder).glob("s*"))[: 1 if args.time else args.people]
        ]
        if args.time:
            times = decision_ms(people[0], classes, args.decoders)
            for name, row in cells.items():
                row.append(f"{times[name]:.2f} ms ({times[name] / times[args.decoders[0]]:.2f}×)")
            continue
        scores = []
        for runs in people:
            dealt = runs if args.shuffle_labels is None else shuffled(runs, classes, args.shuffle_labels)
            scores.append(score_person(dealt, classes, args.decoders))
            print(benchmark, len(scores), *(f"{of['accuracy']:.3f}" for of in scores[-1].values()), file=sys.stderr)
        for name, row in cells.items():
            mean = across_people([score[name] for score in scores])
            row.append("{:.3f} ({:.2f}–{:.2f})".format(mean["accuracy"], *mean["interval"]))

    print("| decoder |", " | ".join(args.only), "|")
    print("| --- " * (1 + len(args.only)) + "|")
    for name, row in cells.items():
        print(f"| `{name}` |", " | ".join(row), "|")


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
