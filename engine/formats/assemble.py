"""Building a `Recording` from a reader's `Contents`: the one place where hints are applied and limits are checked."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from engine.electrodes import find_channels
from engine.errors import MindpilotError, listing
from engine.formats.contents import LARGEST_VALUE, Column, Contents, Unreadable
from engine.formats.events import gather_events
from engine.formats.recording import Hints, Recording
from engine.signals import MAX_CHANNELS, MAX_RATE_HZ, MICROVOLTS_PER, MIN_RATE_HZ, Array

_PROBE_SAMPLES = 2048
_LARGEST_IN_VOLTS = 2e-3  # EEG that varies less than this cannot be in microvolts


def assemble(name: str, contents: Contents, hints: Hints) -> Recording:
    if contents.samples <= 0:
        raise Unreadable(
            "has a header but no samples, so it is cut off or the recording failed; copy or record it again"
        )
    warnings = [*contents.warnings, *(text for hint, text in contents.doubts.items() if not getattr(hints, hint))]
    picks, channels = choose_channels(contents.columns, hints.channels, warnings)
    rate = _choose_rate(contents.rate, hints.rate, warnings)
    gains = _choose_gains(contents, picks, hints.unit, warnings)
    events = gather_events(contents, rate, hints, warnings)
    gaps = np.array(contents.gaps, int).reshape(-1, 2)

    def read(start: int, stop: int) -> Array:
        stop = min(stop, contents.samples)
        if stop <= start:
            return np.empty((len(picks), 0))
        eeg = contents.read(start, stop, picks)
        eeg[np.abs(eeg) > LARGEST_VALUE] = np.nan
        eeg *= gains
        for first, last in gaps[(gaps[:, 0] < stop) & (gaps[:, 1] > start)]:
            eeg[:, max(0, first - start) : last - start] = np.nan
        return eeg

    aside = tuple(column.name for index, column in enumerate(contents.columns) if index not in picks and column.name)
    return Recording(name, rate, channels, contents.samples, read, events, tuple(warnings), contents.format, aside)


def choose_channels(
    columns: Sequence[Column], wanted: Sequence[str] | None, warnings: list[str]
) -> tuple[list[int], tuple[str, ...]]:
    """The indices and names of the channels to use.

    Wanted names that the file or headset has choose among its channels. Other names replace those of its EEG channels.
    """
    present = [column.name for column in columns]
    picks = [index for index, column in enumerate(columns) if column.role == "eeg"]
    is_nameless = not any(present[index] for index in picks)
    for number, index in enumerate(picks, 1):
        present[index] = present[index] or f"Ch{number}"
    if wanted:
        with suppress(MindpilotError):
            picks = find_channels(wanted, present)
        if len(wanted) != len(picks):
            raise Unreadable(
                f"has {len(picks)} EEG channels but --channels names {len(wanted)}; give one name for each, "
                f"or choose among {listing(filter(None, present))}"
            )
    if not picks:
        raise Unreadable(f"has no EEG channel among {listing(present)}; choose the ones to use with --channels")
    if len(picks) > MAX_CHANNELS:
        raise Unreadable(f"has {len(picks):,} EEG channels; choose at most {MAX_CHANNELS:,} with --channels")
    names = tuple(wanted or (present[index] for index in picks))
    if is_nameless and not wanted:
        warnings.append(f"it does not name its channels, so they are Ch1 to Ch{len(picks)}; name them with --channels")
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        warnings.append(f"more than one channel is named {listing(repeated)}; tell them apart with --channels")
    return picks, names


def _choose_rate(stated: float | None, given: float | None, warnings: list[str]) -> float:
    rate = given or stated
    if rate is None:
        raise Unreadable("does not say its sampling rate; give it with --rate")
    if not 1e-3 <= rate <= MAX_RATE_HZ:
        raise Unreadable(
            f"claims a rate of {rate:g} Hz, and the limit is {MAX_RATE_HZ:g}; give the true one with --rate"
        )
    if stated and abs(stated - rate) > 0.01 * rate:
        warnings.append(f"its own rate is {stated:g} Hz, but it is read at {rate:g} Hz as --rate says")
    if rate < MIN_RATE_HZ:
        warnings.append(
            f"its rate of {rate:g} Hz is too low to decode EEG, which takes at least {MIN_RATE_HZ:g} Hz; "
            "record the raw signal at the headset's full rate"
        )
    return float(rate)


def _choose_gains(contents: Contents, picks: Sequence[int], given: str | None, warnings: list[str]) -> Array:
    """Microvolts for one of the file's units, as a column with a row for each channel."""
    units = [contents.columns[index].unit for index in picks]
    if given:
        if overruled := sorted({unit for unit in units if unit and unit != given}):
            warnings.append(f"its own unit is {listing(overruled)}, but it is read in {given} as --unit says")
        return np.full((len(picks), 1), MICROVOLTS_PER[given])
    guess = "uV"
    if unstated := [index for index, unit in zip(picks, units, strict=True) if not unit]:
        spread = _typical_spread(contents, unstated)
        guess = "V" if 0 < spread < _LARGEST_IN_VOLTS else "uV"
        which = "" if len(unstated) == len(picks) else f" of {listing(contents.columns[i].name for i in unstated)}"
        warnings.append(
            f"it does not say the unit{which}; values that vary by about {spread:.3g} are taken as {guess}, "
            "so give --unit if that is wrong"
        )
    return np.array([[MICROVOLTS_PER[unit or guess]] for unit in units])


def _typical_spread(contents: Contents, columns: Sequence[int]) -> float:
    start = max(0, (contents.samples - _PROBE_SAMPLES) // 2)
    probe = contents.read(start, min(start + _PROBE_SAMPLES, contents.samples), columns)
    rows = (row[np.abs(row) < LARGEST_VALUE] for row in probe)
    return float(np.median([row.std() for row in rows if row.size and np.ptp(row)] or [0.0]))
