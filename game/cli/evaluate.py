"""Measure held-out accuracy for one person's runs, a profile, or a folder of people."""

import argparse
import json
import logging
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from engine.errors import MindpilotError
from game.cli import _flags

if TYPE_CHECKING:
    from rich.table import Table

    from engine.training.evaluation.people import PersonRuns
    from engine.training.plan import Plan

log = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("paths", nargs="*", type=Path, metavar="PATH", help="runs, or folders of runs or of people")
    parser.add_argument("--profile", metavar="NAME", help="evaluate this profile's sessions")
    _flags.add_plan(parser)
    parser.add_argument("--jobs", type=_flags.number(1, 256, int), default=1, metavar="N", help="processes to use (1)")
    parser.add_argument("--cluster", metavar="ADDRESS", help="a Dask scheduler whose workers see the same files")
    parser.add_argument("--plots", type=Path, metavar="DIR", help="draw what the best decoder learnt")
    parser.add_argument(
        "--shuffle-labels",
        type=_flags.number(0, 2**32 - 1, int),
        metavar="SEED",
        help="a control that must give chance",
    )
    _flags.add_hints(parser)
    _flags.add_json(parser)
    parser.epilog = "--decoder all compares the usual decoders, and --decoder A,B those two."


def run(args: argparse.Namespace) -> None:
    from rich.console import Console
    from rich.progress import track

    from engine.decoding.registry import PRESETS, split_name
    from engine.files import writing
    from engine.training.evaluation.comparison import evaluate_all, ranking

    people, plan = _people_and_plan(args)
    decoders = PRESETS if plan.decoder == "all" else ["-".join(split_name(name)) for name in plan.decoder.split(",")]
    if args.plots:
        with writing(args.plots):
            args.plots.mkdir(parents=True, exist_ok=True)
    evaluations = evaluate_all(
        people, decoders, plan, _flags.hints_from(args), args.shuffle_labels, args.jobs, args.cluster
    )
    progress = Console(stderr=True)
    total, silent = len(people) * len(decoders), not progress.is_terminal
    done = []
    for evaluation in track(evaluations, "Evaluating", total, console=progress, transient=True, disable=silent):
        done.append(evaluation)
        if silent and total > 1:
            log.info("%d of %d: %s, %s", len(done), total, evaluation.person, evaluation.decoder)
    report = ranking(done)
    if args.json:
        print(json.dumps(report))
    else:
        _show(report)
    for note in report["problems"] + report["warnings"]:
        log.warning("%s", note)
    if args.plots:
        _plot(args, people, plan, report)


def _people_and_plan(args: argparse.Namespace) -> "tuple[list[PersonRuns], Plan]":
    from engine.store.profiles import Profile
    from engine.store.runs import sessions_of
    from engine.training.evaluation.people import PersonRuns, find_people

    if bool(args.paths) == bool(args.profile):
        raise MindpilotError(
            "There is one thing to evaluate at a time.", "Name recordings or folders, or give --profile."
        )
    if args.profile:
        profile = Profile.existing(args.profile)
        paths, plan = sessions_of(profile, _flags.plan_from(args), _flags.hints_from(args))
        return [PersonRuns(profile.name, tuple(paths))], plan
    return find_people(args.paths), _flags.plan_from(args)


def _show(report: dict[str, Any]) -> None:
    from rich.console import Console

    console = Console(markup=False, highlight=False, emoji=False)
    best = report["decoders"][0]
    held_out = " and by ".join(sorted({person["held_out_by"] for person in best["people"]}))
    console.print(f"Balanced accuracy, held out by {held_out}. Guessing scores {best['chance']:.2f}.\n")
    if len(best["people"]) > 1:
        console.print(_scores("person", best["people"]), "")
    console.print(_scores("decoder", report["decoders"]), "")
    console.print(f"By whole trials, as train counts them, {best['decoder']} gets {best['trial_accuracy']:.3f}.\n")
    table = _table(
        [f"{best['decoder']}: cued", *(f"as {name}" for name in report["classes"]), "sensitivity", "specificity"]
    )
    for name, shares, *rates in zip(
        report["classes"], best["confusion"], best["sensitivity"], best["specificity"], strict=True
    ):
        table.add_row(name, *(f"{value:.2f}" for value in [*shares, *rates]))
    console.print(table)


def _scores(key: str, rows: Sequence[dict[str, Any]]) -> "Table":
    headings = ["accuracy", "95%\ninterval", "trials", "luck\nup to", "bits\na min", "false\na min", "blocked"]
    table = _table([key, *headings])
    for row in rows:
        table.add_row(
            row[key],
            f"{row['accuracy']:.3f}",
            "{:.2f}-{:.2f}".format(*row["interval"]),
            str(row["trials"]),
            f"{row['chance_limit']:.2f}",
            f"{row['bits_per_min']:.1f}",
            f"{row['false_starts_per_min']:.1f}",
            f"{row['blocked']:.1%}",
        )
    return table


def _table(headings: Sequence[str]) -> "Table":
    from rich import box
    from rich.table import Column, Table

    # In a narrow terminal a name folds; a figure is never cut short.
    numbers = [Column(heading, justify="right", no_wrap=True) for heading in headings[1:]]
    names = Column(headings[0], overflow="fold")
    return Table(names, *numbers, box=box.SIMPLE_HEAD, padding=(0, 0, 0, 1), pad_edge=False, show_edge=False)


def _plot(args: argparse.Namespace, people: "Sequence[PersonRuns]", plan: "Plan", report: dict[str, Any]) -> None:
    from engine.analysis.plots import draw_plots
    from engine.training.holdout import train

    plan = replace(plan, decoder=report["decoder"], classes=report["classes"])
    scored = {person["person"] for person in report["decoders"][0]["people"]}
    for person in people:
        if person.name in scored:
            runs, _, _ = person.open(_flags.hints_from(args), plan.classes)
            folder = args.plots / person.name if len(people) > 1 else args.plots
            folder.mkdir(exist_ok=True)
            log.info("Drew %d plots in %s.", len(draw_plots(train(runs, plan), runs, folder)), folder)
