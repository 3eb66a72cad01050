"""Re-referencing, as a matrix that multiplies (channels, samples)."""

from collections.abc import Sequence

import numpy as np

from engine.electrodes import canonical, position
from engine.errors import MindpilotError, listing
from engine.signals import Array

REFERENCES = ("ear", "average", "small-laplacian", "large-laplacian")

_EARS = ("A1", "A2", "M1", "M2")
_NEIGHBOURS = 4
_LARGE_DEGREES = 36  # the spacing of the 10-20 system: next-nearest neighbours on a 10-10 cap
_SLACK = 1.3  # how much further than the best one a neighbour may be


def reference_matrix(kind: str, channels: Sequence[str]) -> Array:
    """Each channel less the mean of the ears, of all channels, or of its neighbours.

    Without ear channels `ear` changes nothing: the amplifier's own reference is taken to be there.
    """
    count = len(channels)
    if kind == "ear":
        subtracted = np.tile([canonical(name) in _EARS for name in channels], (count, 1))
    elif count < 3:
        raise MindpilotError(f"The {kind} reference needs at least three channels; use --option reference=ear.")
    elif kind == "average":
        subtracted = np.ones((count, count), bool)
    else:
        subtracted = _neighbours(channels, _LARGE_DEGREES if kind == "large-laplacian" else 0)
    return np.eye(count) - subtracted / np.maximum(1, subtracted.sum(axis=1, keepdims=True))


def _neighbours(channels: Sequence[str], degrees: float) -> Array:
    """Up to four for each channel: those nearest to a ring of that radius, or of the montage's spacing if wider."""
    if unknown := [name for name in channels if position(name) is None]:
        raise MindpilotError(
            f"A Laplacian needs to know where {listing(unknown)} are; give 10-10 names with --channels, "
            "or use --option reference=average."
        )
    points = np.array([position(name) for name in channels])
    apart = np.degrees(np.arccos(np.clip(points @ points.T, -1, 1)))
    np.fill_diagonal(apart, np.inf)
    chosen = np.zeros(apart.shape, bool)
    for row, distances in zip(chosen, apart, strict=True):
        ranked = np.argsort(np.abs(distances - degrees), kind="stable")[:_NEIGHBOURS]
        row[ranked] = distances[ranked] <= _SLACK * distances[ranked[0]]
    return chosen
