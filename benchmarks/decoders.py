"""Print the tables of docs/decoders.md: the usual decoders' held-out accuracy, or their CPU time per decision.

    python benchmarks/decoders.py DATA [--search | --time] [--only relax] [--people 3] [--decoders "csp-lda band=8,24"]

The figures are those of `mindpilot train` and `decode`, reached sooner: a run is cleaned once, decoders that have the
same features share them, and only the decisions that are scored are made. So one that follows drift is left out:
benchmarks/accuracy.py scores those.
"""

import sys
import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise
from pathlib import Path
from typing import Any

import numpy as np
from parts.people import parser_for, people_of, runs_of
from scipy import stats
from threadpoolctl import threadpool_limits

from engine.artifacts.verdict import CleanHop
from engine.classifiers.base import Classifier
from engine.decoding.clean_window import CleanWindow
from engine.decoding.registry import PRESETS, make_estimators
from engine.features.base import Features
from engine.formats.recording import Recording
from engine.runtime.decision import Decision
from engine.signals import SETTLE_S, Array, Event
from engine.training.evaluation.evaluate import shuffled
from engine.training.evaluation.figures import across_people, figures_of
from engine.training.examples import STEP_S, Examples, cleaned_hops, gather
from engine.training.plan import Plan, blocks_of
from engine.training.proof import measure_skill
from engine.training.training_set import TrainingSet
from engine.training.trials import ScoredBlock, score_block

CLASSES = {"tasks": ("relax", "arithmetic", "stroop", "mirror"), "motor": ("left", "right")}
# Each column's folder, and how many of that folder's classes it takes.
COLUMNS = {"relax": ("tasks", 2), "tasks": ("tasks", 4), "motor": ("motor", 2), "shuffled": ("tasks", 2)}
# A row is a decoder's name and its options. These follow the presets, and show what an option is worth.
VARIANTS = ("csp-mlp cue_locked=yes", "ambiguity-mahalanobis band=4,40", "neo-kmeans match=yes")
SEARCH = ("csp-mlp cue_locked=yes", "csp-mlp cue_locked=yes search=yes")

Hops = list[tuple[float, CleanHop]]
Figures = dict[tuple[str, str], list[dict[str, Any]]]  # each person's, by row and column


@dataclass
class Observed:
    """One run through one front end: what training takes, and the window at each moment that is scored."""

    examples: Examples
    windows: dict[float, Array | None]

    def labelled(self, blocks: Sequence[Event], classes: Sequence[str]) -> Examples:
        """The examples in these blocks, with these blocks' labels."""
        y = np.full(len(self.examples.t), -1)
        for block in blocks:
            y[within(block, self.examples.t)] = classes.index(block.label)
        return replace(self.examples, y=y)[y >= 0]


def plan_of(row: str, classes: tuple[str, ...] = ()) -> Plan:
    name, *options = row.split()
    return Plan(classes, decoder=name, options=dict(option.split("=") for option in options))


def estimators(row: str, channels: Sequence[str]) -> tuple[Features, Classifier]:
    plan = plan_of(row)
    return make_estimators(plan.decoder, channels, plan.options)


def within(block: Event, times: Array) -> Array:
    return (times > block.onset + 1e-6) & (times <= block.end + 1e-6)


def bundled(hops: Hops, wanted: set[float]) -> Hops:
    """The same stream, with samples held back until a window is wanted. Front ends do not depend on chunking."""
    held, passed = [], []
    for (t, hop), (_, following) in pairwise([*hops, hops[-1]]):
        held.append(hop.samples)
        samples = hop.samples[:, :0]
        if t in wanted or following.restart:
            samples, held = np.hstack(held), []
        passed.append((t, replace(hop, samples=samples)))
    return passed


def observe(run: Recording, number: int, hops: Hops, features: Features, classes: Sequence[str]) -> Observed:
    blocks, ends = blocks_of(run, classes), np.array([t for t, _ in hops])
    moments = np.concatenate([np.arange(block.onset + SETTLE_S, block.end + 1e-6, STEP_S) for block in blocks])
    scored = set(ends[np.searchsorted(ends, moments + 1e-6) - 1])
    hops = bundled(hops, scored | set(ends[3::4]))
    clean_window, windows = CleanWindow(features, run.rate), {}
    for t, hop in hops:
        clean_window.push(t, hop)
        if t in scored:
            windows[t] = clean_window.observe()
    return Observed(gather(hops, run.rate, features, blocks, classes, number), windows)


def leave_one_run_out(
    runs: Sequence[Recording], observed: Sequence[Observed], classes: Sequence[str], decoders: Sequence[str]
) -> dict[str, list[ScoredBlock]]:
    """The decoders all have the features that made the observations."""
    channels, by_decoder = runs[0].channels, {name: [] for name in decoders}
    parts = [seen.labelled(blocks_of(run, classes), classes) for run, seen in zip(runs, observed, strict=True)]
    for held, run in enumerate(runs):
        others = Examples.join(parts[:held] + parts[held + 1 :])
        used, blocks, windows = others[others.settled], blocks_of(run, classes), observed[held].windows
        times = [t for t in windows if any(within(block, t) for block in blocks)]
        clean = [t for t in times if windows[t] is not None]
        features, _ = estimators(decoders[0], channels)
        if features.cue_locked:
            features.fit_at_cues(used.X, used.y, used.block, others.at_cues(used.block, features.window))
        else:
            features.fit(used.X, used.y, used.block)
        seen = features.transform(used.X)
        unseen = features.transform(np.array([windows[t] for t in clean]))
        for name, scored in by_decoder.items():
            rows = estimators(name, channels)[1].fit(seen, used.y, used.block).predict_proba(unseen)
            probs = {t: dict(zip(classes, row, strict=True)) for t, row in zip(clean, rows, strict=True)}
            decisions = [Decision(t, probs.get(t)) for t in times]
            scored += [score_block(block, decisions, "test") for block in blocks]
    return by_decoder


