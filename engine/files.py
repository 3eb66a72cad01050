"""Reading text however it was saved, and writing files so that a crash never leaves half of one."""

import codecs
import logging
import os
import sys
import tempfile
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TypeVar

from engine.errors import MindpilotError
from engine.messages import Message

log = logging.getLogger(__name__)

_T = TypeVar("_T")

# UTF-32 comes first: its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def detect_encoding(head: bytes) -> str:
    """The encoding of a text that begins with these bytes. What is not Unicode is taken as Windows-1252."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    if head[1::2].count(0) > len(head) // 4:
        return "utf-16-le"
    if head[0::2].count(0) > len(head) // 4:
        return "utf-16-be"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8"


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Turn the system's refusal to read `path` into a message with a remedy."""
    try:
        yield
    except FileNotFoundError as error:
        raise MindpilotError(f"{path} does not exist.", "Check the path.") from error
    except OSError as error:
        if path.is_dir():
            raise MindpilotError(f"{path} is a folder.", "Name a file inside it.") from error
        raise MindpilotError(
            f"Cannot read {path} ({error.strerror}).", "Check the path and its permissions."
        ) from error


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Turn the system's refusal to write `path` into a message with a remedy."""
    try:
        yield
    except OSError as error:
        raise MindpilotError(
            f"Cannot write {path} ({error.strerror or error}).",
            "Choose a folder that exists, is writable and has room.",
        ) from error


def read_text(path: Path, most_bytes: int = 1_000_000, hand_written: bool = False) -> str:
    """A small text file, in any usual encoding and with any line ends."""
    with reading(path), patiently(lambda: path.open("rb")) as file:
        content = file.read(most_bytes + 1)
    if len(content) > most_bytes:
        raise MindpilotError(f"{path} is over the limit of {most_bytes:,} bytes.", "Check that it is the right file.")
    if (encoding := detect_encoding(content)) == "cp1252" and hand_written:
        log.warning(
            Message(
                f"{path} is not Unicode, so it is read as Windows-1252.", "If its letters look wrong, save it as UTF-8."
            )
        )
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        raise MindpilotError(f"{path} is not readable text.", "Save it as UTF-8.") from error
    return text.replace("\r\n", "\n").replace("\r", "\n")


def check_writable(path: Path) -> None:
    """Refuse now, before any long work, an output that could not be written."""
    if path.is_dir():
        raise MindpilotError(f"{path} is a folder.", "Name a file to write.")
    with writing(path):
        tempfile.TemporaryFile(dir=path.parent).close()
        if path.exists():
            path.open("ab").close()


def write_atomically(path: Path, content: bytes | str) -> None:
    """Replace `path` in one step: whoever reads it sees the old file or the new one, whole."""
    draft = path.parent / f".{uuid.uuid4().hex}.part"
    with writing(path):
        try:
            with draft.open("wb") as file:
                file.write(content.encode() if isinstance(content, str) else content)
                file.flush()
                os.fsync(file.fileno())
            patiently(lambda: draft.replace(path))
        finally:
            with suppress(OSError):
                draft.unlink()


def patiently(action: Callable[[], _T]) -> _T:
    """Run `action`, retrying for a while if permission is denied.

    Windows, and any share of it, refuses while a virus scanner has a file open, or while it is replaced.
    """
    for _ in range(150 if sys.platform == "win32" else 10):
        with suppress(PermissionError):
            return action()
        time.sleep(0.02)
    return action()
