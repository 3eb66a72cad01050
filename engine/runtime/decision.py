"""The decision: what the pipeline makes of each hop, and what every game, robot and outlet reads."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self

from engine.artifacts.verdict import ChannelState
from engine.signals import Blocked


class Term(NamedTuple):
    """One condition of a band's reward: the trained measure or an inhibit band, smoothed, against its threshold."""

    value: float
    threshold: float
    met: bool


@dataclass(frozen=True)
class Decision:
    """One reading of the person's state.

    t: the end of its window, in seconds on the sample clock.
    probs: each class's probability from this window alone; None while blocked or warming up.
    state, level: the smoothed class, and a feedback value from 0 to 1 that rises with the first class.
    command: the class that is held with enough evidence to act on; None for rest or doubt.
    blocked: why there is no reading.
    amplitude: with a band, its envelope in microvolts, or the ratio of two envelopes if that is trained.
    arrived: the clock's time when its last sample was read, to tell a fresh decision from an old one.
    channels: the state of each channel that was read, for the signal check. Like `arrived`, it is not stored.
    eye: the eyes moved or blinked, whether or not that blocks. It is not stored.
    terms: with a band's reading, the trained measure and then each inhibit band. They are not stored.
    """

    t: float
    probs: dict[str, float] | None = None
    state: str | None = None
    level: float = 0.5
    command: str | None = None
    blocked: Blocked | None = None
    amplitude: float | None = None
    arrived: float = field(default=0.0, compare=False, repr=False)
    channels: Mapping[str, ChannelState] = field(default_factory=dict, compare=False, repr=False)
    eye: bool = field(default=False, compare=False, repr=False)
    terms: tuple[Term, ...] = field(default=(), compare=False, repr=False)

    def adding(self, **fields: Any) -> Self:
        """A copy with these fields set."""
        return replace(self, **fields)

    def to_json(self) -> str:
        """The decision as one line of JSON."""
        fields = {
            "t": round(self.t, 6),
            "probs": self.probs and {name: round(value, 6) for name, value in self.probs.items()},
            "state": self.state,
            "level": round(self.level, 6),
            "command": self.command,
            "blocked": self.blocked,
        }
        if self.amplitude is not None:
            fields["amplitude"] = round(self.amplitude, 4)
        return json.dumps(fields)
