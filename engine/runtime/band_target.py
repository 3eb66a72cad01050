"""What band training measures and where, and the thresholds that the measures are held against."""

import math
import threading
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, Self

from engine.electrodes import canonical
from engine.errors import listing
from engine.signals import Array

Hertz = tuple[float, float]

HIGHEST_HZ = 200.0
NARROWEST_HZ = 0.5
USUAL_PEAK_HZ = 10.0
LEAST_AMPLITUDE = 1e-3
_LARGEST = 1e4
_NUDGE = 1.05
_RHYTHMS = {"delta": 4, "theta": 8, "alpha": 12.5, "SMR": 15, "beta": 22, "high beta": 35, "gamma": math.inf}
_MOVING = threading.Lock()


class Threshold:
    """A threshold, which the trainer may move or hold from any thread while the reader adapts it.

    share: for the trained measure's threshold, the part of the time to reward.
    microvolts: where it stands, which for a ratio is a plain number; None until the reader has warmed up.
    """

    def __init__(self, share: float = 0.7, microvolts: float | None = None) -> None:
        self.share = share
        self.microvolts = microvolts
        self.held = microvolts is not None

    def move(self, to: float) -> None:
        """That holds it too, or adapting would undo the move."""
        with _MOVING:
            self.held, self.microvolts = True, min(max(to, LEAST_AMPLITUDE), _LARGEST)

    def nudge(self, steps: int) -> None:
        """Move it by 5% a step."""
        if self.microvolts is not None:
            self.move(self.microvolts * _NUDGE**steps)

    def adapt(self, to: float) -> float:
        """Follow the signal unless it is held, and return where it then stands."""
        with _MOVING:
            if not self.held or self.microvolts is None:
                self.microvolts = to
            return self.microvolts


@dataclass(eq=False)
class BandTarget:
    """The settings of band training, as a trainer sees them. `engine.decoding.band` has the decoder that follows them.

    reward, inhibit: the edges of the rewarded band and of each inhibit band, in hertz.
    at: the electrodes whose envelopes are averaged; none means all.
    lower: reward a low value instead of a high one.
    reference: an electrode that is subtracted from every other first.
    over: train the ratio of `reward` to this band.
    against: train the ratio of `at` to these electrodes. The inhibit bands are averaged over both sides.
    peak: the person's alpha peak in hertz. Every band is moved by its distance from `USUAL_PEAK_HZ`.
    ceilings: the inhibit bands' thresholds.
    """

    reward: Hertz
    at: tuple[str, ...] = ()
    inhibit: tuple[Hertz, ...] = ()
    threshold: Threshold = field(default_factory=Threshold)
    lower: bool = False
    reference: str | None = None
    over: Hertz | None = None
    against: tuple[str, ...] = ()
    peak: float | None = None
    ceilings: tuple[Threshold, ...] = ()

    def __post_init__(self) -> None:
        if len(self.ceilings) != len(self.inhibit):
            self.ceilings = tuple(Threshold() for _ in self.inhibit)

    @classmethod
    def from_table(cls, table: Mapping[str, Any]) -> Self:
        """The band that `to_table` or a protocol's [band] describes."""
        return cls(
            _edges(table["reward"]),
            tuple(table["at"]),
            tuple(map(_edges, table["inhibit"])),
            lower=table["lower"],
            reference=table.get("reference"),
            over=table.get("over") and _edges(table["over"]),
            against=tuple(table.get("against", ())),
            peak=table.get("peak"),
        )

    def to_table(self) -> dict[str, Any]:
        """What is measured and where, for a session's header."""
        names = ("reward", "at", "inhibit", "lower", "reference", "over", "against", "peak")
        return {name: getattr(self, name) for name in names}

    @property
    def sites(self) -> tuple[str, ...]:
        """Every electrode that it reads; none means all."""
        return (*self.at, *self.against, *filter(None, [self.reference]))

    @property
    def thresholds(self) -> tuple[Threshold, ...]:
        """One for each of a decision's `terms`."""
        return self.threshold, *self.ceilings

    @property
    def unit(self) -> Literal["uv", "ratio"]:
        """Of the trained measure, as the ending of a key in the record."""
        return "ratio" if self.over or self.against else "uv"

    @property
    def short_names(self) -> tuple[str, ...]:
        """What a trainer calls each term, such as 'SMR' or 'theta/beta ratio'."""
        trained = rhythm_name(self.reward)
        if self.over:
            trained = f"{trained}/{rhythm_name(self.over)} ratio"
        elif self.against:
            trained = f"{trained} asymmetry"
        return trained, *map(rhythm_name, self.inhibit)

    @property
    def names(self) -> tuple[str, ...]:
        """The short names, each plain band's with its edges, such as 'SMR 12–15 Hz'."""
        spans = [f" {self._span(edges, '–')} Hz" for edges in (self.reward, *self.inhibit)]
        if self.unit == "ratio":
            spans[0] = ""
        return tuple(name + span for name, span in zip(self.short_names, spans, strict=True))

    @property
    def identity(self) -> Hashable:
        """Equal for two bands that train the same thing. Bands that follow the alpha peak are equal at any peak."""
        sites = [frozenset(map(canonical, names)) for names in (self.at, self.against, [self.reference or ""])]
        return self.reward, self.over, frozenset(self.inhibit), self.lower, self.peak is None, *sites

    def moved(self, edges: Hertz) -> Hertz:
        """One of its bands as it is really followed, which differs once the alpha peak is known."""
        if self.peak is None:
            return edges
        shift = max(self.peak - USUAL_PEAK_HZ, min(0.0, NARROWEST_HZ - edges[0]))
        return round(edges[0] + shift, 2), round(edges[1] + shift, 2)

    def in_words(self) -> str:
        """What is trained and where, such as '12 to 15 Hz at C3 minus C4'."""
        over = f" over {self._span(self.over)} Hz" if self.over else ""
        against = f" against {listing(self.against)}" if self.against else ""
        measure = f"{self._span(self.reward)} Hz{over} at {listing(self.at) or 'every electrode'}{against}"
        if not self.reference:
            return measure
        if len(self.sites) > 2:
            return f"{measure}, each minus {self.reference}"
        return f"{measure} minus {self.reference}"

    def figure(self, value: float, term: int = 0) -> str:
        """A value of one term, with its unit."""
        return f"{value:.2f}" if term == 0 and self.unit == "ratio" else f"{value:.1f} µV"

    def derive(self, picked: Array) -> Array:
        """The signals whose envelopes are taken, from the picked channels. Both are (channels, n)."""
        return picked[:-1] - picked[-1] if self.reference else picked

    @property
    def sides(self) -> tuple[slice, slice]:
        """The derived rows that give a ratio's numerator, and those that give its denominator."""
        return (slice(len(self.at)), slice(len(self.at), None)) if self.against else (slice(None), slice(None))

    def _span(self, edges: Hertz, between: str = " to ") -> str:
        return between.join(f"{edge:g}" for edge in self.moved(edges))


def rhythm_name(edges: Hertz) -> str:
    """The usual name of the rhythm in the middle of a band."""
    return next(name for name, below in _RHYTHMS.items() if sum(edges) / 2 < below)


def _edges(pair: Sequence[float]) -> Hertz:
    low, high = pair
    return float(low), float(high)
