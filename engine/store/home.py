"""The folder of user data, and small JSON files in it that two copies of the program can share."""

import json
import logging
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout
from platformdirs import user_data_path

from engine.errors import MindpilotError
from engine.files import read_text, write_atomically

log = logging.getLogger(__name__)

VERSION = 1


def home() -> Path:
    chosen = os.environ.get("MINDPILOT_HOME")
    return Path(chosen).expanduser() if chosen else user_data_path("mindpilot", appauthor=False)


@contextmanager
def locked() -> Iterator[None]:
    """Hold the data folder against every other thread and process. It can be nested."""
    folder = home()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock = FileLock(folder / ".lock", is_singleton=True)
        lock.acquire(timeout=20)
    except Timeout as error:
        raise MindpilotError(f"Another copy of mindpilot keeps {folder} locked.", "Close it and try again.") from error
    except OSError as error:
        raise MindpilotError(
            f"Cannot write to the data folder {folder} ({error.strerror}).", "Set MINDPILOT_HOME to a writable folder."
        ) from error
    try:
        yield
    finally:
        lock.release()


class JsonFile:
    """A JSON object on disk. Each change reads it afresh under the lock, so that no other writer's change is lost."""

    def __init__(self, path: Path) -> None:
        self.path = path

    def get(self, key: str, default: Any = None) -> Any:
        return self._read().get(key, default)

    def put(self, key: str, value: Any) -> None:
        self.change(key, lambda _: value)

    def change(self, key: str, edit: Callable[[Any], Any], default: Any = None) -> None:
        with locked():
            values = self._read()
            values[key] = edit(values.get(key, default))
            write_atomically(self.path, json.dumps(values, indent=1))

    def _read(self) -> dict[str, Any]:
        if not self.path.exists():
            return {"version": VERSION}
        try:
            values = json.loads(read_text(self.path, most_bytes=50_000_000))
            newer = values["version"] > VERSION
        except (ValueError, KeyError, TypeError) as error:
            raise MindpilotError(f"{self.path} is damaged.", "Restore it from a backup, or move it away.") from error
        if newer:
            raise MindpilotError(f"{self.path} was written by a newer mindpilot.", "Update this one.")
        return values


def preferences() -> JsonFile:
    """This computer's preferences: the headset and the last player."""
    return JsonFile(home() / "preferences.json")


def prefer(key: str, value: Any) -> None:
    """Remember a choice for next time. One that cannot be stored still holds for now."""
    try:
        preferences().put(key, value)
    except MindpilotError as error:
        log.warning(error.message.after("Your choice will not be remembered."))
