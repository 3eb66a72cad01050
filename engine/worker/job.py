"""A call for the worker to make, and what came of it."""

import logging
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from copy import copy
from dataclasses import dataclass, field
from typing import Any

from engine.artifacts.detectors import DETECTORS
from engine.decoding.registry import CLASSIFIERS, FEATURES
from engine.errors import MindpilotError

_REGISTRIES = (FEATURES, CLASSIFIERS, DETECTORS)


@dataclass
class Answer:
    """What a call returned or raised, and what it logged and warned of on the way."""

    value: Any = None
    error: MindpilotError | None = None
    records: list[logging.LogRecord] = field(default_factory=list)
    warned: Sequence[warnings.WarningMessage] = ()

    def deliver(self) -> Any:
        """Log, warn, and return or raise, as if the call had been made in this process."""
        for record in self.records:
            logger = logging.getLogger(record.name)
            if logger.isEnabledFor(record.levelno):
                logger.handle(record)
        for warning in self.warned:
            warnings.warn_explicit(warning.message, warning.category, warning.filename, warning.lineno)
        if self.error:
            raise copy(self.error)  # itself, it would make a cycle with its traceback, and keep the job's EEG
        return self.value


@dataclass(frozen=True)
class Job:
    """A function and its arguments, with the program's registries, to which it may have added a decoder."""

    function: Callable[..., Any]
    arguments: tuple[Any, ...]
    registries: tuple[dict[str, str], ...] = _REGISTRIES

    def run(self) -> Answer:
        """In the worker, on a job that was unpickled there."""
        for registry, entries in zip(_REGISTRIES, self.registries, strict=True):
            registry.clear()
            registry.update(entries)
        answer = Answer()
        with _logging_to(answer.records), warnings.catch_warnings(record=True, action="default") as warned:
            try:
                answer.value = self.function(*self.arguments)
            except MindpilotError as error:
                answer.error = error
        answer.warned = warned or ()
        return answer


class _Collector(logging.Handler):
    """Keeps records for pickling. A `Message` stays a value, where logging's `QueueHandler` would make text of it."""

    def __init__(self, records: list[logging.LogRecord]) -> None:
        super().__init__()
        self._records = records

    def emit(self, record: logging.LogRecord) -> None:
        self._records.append(record)


@contextmanager
def _logging_to(records: list[logging.LogRecord]) -> Iterator[None]:
    """Every level is kept, because the program's own loggers choose among them."""
    root = logging.getLogger()
    collector = _Collector(records)
    root.setLevel(logging.DEBUG)
    root.addHandler(collector)
    try:
        yield
    finally:
        root.removeHandler(collector)
