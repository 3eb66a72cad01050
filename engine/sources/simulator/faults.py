"""Simulated faults of the electrodes and the link, for rehearsing them."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from engine.signals import Array

FaultKind = Literal["stall", "gap", "repeat", "desk", "railed", "flat", "nan", "offset"]

RAIL_UV = -187_500.0


@dataclass(frozen=True)
class Fault:
    """One simulated fault, on the channels `rows`.

    It lasts from `start` to `end` on the sample clock. A stall lasts that long on the wall clock.
    """

    kind: FaultKind
    start: float
    end: float
    rows: slice

    def spoil(self, samples: Array, t: Array, previous: Array, rng: np.random.Generator) -> None:
        """Change a chunk in place. `t` is each sample's time, and `previous` the chunk before."""
        part = samples[self.rows]
        match self.kind:
            case "gap" | "nan" | "stall":
                part[:] = np.nan
            case "repeat":
                part[:] = previous[self.rows, np.arange(len(t)) % previous.shape[1]]
            case "desk":
                part[:] = 300 * np.sin(2 * np.pi * 50 * t) + rng.normal(0, 4, part.shape)
            case "railed":
                part[:] = RAIL_UV
            case "flat":
                part[:] = 0
            case "offset":
                part += 60_000
