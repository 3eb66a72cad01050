"""Events from trigger channels and label columns, and the user's hints about events."""

import os
import shlex
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fnmatch import fnmatchcase
from pathlib import Path

import numpy as np

from engine.errors import listing
from engine.formats.contents import MAX_EVENTS, SOURCE, Column, Contents, Unreadable
from engine.formats.recording import Hints
from engine.messages import Cause, Message, Remedy
from engine.signals import GAP_LABEL, Event

_PIECE_VALUES = 2_000_000
_PULSE_SECONDS = 0.25  # a trigger that is held no longer than this marks a moment, not a span
_SLACK = 1e-6  # seconds, for rounding
_TRIGGER_BITS = 0xFFFF
_NOTHING = -np.inf  # unlike NaN, it equals itself


def gather_events(
    path: Path, contents: Contents, rate: float, hints: Hints, warnings: list[Message]
) -> tuple[Event, ...]:
    """All the events in order, renamed, and cut to fit the signal."""
    stretch = (contents.rate or rate) / rate
    events = [
        Event(event.onset * stretch, max(0.0, event.duration * stretch), event.label) for event in contents.events
    ]
    events += _from_columns(contents, rate, hints, warnings)
    end = contents.samples / rate
    whole = _whole_label(path, {event.label for event in events}, hints)
    if hints.labels:
        # 'S  1' is hard to type.
        renames = {"".join(old.split()): new for old, new in hints.labels.items()}
        present = {label: "".join(label.split()) for label in sorted({event.label for event in events})}
        absent = [old for old in hints.labels if "".join(old.split()) not in present.values()]
        if absent and not whole:  # the others will be other files' names
            warnings.append(
                Message(
                    Cause(
                        f"it has no event {listing(absent)} for --label (it has {listing(present) or 'none'}).",
                        screen=f"it has no event {listing(absent)} to rename (it has {listing(present) or 'none'}).",
                    )
                )
            )
        events = [replace(event, label=renames.get(present[event.label], event.label)) for event in events]
    if whole:
        if spans := {event.label for event in events if event.duration} - {GAP_LABEL}:
            warnings.append(
                Message(
                    Cause(
                        f"all of it is '{whole}' as --label says, in place of its own {listing(sorted(spans))}.",
                        screen=f"all of it is labelled '{whole}', in place of its own {listing(sorted(spans))}.",
                    )
                )
            )
        events = [event for event in events if not (event.duration and event.label in spans)]
        events += _whole_blocks(whole, end, hints.event_seconds, warnings)
    elif hints.event_seconds:
        events = [replace(event, duration=event.duration or hints.event_seconds) for event in events]
    inside = [event for event in events if event.onset <= end + _SLACK and event.end >= -_SLACK]
    if outside := [event for event in set(events) - set(inside) if event.label != GAP_LABEL]:
        warnings.append(Message(f"{len(outside)} of its events lie outside the signal and are left out."))
    return tuple(sorted(_clipped(event, end) for event in inside))


def whole_file_example(paths: Sequence[str]) -> str:
    """The labels that would make each of these files a class, for an error to show."""
    names = [Path(path).name for path in paths[:2]]
    if len(set(names)) < 2:
        return "'rest*=relax,sums*=arithmetic'"
    return shlex.quote(",".join(f"{name}={name.partition('.')[0]}" for name in names))


def _whole_label(path: Path, present: set[str], hints: Hints) -> str | None:
    """The class that `--label FILE=CLASS` gives the whole file. FILE is its path, its name or a pattern for either."""
    parts = path.absolute().parts
    endings = ["/".join(parts[first:]).lower() for first in range(1, len(parts))]
    exact, matching = set(), set()
    for old, new in hints.labels.items():
        pattern = old.replace("\\", "/").lower()
        if old in present:
            continue
        # Without its extension a name might be meant for an event, so it counts only where there are none.
        is_stem = not present and pattern == path.name.lower().removesuffix(path.suffix.lower())
        if is_stem or pattern in endings or os.path.realpath(old.replace("\0", "")) == os.path.realpath(path):
            exact.add(new)
        elif any(fnmatchcase(ending, pattern) and ending.count("/") == pattern.count("/") for ending in endings):
            matching.add(new)
    if len(labels := exact or matching) > 1:
        raise Unreadable(
            Cause(
                f"{SOURCE} is labelled both {' and '.join(sorted(labels))} by --label.",
                screen=f"{SOURCE} is labelled both {' and '.join(sorted(labels))}.",
            ),
            "Let one pattern fit each file.",
        )
    return next(iter(labels), None)


