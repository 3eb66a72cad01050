"""The dialects of the programs that write EEG as text. Each function reads its own program's table, or returns None."""

import re
from collections.abc import Sequence
from itertools import zip_longest
from pathlib import Path

import numpy as np

from engine import remedies
from engine.electrodes import canonical
from engine.errors import listing
from engine.files import read_text
from engine.formats.contents import SOURCE, Column, Contents, Unreadable
from engine.formats.layouts import THINKGEAR_COUNT_UV
from engine.formats.roles import volt_unit
from engine.formats.text.cells import number
from engine.formats.text.columns import named_columns, timing_of, unnamed_columns
from engine.formats.text.table import TextTable
from engine.formats.timing import Timing
from engine.formats.values import counts
from engine.messages import Cause, Message, Remedy
from engine.signals import Event

_RATE = r"(?:sampl(?:e|ing)(?:[ _]?(?:rate|freq(?:uency)?))?(?<!sample)|\bs(?:rate|freq)|\bfs)_?\W+(?:hz\W+)?(?:eeg_)?"
_MUSE = {"TP9", "AF7", "AF8", "TP10"}
_EPOC = {"AF3", "F7", "F3", "FC5", "T7", "P7", "O1", "O2", "P8", "T8", "FC6", "F4", "F8", "AF4"}
_MIND_MONITOR_MARKER = "/marker/"

# By the number of columns: the board, its first EEG column, its EEG channels and the rates it can have.
_BRAINFLOW = {
    7: ("Muse 2016", 1, 4, (256, 250)),
    8: ("Muse", 1, 4, (256, 250)),
    12: ("Neurosity or Explore", 1, 8, (256, 250)),
    15: ("Ganglion", 1, 4, (200,)),
    19: ("Unicorn", 0, 8, (250,)),
    24: ("Cyton", 1, 8, (250, 1000)),
    25: ("Ganglion WiFi", 1, 4, (1600,)),
    32: ("Cyton with Daisy, or synthetic", 1, 16, (125, 250, 1000)),
    35: ("FreeEEG32", 1, 32, (512,)),
}


def openbci(table: TextTable, path: Path) -> Contents | None:
    if "openbci raw" not in table.preamble.lower():
        return None
    width = table.cells.width
    if table.names:
        columns = named_columns(table, table.warnings)
    else:
        if table.cells.rows > 1 and not table.cells.read(0, 1, range(width)).any():  # where version 5 has its header
            table.keep(np.arange(table.cells.rows) > 0)
        stated = _figure(r"number of channels\W+", table.preamble)
        count = int(stated or (16 if width > 16 else 8 if width > 10 else 4))
        columns = _layout(width, 1, [""] * count)
    return _contents("OpenBCI GUI", table, columns, _figure(_RATE, table.preamble), "uV")


def openvibe(table: TextTable, path: Path) -> Contents | None:
    rate = _figure("^time:", "".join(table.names[:1]))
    if table.find(r"time \(s\)") == 0 and (stated := table.find("sampling rate")) and table.cells.rows:
        rate = float(table.column(stated, 1)[0])
    if rate is None:
        return None
    columns = named_columns(table, table.warnings)
    for column in columns:
        if column.role == "label" or column.name.lower().startswith("event "):
            column.role = "other"
    contents = _contents("OpenViBE CSV", table, columns, rate)
    places = [table.find(f"event {part}") for part in ("id", "date", "duration")]
    if None not in places:
        labels, dates, durations = (table.texts(place or 0) for place in places)
        stamps = table.column(0)
        for row, cell in labels.items():
            lists = (text.split(":") for text in (cell, dates.get(row, str(stamps[row])), durations.get(row, "0")))
            for label, date, duration in zip_longest(*lists, fillvalue="0"):
                at, seconds = number(date, False), number(duration, False)
                if at is None or seconds is None:
                    raise Unreadable(
                        f"{SOURCE} has an event in row {row + 1:,} whose date or duration is no number.", "Mend it."
                    )
                contents.events.append(Event(row / rate + at - float(stamps[row]), seconds, label))
    return contents


def mind_monitor(table: TextTable, path: Path) -> Contents | None:
    raw = table.find("raw[ _]?tp9")
    if raw is None:
        return None
    is_sample = np.isfinite(table.column(raw))
    elements = table.find("elements")
    marks = table.texts(elements) if elements else {}
    samples_before = np.cumsum(is_sample) - is_sample
    table.keep(is_sample)
    if elements:
        table.words[elements] = {}
    contents = _timed("Mind Monitor", table, named_columns(table, table.warnings))
    if rate := contents.rate:
        contents.events = [
            Event(int(samples_before[row]) / rate, 0.0, text.rsplit("/", 1)[-1])
            for row, text in marks.items()
            if text.lower().startswith((_MIND_MONITOR_MARKER, "/muse/elements/"))
        ]
    return contents


