"""A trained decoder, with all that it needs to run on another day or another headset."""

import math
from collections.abc import Callable, Hashable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from typing import Any, Self, cast

from engine.artifacts.verdict import CleanHop
from engine.classifiers.base import Classifier, probs_of, scores_of
from engine.classifiers.ridge import Ridge
from engine.decoding.calibration import Calibration, Recentring
from engine.decoding.clean_window import CleanWindow
from engine.decoding.commands import CommandFilter, CommandThresholds
from engine.decoding.folded import Folded
from engine.decoding.prior import PersonalPrior
from engine.electrodes import find_channels
from engine.errors import MindpilotError
from engine.features.base import Features
from engine.features.informed import Informed
from engine.features.whitened import Whitened
from engine.runtime.decision import Decision
from engine.runtime.decoder import DecodeHop, Decoder
from engine.signals import Array, Blocked
from engine.statistics.skill import Skill


@dataclass(frozen=True, eq=False, kw_only=True)
class Model(Decoder):
    """Fitted features and a fitted classifier, with the calibration and thresholds that make decisions of them.

    decoder: the pair's name, FEATURES-CLASSIFIER.
    prior, prior_weight: what other people's EEG says, and how much of that is added to the classifier's scores.
    rate: of the slowest run that trained it, in hertz; None in a file of format 3 or older.
    """

    decoder: str
    channels: tuple[str, ...]
    features: Features
    classifier: Classifier
    calibration: Calibration
    classes: tuple[str, ...]
    rest: str | None = None
    actions: Mapping[str, str] = field(default_factory=dict)
    artifacts: Any = "default"
    thresholds: CommandThresholds = field(default_factory=CommandThresholds)
    skill: Skill = field(default_factory=Skill)
    prior: PersonalPrior | None = None
    prior_weight: float = 0.0
    rate: float | None = None

    all_needed = True

    @property
    def model(self) -> Self:
        return self

    @property
    def identity(self) -> Hashable:
        return self.calibration.typical.tobytes()

    def with_detector(self, artifacts: Any) -> Self:
        return replace(self, artifacts=artifacts)

    def picks(self, channels: Sequence[str]) -> list[int]:
        return find_channels(self.channels, channels)

    def scores(self, windows: Array) -> Array:
        """Log odds before calibration, (windows, classes), from the front end's observations."""
        own = scores_of(self.classifier.predict_proba(self.features.transform(windows)))
        return own + self.prior_weight * self.prior.scores(windows) if self.prior and self.prior_weight else own

    def scorer(self) -> Callable[[Array], list[float]]:
        """`scores` for one window at a time."""
        if type(self.features) in (Whitened, Informed) and type(self.classifier) is Ridge:
            assert isinstance(self.features, Whitened)
            return Folded(self.features, self.classifier, self.prior, self.prior_weight).scores
        return lambda window: self.scores(window[None])[0].tolist()

    def probabilities(self, windows: Array) -> Array:
        """(windows, classes), each window by itself: as at the start of a run, before any recentring."""
        return probs_of(self.calibration.gain * self.scores(windows))

    def recentring(self, offset: Array | float = 0.0) -> Recentring:
        """Turns one run's scores, given in time order, into the probabilities of live play."""
        return Recentring(self.calibration, self.classifier.drift, offset)

    def expecting(self, label: str) -> Self:
        """The same model, for use in which that class takes most of the time, so that it does not fade."""
        return replace(self, calibration=self.calibration.expecting(self.classes.index(label)))

    def without_recentring(self) -> Self:
        classifier = copy(self.classifier)
        classifier.drift = 0.0
        return replace(self, classifier=classifier)

    def clean_window(self, rate: float) -> CleanWindow:
        """Its window on a source at this rate. A band that was there in training, or missing, must be so again."""
        full, trained = 2 * self.features.highest_hz, self.rate or rate
        if not math.isclose(min(rate, full), min(trained, full), rel_tol=0.02):
            cause = f"This model was trained at {trained:g} Hz, and would misread a signal at {rate:g} Hz."
            if trained >= full:
                raise MindpilotError(cause, f"Record at {full:g} Hz or more, or train again at this rate.")
            raise MindpilotError(cause, f"Record at {trained:g} Hz, or train again at this rate.")
        return CleanWindow(self.features, rate)

    def open(self, rate: float, channels: Sequence[str]) -> DecodeHop:
        clean_window, scores, decider = self.clean_window(rate), self.scorer(), Decider(self)

        def decode(t: float, hop: CleanHop) -> Decision:
            clean_window.push(t, hop)
            window = clean_window.observe()
            return decider.step(t, None if window is None else scores(window), clean_window.blocked)

        return decode


def model_of(decoder: Decoder) -> Model | None:
    """`decoder.model` as what it is, for code that trains on from it."""
    return cast(Model | None, decoder.model)


class Decider:
    """Turns one run's scores into decisions, in live play and in held-out testing alike."""

    def __init__(self, model: Model) -> None:
        self.commands = CommandFilter(model.classes, model.rest, model.thresholds)
        self._recentring = model.recentring()

    def step(self, t: float, scores: Sequence[float] | None, blocked: Blocked | None = None) -> Decision:
        """`scores` are of the window that ends at `t`, or None if there is no clean one."""
        return self.commands.step(t, None if scores is None else self._recentring.step(t, scores), blocked)
