"""Model files: `.npz` arrays with a JSON header. Never pickles, because people share them."""

import io
import json
import pkgutil
import zipfile
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import Any

import numpy as np

from engine import __version__
from engine.artifacts.detectors import DETECTORS
from engine.decoding.model import Model
from engine.decoding.registry import CLASSIFIERS, FEATURES
from engine.errors import MindpilotError
from engine.estimator import Estimator
from engine.files import check_writable, reading, write_atomically
from engine.messages import Remedy
from engine.signals import Array

FORMAT = "mindpilot-model"
# 2 added `blocks` and `luck` to the skill, 3 the prior and the calibration's `firmness`, and 4 the model's `actions`
# and the options `cue_locked`, `match` and `partial`.
VERSION = 4
MOST_BYTES = 1_000_000_000

# All that a file can make us build, under names that stay the same when code moves.
_PARTS = {
    "baseline": "engine.features.baseline:Baseline",
    "calibration": "engine.decoding.calibration:Calibration",
    "model": "engine.decoding.model:Model",
    "prior": "engine.decoding.prior:PersonalPrior",
    "skill": "engine.statistics.skill:Skill",
    "thresholds": "engine.decoding.commands:CommandThresholds",
}

# A part that was stored before it had one of these settings behaved like this, and not like today's default.
_FORMER_SETTINGS = {"features/wavelet": {"partial": False}}

# A file keeps the key that a setting was first stored under.
_STORED_KEYS = {"calibration": {"evidence_weight": "firmness"}}


def check_model_path(path: Path) -> None:
    """Refuse, before training, a place that is unwritable or that holds something other than a model."""
    check_writable(path)
    if path.is_file() and path.stat().st_size and not _is_or_was_a_model(path):
        raise MindpilotError(
            f"{path} exists and is no model, so it is left alone.",
            Remedy("Give --out another name.", screen="Choose another name."),
        )


def save_model(model: Model, path: Path) -> None:
    arrays: dict[str, Any] = {}
    header = {"format": FORMAT, "version": VERSION, "program": __version__, "model": _encode(model, arrays)}
    content = io.BytesIO()
    np.savez(content, header=np.array(json.dumps(header)), **arrays)
    write_atomically(path, content.getvalue())


def load_model(path: Path) -> Model:
    with reading(path):
        file = path.open("rb")
    try:
        with file, np.load(file, allow_pickle=False) as arrays:
            if sum(entry.file_size for entry in arrays.zip.infolist()) > MOST_BYTES:
                raise zipfile.LargeZipFile
            header = json.loads(str(arrays["header"]))
            if header["format"] == FORMAT and header["version"] > VERSION:
                raise MindpilotError(
                    f"{path} is a model of format {header['version']}, newer than this program's {VERSION}.",
                    "Update mindpilot, or train the model again.",
                )
            model = _decode(header["model"], arrays)
        _try_out(model)
    except MindpilotError:
        raise
    except Exception as error:
        raise MindpilotError(
            f"{path} is damaged or is no mindpilot model.",
            Remedy(
                "Copy it again, or make one with mindpilot train.",
                screen="Copy it again, or choose a protocol under Train.",
                button="train",
            ),
        ) from error
    return model


def _is_or_was_a_model(path: Path) -> bool:
    try:
        with reading(path), zipfile.ZipFile(path) as archive:
            return "header.npy" in archive.namelist()
    except zipfile.BadZipFile:
        return path.suffix == ".npz"


def _try_out(model: Model) -> None:
    """Arrays that do not fit together should fail here, and not in the middle of a game."""
    rate = 512  # enough for the highest band that any decoder reads
    front_end = model.features.front_end(rate)
    for second in np.random.default_rng(0).normal(0, 10, (int(model.features.window) + 1, len(model.channels), rate)):
        front_end.push(second)
    if front_end.ready:
        probs = model.probabilities(front_end.observe()[None])
        if probs.shape != (1, len(model.classes)) or not np.isfinite(probs).all():
            raise ValueError("no probabilities")


def _parts() -> dict[str, str]:
    tables = {"features": FEATURES, "classifier": CLASSIFIERS, "detector": DETECTORS}
    return _PARTS | {f"{kind}/{name}": _address(at) for kind, table in tables.items() for name, at in table.items()}


def _address(kind: Any) -> str:
    return kind if isinstance(kind, str) else f"{kind.__module__}:{kind.__qualname__}"


def _encode(value: Any, arrays: dict[str, Array]) -> Any:
    def each(items: dict[str, Any]) -> dict[str, Any]:
        return {key: _encode(item, arrays) for key, item in items.items()}

    if isinstance(value, np.generic):
        return value.item()
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, np.ndarray) and value.dtype != object:
        arrays[name := f"array_{len(arrays)}"] = value
        return {"array": name}
    if isinstance(value, list):
        return [_encode(item, arrays) for item in value]
    if isinstance(value, tuple):
        return {"tuple": _encode(list(value), arrays)}
    if isinstance(value, dict):
        return {"table": each(value)}
    part = {address: name for name, address in _parts().items()}.get(_address(type(value)))
    if part and isinstance(value, Estimator):
        learnt = {name: item for name, item in vars(value).items() if name.endswith("_") and name[0] != "_"}
        return {"part": part, "settings": each(value.get_params(deep=False)), "learnt": each(learnt)}
    if part and is_dataclass(value):
        keys = _STORED_KEYS.get(part, {})
        settings = {keys.get(field.name, field.name): getattr(value, field.name) for field in fields(value)}
        return {"part": part, "settings": each(settings)}
    raise TypeError(f"a model file cannot hold a {type(value).__name__}")


def _decode(value: Any, arrays: Any) -> Any:
    def each(items: dict[str, Any]) -> dict[str, Any]:
        return {key: _decode(item, arrays) for key, item in items.items()}

    match value:
        case list():
            return [_decode(item, arrays) for item in value]
        case {"array": name}:
            return arrays[name]
        case {"tuple": items}:
            return tuple(_decode(items, arrays))
        case {"table": items}:
            return each(items)
        case {"part": name, "settings": settings}:
            if name not in _parts():
                raise MindpilotError(f"The model needs '{name}', which this program lacks.", "Update mindpilot.")
            names = {key: setting for setting, key in _STORED_KEYS.get(name, {}).items()}
            arguments = {names.get(key, key): item for key, item in each(settings).items()}
            part = pkgutil.resolve_name(_parts()[name])(**_FORMER_SETTINGS.get(name, {}) | arguments)
            vars(part).update(
                {key: item for key, item in each(value.get("learnt", {})).items() if key[-1] == "_" != key[0]}
            )
            return part
    return value
