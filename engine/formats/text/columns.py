"""Working out the role of each column of a table, from its name or, where it has none, from its values."""

import re

import numpy as np

from engine import remedies
from engine.electrodes import position, split_reference
from engine.errors import listing
from engine.formats.contents import Column
from engine.formats.layouts import is_unicorn
from engine.formats.roles import compare_names, is_guess, role_of, volt_unit
from engine.formats.text.table import TextTable
from engine.formats.timing import Timing
from engine.formats.values import holds
from engine.messages import Message
from engine.signals import MAX_RATE_HZ, MIN_RATE_HZ, Array

_WITH_UNIT = re.compile(r"(.+?)(?: ?[(\[](.*)[)\]]|[_ /]([uµμmn]V))")
_CHANNEL = re.compile(r"(eeg|exg|raw|ch|chan|channel|electrode)(?![a-z]).*|[a-z]{1,3}(\d{1,3}h?|z)", re.I)
_TIME = r"(.*[ _])?(time|time[ _]?stamps?|datetime|secs?|seconds|ms|millis)([ _:(\[].*)?|t( ?[(\[_].*)?"
_PROBE_ROWS = 20_000
_PROBE_VALUES = 400_000
_LARGEST_CLASS = 255


def named_columns(table: TextTable, warnings: list[Message]) -> list[Column]:
    columns = [_named(table, index) for index in range(len(table.names))]
    compare_names(columns)
    eeg = [column for column in columns if column.role == "eeg"]
    strangers = [column for column in eeg if not _is_like_an_electrode(column.name)]
    if strangers and len(eeg) - len(strangers) >= 2:
        for column in strangers:
            column.role = "other"
        warnings.append(
            Message(
                f"the channels {listing(column.name for column in strangers)} are not named like electrodes "
                "and are set aside.",
                remedies.electrodes("To use them, list all the EEG with --channels."),
            )
        )
    # Numbered marker columns describe one event together. Of several label columns, the first gives the classes.
    marks = [column for column in columns if column.role == "label"][1:]
    for column in marks + [column for column in columns if re.fullmatch(r"marker\d+", column.name, re.I)][1:]:
        column.role = "other"
    return columns


def _is_like_an_electrode(name: str) -> bool:
    return position(split_reference(name)[0]) is not None or bool(_CHANNEL.fullmatch(name))


def _named(table: TextTable, index: int) -> Column:
    name, unit = table.names[index], None
    if (parts := _WITH_UNIT.fullmatch(name)) and (unit := volt_unit(parts[2] or parts[3])):
        name = parts[1]
    role = role_of(name)
    is_extra = not name or re.fullmatch(_TIME, name, re.I) or _is_quality(table, name)
    if role == "eeg" and (is_extra or table.is_text(index) or np.isnan(table.column(index, _PROBE_ROWS)).all()):
        role = "other"
    role = "trigger" if role == "status" else role
    return Column(name, unit, role, table.words[index], is_guess=role == "eeg" and is_guess(name))


def _is_quality(table: TextTable, name: str) -> bool:
    """Whether a column holds contact quality: emokit follows F3 with QF3."""
    return name[0] in "qQ" and table.find(re.escape(name[1:])) is not None


def unnamed_columns(table: TextTable) -> list[Column]:
    """The columns of a table with no header. Those that are plainly no EEG are named for their places."""
    columns = [Column("", None, "eeg", words, is_guess=True) for words in table.words]
    probe = np.array([table.column(index, max(2048, _PROBE_VALUES // len(columns))) for index in range(len(columns))])
    if is_unicorn(columns, None, probe):
        return columns
    for index, values in enumerate(probe):
        is_last = 0 < index == len(columns) - 1
        if table.is_text(index) or (is_last and _are_classes(values)):
            columns[index] = Column(f"column {index + 1}", None, "label" if is_last else "other", table.words[index])
        elif _keeps_rising(values) or np.isnan(values).all():
            columns[index] = Column(f"column {index + 1}", None, "other")
    return columns


def _are_classes(values: Array) -> bool:
    """Whether the values are held whole numbers. One class may fill a file, but a large one is an input on its rail."""
    is_railed = values.size and values.min() == values.max() and abs(values[0]) > _LARGEST_CLASS
    return bool((values == np.floor(values)).all() and holds(values) and not is_railed)


def _keeps_rising(values: Array) -> bool:
    """Whether the values rise as a clock does, or a counter that wraps round."""
    rises, falls = np.sum(values[1:] > values[:-1]), np.sum(values[1:] < values[:-1])
    return bool(rises >= 8 and falls * 100 <= rises)


def timing_of(table: TextTable, columns: list[Column]) -> Timing | None:
    """The timing of the first column that is named as a time and has usable stamps, or with no header looks so."""
    for index, column in enumerate(columns):
        is_unnamed = not table.names and column.role == "other"
        if is_unnamed and (timing := _timing(table.column(index), "")) and MIN_RATE_HZ <= timing.rate <= MAX_RATE_HZ:
            return timing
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
