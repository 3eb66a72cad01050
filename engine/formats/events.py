"""Events from trigger channels and label columns, and the user's hints about events."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from engine.errors import listing
from engine.formats.contents import MAX_EVENTS, Column, Contents, Unreadable
from engine.formats.recording import Hints
from engine.signals import GAP_LABEL, Event

_PIECE_VALUES = 2_000_000
_PULSE_SECONDS = 0.25  # a trigger that is held no longer than this marks a moment, not a span
_SLACK = 1e-6  # seconds, for rounding
_TRIGGER_BITS = 0xFFFF
_NOTHING = -np.inf  # unlike NaN, it equals itself


def gather_events(contents: Contents, rate: float, hints: Hints, warnings: list[str]) -> tuple[Event, ...]:
    """All the events in order, renamed, and cut to fit the signal."""
    stretch = (contents.rate or rate) / rate
    events = [
        Event(event.onset * stretch, max(0.0, event.duration * stretch), event.label) for event in contents.events
    ]
    events += _from_columns(contents, rate, hints, warnings)
    if hints.labels:
        # 'S  1' is hard to type.
        renames = {"".join(old.split()): new for old, new in hints.labels.items()}
        present = {label: "".join(label.split()) for label in sorted({event.label for event in events})}
        if absent := [old for old in hints.labels if "".join(old.split()) not in present.values()]:
            warnings.append(f"it has no event {listing(absent)} for --label (it has {listing(present) or 'none'})")
        events = [replace(event, label=renames.get(present[event.label], event.label)) for event in events]
    if hints.event_seconds:
        events = [replace(event, duration=event.duration or hints.event_seconds) for event in events]
    end = contents.samples / rate
    inside = [event for event in events if event.onset <= end + _SLACK and event.end >= -_SLACK]
    if outside := [event for event in set(events) - set(inside) if event.label != GAP_LABEL]:
        warnings.append(f"{len(outside)} of its events lie outside the signal and are left out")
    return tuple(sorted(_clipped(event, end) for event in inside))


def _clipped(event: Event, end: float) -> Event:
    if event.onset >= 0 and event.end <= end + _SLACK and event.onset <= end:
        return event
    onset = min(max(0.0, event.onset), end)
    return Event(onset, max(0.0, min(event.end, end) - onset), event.label)


def _from_columns(contents: Contents, rate: float, hints: Hints, warnings: list[str]) -> Iterator[Event]:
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
                warnings.append(f"its events are its annotations; the changes of {column.name} are not counted again")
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
            piece = np.round(piece, 2)  # scaling to a physical range leaves codes a little off
        changes = np.flatnonzero(piece != np.r_[values[-1] if values else np.nan, piece[:-1]])
        starts += (start + changes).tolist()
        values += piece[changes].tolist()
        if len(starts) > MAX_EVENTS:
            raise Unreadable(f"has over {MAX_EVENTS:,} events in {column.name}; rename that channel if it is a signal")
    return starts, values
