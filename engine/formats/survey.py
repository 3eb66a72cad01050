"""Statistics that take a pass over a whole recording, because its header cannot give them."""

from dataclasses import dataclass

import numpy as np

from engine import remedies
from engine.errors import listing
from engine.formats.recording import Recording
from engine.messages import Message

_PIECE_VALUES = 1_000_000
_PLAUSIBLE_MICROVOLTS = (0.01, 1e6)


@dataclass(frozen=True)
class Survey:
    """Each channel's standard deviation in microvolts, and warnings of lost samples, flat channels or a wrong unit."""

    std_uv: list[float | None]  # None for a channel whose every sample was lost
    warnings: list[Message]


def survey(recording: Recording) -> Survey:
    count, total, squares = np.zeros((3, len(recording.channels)))
    origin = np.full(len(count), np.nan)  # a sample of each channel, so that an offset costs no precision
    for piece in recording.pieces(_PIECE_VALUES / len(count) / recording.rate):
        origin = np.where(np.isnan(origin), np.fmax.reduce(piece, axis=1), origin)
        centred = piece - origin[:, None]
        count += np.isfinite(centred).sum(axis=1)
        total += np.nansum(centred, axis=1)
        squares += np.nansum(centred**2, axis=1)
    divisor = np.maximum(count, 1)
    spread = np.sqrt(np.maximum(0, squares / divisor - (total / divisor) ** 2))

    warnings = []
    if lost := int(recording.samples - count.min()):
        warnings.append(
            Message(f"{lost:,} samples ({lost / recording.rate:.3g} s) were lost, and are left out of the figures.")
        )
    if flat := [name for name, value, n in zip(recording.channels, spread, count, strict=True) if n > 1 and not value]:
        warnings.append(Message(f"the signal never changes on {listing(flat)}."))
    low, high = _PLAUSIBLE_MICROVOLTS
    if spread.any() and not low < (typical := np.median(spread[spread > 0])) < high:
        warnings.append(
            Message(
                f"its channels vary by about {typical:.3g} uV, unlike EEG.",
                remedies.unit("Give the true unit with --unit."),
            )
        )
    return Survey([float(value) if n else None for value, n in zip(spread, count, strict=True)], warnings)
