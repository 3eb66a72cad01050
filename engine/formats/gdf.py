"""GDF 1 and 2. MNE refuses files of version 2 that have an extra header block, so this follows the specification."""

import struct
from pathlib import Path
from typing import BinaryIO

import numpy as np

from engine.formats.contents import MAX_COLUMNS, SOURCE, Contents, Unreadable, check_count, decode
from engine.formats.records import INT24, Field, Records
from engine.formats.roles import columns_from
from engine.signals import Event

_BLOCK = 256
_TYPES = {1: "i1", 2: "u1", 3: "<i2", 4: "<u2", 5: "<i4", 6: "<u4", 7: "<i8", 16: "<f4", 17: "<f8", 279: INT24}
_UNIT_CODES = {4256: "V", 4274: "mV", 4275: "uV", 4276: "nV"}


def recognises(head: bytes) -> bool:
    return head.startswith((b"GDF 1.", b"GDF 2."))


def read(path: Path) -> Contents:
    with path.open("rb") as file:
        head = file.read(_BLOCK)
        is_new = float(head[4:8]) >= 1.9
        claimed, numerator, denominator, count = struct.unpack_from("<qIIH", head, 236)
        check_count(count, "signals", MAX_COLUMNS)
        first_byte = (
            _BLOCK * struct.unpack_from("<H", head, 184)[0] if is_new else struct.unpack_from("<q", head, 184)[0]
        )
        if not _BLOCK * (count + 1) <= first_byte <= path.stat().st_size:
            raise Unreadable(f"{SOURCE} is cut off inside its header.", "Copy or export it again.")
        digital = "<f8" if is_new else "<i8"
        layout = ("S16", "S80", "S8", "<f8", "<f8", digital, digital, "S80", "<u4", "<u4")
        names, _, units, *ranges, _, counts, types = (np.fromfile(file, dtype, count).tolist() for dtype in layout)
        if is_new:
            units = [unit.ljust(8, b"\0") for unit in units]
            units = [_UNIT_CODES.get(int.from_bytes(unit[6:], "little"), "").encode() or unit[:6] for unit in units]
        fields = [
            Field.ranged(_TYPES[kind], check_count(samples, "samples in a record", 10**8), limits[:2], limits[2:])
            for kind, samples, *limits in zip(types, counts, *ranges, strict=True)
        ]
        records = Records(path, first_byte, fields)
        columns = columns_from(list(map(decode, names)), list(map(decode, units)))
        seconds = struct.unpack_from("<d", head, 244)[0] if float(head[4:8]) > 2.21 else numerator / denominator
        contents = records.contents("GDF", columns, seconds, claimed)
        if contents.rate and claimed > 0:
            file.seek(first_byte + claimed * records.edges[-1])
            contents.events = _events(file, float(head[4:8]) >= 1.94, contents.rate)
    return contents


def _events(file: BinaryIO, is_new: bool, signal_rate: float) -> list[Event]:
    table = file.read()
    if len(table) < 8:
        return []
    short = int.from_bytes(table[1:4], "little")
    count, rate = (
        (short, *struct.unpack_from("<f", table, 4)) if is_new else (*struct.unpack_from("<I", table, 4), short)
    )
    rate = rate or signal_rate
    positions = np.frombuffer(table, "<u4", count, 8).tolist()
    codes = np.frombuffer(table, "<u2", count, 8 + 4 * count).tolist()
    lengths = np.frombuffer(table, "<u4", count, 8 + 8 * count).tolist() if table[0] & 2 else [0] * count
    return [
        Event(max(0, position - 1) / rate, length / rate if length > 1 else 0.0, str(code))
        for position, code, length in zip(positions, codes, lengths, strict=True)
    ]
