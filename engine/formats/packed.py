"""Recordings inside a gzip or zip file. Neither can seek, so they are unpacked once, into a temporary folder."""

import gzip
import lzma
import re
import zipfile
from io import BufferedIOBase
from pathlib import Path, PurePosixPath
from typing import IO

from engine.errors import listing, printable
from engine.files import writing
from engine.formats.contents import SOURCE, Unreadable, one_line

_GZIP = b"\x1f\x8b"
_ZIP = (b"PK\3\4", b"PK\5\6")
_MAX_BYTES = 2**33
_MAX_MEMBERS = 1000
_MAX_RATIO, _RATIO_FROM_BYTES = 200, 50_000_000  # a table of EEG packs about tenfold
_PARTS = {".vhdr": (".vmrk", ".eeg", ".dat"), ".set": (".fdt",), ".easy": (".info",)}
_NOTES = {".json", ".jsonl", ".md", ".toml", ".html", ".pdf", ".png", ".jpg", ".npz", ".ini", ".db"}


def recognises(head: bytes) -> bool:
    return head.startswith((_GZIP, *_ZIP))


def unpack(path: Path, head: bytes, folder: Path) -> Path:
    """Unpack the one recording in `path` into `folder`, and return its main file."""
    if head.startswith(_GZIP):
        with gzip.open(path) as packed:
            return _copy(packed, folder / "recording.unpacked")
    try:
        with zipfile.ZipFile(path) as archive:
            unpacked = []
            for member in _members(archive, path.stat().st_size):
                with archive.open(member) as file:
                    # Only the last part of a name is used, so nothing can land outside the folder.
                    unpacked.append(_copy(file, folder / re.sub(r'[\0-\x1f<>:"|?*]', "_", _path(member).name)))
            return unpacked[0]
    except NotImplementedError as error:
        raise Unreadable(
            f"{SOURCE} is packed in a way that cannot be read ({one_line(error)}).", "Unpack it yourself."
        ) from error
    except (zipfile.BadZipFile, lzma.LZMAError, OSError) as error:  # a wrong offset or bad bzip2 is an OSError
        raise Unreadable(
            f"{SOURCE} is damaged or cut off ({one_line(error)}).", "Copy or download it again."
        ) from error


def _members(archive: zipfile.ZipFile, packed_bytes: int) -> list[zipfile.ZipInfo]:
    """The recording's main file, then its other parts."""
    if len(archive.infolist()) > _MAX_MEMBERS:
        raise Unreadable(f"{SOURCE} holds over {_MAX_MEMBERS:,} files.", "Unpack it, and name one recording.")
    files = {_path(member): member for member in archive.infolist() if not member.filename.endswith(("/", "\\"))}
    if files.keys() & {PurePosixPath("[Content_Types].xml"), PurePosixPath("mimetype")}:
        raise Unreadable(f"{SOURCE} is a spreadsheet or a document.", "Save its table as CSV.")
    names = [name for name in files if not _is_note(name)]
    parts = {
        name: [part for part in names if part.parent == name.parent and part.suffix.lower() in suffixes]
        for name in names
        if (suffixes := _PARTS.get(name.suffix.lower()))
    }
    main = [name for name in names if not any(name in others for others in parts.values())]
    if len(main) != 1:
        remedy = "Unpack it, and name the recordings themselves."
        if not main:
            raise Unreadable(f"{SOURCE} holds no recording.", remedy)
        raise Unreadable(f"{SOURCE} holds {len(main)} files ({printable(listing(main, 6))}).", remedy)
    members = [files[name] for name in (main[0], *parts.get(main[0], ()))]
    if any(member.flag_bits & 1 for member in members):
        raise Unreadable(f"{SOURCE} is locked with a password.", "Unpack it yourself.")
    size = sum(member.file_size for member in members)  # zipfile reads no more than a member claims
    _check_size(size)
    if size > max(_RATIO_FROM_BYTES, _MAX_RATIO * packed_bytes):
        raise Unreadable(
            f"{SOURCE} unpacks to over {_MAX_RATIO} times its size, unlike EEG.", "If you trust it, unpack it yourself."
        )
    return members


def _path(member: zipfile.ZipInfo) -> PurePosixPath:
    return PurePosixPath(member.filename.replace("\\", "/"))


def _is_note(name: PurePosixPath) -> bool:
    """Whether a file is of a kind that people and systems put beside a recording."""
    is_hidden = not name.name or name.name.startswith(".") or "__MACOSX" in name.parts
    return is_hidden or name.suffix.lower() in _NOTES or name.stem.lower() in ("readme", "license", "licence", "notes")


def _copy(packed: BufferedIOBase | IO[bytes], path: Path) -> Path:
    with writing(path):
        path.touch()
    with path.open("wb") as file:
        while block := packed.read(2**20):
            with writing(path):
                file.write(block)
            _check_size(file.tell())
    return path


def _check_size(size: int) -> None:
    if size > _MAX_BYTES:
        raise Unreadable(f"{SOURCE} unpacks to over 8 GB.", "Unpack it yourself.")
