"""Readers of recording files. A file is recognised by its content, never by its name.

A reader is a module with `recognises(head: bytes) -> bool` and `read(path) -> Contents`, listed in `_READERS`.
"""

import gzip
import importlib
import logging
import struct
import tempfile
import weakref
import zlib
from pathlib import Path

from engine.errors import MindpilotError, listing
from engine.files import reading
from engine.formats import packed
from engine.formats.assemble import assemble
from engine.formats.contents import SOURCE, Contents, Unreadable, one_line
from engine.formats.recording import Hints, Recording

__all__ = ["Hints", "Recording", "open_recording"]

_READERS = ("edf", "brainvision", "gdf", "bci2000", "xdf", "through_mne", "cyton_card", "text")
_HEAD_BYTES = 4096
_NO_HINTS = Hints()

log = logging.getLogger(__name__)


def open_recording(path: Path, hints: Hints = _NO_HINTS) -> Recording:
    """Open a file, or a session's folder. What had to be assumed is logged, and kept in `warnings`."""
    with reading(path):
        try:
            recording = assemble(path, _read(_main_file(path)), hints)
        except Unreadable as error:
            raise MindpilotError(error.naming(path)) from error
        except (
            ValueError,
            LookupError,
            ArithmeticError,
            EOFError,
            struct.error,
            zlib.error,
            gzip.BadGzipFile,
        ) as error:
            cause = f"it lacks {error}" if isinstance(error, KeyError) else one_line(error)
            raise MindpilotError(f"{path} is damaged or cut off ({cause}).", "Copy or export it again.") from error
    for warning in recording.warnings:
        log.warning(warning.about(path))
    return recording


def _main_file(path: Path) -> Path:
    """The file that describes the recording, when the user names its folder or one of its other files."""
    if path.is_dir():
        headers = sorted(path.glob("[!.]*.vhdr"))  # macOS leaves a hidden twin of each file on a memory stick
        if len(headers) != 1:
            remedy = "Name one recording inside it."
            if not headers:
                raise Unreadable(f"{SOURCE} is a folder with no .vhdr file.", remedy)
            raise Unreadable(f"{SOURCE} is a folder with {listing(header.name for header in headers)}.", remedy)
        return headers[0]
    described_by = {".eeg": ".vhdr", ".vmrk": ".vhdr", ".dat": ".vhdr", ".fdt": ".set", ".info": ".easy"}
    if path.exists() and (suffix := described_by.get(path.suffix.lower())) and path.with_suffix(suffix).is_file():
        return path.with_suffix(suffix)
    return path


def _read(path: Path, may_unpack: bool = True) -> Contents:
    if path.exists() and not path.is_file():
        raise Unreadable(f"{SOURCE} is a device or a pipe, not a file.", "For a board on a port use serial:PORT.")
    with path.open("rb") as file:
        head = file.read(_HEAD_BYTES)
    if not head:
        raise Unreadable(f"{SOURCE} is empty.", "Copy or record it again.")
    if may_unpack and packed.recognises(head):
        return _read_packed(path, head)
    for name in _READERS:
        reader = importlib.import_module(f"{__name__}.{name}")
        if reader.recognises(head):
            return reader.read(path)
    raise Unreadable(f"{SOURCE} is in no format that mindpilot reads.", "Export it as EDF, BrainVision or CSV.")


def _read_packed(path: Path, head: bytes) -> Contents:
    """Read a packed recording, which stays unpacked for as long as its contents are in use."""
    folder = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
    try:
        contents = _read(packed.unpack(path, head, Path(folder.name)), may_unpack=False)
    except BaseException:
        folder.cleanup()
        raise
    weakref.finalize(contents, folder.cleanup)
    return contents
