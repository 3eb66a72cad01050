"""Settings that people write by hand. A mistake is reported with its place and the nearest valid word."""

import re
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Self, get_args

from pydantic import BaseModel, ConfigDict, ValidationError

from engine.errors import MindpilotError, suggest
from engine.files import read_text
from engine.messages import Cause, Message


class Invalid(ValueError):
    """A validator refuses a setting. The cause is worded to follow the setting's place and a colon."""

    def __init__(self, cause: Message | str, remedy: str = "") -> None:
        self.message = cause if isinstance(cause, Message) else Message(cause, remedy)
        super().__init__(str(self.message))


class Settings(BaseModel):
    """A frozen table of settings that refuses unknown keys. A validator's `Invalid` reaches the user as worded."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @classmethod
    def load(cls, path: Path) -> Self:
        """Read a TOML file."""
        text = read_text(path, hand_written=True)
        try:
            table = tomllib.loads(text)
        except (tomllib.TOMLDecodeError, RecursionError) as error:
            raise MindpilotError(f"{path} is not valid TOML: {error}.", "Mend that line.") from error
        return cls.check(table, str(path))

    @classmethod
    def check(cls, table: Mapping[str, Any], origin: str) -> Self:
        """Settings from a table; `origin` tells the user where it came from."""
        try:
            return cls.model_validate(table)
        except ValidationError as error:
            place, message = _mistake(cls, error)
            raise MindpilotError(message.about(origin + place)) from error

    @classmethod
    def of_source(cls, options: Mapping[str, Any]) -> Self:
        """Settings from a source's options, which come from `--source-option` or from the headset's form."""
        try:
            return cls.model_validate(options)
        except ValidationError as error:
            place, message = _mistake(cls, error)
            cause = Cause(
                f"--source-option{place}: {message.cause.terminal}",
                screen=f"The headset's options{place}: {message.cause.screen}",
            )
            raise MindpilotError(cause, replace(message.remedy, button="details")) from error


def _mistake(model: type[BaseModel], error: ValidationError) -> tuple[str, Message]:
    """The place of the mistake that is reported, and what is wrong there."""
    # A misspelt key also shows up as a missing one, and the misspelling is the cause.
    fault = min(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
    steps = fault["loc"]
    given = fault["input"]
    match fault["type"]:
        case "extra_forbidden":
            key = str(steps[-1])
            return _place(steps[:-1]), Message(f"there is no setting '{key}'.", suggest(key, _keys(model, steps[:-1])))
        case "missing":
            return _place(steps[:-1]), Message(f"'{steps[-1]}' is missing.", "Add it.")
        case "literal_error" | "enum":
            expected = fault["ctx"]["expected"]  # pydantic lists the choices only as text
            words = re.findall(r"'([^']*)'", expected)
            remedy = suggest(str(given), words) if words else f"Write {expected}, without quotes."
            return _place(steps), Message(f"{given!r} is not valid.", remedy)
        case "value_error":
            refusal = fault["ctx"]["error"]
            if isinstance(refusal, Invalid):
                return _place(steps), refusal.message
            return _place(steps), Message(f"{str(refusal).rstrip('.')}.")
    return _place(steps), Message(f"{given!r:.60} is not valid; {fault['msg'].replace('Input', 'it', 1)}.")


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