def _whole_blocks(label: str, seconds: float, block_s: float | None, warnings: list[Message]) -> list[Event]:
    """One block that fills the file, or as many equal ones as last at least `block_s`."""
    count = max(1, int(seconds / (block_s or seconds) + _SLACK))
    if count > MAX_EVENTS:
        raise Unreadable(
            f"{SOURCE} would be cut into over {MAX_EVENTS:,} blocks.", Remedy("Give a longer --event-seconds.")
        )
    if count > 1:
        warnings.append(
            Message(
                f"it is cut into {count} blocks of '{label}'.",
                "A test on blocks of one file also rewards whatever else sets that file apart, such as the headset's "
                "fit, so record each class twice for a fair figure.",
            )
        )
    return [Event(index * seconds / count, seconds / count, label) for index in range(count)]


def _clipped(event: Event, end: float) -> Event:
    if event.onset >= 0 and event.end <= end + _SLACK and event.onset <= end:
        return event
    onset = min(max(0.0, event.onset), end)
    return Event(onset, max(0.0, min(event.end, end) - onset), event.label)


def _from_columns(contents: Contents, rate: float, hints: Hints, warnings: list[Message]) -> Iterator[Event]:
    for index, column in enumerate(contents.columns):
        if column.role == "other" and set(hints.labels) & set(column.words.values()):
            column = replace(column, role="label")
        if column.role in ("eeg", "other"):
            continue
        starts, values = _stretches(contents, index)
        found = [
            _event(column, start, stop, value, rate)
            for start, stop, value in zip(starts, [*starts[1:], contents.samples], values, strict=True)
            if value != _NOTHING and (value or column.role == "label")
            if start or column.role != "status"  # the port's level before the first trigger
        ]
        if contents.events and column.role == "status":
            if found:  # exporters copy the port into annotations
                warnings.append(
                    Message(f"its events are its annotations; the changes of {column.name} are not counted again.")
                )
        else:
            yield from found


def _event(column: Column, start: int, stop: int, value: float, rate: float) -> Event:
    seconds = (stop - start) / rate
    is_span = stop - start > 1 if column.role == "label" else seconds > _PULSE_SECONDS
    return Event(start / rate, seconds if is_span else 0.0, column.words.get(value, f"{value:.10g}"))


def _stretches(contents: Contents, index: int) -> tuple[Sequence[int], Sequence[float]]:
    """Where each run of one value starts in a column, and that value."""
    column = contents.columns[index]
    starts: list[int] = []
    values: list[float] = []
    step = _PIECE_VALUES // len(contents.columns)
    for start in range(0, contents.samples, step):
        piece = contents.read(start, min(start + step, contents.samples), [index])[0]
        piece[~(np.abs(piece) < 2**53)] = _NOTHING
        if column.role == "status":
            piece = np.where(piece == _NOTHING, 0, piece).astype(np.int64) & _TRIGGER_BITS
        elif column.role == "trigger" and not column.words:
            # Scaling to a physical range leaves codes a little off.
            with np.errstate(invalid="ignore"):
                is_code = np.abs(piece - np.round(piece)) <= min(column.step, 0.5)
            piece = np.where(is_code, np.round(piece), np.round(piece, 2))
        changes = np.flatnonzero(piece != np.r_[values[-1] if values else np.nan, piece[:-1]])
        starts += (start + changes).tolist()
        values += piece[changes].tolist()
        if len(starts) > MAX_EVENTS:
            raise Unreadable(
                f"{SOURCE} has over {MAX_EVENTS:,} events in {column.name}.", "Rename that channel if it is a signal."
            )
    return starts, values
