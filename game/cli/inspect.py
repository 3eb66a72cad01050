"""Show what a recording holds: its rate, EEG channels and events."""

import argparse
import json
import logging
from pathlib import Path
from typing import TYPE_CHECKING

from engine.errors import listing, printable
from engine.messages import as_clause
from game.cli._flags import add_hints, add_json, hints_from

if TYPE_CHECKING:
    from engine.formats import Recording
    from engine.formats.survey import Survey

_MOST_LABELS = 40

log = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a recording in any format, or a session's folder")
    add_json(parser)
    add_hints(parser)


def run(args: argparse.Namespace) -> None:
    from dataclasses import asdict

    from engine.formats import open_recording
    from engine.formats.survey import survey

    recording = open_recording(args.file, hints_from(args))
    found = survey(recording)
    for warning in found.warnings:
        log.warning(warning.about(args.file))
    if not args.json:
        _show(recording, found)
        return
    result = {
        "format": recording.format,
        "rate": recording.rate,
        "channels": recording.channels,
        "samples": recording.samples,
        "std_uv": found.std_uv,
        "events": [asdict(event) for event in recording.events],
        "set_aside": recording.set_aside,
        "warnings": [as_clause(warning) for warning in (*recording.warnings, *found.warnings)],
    }
    print(json.dumps(result, allow_nan=False))


def _show(recording: "Recording", found: "Survey") -> None:
    from collections import defaultdict
    from datetime import timedelta

    from rich import box
    from rich.columns import Columns
    from rich.console import Console
    from rich.table import Column, Table

    console = Console(markup=False, highlight=False, emoji=False)
    console.print(printable(recording.name), style="bold", soft_wrap=True)
    length = timedelta(seconds=round(recording.seconds)) if recording.seconds >= 60 else f"{recording.seconds:.3g} s"
    console.print(f"{recording.format}, {recording.rate:g} Hz, {recording.samples:,} samples ({length})")

    console.print(f"\nEEG channels ({len(recording.channels)}), with standard deviations in µV", style="bold")
    names = list(map(printable, recording.channels))
    spreads = ["lost" if spread is None else f"{spread:,.1f}" for spread in found.std_uv]
    left, right = max(map(len, names)), max(map(len, spreads))
    cells = [f"{name:{left}} {spread:>{right}}" for name, spread in zip(names, spreads, strict=True)]
    console.print(Columns(cells, padding=(0, 4)))
    if recording.set_aside:
        console.print(f"Not EEG: {printable(listing(recording.set_aside))}", style="dim")

    console.print(f"\nEvents ({len(recording.events):,})", style="bold")
    by_label = defaultdict(list)
    for event in recording.events:
        by_label[event.label].append(event)
    figures = (Column(title, justify="right") for title in ("count", "first at", "in all"))
    table = Table("label", *figures, box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for label, events in list(by_label.items())[:_MOST_LABELS]:
        total = sum(event.duration for event in events)
        table.add_row(printable(label), f"{len(events):,}", f"{events[0].onset:.2f} s", f"{total:.1f} s")
    if by_label:
        console.print(table)
    if len(by_label) > _MOST_LABELS:
        console.print(f"and {len(by_label) - _MOST_LABELS:,} more labels, which --json lists")
    if not by_label:
        console.print("If all of it is one task, say which to train on it: --label FILE=CLASS.")
    elif not any(event.duration for event in recording.events):
        console.print("These events have no duration. To train on them, give one with --event-seconds.")
