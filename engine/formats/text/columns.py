"""Working out the role of each column of a table, from its name or, where it has none, from its values."""

import re

import numpy as np

from engine.electrodes import position
from engine.errors import listing
from engine.formats.contents import Column
from engine.formats.roles import role_of, volt_unit
from engine.formats.text.table import TextTable
from engine.formats.timing import Timing
from engine.signals import MIN_RATE_HZ, Array

_WITH_UNIT = re.compile(r"(.+?)(?: ?[(\[](.*)[)\]]|[_ /]([uµμmn]V))")
_CHANNEL = re.compile(r"(eeg|exg|raw|ch|chan|channel|electrode)(?![a-z]).*|[a-z]{1,3}(\d{1,3}h?|z)", re.I)
_TIME = r"(.*[ _])?(time|time[ _]?stamps?|datetime|secs?|seconds|ms|millis)([ _:(\[].*)?|t( ?[(\[_].*)?"
_PROBE_ROWS = 20_000
_MOST_CLASSES = 16


def named_columns(table: TextTable, warnings: list[str]) -> list[Column]:
    columns = [_named(table, index) for index in range(len(table.names))]
    eeg = [column for column in columns if column.role == "eeg"]
    strangers = [column for column in eeg if position(column.name) is None and not _CHANNEL.fullmatch(column.name)]
    if strangers and len(eeg) - len(strangers) >= 2:
        for column in strangers:
            column.role = "other"
        warnings.append(
            f"the channels {listing(column.name for column in strangers)} are not named like electrodes and are set "
            "aside; to use them, list all the EEG with --channels"
        )
    # Numbered marker columns describe one event together. Of several label columns, the first gives the classes.
    marks = [column for column in columns if column.role == "label"][1:]
    for column in marks + [column for column in columns if re.fullmatch(r"marker\d+", column.name, re.I)][1:]:
        column.role = "other"
    return columns


def _named(table: TextTable, index: int) -> Column:
    name, unit = table.names[index], None
    if (parts := _WITH_UNIT.fullmatch(name)) and (unit := volt_unit(parts[2] or parts[3])):
        name = parts[1]
    role = role_of(name)
    is_extra = not name or re.fullmatch(_TIME, name, re.I) or _is_quality(table, name)
    if role == "eeg" and (is_extra or table.is_text(index) or np.isnan(table.column(index, _PROBE_ROWS)).all()):
        role = "other"
    return Column(name, unit, "trigger" if role == "status" else role, table.words[index])


def _is_quality(table: TextTable, name: str) -> bool:
    """Whether a column holds contact quality: emokit follows F3 with QF3."""
    return name[0] in "qQ" and table.find(re.escape(name[1:])) is not None


def unnamed_columns(table: TextTable) -> list[Column]:
    columns = []
    for index, words in enumerate(table.words):
        values = table.column(index, _PROBE_ROWS)
        is_last = 0 < index == len(table.words) - 1
        if table.is_text(index) or (is_last and _are_classes(values)):
            columns.append(Column(f"column {index + 1}", None, "label" if is_last else "other", words))
        elif _keeps_rising(values):
            columns.append(Column(f"column {index + 1}", None, "other"))
        else:
            columns.append(Column("", None, "eeg", words))
    return columns


def _are_classes(values: Array) -> bool:
    changes = np.count_nonzero(values[1:] != values[:-1])
    return bool((values == np.floor(values)).all() and changes * _MOST_CLASSES < len(values))


def _keeps_rising(values: Array) -> bool:
    """Whether the values rise as a clock does, or a counter that wraps round."""
    rises, falls = np.sum(values[1:] > values[:-1]), np.sum(values[1:] < values[:-1])
    return bool(rises >= 8 and falls * 100 <= rises)


def timing_of(table: TextTable, columns: list[Column]) -> Timing | None:
    """The timing of the first column that is named as a time and has usable stamps."""
    for index, column in enumerate(columns):
        if re.fullmatch(_TIME, column.name, re.I) and (timing := _timing(table.column(index), column.name.lower())):
            return timing
    return None


def _timing(stamps: Array, name: str) -> Timing | None:
    known = stamps[np.abs(stamps) < 1e20]
    if len(known) < 2:
        return None
    for per_second, pattern, since_1970 in ((1e9, "ns", 1e17), (1e6, "[uµ]s|micro.*", 1e14), (1e3, "ms|milli.*", 1e11)):
        if re.search(rf"(?<![a-z])({pattern})(?![a-z])", name) or np.median(known) > since_1970:
            return Timing.of(stamps / per_second)
    timing = Timing.of(stamps)
    # Whole numbers that rise slowly may as well be milliseconds, or count samples.
    is_ambiguous = timing and timing.rate < MIN_RATE_HZ and timing.is_steady and not re.search(r"[ _(\[]s|sec|hz", name)
    return None if is_ambiguous else timing
