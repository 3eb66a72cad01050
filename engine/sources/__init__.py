"""Sources of EEG. Each is a module with `open_source(address, spec)`, and a line in `PREFIXES`."""

import importlib
from pathlib import Path

from engine.errors import MindpilotError, suggest
from engine.sources.base import Kind, Source, SourceSpec

PREFIXES = {
    "sim": "simulator",
    "replay": "replay",
    "splice": "splice",
    "nidaq": "nidaq",
    "serial": "serial",
    "lsl": "lsl",
    "brainflow": "brainflow",
    "osc": "osc",
}


def split_source(text: str) -> tuple[str, str]:
    """Split a source into prefix and address: 'serial:COM3' is ('serial', 'COM3'), and a bare path is a replay."""
    prefix, colon, address = text.partition(":")
    if prefix in PREFIXES:
        return prefix, address
    # One letter before the colon is a Windows drive.
    if colon and len(prefix) > 1 and prefix.isalnum() and not Path(text).exists():
        raise MindpilotError(f"There is no kind of source called '{prefix}'.", suggest(prefix, PREFIXES))
    return "replay", text


def kind_of(text: str) -> Kind:
    """Whether a source is live, simulated or replayed, without opening it."""
    prefix, _ = split_source(text)
    return "simulated" if prefix == "sim" else "replayed" if prefix in ("replay", "splice") else "live"


def open_source(spec: SourceSpec) -> Source:
    prefix, address = split_source(spec.text)
    return importlib.import_module(f"{__name__}.{PREFIXES[prefix]}").open_source(address, spec)
