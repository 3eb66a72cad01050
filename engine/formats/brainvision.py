"""BrainVision: a header, a marker file and a data file. mindpilot's own recordings are of this kind."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path, PureWindowsPath

import numpy as np

from engine.files import detect_encoding, read_text
from engine.formats.contents import MAX_COLUMNS, SOURCE, Contents, Read, Unreadable, check_count
from engine.formats.records import Field, Records
from engine.formats.roles import columns_from
from engine.messages import Message
from engine.signals import GAP_LABEL, Array, Event

_TYPES = {"INT_16": "i2", "UINT_16": "u2", "INT_32": "i4", "IEEE_FLOAT_32": "f4"}
_MAX_TEXT_BYTES = 16_000_000

Sections = dict[str, dict[str, str]]


def recognises(head: bytes) -> bool:
    return bool(re.match(r"\s*Brain ?Vision.*Header File", head.decode(detect_encoding(head), "replace"), re.I))


def read(path: Path) -> Contents:
    text = read_text(path, _MAX_TEXT_BYTES)
    header = _sections(text)
    common, binary = header.get("common infos", {}), header.get("binary infos", {})
    kind = (common.get("dataformat", "BINARY").upper(), common.get("datatype", "TIMEDOMAIN").upper())
    if kind != ("BINARY", "TIMEDOMAIN"):
        raise Unreadable(f"{SOURCE} describes {' '.join(kind)} data.", "Export it as binary data in the time domain.")
    count = check_count(int(common["numberofchannels"]), "channels", MAX_COLUMNS)
    channels = [_cells(header["channel infos"][f"ch{number + 1}"]) for number in range(count)]
    columns = columns_from([cells[0] for cells in channels], [cells[3] or "uV" for cells in channels])
    if re.search(r"^;.*mindpilot", text, re.M | re.I):  # we record EEG alone, whatever its channels are called
        columns = [replace(column, role="eeg", is_guess=False) for column in columns]

    data = _companion(path, common.get("datafile", ""), ".eeg")
    if data is None:
        raise Unreadable(f"{SOURCE} needs its data file {common.get('datafile', '')}.", "Put that in the same folder.")
    order = ">" if binary.get("usebigendianorder", "").upper() == "YES" else "<"
    dtype = order + _TYPES[binary["binaryformat"].upper()]
    records = Records(data, 0, [Field(dtype, gain=float(cells[2] or 1)) for cells in channels])
    warnings: list[Message] = []
    samples = records.count(int(common.get("datapoints", 0)), warnings)
    vectorised = common.get("dataorientation", "").upper() == "VECTORIZED"
    if vectorised and warnings:
        raise Unreadable(f"{SOURCE} has a data file, {data.name}, that is cut off.", "Copy it again.")
    rate = float(f"{1e6 / float(common['samplinginterval']):.10g}")
    samples_from = _channel_by_channel(records, samples) if vectorised else records.read
    contents = Contents("BrainVision", rate, columns, samples, samples_from, warnings=warnings)

    if markers := _companion(path, common.get("markerfile", ""), ".vmrk"):
        _add_markers(contents, rate, _sections(read_text(markers, _MAX_TEXT_BYTES)).get("marker infos", {}))
    elif common.get("markerfile"):
        warnings.append(
            Message(f"it has no events, because its marker file {common['markerfile']} is not in the same folder.")
        )
    return contents


def _sections(text: str) -> Sections:
    """Parse a header or marker file. Not with configparser: the comments are free text, and writers differ in case."""
    sections: Sections = {}
    section: dict[str, str] = {}
    for line in map(str.strip, text.split("\n")):
        if line.startswith("["):
            section = sections.setdefault(line.strip("[]").lower(), {})
        elif "=" in line and not line.startswith(";"):
            key, value = line.split("=", 1)
            section[key.strip().lower()] = value.strip()
    return sections


def _cells(entry: str) -> list[str]:
    return [cell.replace(r"\1", ",").strip() for cell in f"{entry},,,".split(",")]


def _companion(header: Path, name: str, suffix: str) -> Path | None:
    """The file that the header names or, since people rename all three files, the one with the header's name."""
    bare = PureWindowsPath(name.replace("$b", header.stem)).name
    candidates = (header.parent / bare, header.with_suffix(Path(bare).suffix or suffix))
    return next((path for path in candidates if path.is_file()), None)


def _channel_by_channel(records: Records, samples: int) -> Read:
    channels = [
        Records(records.path, index * samples * field.size, [field]) for index, field in enumerate(records.fields)
    ]

    def read(start: int, stop: int, columns: Sequence[int]) -> Array:
        return np.concatenate([channels[column].read(start, stop, [0]) for column in columns])

    return read


def _add_markers(contents: Contents, rate: float, markers: dict[str, str]) -> None:
    gaps, joints = [], 0
    for kind, description, position, size, *_ in map(_cells, markers.values()):
        start, length = int(position) - 1, int(size or 0)
        if kind.lower() == "new segment":
            joints += start > 1
        elif description == GAP_LABEL:
            gaps.append((start, start + length))
            contents.events.append(Event(start / rate, length / rate, GAP_LABEL))
        else:  # a marker of one sample is a moment
            contents.events.append(Event(start / rate, length / rate if length > 1 else 0.0, description or kind))
    contents.gaps = gaps
    if joints:
        contents.warnings.append(Message(f"its {joints + 1} segments were recorded apart, and are joined end to end."))
