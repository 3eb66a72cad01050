"""The cleaner's output: a cleaned hop, and the state of each channel."""

from dataclasses import dataclass
from typing import Literal

from engine.signals import Array, Blocked

ChannelState = Literal["good", "flat", "railed", "noisy", "mains"]

NO_SIGNAL = frozenset({"gap", "contact"})
"""The reasons for a block that are faults of the headset, not artifacts of the person."""


@dataclass(frozen=True)
class CleanHop:
    """One hop of cleaned EEG, with the cleaner's verdict on it.

    samples: (channels, samples), finite, free of offset and mains, with bad channels filled in.
    Blinks are removed only by a detector that cleans, such as ICA.
    states: the verdict on each channel.
    blocked: why nothing may be read from this hop.
    restart: the signal broke off before this hop, so filters and windows must start afresh.
    eye: the eyes moved or blinked, whether or not that blocks.
    """

    samples: Array
    states: tuple[ChannelState, ...]
    blocked: Blocked | None = None
    restart: bool = False
    eye: bool = False
