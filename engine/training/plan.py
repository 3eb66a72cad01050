"""What to train: the classes, the decoder and its options, checked against the runs."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

from engine import remedies
from engine.artifacts.cues import shared_channels
from engine.artifacts.detectors import fit_detector
from engine.decoding.model import Model
from engine.decoding.prior import Prior
from engine.decoding.registry import DEFAULT_DECODER, settings_of, split_name
from engine.electrodes import canonical
from engine.errors import MindpilotError, listing
from engine.formats.events import whole_file_example
from engine.formats.recording import Recording
from engine.messages import Remedy
from engine.signals import GAP_LABEL, Event
from engine.training.examples import wired_channels

log = logging.getLogger(__name__)

MOST_CLASSES = 16


@dataclass(frozen=True)
class Plan:
    """The settings of one training. No `classes` means every lasting label; `skip_s` drops each block's start.

    prior: one to use in place of the shipped one, which must not be tested on the people that it learnt from.
    actions: what each class makes a robot do; see `Decoder.actions`.
    """

    classes: tuple[str, ...] = ()
    rest: str | None = None
    decoder: str = DEFAULT_DECODER
    options: Mapping[str, Any] = field(default_factory=dict)
    artifacts: Any = "default"
    skip_s: float = 0.0
    prior: Prior | None = None
    actions: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, model: Model) -> Self:
        """The plan that trains this model again, with every option that it had."""
        halves: dict[str, Any] = {"features": model.features, "classifier": model.classifier}
        options = {
            f"{side}.{name}": value for side, half in halves.items() for name, value in settings_of(half).items()
        }
        return cls(model.classes, model.rest, model.decoder, options, model.artifacts, actions=model.actions)


def complete_plan(recordings: Sequence[Recording], plan: Plan) -> tuple[Plan, tuple[str, ...]]:
    """The plan checked against the runs, its classes and detector filled in, and the channels that all runs have."""
    classes = classes_of(recordings, plan)
    decoder = "-".join(split_name(plan.decoder))
    artifacts = fit_detector(plan.artifacts, recordings) if isinstance(plan.artifacts, str) else plan.artifacts
    return replace(plan, classes=classes, decoder=decoder, artifacts=artifacts), _channels(recordings)


def blocks_of(recording: Recording, classes: Sequence[str]) -> list[Event]:
    return sorted(event for event in recording.events if event.label in classes and event.duration > 0)


def classes_of(recordings: Sequence[Recording], plan: Plan) -> tuple[str, ...]:
    """The plan's classes, or else the runs' labels, refused unless a model can be trained on them."""
    events = [event for recording in recordings for event in recording.events if event.label != GAP_LABEL]
    present = sorted({event.label for event in events})
    lasting = sorted({event.label for event in events if event.duration > 0})
    example = whole_file_example([recording.name for recording in recordings])
    if not present:
        raise MindpilotError(
            "The runs have no events to learn from.",
            Remedy(f"If each is one task, label whole files, as in --label {example}."),
        )
    classes = tuple(dict.fromkeys([*(plan.classes or lasting or present), *filter(None, [plan.rest])]))
    if absent := [name for name in classes if name not in present]:
        raise MindpilotError(
            f"The runs have no class {listing(map(repr, absent))}.",
            Remedy(
                f"Choose from {listing(present, 40)}, or rename one with --label OLD=NEW.",
                screen=f"Choose from {listing(present, 40)}.",
            ),
        )
    if instant := [name for name in classes if name not in lasting]:
        raise MindpilotError(
            f"The events {listing(instant)} have no duration.",
            Remedy(f"Give them one with --event-seconds, or label whole files, as in --label {example}."),
        )
    if not 2 <= len(classes) <= MOST_CLASSES:
        raise MindpilotError(
            f"A model needs two to {MOST_CLASSES} classes, not {len(classes)}.",
            remedies.train(f"Name them with --classes (the runs have {listing(present)})."),
        )
    return classes


def _channels(recordings: Sequence[Recording]) -> tuple[str, ...]:
    if not (shared := shared_channels(recordings)):
        raise MindpilotError("The runs have no channel in common.", "Train on runs from one headset.")
    names = {canonical(name) for recording in recordings for name in recording.channels}
    if left_out := sorted(names - set(map(canonical, shared))):
        log.warning("Not every run has %s, so the model leaves that out.", listing(left_out))
    for recording in recordings:
        shared = wired_channels(recording, shared)
    return tuple(shared)
