"""From a session's trials to a model, and to the scores of the artifact detectors. This is the slow part."""

import itertools
import logging
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.artifacts.cues import CUES, cued_blocks
from engine.artifacts.detectors import DETECTORS, fit_detector, make_detector
from engine.artifacts.scoring import CueScore, score_detector
from engine.decoding.model import Model
from engine.decoding.skill import Skill
from engine.errors import MindpilotError
from engine.formats.recording import Recording
from engine.store.profiles import Profile
from engine.training.fitting import Plan, complete_plan, examples_of, fit, fit_and_test
from training_protocols.schema import Protocol
from training_protocols.trials import Trial

log = logging.getLogger(__name__)

_WORKABLE = 0.8


def learn(protocol: Protocol, recording: Recording, trials: Sequence[Trial], profile: Profile) -> Model:
    """A model of the `train` blocks, and of the `adapt` blocks that were read correctly.

    Those were picked for being easy, so the skill is measured without them.
    """
    cued = [trial for trial in trials if trial.event.label in protocol.tasks]
    taught = [trial.event for trial in cued if trial.use == "train"]
    adapted = [trial.event for trial in cued if trial.use == "adapt" and trial.correct]
    if untaught := [task for task in protocol.tasks if task not in {event.label for event in taught}]:
        raise MindpilotError(f"No model was trained, because '{untaught[0]}' was never cued; run a longer session.")
    borrows = make_detector(protocol.artifacts).learns and not protocol.cues_artifacts
    detector = fit_detector(
        protocol.artifacts, [recording, *(earlier_cues(profile, recording.channels) if borrows else [])]
    )
    settings = protocol.model
    plan = Plan(protocol.tasks, protocol.rest, settings.decoder, settings.options, detector, settings.skip)
    runs = [replace(recording, events=(*taught, *adapted))]
    plan, channels = complete_plan(runs, plan)
    examples = examples_of(runs, plan, channels)
    picked = np.zeros(len(examples.t), bool)
    for event in adapted:
        picked |= (event.onset + 1e-6 < examples.t) & (examples.t <= event.end + 1e-6)
    model = fit_and_test(examples[~picked], plan, channels)
    if not picked.any():
        return model
    grown = fit(examples, plan, channels)
    return replace(model, features=grown.features, classifier=grown.classifier)


def score_detectors(protocol: Protocol, recording: Recording) -> list[CueScore]:
    """The detector that the model will use, or every one if the protocol is only about artifacts."""
    scores = []
    for name in [protocol.artifacts] if protocol.trains else DETECTORS:
        try:
            scores += [score_detector(name, [recording])] if name != "off" else []
        except MindpilotError as error:
            log.warning("The %s detector was not scored. %s", name, error)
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
