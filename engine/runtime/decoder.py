"""The interface of a decoder, which is the pipeline's last stage. `engine.decoding` has the real ones."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from copy import copy
from types import MappingProxyType
from typing import Any, Self

from engine.artifacts.verdict import CleanHop
from engine.runtime.band_target import BandTarget
from engine.runtime.decision import Decision
from engine.signals import SETTLE_S
from engine.statistics.skill import Skill

DecodeHop = Callable[[float, CleanHop], Decision]
"""A decoder at work on one stream: it is given each hop in turn, with the stream time at the hop's end."""


class Decoder:
    """Settings that turn clean EEG into decisions. This base only keeps time and reports artifacts.

    Every decoder answers the questions below, so that no game or robot has to know which kind it has.

    classes: what it tells apart; `level` rises with the first.
    rest: the class that means "no command".
    actions: what each class makes a robot do, if its protocol said so. The user's own map comes first.
    pace: decisions a second.
    artifacts: the detector that it wants in front of it, by name or fitted.
    all_needed: it learnt from every channel that it picks, so a dead one is a fault and never just unwired.
    skill: how it did in a test on its player. It has no trials if there was none.
    settle_s: until this long after a cue, a decision still tells of what came before it.
    """

    classes: tuple[str, ...] = ()
    rest: str | None = None
    actions: Mapping[str, str] = MappingProxyType({})
    pace: int = 16
    artifacts: Any = "default"
    all_needed: bool = False
    skill: Skill = Skill()
    settle_s: float = SETTLE_S

    @property
    def model(self) -> "Decoder | None":
        """The player's own trained model, which it is or has behind a baseline."""
        return None

    @property
    def band(self) -> BandTarget | None:
        """The band that it trains."""
        return None

    @property
    def baseline_s(self) -> float:
        """The rest, with open eyes, that it needs before its first reading. Artifacts can make that last longer."""
        return 0.0

    @property
    def identity(self) -> Hashable:
        """Equal for two decoders of the same classes that read a person in the same way, on whatever baseline."""
        return type(self).__name__

    def with_detector(self, artifacts: Any) -> Self:
        """The same decoder behind another artifact detector."""
        other = copy(self)
        other.artifacts = artifacts
        return other

    def without_recentring(self) -> Self:
        """The same decoder, for use in which one state is held for long: recentring would wear that away."""
        return self

    def picks(self, channels: Sequence[str]) -> list[int]:
        """Which of a source's channels the pipeline should clean and hand over, in order."""
        return list(range(len(channels)))

    def open(self, rate: float, channels: Sequence[str]) -> DecodeHop:
        """Start decoding a new stream of the picked channels."""
        return lambda t, hop: Decision(t, blocked=hop.blocked)
