"""Training a model on a session's blocks, and scoring the artifact detectors. Both are slow."""

import itertools
import logging
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.artifacts.cues import CUES, cued_blocks
from engine.artifacts.detectors import DETECTORS, fit_detector, make_detector
from engine.artifacts.scoring import CueScore, score_detector
from engine.decoding.model import Model
from engine.errors import MindpilotError
from engine.formats.recording import Recording
from engine.signals import Event
from engine.statistics.skill import Skill
from engine.store.profiles import Profile
from engine.training.examples import Examples, cleaned_hops, gather
from engine.training.holdout import CrossValidation
from engine.training.plan import Plan
from engine.training.training_set import TrainingSet
from engine.training.trials import ScoredBlock
from training_protocols.schema import NEED_NO_CUES, Protocol

log = logging.getLogger(__name__)

_WORKABLE = 0.8
_LEAD_IN_S = 20.0  # the filters settle on this, and the cleaner learns what is usual


class ProtocolLearner:
    """Trains a protocol's model, as often as its session asks.

    The model is of the `train` blocks, and of the `adapt` blocks that were read correctly. Those were picked for being
    easy, so its skill is measured without them.
    """

    def __init__(self, protocol: Protocol, profile: Profile) -> None:
        self._protocol, self._profile = protocol, profile
        self._last: tuple[list[Event], TrainingSet, Model] | None = None

    def learn(self, recording: Recording, blocks: Sequence[ScoredBlock]) -> Model:
        tasks = self._protocol.tasks
        cued = [block for block in blocks if block.event.label in tasks]
        taught = [block.event for block in cued if block.use == "train"]
        if untaught := [task for task in tasks if task not in {event.label for event in taught}]:
            raise MindpilotError(
                f"No model was trained, because '{untaught[0]}' was never cued.", "Run a longer session."
            )
        basis = [*taught, *(block.event for block in blocks if block.use == "artifacts")]
        if self._last is None or self._last[0] != basis:
            data = self._training_set(recording, taught)
            self._last = basis, data, CrossValidation(data).model()
        _, data, model = self._last
        if all(stage.use != "adapt" for stage in self._protocol.stage):
            self._last = None  # the windows are large, and nothing will be added to them
        adapted = [block.event for block in cued if block.use == "adapt" and block.correct]
        return _adapted(model, data, _part_with(recording, adapted)) if adapted else model

    def _training_set(self, recording: Recording, taught: Sequence[Event]) -> TrainingSet:
        """If a paper's detector leaves too little to learn from, the default stands in and saves the session."""
        protocol, settings, run = self._protocol, self._protocol.model, replace(recording, events=tuple(taught))
        plan = Plan(protocol.tasks, protocol.rest, settings.decoder, settings.decoder_options)
        plan = replace(plan, skip_s=settings.skip, actions=protocol.actions)
        borrows = make_detector(protocol.artifacts).learns and not protocol.cues_artifacts
        earlier = earlier_cues(self._profile, recording.channels) if borrows else []
        try:
            detector = fit_detector(protocol.artifacts, [recording, *earlier])
            return TrainingSet.of([run], replace(plan, artifacts=detector))
        except MindpilotError:
            if not protocol.paper or protocol.artifacts in NEED_NO_CUES:
                raise
        return TrainingSet.of([run], plan)


def _adapted(model: Model, data: TrainingSet, more: Recording) -> Model:
    """The model of `data`, fitted again with the blocks of `more` added. Its skill and its tuning stay."""
    plan, hops = data.plan, cleaned_hops(more, data.channels, data.plan.artifacts)
    added = gather(hops, more.rate, model.features, more.events, plan.classes, 1, plan.skip_s)
    grown = replace(data, examples=Examples.join([data.examples, added])).fit()
    return replace(model, features=grown.features, classifier=grown.classifier)


def _part_with(recording: Recording, events: Sequence[Event]) -> Recording:
    """The recording from shortly before these events, and with only them."""
    start = max(0, round((events[0].onset - _LEAD_IN_S) * recording.rate))
    return replace(
        recording,
        samples=recording.samples - start,
        read=lambda first, stop: recording.read(start + first, start + stop),
        events=tuple(replace(event, onset=event.onset - start / recording.rate) for event in events),
    )


def score_detectors(protocol: Protocol, recording: Recording) -> list[CueScore]:
    """The detector that the model will use, or every one if the protocol is only about artifacts."""
    scores = []
    for name in [protocol.artifacts] if protocol.trains else DETECTORS:
        try:
            scores += [score_detector(name, [recording])] if name != "off" else []
        except MindpilotError as error:
            log.warning(error.message.after(f"The {name} detector was not scored."))
    return scores


def best_tasks(skill: Skill, classes: Sequence[str]) -> tuple[str, ...]:
    """The most tasks that were told apart well among themselves on held-out trials, or else the best pair."""
    confusion = np.array(skill.confusion)

    def accuracy(chosen: Sequence[int]) -> float:
        among = confusion[np.ix_(chosen, chosen)]
        # A task that was always taken for one outside the set has shown nothing, and counts as a guess.
        return float(np.mean((among.diagonal() + 1 / len(chosen)) / (among.sum(axis=1) + 1)))

    for size in range(len(classes), 1, -1):
        best = max(itertools.combinations(range(len(classes)), size), key=accuracy)
        if accuracy(best) >= _WORKABLE:
            break
    return tuple(classes[index] for index in best)


def earlier_cues(profile: Profile, channels: Sequence[str]) -> list[Recording]:
    """The newest session with these channels that cued artifacts, if there is one."""
    for session in reversed(profile.sessions()):
        if session.header.get("cues_artifacts"):
            earlier = session.recording()
            if earlier.channels == tuple(channels) and {block.label for block in cued_blocks(earlier)} == set(CUES):
                return [earlier]
    return []
