"""One session of a protocol, from its folder to its saved model. It has no window."""

import logging
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from engine.analysis.alpha_peak import find_alpha_peak
from engine.artifacts.scoring import CueScore
from engine.decoding.band import Band
from engine.decoding.model import Model
from engine.decoding.registry import DEFAULT_DECODER
from engine.errors import MindpilotError
from engine.messages import Message
from engine.runtime.decoder import Decoder
from engine.sources.base import Source
from engine.store.computer import computer_settings
from engine.store.profiles import Profile
from engine.store.session_writer import SessionWriter
from engine.store.sessions import Session
from engine.store.summary import remeasured
from engine.training.trials import ScoredBlock
from engine.worker.process import offload
from training_protocols.conductor import Conductor
from training_protocols.learning import ProtocolLearner, score_detectors
from training_protocols.library import adjusted
from training_protocols.result import NO_PEAK, SessionResult
from training_protocols.schedule import Step
from training_protocols.schema import Protocol

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Conditions:
    """The changes that a study makes to a session.

    through: every decoder that the session uses passes through it.
    blind: no result is shown or printed, and the operator neither sees nor moves the threshold.
    header: more fields for the session's header.
    """

    through: Callable[[Decoder], Decoder] = lambda decoder: decoder
    blind: bool = False
    header: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Request:
    """The session to run: a protocol, whose it is, and the `decoder` that `first_decoder` gave."""

    protocol: Protocol
    profile: Profile
    decoder: Decoder
    conditions: Conditions = Conditions()


@dataclass(frozen=True)
class TrainingResult:
    """The model and the detectors' scores from one training, or the `trouble` that prevented it.

    band, baseline: the band, moved to the person's alpha peak, and the blocks so far as measured in it.
    """

    model: Model | None = None
    detectors: Sequence[CueScore] = ()
    trouble: Message | None = None
    band: Band | None = None
    baseline: Sequence[ScoredBlock] = ()


