"""The one causal path from raw samples to decisions, shared by play, replay, training and evaluation."""

from collections.abc import Sequence

import numpy as np

from engine import remedies
from engine.artifacts.cleaner import Cleaner
from engine.artifacts.spoilage import Playability
from engine.artifacts.verdict import ChannelState, ChannelStates
from engine.dsp.hops import Hops
from engine.errors import MindpilotError
from engine.runtime.decision import Decision
from engine.runtime.decoder import Decoder
from engine.signals import MAX_CHANNELS, MAX_RATE_HZ, MIN_RATE_HZ, Array

_FINITE = 1e30


class Pipeline:
    """Cuts the stream into hops, cleans each and hands it to the decoder.

    Every stage sees the same hops however the samples were chunked, so the output is the same to the last bit.
    """

    def __init__(self, rate: float, channels: Sequence[str], decoder: Decoder) -> None:
        _check_limits(rate, len(channels))
        self.rate = rate
        self.channels = tuple(channels)
        self.decoder = decoder
        self.channel_states = ChannelStates()
        self.lost_samples = 0
        self._hops = Hops(rate, decoder.pace)
        self._states: tuple[ChannelState, ...] = ()
        self._picks = np.array(decoder.picks(channels), int)
        self._names = [channels[index] for index in self._picks]
        self._cleaner = Cleaner(rate, self._names, decoder.artifacts, decoder.all_needed)
        self._playability = Playability()
        self._decode = decoder.open(rate, self._names)
        self._next: tuple[float, Pipeline] | None = None

    @property
    def seconds(self) -> float:
        """The sample clock: samples received, over the rate."""
        return self._hops.received / self.rate

    @property
    def missing_s(self) -> float:
        """How much more signal the next decision needs."""
        return self._hops.missing_s

    def swap(self, decoder: Decoder, at: float = 0.0) -> None:
        """Change the decoder at stream time `at`. Any thread may call this; that thread does the setting up."""
        if decoder.pace != self.decoder.pace:
            raise ValueError("a decoder with another pace needs a pipeline of its own")
        self._next = (at, Pipeline(self.rate, self.channels, decoder))

    def push(self, samples: Array) -> list[Decision]:
        """The decisions that these samples complete. `samples` is (channels, n) in microvolts."""
        stored = self._as_stored(samples)
        decisions = []
        for t, hop in self._hops.push(stored):
            if self._next and t > self._next[0]:
                self._adopt(self._next[1])
            cleaned = self._cleaner.step(hop.take(self._picks, 0).astype(float))
            mostly_blocked, states = self._playability.step(t, cleaned), self.channel_states
            if cleaned.states is not self._states or mostly_blocked != states.mostly_blocked:
                self._states, states = cleaned.states, ChannelStates(zip(self._names, cleaned.states, strict=True))
                states.mostly_blocked = mostly_blocked
                self.channel_states = states
            decisions.append(self._decode(t, cleaned).adding(channels=states, eye=cleaned.eye))
        return decisions

    def _as_stored(self, samples: Array) -> Array:
        """Recordings are float32: rounding here makes a replay of one give the very decisions of the live run."""
        flat = samples.ravel("K")
        if np.vdot(flat, flat) < _FINITE:  # a quick proof that nothing is lost, and that nothing will overflow
            return samples.astype(np.float32)
        with np.errstate(over="ignore"):
            stored = samples.astype(np.float32)
        self.lost_samples += int(np.isnan(stored).all(axis=0).sum())
        return stored

    def _adopt(self, other: "Pipeline") -> None:
        # The cleaner has adapted to the person, so it stays whenever it can.
        if (other._names, other.decoder.artifacts) != (self._names, self.decoder.artifacts):
            self._picks, self._names, self._cleaner = other._picks, other._names, other._cleaner
        self._cleaner.all_needed = other.decoder.all_needed
        self.decoder, self._decode, self._next = other.decoder, other._decode, None


def _check_limits(rate: float, channels: int) -> None:
    if not MIN_RATE_HZ <= rate <= MAX_RATE_HZ:
        raise MindpilotError(
            f"The signal has {rate:g} samples a second, and decoding needs {MIN_RATE_HZ:g} to {MAX_RATE_HZ:g}.",
            remedies.RAW_EEG,
        )
    if not 1 <= channels <= MAX_CHANNELS:
        raise MindpilotError(f"The signal has {channels} EEG channels.", f"Use a source with 1 to {MAX_CHANNELS}.")
