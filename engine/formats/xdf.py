"""XDF, as LabRecorder writes it: one EEG stream among others, and markers on clocks of their own."""

import logging
from collections.abc import Iterable, Iterator
from logging.handlers import BufferingHandler
from pathlib import Path
from typing import Any

import numpy as np

from engine.errors import import_extra, listing
from engine.formats.contents import MAX_COLUMNS, SOURCE, Contents, Unreadable, check_count, one_line
from engine.formats.roles import columns_from, is_eeg_kind
from engine.formats.row_buffer import RowBuffer
from engine.formats.timing import Timing
from engine.formats.values import are_codes
from engine.messages import Message
from engine.signals import MIN_RATE_HZ, Array, Event

Stream = dict[str, Any]


def recognises(head: bytes) -> bool:
    return head.startswith(b"XDF:")


def read(path: Path) -> Contents:
    streams, buffers, is_damaged = _load(path)
    candidates = [stream for stream in streams if stream["info"]["stream_id"] in buffers and len(stream["time_stamps"])]
    # OpenBCI's GUI sends its markers as a stream of samples, of whatever type the user left in the box.
    codes = {stream["info"]["stream_id"]: _codes(buffers[stream["info"]["stream_id"]]) for stream in candidates}
    triggers = [(stream, values) for stream in candidates if (values := codes[stream["info"]["stream_id"]]) is not None]
    if len(triggers) == len(candidates):
        triggers = []
    candidates = [stream for stream in candidates if not any(stream is other for other, _ in triggers)]
    if not candidates:
        held = listing(_text(stream["info"], "name") for stream in streams) or "none"
        raise Unreadable(
            f"{SOURCE} has no EEG stream with samples (its streams: {held}).", "Record it again with the EEG ticked."
        )
    eeg = max(candidates, key=lambda stream: (_is_eeg(stream["info"]), len(stream["time_stamps"])))
    info, stamps = eeg["info"], eeg["time_stamps"]
    buffer, rate = buffers[info["stream_id"]], float(_text(info, "nominal_srate"))

    described = (_child(_child(info, "desc"), "channels").get("channel", []) + [{}] * buffer.width)[: buffer.width]
    described = [entry or {} for entry in described]
    names = [_text(entry, "label") or _text(entry, "name") for entry in described]
    kinds = [_text(entry, "type") for entry in described] if any(map(_is_eeg, described)) else []
    columns = columns_from(names, [_text(entry, "unit") for entry in described], kinds)

    contents = Contents("XDF", rate, columns, len(stamps), buffer.read)
    if is_damaged or "footer" not in eeg:
        contents.warnings.append(Message("it is damaged or cut off, so samples and events may be missing."))
    if len(candidates) > 1 or not _is_eeg(info):
        contents.warnings.append(Message(f"the stream '{_text(info, 'name')}' is taken as its EEG."))
    if timing := Timing.of(stamps):
        contents.warnings += timing.warnings(rate)
    # Placed between the stamps of the samples, so that lost samples and a drifting clock shift nothing.
    clock = np.r_[stamps[0] - 1e9, np.maximum.accumulate(stamps), stamps.max() + 1e9]
    seconds = np.r_[-1e9, np.arange(len(stamps)) / rate, len(stamps) / rate + 1e9]
    marks = [mark for stream in streams for mark in _markers(stream)]
    marks += [mark for stream, values in triggers for mark in _changes(stream["time_stamps"], values)]
    onsets = np.interp([stamp for stamp, _ in marks], clock, seconds)
    contents.events = [Event(float(onset), 0.0, label) for onset, (_, label) in zip(onsets, marks, strict=True)]
    return contents


def _load(path: Path) -> tuple[list[Stream], dict[int, RowBuffer], bool]:
    """The streams, the samples of those that could be EEG, and whether pyxdf met damage."""
    pyxdf = import_extra("pyxdf", "formats")
    buffers: dict[int, RowBuffer] = {}

    def divert(values: Any, stamps: Array, stream: Stream, number: int) -> tuple[Any, Array, Stream]:
        info = stream["info"]
        least_rate = 1e-3 if _is_eeg(info) else MIN_RATE_HZ
        if isinstance(values, list) or _is_markers(info):
            return values, stamps, stream
        if float(_text(info, "nominal_srate")) >= least_rate:
            if number not in buffers:
                buffers[number] = RowBuffer(check_count(values.shape[1], "channels", MAX_COLUMNS))
            buffers[number].append(values)
        return np.empty((len(values), 0)), stamps, stream

    log, errors = logging.getLogger("pyxdf"), BufferingHandler(10**9)
    errors.setLevel(logging.ERROR)
    log.addHandler(errors)
    try:
        with path.open("rb") as file, np.errstate(all="ignore"):
            streams, _ = pyxdf.load_xdf(file, on_chunk=divert)
    except Exception as error:  # pyxdf lets whatever its parsers raise through
        raise Unreadable(f"{SOURCE} is damaged or cut off ({one_line(error)}).", "Copy it again.") from error
    finally:
        log.removeHandler(errors)
    return streams, buffers, bool(errors.buffer)


def _codes(samples: RowBuffer) -> Array | None:
    """The values of a stream that is one trigger channel, mostly at zero."""
    if samples.width > 1:
        return None
    values = samples.read(0, samples.rows, [0])[0]
    return values if 2 * np.count_nonzero(values) < len(values) and (are_codes(values) or not values.any()) else None


def _markers(stream: Stream) -> Iterator[tuple[float, str]]:
    if not _is_markers(stream["info"]):
        return
    values = [value for value, *_ in stream["time_series"]]
    if float(_text(stream["info"], "nominal_srate")):
        yield from _changes(stream["time_stamps"], values)
    else:
        yield from ((stamp, _label(value)) for stamp, value in zip(stream["time_stamps"], values, strict=True) if value)


def _changes(stamps: Array, values: Iterable[Any]) -> Iterator[tuple[float, str]]:
    """Where a stream with a regular rate changes to something other than zero or blank."""
    before = ""
    for stamp, label in zip(stamps, map(_label, values), strict=True):
        if label not in (before, "", "0", "-0", "0.0", "nan"):
            yield stamp, label
        before = label


def _label(value: Any) -> str:
    return value.strip() if isinstance(value, str) else f"{value:.10g}"


def _is_markers(info: Stream) -> bool:
    kind = _text(info, "type").lower()
    return _text(info, "channel_format") == "string" or kind.startswith(("mark", "stim", "event", "trig"))


def _is_eeg(node: Stream) -> bool:
    return is_eeg_kind(_text(node, "type"))


def _child(node: Stream, key: str) -> Any:
    return (node.get(key) or [None])[0] or {}


def _text(node: Stream, key: str) -> str:
    return str(_child(node, key) or "").strip()
