"""The artifact detectors by name."""

from collections.abc import Sequence
from typing import Any

from engine.formats.recording import Recording

DETECTORS: dict[str, type] = {}


def fit_detector(name: str, recordings: Sequence[Recording]) -> Any:
    """What `Screen` takes: the name itself when nothing needs fitting, else the fitted detector."""
    return name
