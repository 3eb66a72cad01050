"""Re-referencing, as a matrix that multiplies (channels, samples)."""

from collections.abc import Sequence

import numpy as np

from engine import remedies
from engine.electrodes import canonical, position
from engine.errors import MindpilotError, listing
from engine.messages import Remedy
from engine.signals import Array

REFERENCES = ("ear", "average", "small-laplacian", "large-laplacian")

_EARS = ("A1", "A2", "M1", "M2")
_NEIGHBOURS = 4
_LARGE_ANGLE = np.radians(36)  # the spacing of the 10-20 system: next-nearest neighbours on a 10-10 cap
_SLACK = 1.5  # how much further than the nearest one a neighbour may be


def reference_matrix(kind: str, channels: Sequence[str]) -> Array:
    """Each channel less the mean of the ears, of all channels, or of its neighbours.

    Without ear channels `ear` changes nothing: the amplifier's own reference is taken to be there.
    """
    count = len(channels)
    if kind == "ear":
        subtracted = np.tile([canonical(name) in _EARS for name in channels], (count, 1))
    elif count < 3:
        raise MindpilotError(
            f"The {kind} reference needs at least three channels.", Remedy("Use --option reference=ear.")
        )
    elif kind == "average":
        subtracted = np.ones((count, count), bool)
    else:
        subtracted = _neighbours(channels, large=kind == "large-laplacian")
    return np.eye(count) - subtracted / np.maximum(1, subtracted.sum(axis=1, keepdims=True))


def _neighbours(channels: Sequence[str], large: bool) -> Array:
    """A mask of each channel's nearest ones, four at most, or of those further out in the same directions."""
    if unknown := [name for name in channels if position(name) is None]:
        raise MindpilotError(
            f"A Laplacian needs to know where {listing(unknown)} are.",
            remedies.electrodes("Give 10-10 names with --channels, or use --option reference=average."),
        )
    points = np.array([position(name) for name in channels])
    chosen = np.zeros((len(points), len(points)), bool)
    for index, point in enumerate(points):
        others = np.delete(np.arange(len(points)), index)
        distances = np.linalg.norm(points[others] - point, axis=1)
        near = others[[i for i in np.argsort(distances)[:_NEIGHBOURS] if distances[i] <= _SLACK * distances.min()]]
        if large:
            ways = points[near] - np.outer(points[near] @ point, point)
            ways /= np.linalg.norm(ways, axis=1, keepdims=True) + 1e-9
            aims = np.cos(_LARGE_ANGLE) * point + np.sin(_LARGE_ANGLE) * ways
            near = others[(aims @ points[others].T).argmax(axis=1)]
        chosen[index, near] = True
    return chosen
