"""The decoders of one visit: walk-up for each control, from one baseline, and later the visitor's own model."""

from collections.abc import Sequence

from engine.artifacts.verdict import CleanHop
from engine.decoding.prior import Prior
from engine.decoding.walkup import WalkUp
from engine.runtime.decision import Decision
from engine.runtime.decoder import DecodeHop, Decoder
from game.kiosk.rhythms import RhythmMeter


class Readers:
    """Makes the decoders that take turns in one visit's run. Each also feeds `rhythms`.

    The first is opened on the baseline, which every walk-up hears, so that none needs another when its turn comes.
    """

    def __init__(self, tasks: Sequence[str], baseline_s: float, rhythms: RhythmMeter, prior: Prior | None) -> None:
        self.walk_ups = {task: WalkUp(baseline_s, task=task, prior=prior) for task in tasks}
        self._rhythms = rhythms
        self._opened: dict[Decoder, DecodeHop] = {}
        self._resting: list[DecodeHop] = []
        self._last: tuple[tuple[Sequence[str], Sequence[str]], DecodeHop] | None = None

    def turn_of(self, decoder: Decoder) -> Decoder:
        """What the pipeline is given, for one of `walk_ups` or a model."""
        return _Turn(self, decoder)

    def open(self, decoder: Decoder, rate: float, channels: Sequence[str]) -> DecodeHop:
        if not self._opened:
            self._opened = {each: each.open(rate, channels) for each in self.walk_ups.values()}
            self._resting = [read for each, read in self._opened.items() if each is not decoder]
        decode = self._opened.get(decoder) or decoder.open(rate, channels)
        measure = self._rhythms.open(rate, channels)
        reads = decoder.classes, tuple(channels)
        # Until a new model's window has filled, the decoder before it plays on, or the game would stand still.
        bridge = self._last[1] if self._last and self._last[0] == reads else None
        self._last = reads, decode

        def read(t: float, hop: CleanHop) -> Decision:
            nonlocal bridge
            measure(t, hop)
            self._resting = [each for each in self._resting if each is not decode and not each(t, hop).probs]
            decision = decode(t, hop)
            bridge = None if decision.probs else bridge
            return bridge(t, hop) if bridge else decision

        return read


class _Turn(Decoder):
    def __init__(self, readers: Readers, inner: Decoder) -> None:
        self.classes = inner.classes
        self.rest = inner.rest
        self.artifacts = inner.artifacts
        self.all_needed = inner.all_needed
        self.settle_s = inner.settle_s
        self._readers = readers
        self._inner = inner

    def picks(self, channels: Sequence[str]) -> list[int]:
        return self._inner.picks(channels)

    def open(self, rate: float, channels: Sequence[str]) -> DecodeHop:
        return self._readers.open(self._inner, rate, channels)
