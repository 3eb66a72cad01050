"""FIF and EEGLAB, which MNE reads."""

import io
import warnings
from collections.abc import Sequence
from pathlib import Path

from engine.errors import import_extra
from engine.formats.contents import SOURCE, Contents, Unreadable, one_line
from engine.formats.roles import columns_from
from engine.signals import Array, Event

_FIF = b"\0\0\0\x64\0\0\0\x1f"
_MATLAB = b"MATLAB"
_SUMMED_LINES = frozenset({"STI 014", "STI101"})  # channels that combine all the other trigger lines


def recognises(head: bytes) -> bool:
    return head.startswith((_FIF, _MATLAB))


def read(path: Path) -> Contents:
    import mne

    with path.open("rb") as file:
        head = file.read(16)
    if head.startswith(b"MATLAB 7.3"):
        import_extra("pymatreader", "formats")
    format, opener = ("FIF", mne.io.read_raw_fif) if head.startswith(_FIF) else ("EEGLAB", mne.io.read_raw_eeglab)
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            with mne.utils.catch_logging():  # MNE also prints its warnings, on standard output
                if format == "FIF" and path.suffix in ("", ".gz"):  # MNE would go by the name
                    raw = opener(io.BytesIO(path.read_bytes()), preload=True, verbose="warning")
                else:
                    raw = opener(path, verbose="warning")
        raw.get_data(start=max(0, raw.n_times - 1), verbose="error")
    except Exception as error:  # MNE lets whatever its parsers raise through
        raise Unreadable(
            f"{SOURCE} cannot be read as a continuous {format} recording ({one_line(error)}).",
            "Copy it again with all its files, or export it as EDF.",
        ) from error

    if any("Invalid tag" in str(warning.message) for warning in caught):
        raise Unreadable(f"{SOURCE} is cut off.", "Copy it again.")

    columns = columns_from(raw.ch_names, ["uV" if format == "EEGLAB" else "V"] * len(raw.ch_names))
    for column, kind in zip(columns, raw.get_channel_types(), strict=True):
        if kind != "eeg" and column.role != "status":
            is_trigger = kind == "stim" and (column.name in _SUMMED_LINES or _SUMMED_LINES.isdisjoint(raw.ch_names))
            column.role, column.is_guess = "trigger" if is_trigger else "other", False
    # EEGLAB keeps microvolts, which MNE has scaled. Undoing that lets --unit speak of the file's own numbers.
    scale = 1e6 if format == "EEGLAB" else 1.0

    def samples(start: int, stop: int, wanted: Sequence[int]) -> Array:
        return raw.get_data(list(wanted), start, stop, verbose="error") * scale

    rate, notes = float(raw.info["sfreq"]), raw.annotations
    events = [
        Event(float(onset - raw.first_time), float(duration) if duration > 1.5 / rate else 0.0, str(label))
        for onset, duration, label in zip(notes.onset, notes.duration, notes.description, strict=True)
    ]
    return Contents(format, rate, columns, int(raw.n_times), samples, events)