def emotiv(table: TextTable, path: Path) -> Contents | None:
    if labels := re.search(r"labels:([\w .]+)", table.preamble, re.I):  # older exports have no header row
        table.names = table.names or (labels[1].split() + [""] * table.cells.width)[: table.cells.width]
    elif table.find(r"eeg\.counter") is None:
        return None
    table.names = [re.sub(r"^eeg\.", "", name, flags=re.I) for name in table.names]
    columns = named_columns(table, [])
    if rate := _figure(_RATE, table.preamble):
        return _contents("Emotiv CSV", table, columns, rate, "uV")
    return _timed("Emotiv CSV", table, columns, "uV")


def enobio(table: TextTable, path: Path) -> Contents | None:
    """Read an Enobio .easy table.

    Whole nanovolts, perhaps an accelerometer and an extra input, a marker, and milliseconds since 1970.
    """
    width = table.cells.width
    if table.names or width < 10 or not table.cells.rows:
        return None
    first = table.cells.read(0, 1, range(width))[:, 0]
    if not (1e12 < first[-1] < 1e13 and (first == np.floor(first)).all()):
        return None
    beside = path.with_suffix(".info")
    info = read_text(beside) if beside.is_file() else ""
    names = [name.strip() for name in re.findall(r"^\s*Channel \d+:(.*)", info, re.M)]
    count = next((count for count in (8, 20, 32, 64) if 2 <= width - count <= 6), None)
    if not names and not count:
        return None
    columns = _layout(width, 0, names or [""] * (count or 0))
    columns[-2].role = "trigger"
    stated = re.search(r"EEG units: *(\w+)", info)
    rate, timing = _figure(r"(?m)^EEG sampling rate\W+", info), Timing.of(table.column(width - 1) / 1000)
    contents = _contents("Enobio", table, columns, rate, volt_unit(stated[1]) if stated else "nV", timing)
    if not info:
        contents.warnings.append(
            Message(f"without {beside.name}, it is taken as {count} Enobio channels whose unit is nV.")
        )
    return contents


def neurosity(table: TextTable, path: Path) -> Contents | None:
    """Read a table from Neurosity's console, which has no header.

    A counter, eight channels, a marker that is mostly blank, and milliseconds since 1970.
    """
    if table.names or table.cells.width != 11 or not table.cells.rows:
        return None
    stamps, numbers = table.column(10), table.column(0, 2048)
    if not (1e12 < stamps[0] < 1e13 and counts(numbers)):
        return None
    columns = _layout(11, 1, [""] * 8)
    columns[9].role, columns[9].words = "trigger", table.words[9]
    timing = Timing.of(stamps / 1000)
    rate = min((256, 250), key=lambda rate: abs(rate - timing.rate) if timing else 0)
    # Other loggers write the same columns at other rates.
    return _contents("Neurosity CSV", table, columns, rate, "uV", timing) if timing and timing.rate < 270 else None


def mindwave(table: TextTable, path: Path) -> Contents | None:
    """Read a table of NeuroSky's values, among which only the raw one is EEG."""
    raw = table.find(r"(eeg)?[ _]?raw[ _]?(eeg|value|data|wave|signal)?|eeg")
    if raw is None or table.find(r".*(meditation|poor[ _]?signal).*") is None:
        return None
    columns = named_columns(table, [])
    for index, column in enumerate(columns):
        if index == raw or column.role == "eeg":
            column.role, column.is_guess = "eeg" if index == raw else "other", False
    values = table.column(raw, 2048)
    if not columns[raw].unit and np.array_equal(values, values.round(), equal_nan=True):
        columns[raw].count_uv = THINKGEAR_COUNT_UV
        table.warnings.append(
            Message(f"its raw values are taken as NeuroSky's counts, of {THINKGEAR_COUNT_UV:.2f} uV each.")
        )
    timing = timing_of(table, columns)
    stated = _figure(_RATE, table.preamble)
    rate = stated or (512 if not timing or abs(timing.rate / 512 - 1) < 0.07 else None)
    contents = _contents("MindWave CSV", table, columns, rate, timing=timing)
    if not (stated or timing):
        contents.doubts["rate"] = Message(
            "it does not say its rate, so that is taken as a MindWave's 512 Hz.",
            remedies.guessed_rate("Give --rate if not."),
        )
    return contents


