"""The user's own protocols: those in the data folder, and files elsewhere that they added to the list."""

import itertools
import json
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from engine.errors import MindpilotError
from engine.files import read_text, write_atomically, writing
from engine.store.home import locked, preferences
from training_protocols.library import own_folder, own_protocol_names, protocol_names
from training_protocols.schema import Protocol

_MADE_HERE = "# Made in mindpilot's protocol editor. It may be edited by hand; saving it there again drops comments."
_ADDED = "protocol_files"
_RESERVED = re.compile(r"con|prn|aux|nul|(com|lpt)\d")  # names that Windows keeps for devices


def own_files() -> list[Path]:
    return list(dict.fromkeys([*(own_folder() / f"{name}.toml" for name in own_protocol_names()), *_added()]))


def add_file(path: Path) -> None:
    """List a hand-written protocol where it lies, beside its images, so that later edits to it count."""
    preferences().change(_ADDED, lambda _: [*map(str, _added()), str(path.absolute())])


def was_made_here(path: Path) -> bool:
    """Whether the editor wrote this file, and so may replace or delete it."""
    with suppress(MindpilotError):
        return path.parent == own_folder() and read_text(path).startswith(_MADE_HERE)
    return False


def can_remove(path: Path) -> bool:
    return was_made_here(path) or (path in _added() and path.parent != own_folder())


def remove(path: Path) -> None:
    """Take a protocol off the list. Only a file that the editor made is deleted."""
    if was_made_here(path):
        with writing(path):
            path.unlink()
    preferences().change(_ADDED, lambda _: [str(other) for other in _added() if other != path])


def save(protocol: Protocol, replacing: Path | None = None) -> Path:
    """Write a protocol as a new file in the data folder, or over one that the editor made."""
    table = {"format": protocol.format} | protocol.model_dump(exclude_defaults=True, exclude={"name"})
    try:
        content = "\n".join([_MADE_HERE, *_lines(table), ""]).encode()
    except UnicodeEncodeError as error:
        raise MindpilotError("A file's name has letters that a protocol cannot hold.", "Rename that file.") from error
    with locked():
        with writing(own_folder()):
            own_folder().mkdir(exist_ok=True)
        path = replacing if replacing and was_made_here(replacing) else _unused(protocol.title)
        write_atomically(path, content)
    return path


def _added() -> list[Path]:
    with suppress(MindpilotError, TypeError):
        return [Path(path) for path in preferences().get(_ADDED, [])]
    return []


def _unused(title: str) -> Path:
    stem = "-".join(re.findall(r"[^\W_]+", title.lower()))[:50].rstrip("-") or "protocol"
    taken = {name.casefold() for name in (*protocol_names(), *own_protocol_names())}
    stems = itertools.chain([stem], (f"{stem}-{number}" for number in itertools.count(2)))
    free = next(name for name in stems if name.casefold() not in taken and not _RESERVED.fullmatch(name))
    return own_folder() / f"{free}.toml"


def _lines(table: Mapping[str, Any], prefix: str = "") -> Iterator[str]:
    """A table as TOML: its values, and then the tables inside it."""
    inner: list[tuple[str, str, Mapping[str, Any]]] = []
    for key, value in table.items():
        if isinstance(value, dict):
            inner.append((f"[{prefix}{key}]", key, value))
        elif isinstance(value, list) and value and isinstance(value[0], dict):
            inner += [(f"[[{prefix}{key}]]", key, each) for each in value]
        else:
            yield f"{key} = {_value(value)}"
    for header, key, value in inner:
        yield from ("", header, *_lines(value, f"{prefix}{key}."))


def _value(value: Any) -> str:
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_value, value))}]"
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    # JSON's scalars are TOML's, but for the one control character that JSON lets through.
    return json.dumps(value, ensure_ascii=False, default=str).replace("\x7f", "\\u007f")
