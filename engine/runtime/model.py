"""A trained decoder, with all that it needs to run on another day or another headset."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from engine.artifacts.verdict import Screened
from engine.classifiers.base import Classifier
from engine.electrodes import find_channels
from engine.features.base import Features
from engine.runtime.decision import Decision
from engine.runtime.readout import Reader, Readout
from engine.runtime.skill import Skill
from engine.runtime.steering import Steering, Thresholds
from engine.runtime.watch import Watch
from engine.signals import Array


@dataclass(frozen=True, eq=False, kw_only=True)
class Model(Readout):
    decoder: str
    channels: tuple[str, ...]
    features: Features
    classifier: Classifier
    classes: tuple[str, ...]
    rest: str | None = None
    artifacts: Any = "default"
    thresholds: Thresholds = field(default_factory=Thresholds)
    skill: Skill = field(default_factory=Skill)

    def picks(self, channels: Sequence[str]) -> list[int]:
        return find_channels(self.channels, channels)

    def probabilities(self, windows: Array) -> Array:
        """(windows, classes), from the front end's observations."""
        return self.classifier.predict_proba(self.features.transform(windows))

    def open(self, rate: float, channels: Sequence[str]) -> Reader:
        watch = Watch(self.features, rate)
        steering = Steering(self.classes, self.rest, self.thresholds)

        def read(t: float, hop: Screened) -> Decision:
            watch.push(t, hop)
            window = watch.observe()
            return steering.step(t, None if window is None else self.probabilities(window[None])[0], watch.blocked)

        return read
