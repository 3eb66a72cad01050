"""Building a `Recording` from a reader's `Contents`: the one place where hints are applied and limits are checked."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from engine import remedies
from engine.formats.channels import choose_channels, choose_gains, recognise
from engine.formats.contents import LARGEST_VALUE, SOURCE, Contents, Unreadable
from engine.formats.events import gather_events
from engine.formats.recording import Hints, Recording
from engine.messages import Cause, Message, Remedy
from engine.signals import MAX_RATE_HZ, MIN_RATE_HZ, Array

_PROBE_SAMPLES = 2048
_PIECE_VALUES = 2_000_000


def assemble(path: Path, contents: Contents, hints: Hints) -> Recording:
    if contents.samples <= 0:
        raise Unreadable(
            f"{SOURCE} has a header but no samples, so it is cut off or the recording failed.",
            "Copy or record it again.",
        )
    warnings = [*contents.warnings, *(doubt for hint, doubt in contents.doubts.items() if not getattr(hints, hint))]
    usual_rate = recognise(contents.columns, hints.rate or contents.rate, _probe(contents), warnings)
    picks, channels = choose_channels(contents.columns, hints.channels, warnings)
    rate = _choose_rate(contents.rate or usual_rate, hints.rate, warnings)
    gains = choose_gains([contents.columns[i] for i in picks], hints.unit, _middle(contents, picks), warnings)
    events = gather_events(path, contents, rate, hints, warnings)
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
    return Recording(str(path), rate, channels, contents.samples, read, events, tuple(warnings), contents.format, aside)


def _choose_rate(stated: float | None, given: float | None, warnings: list[Message]) -> float:
    rate = given or stated
    if rate is None:
        raise Unreadable(f"{SOURCE} does not say its sampling rate.", remedies.rate("Give it with --rate."))
    if not 1e-3 <= rate <= MAX_RATE_HZ:
        raise Unreadable(
            f"{SOURCE} claims a rate of {rate:g} Hz, and the limit is {MAX_RATE_HZ:g}.",
            remedies.rate("Give the true one with --rate."),
        )
    if stated and abs(stated - rate) > 0.01 * rate:
        warnings.append(
            Message(
                Cause(
                    f"its own rate is {stated:g} Hz, but it is read at {rate:g} Hz as --rate says.",
                    screen=f"its own rate is {stated:g} Hz, but it is read at the {rate:g} Hz that was given.",
                ),
                Remedy("", button="details"),
            )
        )
    if rate < MIN_RATE_HZ:
        warnings.append(
            Message(
                f"its rate of {rate:g} Hz is too low to decode EEG, which takes at least {MIN_RATE_HZ:g} Hz.",
                "Record the raw signal at the headset's full rate.",
            )
        )
    return float(rate)


def _probe(contents: Contents) -> Array:
    """A stretch of each column whose role is a guess, and NaN for the others.

    It is the first stretch or, for a column that begins flat as a trigger does, the one around its first change.
    """
    length = min(_PROBE_SAMPLES, contents.samples)
    probe = np.full((len(contents.columns), length), np.nan)
    if guesses := [index for index, column in enumerate(contents.columns) if column.is_guess]:
        probe[:] = contents.read(0, length, range(len(probe)))
    flat = [index for index in guesses if (probe[index] == probe[index, 0]).all()]
    step = _PIECE_VALUES // len(probe)
    for start in range(length, contents.samples, step):
        if not flat:
            break
        piece = contents.read(start, min(start + step, contents.samples), flat)
        for index, row in zip(flat.copy(), piece, strict=True):
            if (changes := np.flatnonzero((row != probe[index, 0]) & np.isfinite(row))).size:
                first = min(start + int(changes[0]) - length // 8, contents.samples - length)
                probe[index] = contents.read(first, first + length, [index])[0]
                flat.remove(index)
    return probe


def _middle(contents: Contents, columns: Sequence[int]) -> Array:
    start = max(0, (contents.samples - _PROBE_SAMPLES) // 2)
    return contents.read(start, min(start + _PROBE_SAMPLES, contents.samples), columns)
