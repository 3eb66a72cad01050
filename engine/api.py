"""The API that `import mindpilot` offers. Every name and argument is a promise, so it deals in plain values."""

import math
from collections.abc import Iterator, Mapping, Sequence
from os import PathLike, fspath
from pathlib import Path
from typing import Any, Self

from engine import __version__
from engine.choice import Choice
from engine.errors import MindpilotError, suggest
from engine.formats.recording import Hints
from engine.runtime.decision import Decision
from engine.signals import MICROVOLTS_PER
from engine.sources.base import SourceSpec
from engine.store.models import check_model_path, save_model
from engine.store.runs import open_runs
from engine.stream import DecisionStream
from engine.training import holdout
from engine.training.plan import Plan

__all__ = ["Decision", "Decisions", "MindpilotError", "__version__", "decisions", "train"]

PathName = str | PathLike[str]


class Decisions:
    """A running decoder, from `decisions()`. Loop over it, or `poll` it once a frame; close it or use `with`."""

    def __init__(self, stream: DecisionStream) -> None:
        self._stream = stream

    @property
    def classes(self) -> tuple[str, ...]:
        return self._stream.decoder.classes

    @property
    def ended(self) -> bool:
        """Whether a replay is over, or this is closed, and every decision has been read."""
        return self._stream.lane.ended

    @property
    def signal_lost(self) -> bool:
        """Whether a headset has stopped sending. Stop whatever the last command started."""
        return self._stream.thread.lost

    @property
    def dropped(self) -> int:
        """How many decisions were lost because they were not read in time."""
        return self._stream.lane.dropped

    def poll(self) -> list[Decision]:
        """The decisions made since the last call, oldest first. It never waits."""
        return self._stream.poll()

    def __iter__(self) -> Iterator[Decision]:
        return iter(self._stream)

    def close(self) -> None:
        self._stream.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def decisions(
    source: PathName = "sim",
    *,
    model: PathName | None = None,
    walk_up: float | None = None,
    task: str | None = None,
    band: tuple[float, float] | None = None,
    at: Sequence[str] = (),
    artifacts: str | None = None,
    speed: float = 1.0,
    seed: int = 0,
    rate: float | None = None,
    channels: Sequence[str] | None = None,
    unit: str | None = None,
    baud: int = 115_200,
    source_options: Mapping[str, object] | None = None,
) -> Decisions:
    """Open a source and decode it in the background. The arguments are the flags of `mindpilot decode`.

    `speed=math.inf` plays a file or the simulator as fast as you read it.
    """
    if not speed > 0:
        raise MindpilotError(f"A speed of {speed} makes no sense.", f"Give one above 0, or {math.inf} for the fastest.")
    options = {key: str(value) for key, value in (source_options or {}).items()}
    spec = SourceSpec(fspath(source), _hints(rate, channels, unit), options, baud, speed, seed)
    choice = Choice(None if model is None else Path(model), walk_up, band, _names(at), artifacts, task)
    return Decisions(DecisionStream(spec, choice))


def train(
    runs: PathName | Sequence[PathName],
    out: PathName,
    *,
    classes: Sequence[str] = (),
    rest: str | None = None,
    decoder: str = "default",
    options: Mapping[str, Any] | None = None,
    artifacts: str = "default",
    labels: Mapping[str, str] | None = None,
    event_seconds: float | None = None,
    rate: float | None = None,
    channels: Sequence[str] | None = None,
    unit: str | None = None,
) -> dict[str, Any]:
    """Train a model and write it to `out`, as `mindpilot train` does. Returns its held-out figures."""
    check_model_path(Path(out))
    paths = [Path(run) for run in ([runs] if isinstance(runs, str | PathLike) else runs)]
    recordings = open_runs(paths, _hints(rate, channels, unit, labels, event_seconds))
    model = holdout.train(recordings, Plan(_names(classes), rest, decoder, options or {}, artifacts))
    save_model(model, Path(out))
    return model.skill.summary()


def _names(names: Sequence[str]) -> tuple[str, ...]:
    return tuple(name.strip() for name in names.split(",")) if isinstance(names, str) else tuple(names)


def _hints(
    rate: float | None,
    channels: Sequence[str] | None,
    unit: str | None,
    labels: Mapping[str, str] | None = None,
    event_seconds: float | None = None,
) -> Hints:
    if unit is not None and unit not in MICROVOLTS_PER:
        raise MindpilotError(f"There is no unit '{unit}'.", suggest(unit, MICROVOLTS_PER))
    return Hints(rate, _names(channels) if channels else None, unit, labels or {}, event_seconds)