def score_person(
    runs: Sequence[Recording], folder: str, columns: Sequence[str], decoders: Sequence[str]
) -> Iterator[tuple[str, str, dict[str, Any]]]:
    """Each decoder's figures in each column."""
    hops = [list(cleaned_hops(run, runs[0].channels, "default")) for run in runs]
    for _, sharing in groupby(decoders, lambda name: repr(estimators(name, ())[0])):
        names = list(sharing)
        features, _ = estimators(names[0], runs[0].channels)
        observed = [observe(run, number, hops[number], features, CLASSES[folder]) for number, run in enumerate(runs)]
        for column in columns:
            classes = CLASSES[folder][: COLUMNS[column][1]]
            labelled = shuffled(runs, classes, seed=0) if column == "shuffled" else runs
            for name, scored in leave_one_run_out(labelled, observed, classes, names).items():
                skill = replace(measure_skill(scored, classes, cross_validated=True), false_starts_per_min=np.nan)
                yield name, column, figures_of(scored, classes, skill)


def decision_ms(runs: Sequence[Recording], classes: tuple[str, ...], decoders: Sequence[str]) -> dict[str, float]:
    """CPU time from a cleaned hop to its decision: the best of three passes over 20 s of a held-out run."""
    run, times = runs[0], {}
    hops = list(cleaned_hops(run, run.channels, "off"))[64:448]
    for name in decoders:
        plan, passes = replace(plan_of(name, classes), artifacts="off"), []
        model = TrainingSet.of(runs[1:], plan).fit()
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


def people_in(data: Path, folder: str, count: int | None) -> Iterator[list[Recording]]:
    for person in people_of(data, folder, count):
        print(person, file=sys.stderr)
        yield runs_of(person)


def print_accuracy(data: Path, columns: Sequence[str], decoders: Sequence[str], people: int | None) -> Figures:
    figures = defaultdict(list)
    for folder in CLASSES:
        own = [column for column in columns if COLUMNS[column][0] == folder]
        for runs in people_in(data, folder, people) if own else ():
            for name, column, measured in score_person(runs, folder, own, decoders):
                figures[name, column].append(measured)
                print(f"  {name} {column} {figures[name, column][-1]['accuracy']:.4f}", file=sys.stderr)
    for name in decoders:
        means = [across_people(figures[name, column]) for column in columns]
        print_row(
            f"`{name}`", *("{:.3f} ({:.2f}–{:.2f})".format(mean["accuracy"], *mean["interval"]) for mean in means)
        )
    return figures


def print_gain(figures: Figures, columns: Sequence[str], without: str, searched: str) -> None:
    """The mean of each person's own difference, with its 95% interval, and for how many the search did better."""
    cells = []
    for column in columns:
        before, after = (np.array([each["accuracy"] for each in figures[name, column]]) for name in (without, searched))
        low, high = stats.ttest_rel(after, before).confidence_interval()
        better = f"better for {(after > before).sum()} of {len(after)} people"
        cells.append(f"{(after - before).mean():+.3f} ({low:+.2f} to {high:+.2f}), {better}")
    print_row("difference", *cells)


def print_times(data: Path, decoders: Sequence[str]) -> None:
    """On each folder's first person, and as a ratio to the first decoder."""
    columns = [
        decision_ms(next(people_in(data, folder, 1)), classes[:2], decoders) for folder, classes in CLASSES.items()
    ]
    for name in decoders:
        print_row(f"`{name}`", *(f"{ms[name]:.2f} ms ({ms[name] / ms[decoders[0]]:.1f}×)" for ms in columns))


def print_row(*cells: str) -> None:
    print("|", " | ".join(cells), "|")


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--only", nargs="+", choices=COLUMNS, default=list(COLUMNS))
    parser.add_argument("--decoders", nargs="+", default=PRESETS + VARIANTS, help="names, each with any options")
    instead = parser.add_mutually_exclusive_group()
    instead.add_argument("--search", action="store_true", help="score Semin's genetic search instead, which is slow")
    instead.add_argument("--time", action="store_true", help="time the decisions instead")
    args = parser.parse_args()
    if args.time:
        print_row("decoder", *CLASSES)
        print_times(args.data, args.decoders)
    elif args.search:
        print_row("decoder", *args.only)
        print_gain(print_accuracy(args.data, args.only, SEARCH, args.people), args.only, *SEARCH)
    else:
        print_row("decoder", *args.only)
        steady = [name for name in args.decoders if not estimators(name, ())[1].drift]
        print_accuracy(args.data, args.only, steady, args.people)


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