def brainflow(table: TextTable, path: Path) -> Contents | None:
    """Read a BrainFlow table. It has no header, and its last two columns are seconds since 1970 and a marker."""
    width = table.cells.width
    if any(name and not name.isdecimal() for name in table.names) or width not in _BRAINFLOW or not table.cells.rows:
        return None
    stamps = table.column(width - 2)
    if not 1e9 < stamps[0] < 1e10:
        return None
    board, first, count, rates = _BRAINFLOW[width]
    timing = Timing.of(stamps)
    rate = min(rates, key=lambda rate: abs(rate - timing.rate) if timing else 0)
    columns = _layout(width, first, [""] * count)
    columns[-1].role = "trigger"
    contents = _contents("BrainFlow", table, columns, rate, "uV", timing)
    fit = f"{board} ({count} channels, a rate of {rate} Hz)"
    contents.doubts["rate"] = Message(
        Cause(
            f"it does not name its board; its {width} columns fit {fit}, so give --rate if that is wrong.",
            screen=f"it does not name its board; its {width} columns fit {fit}.",
        ),
        remedies.guessed_rate(""),
    )
    return contents


def plain(table: TextTable, path: Path) -> Contents:
    columns = named_columns(table, table.warnings) if table.names else unnamed_columns(table)
    stated = re.search(r"units?\b[\s=:,;]+(\w+)", table.preamble, re.I)
    unit = volt_unit(stated[1]) if stated else None
    if rate := _figure(_RATE, table.preamble):
        contents = _contents("CSV", table, columns, rate, unit, timing_of(table, columns))
    else:
        contents = _timed("CSV", table, columns, unit)
    if not table.names and (guessed := [column.name for column in columns if column.name]):
        contents.warnings.append(
            Message(
                f"it has no header, and {listing(guessed)} did not look like EEG channels.",
                "Add a header row that names the columns to be sure.",
            )
        )
    return contents


DIALECTS = (openbci, openvibe, mind_monitor, emotiv, mindwave, neurosity, enobio, brainflow)


def _timed(format: str, table: TextTable, columns: list[Column], unit: str | None = None) -> Contents:
    """The contents of a table whose rate shows only in its time stamps.

    A headset that is known by its electrodes has few rates to choose from.
    """
    timing = timing_of(table, columns)
    electrodes = {canonical(column.name) for column in columns if column.role == "eeg"}
    rates = (256, 220, 2, 1) if electrodes == _MUSE else (128, 256) if electrodes == _EPOC else ()
    rate = next((rate for rate in rates if timing and abs(timing.rate / rate - 1) < 0.07), None)
    if rate and timing and timing.is_steady and abs(timing.rate / rate - 1) > 0.01:  # resampled since
        rate = None
    is_muse = electrodes == _MUSE and any(column.name.lower().startswith("timestamp") for column in columns)
    format = "muse-lsl" if is_muse and format == "CSV" else format
    return _contents(format, table, columns, rate, "uV" if is_muse else unit, timing)


def _contents(
    format: str,
    table: TextTable,
    columns: list[Column],
    rate: float | None,
    unit: str | None = None,
    timing: Timing | None = None,
) -> Contents:
    for column in columns:
        column.unit = column.unit or unit
        column.is_guess &= format == "CSV"  # a known program puts nothing else in its EEG's columns
    contents = Contents(format, rate, columns, table.cells.rows, table.cells.read, warnings=table.warnings)
    if timing:
        contents.rate = rate or timing.nominal
        contents.warnings += timing.warnings(contents.rate)
        if not rate and not timing.is_steady:
            contents.doubts["rate"] = Message(
                f"its rate, {contents.rate:g} Hz, is estimated from uneven time stamps.",
                Remedy(
                    "Give --rate if you know it.",
                    screen="Check its rate under Headset if you know it.",
                    button="details",
                ),
            )
    return contents


def _layout(width: int, first: int, names: Sequence[str]) -> list[Column]:
    """Columns that are known by their places: EEG from `first` on, and others around it."""
    eeg = dict(enumerate(names[:width], first))
    return [
        Column(eeg[index], None, "eeg") if index in eeg else Column(f"column {index + 1}", None, "other")
        for index in range(width)
    ]


def _figure(before: str, text: str) -> float | None:
    found = re.search(before + r"(\d{1,6}(?:\.\d+)?)", text, re.I)
    return float(found[1]) or None if found else None
