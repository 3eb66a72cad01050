"""EDF and BDF, with their annotations."""

import re
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from engine.formats.contents import MAX_COLUMNS, SOURCE, Contents, Unreadable, check_count, decode
from engine.formats.records import INT24, Field, Records
from engine.formats.roles import columns_from
from engine.messages import Message
from engine.signals import Event

_BLOCK = 256
_WIDTHS = (16, 80, 8, 8, 8, 8, 8, 80, 8)
_ANNOTATION = re.compile(rb"([+-]\d+\.?\d*)(?:\x15(\d+\.?\d*))?\x14([^\0]*)")


def recognises(head: bytes) -> bool:
    """Programs put all sorts in the version field, so a header whose stated size fits its signals counts too."""
    if head.startswith((b"0       ", b"0\0\0\0\0\0\0\0", b"\xffBIOSEMI", b"BIOSEMI")) and b"\n" not in head[:_BLOCK]:
        return True
    size, count = (field.strip(b" \0") for field in (head[184:192], head[252:256]))
    return size.isdigit() and count.isdigit() and int(size) == _BLOCK * (int(count) + 1)


def read(path: Path) -> Contents:
    with path.open("rb") as file:
        head = file.read(_BLOCK)
        count = check_count(int(_number(head[252:])), "signals", MAX_COLUMNS) if len(head) == _BLOCK else 1
        if path.stat().st_size < _BLOCK * (count + 1):
            raise Unreadable(f"{SOURCE} is cut off inside its header.", "Copy or export it again.")
        names, _, units, *ranges, _, counts = ([file.read(width) for _ in range(count)] for width in _WIDTHS)
    is_wide = _has_24_bits(head, counts, path.stat().st_size - _BLOCK * (count + 1))
    format, dtype = ("BDF", INT24) if is_wide else ("EDF", "<i2")
    columns = columns_from([decode(name) for name in names], [decode(unit) for unit in units])
    fields = []
    for column, samples, *limits in zip(columns, counts, *ranges, strict=True):
        field = Field(dtype, check_count(int(_number(samples)), "samples in a record", 10**8))
        if column.role != "status" and not column.name.endswith("DF Annotations"):
            numbers = [_number(limit) for limit in limits]
            field = Field.ranged(dtype, field.count, numbers[:2], numbers[2:])
            if column.role == "trigger" and column.unit and numbers[2] == 0:
                field = Field(dtype, field.count)  # Emotiv gives its marker codes the range of its electrodes
        column.step = abs(field.gain)
        fields.append(field)
    records = Records(path, _BLOCK * (count + 1), fields)
    seconds = _number(head[244:252])
    contents = records.contents(format, columns, seconds, int(_number(head[236:244])))
    if notes := [index for index, column in enumerate(columns) if column.name.endswith("DF Annotations")]:
        starts, events = _annotations(records, notes, contents.samples // records.pace)
        if head[192:197].endswith(b"+D") and (pauses := int(np.sum(np.diff(starts) > seconds * 1.001))):
            contents.warnings.append(
                Message(f"the recording was paused {pauses} times, and its parts are joined end to end.")
            )
        else:
            starts = starts[:1]
        contents.events = [replace(event, onset=_sample_clock(event.onset, starts, seconds)) for event in events]
    return contents


def _has_24_bits(head: bytes, counts: Sequence[bytes], data_bytes: int) -> bool:
    """Whether the file is BDF. Where the version field is neither format's, its size tells."""
    if head[0] == 0xFF or b"BIOSEMI" in head[:8].upper():
        return True
    if head[:8].strip(b" \0") == b"0" and not head[192:].startswith((b"24BIT", b"BDF")):
        return False
    values = _number(head[236:244]) * sum(map(_number, counts))
    return data_bytes == 3 * values or (data_bytes != 2 * values and head[192:].startswith((b"24BIT", b"BDF")))


def _number(raw: bytes) -> float:
    try:
        return float(decode(raw).replace(",", "."))
    except ValueError:
        raise Unreadable(f"{SOURCE} has {decode(raw)!r} where its header needs a number.", "Export it again.") from None


def _annotations(records: Records, fields: Sequence[int], count: int) -> tuple[list[float], list[Event]]:
    """When each record starts, and the events, both on the recorder's clock."""
    starts, events = [], []
    with records.path.open("rb", buffering=0) as file:
        for record in range(count):
            for field in fields:
                file.seek(records.first_byte + record * records.edges[-1] + records.edges[field])
                found = _ANNOTATION.findall(file.read(records.fields[field].size))
                if found and field == fields[0] and found[0][2].startswith(b"\x14"):
                    starts.append(float(found[0][0]))
                for onset, duration, texts in found:
                    labels = filter(None, map(decode, texts.split(b"\x14")))
                    events += [Event(float(onset), float(duration or 0), label) for label in labels]
    return starts, events


def _sample_clock(onset: float, starts: Sequence[float], seconds: float) -> float:
    record = max(0, bisect_right(starts, onset) - 1)
    return record * seconds + onset - starts[record] if starts else onset
