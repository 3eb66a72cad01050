"""Settings that people write by hand. A mistake is reported with its place and the nearest valid word."""

import re
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, Self, get_args

from pydantic import BaseModel, ConfigDict, ValidationError

from engine.errors import MindpilotError, suggestion
from engine.files import read_text


class Settings(BaseModel):
    """A frozen table of settings that refuses unknown keys. A validator's `ValueError` reaches the user as worded."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @classmethod
    def load(cls, path: Path) -> Self:
        """Read a TOML file."""
        text = read_text(path, hand_written=True)
        try:
            table = tomllib.loads(text)
        except (tomllib.TOMLDecodeError, RecursionError) as error:
            raise MindpilotError(f"{path} is not valid TOML: {error}; mend that line.") from error
        return cls.check(table, str(path))

    @classmethod
    def check(cls, table: Mapping[str, Any], origin: str) -> Self:
        """Settings from a table; `origin` tells the user where it came from."""
        try:
            return cls.model_validate(table)
        except ValidationError as error:
            # A misspelt key also shows up as a missing one, and the misspelling is the cause.
            first = min(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
            raise MindpilotError(f"{origin}{_describe(cls, first)}.") from error


def _describe(model: type[BaseModel], fault: Mapping[str, Any]) -> str:
    place, given = fault["loc"], fault["input"]
    match fault["type"]:
        case "extra_forbidden":
            key = str(place[-1])
            return f"{_place(place[:-1])}: there is no setting '{key}'; {suggestion(key, _keys(model, place[:-1]))}"
        case "missing":
            return f"{_place(place[:-1])}: '{place[-1]}' is missing; add it"
        case "literal_error" | "enum":
            words = re.findall(r"'([^']*)'", expected := fault["ctx"]["expected"])
            remedy = suggestion(str(given), words) if words else f"write {expected}, without quotes"
            return f"{_place(place)}: {given!r} is not valid; {remedy}"
        case "value_error":
            return f"{_place(place)}: {str(fault['ctx']['error']).rstrip('.')}"
    return f"{_place(place)}: {given!r:.60} is not valid; {fault['msg'].replace('Input', 'it', 1)}"


def _place(steps: Sequence[str | int]) -> str:
    """A setting's place in words: ('block', 1, 'task') reads ', block 2, task'."""
    return "".join(f" {step + 1}" if isinstance(step, int) else f", {step}" for step in steps)


def _keys(model: type[BaseModel], steps: Sequence[str | int]) -> list[str]:
    """The keys that are valid in the table at the end of `steps`."""
    for step in steps:
        fields = {field.alias or name: field for name, field in model.model_fields.items()}
        if step in fields:
            model = next(_tables_in(fields[str(step)].annotation), model)
    return [field.alias or name for name, field in model.model_fields.items()]


def _tables_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for inner in get_args(annotation):
        yield from _tables_in(inner)
