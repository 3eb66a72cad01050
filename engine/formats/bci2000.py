"""BCI2000 .dat: a text header, then samples that each end in a vector of states."""

import re
from collections.abc import Sequence
from pathlib import Path
from urllib.parse import unquote

import numpy as np

from engine.formats.contents import MAX_COLUMNS, SOURCE, Column, Contents, Unreadable, check_count
from engine.formats.records import Field, Records
from engine.formats.roles import role_of, volt_unit
from engine.messages import Message
from engine.signals import MICROVOLTS_PER, Array

_TYPES = {"int16": "<i2", "int32": "<i4", "float32": "<f4"}
_EVENT_STATES = ("StimulusCode", "TargetCode")
_QUANTITY = re.compile(r"([+-]?[\d.]+(?:e[+-]?\d+)?)(.*)", re.I)


def recognises(head: bytes) -> bool:
    return head.startswith((b"BCI2000V=", b"HeaderLen="))


def read(path: Path) -> Contents:
    with path.open("rb") as file:
        sizes = dict(re.findall(r"(\w+)= *(\S+)", file.readline(1000).decode("latin-1")))
        length = check_count(int(sizes["HeaderLen"]), "bytes of header", 100_000_000)
        if length > path.stat().st_size:
            raise Unreadable(f"{SOURCE} is cut off inside its header.", "Copy it again.")
        header = file.read(max(0, length - file.tell())).decode("latin-1")
    count = check_count(int(sizes["SourceCh"]), "channels", MAX_COLUMNS)
    gains = [_quantity(gain) for gain in _list(header, "SourceChGain")[:count]]
    offsets = [_quantity(offset) for offset in _list(header, "SourceChOffset")[:count]] or [0.0] * count
    dtype = _TYPES[sizes.get("DataFormat", "int16")]
    fields = [Field(dtype, 1, gain, -gain * offset) for gain, offset in zip(gains or [1] * count, offsets, strict=True)]
    vector = check_count(int(sizes.get("StatevectorLen") or sizes["StateVectorLength"]), "bytes of states", 100_000)
    records = Records(path, length, [*fields, Field("u1", vector)])
    names = (_list(header, "ChannelNames") + [""] * count)[:count]
    columns = [Column(name, "uV" if gains else None, role_of(name)) for name in names]

    states = re.findall(r"^(\w+) (\d+) \d+ (\d+) (\d+)\s*$", header, re.M)
    columns += [Column(name, None, "trigger" if name in _EVENT_STATES else "other") for name, *_ in states]

    def state(start: int, stop: int, index: int) -> Array:
        bits, byte, bit = map(int, states[index][1:])
        unpacked = np.unpackbits(records.raw(start, stop)[:, -vector:], axis=1, bitorder="little")
        chosen = unpacked[:, 8 * byte + bit :][:, : min(bits, 53)]
        return chosen @ 2.0 ** np.arange(chosen.shape[1])

    def samples(start: int, stop: int, wanted: Sequence[int]) -> Array:
        signals = iter(records.read(start, stop, [index for index in wanted if index < count]))
        return np.array([next(signals) if index < count else state(start, stop, index - count) for index in wanted])

    rate = next(map(_quantity, _values(header, "SamplingRate")), None)
    warnings: list[Message] = []
    return Contents("BCI2000", rate, columns, records.count(None, warnings), samples, warnings=warnings)


def _values(header: str, parameter: str) -> list[str]:
    found = re.search(rf" {parameter}= (.*?)(//|$)", header, re.M)
    return found[1].split() if found else []


def _list(header: str, parameter: str) -> list[str]:
    """The entries of a list parameter, which begins with its length, or with its entries' labels in braces."""
    words = _values(header, parameter) or ["0"]
    first, length = (words.index("}") + 1, words.index("}") - 1) if words[0] == "{" else (1, int(words[0]))
    return ["" if word == "%" else unquote(word) for word in words[first : first + length]]


def _quantity(text: str) -> float:
    """Parse a number with a unit: '256Hz' into hertz, and '0.1muV' or '1mV' into microvolts."""
    found = _QUANTITY.fullmatch(text)
    if not found:
        raise Unreadable(f"{SOURCE} has {text!r} where its header needs a number.", "Export it as EDF.")
    unit = volt_unit(found[2].replace("mu", "u"))
    return float(found[1]) * (MICROVOLTS_PER[unit] if unit else 1000 if found[2] == "kHz" else 1)