class ProtocolSession:
    """Ties together the conductor, the writer, the training and the result of one session."""

    def __init__(self, request: Request, source: Source, seed: int, on_step: Callable[[Step | None], None]) -> None:
        self.protocol, self.profile = protocol, profile = request.protocol, request.profile
        band = request.decoder if isinstance(request.decoder, Band) else None
        header = {
            "protocol": protocol.name,
            "settings": protocol.model_dump(mode="json"),
            "seed": seed,
            "sums": computer_settings().sums,
            "classes": protocol.tasks if protocol.trains else (),
            "rest": protocol.rest,
            "actions": protocol.actions,
            "electrodes": band and band.at,
            "cues_artifacts": protocol.cues_artifacts,
            **request.conditions.header,
        }
        self.writer = SessionWriter(profile.new_session_folder(), source, header)
        threshold = band.threshold if band and not request.conditions.blind else None
        self.conductor = Conductor(protocol, seed, self.writer, on_step, threshold)
        self.result = SessionResult(protocol, self.writer.folder, self.conductor.blocks, request.conditions.blind)
        self.result.trained = band
        if band:
            self.writer.note_band(band)
        self._seeks_peak = bool(protocol.band and protocol.band.alpha_peak)
        self.source_kind = source.origin
        self._learner = ProtocolLearner(protocol, profile)
        self._trained_blocks = 0
        self._learnt_from: Sequence[ScoredBlock] = ()
        self._compared = self._closed = False

    @property
    def has_more_to_learn(self) -> bool:
        uses = ("train", "adapt", "artifacts") if self.protocol.trains else ("artifacts",)
        return self._seeks_peak or any(block.use in uses for block in self.conductor.blocks[self._trained_blocks :])

    @property
    def awaits_comparison(self) -> bool:
        """Whether it trained another decoder than the default, and the default has yet to be set beside that."""
        model = self.result.model
        return bool(model and model.decoder != DEFAULT_DECODER and not (self._compared or self.result.blind))

    def compare(self) -> None:
        """Train and test the default decoder on the same blocks, once the cues are over. Slow."""
        self._compared = True
        try:
            self.result.default = self._learn_afresh(self._with_default, self._learnt_from)
        except MindpilotError as error:
            log.warning(error.message.after("The default decoder could not be compared."))

    def training_job(self) -> Callable[[], TrainingResult]:
        """The training on the blocks so far, to be run in the background and then given to `finish_training`."""
        blocks = list(self.conductor.blocks)
        if self._seeks_peak:
            self._seeks_peak = False
            return lambda: self._move_to_peak(blocks)
        new_cues = any(block.use == "artifacts" for block in blocks[self._trained_blocks :])
        self._trained_blocks = len(blocks)

        def work() -> TrainingResult:
            self.writer.flush()
            trained, self._learner = offload(_train, self.protocol, self._learner, self.writer.folder, blocks, new_cues)
            return trained

        return work

    def finish_training(self, trained: TrainingResult) -> None:
        result, conductor = self.result, self.conductor
        result.model, result.trouble = trained.model or result.model, trained.trouble
        result.detectors = list(trained.detectors or result.detectors)
        if trained.model:
            self._learnt_from = conductor.blocks[: self._trained_blocks]
            conductor.reading = True
            self.writer.note_training(trained.model.skill)
        if trained.band:
            result.trained, conductor.blocks[: len(trained.baseline)] = trained.band, trained.baseline
            self.writer.note_band(trained.band)
        if trained.trouble:
            log.warning(trained.trouble)
        if not conductor.reading and conductor.runner.step:
            conductor.runner.drop(lambda step: step.stage.needs_model and step.stage.use != "train")
        conductor.runner.release()

    def close(self) -> None:
        """Finish the recording, and offer the last model to the profile."""
        if self._closed:
            return
        self._closed, result = True, self.result
        with self.writer:
            self.conductor.stop()
        result.completed = self.conductor.runner.step is None
        if result.model:
            in_use = self.profile.offer_model(result.model, self.source_kind, no_worse=bool(self.protocol.paper))
            if in_use is result.model:
                self._note_kept(in_use)
            else:
                result.rival = in_use
        self.writer.update(completed=result.completed, results=result.findings())

    def retrain(self, tasks: Sequence[str]) -> Model:
        """After the session: a model of only these tasks, to be given to `keep`. Slow."""
        by_default = self.result.default is not None and self.result.kept is self.result.default
        protocol = self._with_default if by_default else self.protocol
        return self._learn_afresh(protocol.with_tasks(tasks), self.conductor.blocks)

    def keep(self, model: Model) -> None:
        """Make it the profile's model whatever its skill, because the player asked."""
        self.profile.add_model(model, self.source_kind)
        self._note_kept(model)

    @property
    def _with_default(self) -> Protocol:
        """With the default's own artifact detector too, because that is the model that a player would go on with."""
        return adjusted(self.protocol, "default", artifacts="default")

    def _learn_afresh(self, protocol: Protocol, blocks: Sequence[ScoredBlock]) -> Model:
        return offload(_learn, ProtocolLearner(protocol, self.profile), self.writer.folder, blocks)

    def _move_to_peak(self, baseline: Sequence[ScoredBlock]) -> TrainingResult:
        band = self.result.trained
        assert band is not None
        peak = None
        if baseline:
            self.writer.flush()
            peak, baseline = offload(_at_peak, band, self.writer.folder, baseline)
        if peak is None:
            log.warning("%s", NO_PEAK)
            return TrainingResult()
        # Moved here, because the worker has only copies of the thresholds that the trainer and the record hold.
        return TrainingResult(band=replace(band, peak=peak), baseline=baseline)

    def _note_kept(self, model: Model) -> None:
        self.profile.put("tasks", list(model.classes))
        self.writer.update(kept=model.classes, kept_decoder=model.decoder)
        self.result.kept = model


def _train(
    protocol: Protocol, learner: ProtocolLearner, folder: Path, blocks: Sequence[ScoredBlock], new_cues: bool
) -> tuple[TrainingResult, ProtocolLearner]:
    """One training on the session in `folder`. The learner comes back too, with what it keeps for the next."""
    recording = Session(folder).recording()
    trained = TrainingResult(detectors=score_detectors(protocol, recording) if new_cues else ())
    if protocol.trains:
        try:
            trained = replace(trained, model=learner.learn(recording, blocks))
        except MindpilotError as error:
            trained = replace(trained, trouble=error.message)
    return trained, learner


def _learn(learner: ProtocolLearner, folder: Path, blocks: Sequence[ScoredBlock]) -> Model:
    return learner.learn(Session(folder).recording(), blocks)


def _at_peak(band: Band, folder: Path, baseline: Sequence[ScoredBlock]) -> tuple[float | None, Sequence[ScoredBlock]]:
    """The baseline's alpha peak if it has one, and the baseline as measured in the band at that peak."""
    session = Session(folder)
    recording = session.recording()
    peak = find_alpha_peak(recording, [block.event for block in baseline], band.sites)
    if peak is None:
        return None, baseline
    moved = replace(band, peak=peak)
    decisions = session.decisions()
    return peak, [remeasured(each, moved, recording, decisions) for each in baseline]
