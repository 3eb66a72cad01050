"""A protocol in progress: it follows the decisions, cues the blocks and says what to show. It has no window."""

import logging
from collections.abc import Callable

from engine.artifacts.check import Check
from engine.dsp.ewma import weight_of_newest
from engine.runtime.band_target import Threshold
from engine.runtime.decision import Decision
from engine.signals import Blocked
from engine.store.session_writer import SessionWriter
from engine.training.trials import ScoredBlock
from training_protocols.runner import Change, Runner
from training_protocols.schedule import Step, schedule
from training_protocols.schema import Feedback, Protocol

log = logging.getLogger(__name__)

_SHARES_SMOOTHING_S = 0.4
_PATIENCE_S = 3.0  # without contact for this long, the protocol waits for it


class Conductor:
    """Steps a protocol forward on each decision. `on_step` hears of each step as it begins, and of None at a stop.

    reading: whether a band or a model is in place. Without one there is no feedback.
    paused: by the player or by the trainer.
    waiting_for: why it has stopped by itself, while the signal check fails.
    value, shares: the feedback to show, as one value from 0 to 1 and as a share for each class.
    blocks: the cued blocks so far, scored.
    answer: to the last problem, until the next task begins.
    """

    def __init__(
        self,
        protocol: Protocol,
        seed: int,
        writer: SessionWriter,
        on_step: Callable[[Step | None], None],
        threshold: Threshold | None = None,
    ) -> None:
        self.runner = Runner(schedule(protocol, seed), self._change)
        self.threshold = threshold
        self.reading = bool(protocol.band) or protocol.needs_model
        self.paused = False
        self._paused_by_trainer = False
        self._waits = True
        self.waiting_for: Blocked | None = None
        self.decision = Decision(0.0)
        self.value = 0.5
        self.shares: dict[str, float] = {}
        self.answer = ""
        self.blocks: list[ScoredBlock] = []
        self._band = bool(protocol.band)
        self._writer, self._on_step = writer, on_step
        self._running = Change(0.0, None)
        self._passed_at = 0.0

    @property
    def feedback(self) -> Feedback:
        """What is being fed back right now."""
        step = self._running.step
        return step.stage.feedback if step and step.kind == "task" and self.reading else "none"

    def step(self, decision: Decision, signal: Check, missed: bool = False) -> None:
        """`signal` is the check at this decision. `missed`: the window stood still then, so the protocol does too."""
        self._writer.log(decision)
        elapsed, self.decision = decision.t - self.decision.t, decision
        self._wait_for(signal, decision.t)
        self.runner.paused = self.paused or missed or self.waiting_for is not None
        self.runner.advance(decision.t)
        if self.feedback != "none":
            self._feed_back(decision, elapsed)

    def pause(self, by_trainer: bool = False) -> None:
        """A trainer's pause is not noted here, because their window makes the note."""
        self.paused = True
        self._paused_by_trainer = by_trainer

    def resume(self) -> None:
        self.paused = False
        self._paused_by_trainer = False

    def never_wait(self) -> None:
        """From now on, go on though the signal check fails."""
        self._waits = False

    def stop(self) -> None:
        """Close the block that is running, wherever it has got to."""
        self._close_block(self.decision.t)
        self._running = Change(self.decision.t, None)

    def _change(self, change: Change) -> None:
        self._close_block(change.at)
        self._running, step = change, change.step
        if step and step.kind == "task":
            self.answer, self.shares = "", {}
            if step.label:
                self._writer.begin_block(step.label, change.at, step.stage.use, self.feedback)
        if step:
            shown = step.problem.question if step.problem else step.text
            self._writer.note("step", t=change.at, step=step.kind, stage=step.stage.title, label=step.label, text=shown)
        elif self.runner.step and not self._paused_by_trainer:
            self._writer.note("pause", t=change.at, why=self.waiting_for or ("player" if self.paused else "frozen"))
        self._on_step(step)

    def _close_block(self, at: float) -> None:
        step = self._running.step
        if step and step.problem and step is not self.runner.step:
            self.answer = step.problem.answer
        if step and (block := self._writer.end_block(at)):
            self.blocks.append(block)
            if block.use == "adapt":
                self._drop_if_enough(step)

    def _drop_if_enough(self, done: Step) -> None:
        """Mutual adaptation cues a task no more once enough of its trials were read correctly."""
        stage, label = done.stage, done.label
        kept = sum(block.use == "adapt" and block.event.label == label and block.correct for block in self.blocks)
        if kept >= stage.enough and (current := self.runner.step):
            begun = max(done.trial, current.trial)
            self.runner.drop(lambda step: step.stage is stage and step.block is done.block and step.trial > begun)

    def _wait_for(self, signal: Check, t: float) -> None:
        if signal.worn or not self._waits:
            self._passed_at, self.waiting_for = t, None
        elif t - self._passed_at > _PATIENCE_S and not self.waiting_for:
            self.waiting_for = "gap" if signal.fault == "gap" else "contact"
            log.warning(signal.message.after("The session waits."))

    def _feed_back(self, decision: Decision, elapsed: float) -> None:
        """While there is no reading, the feedback stands still."""
        if probs := decision.probs:
            weight = weight_of_newest(elapsed, _SHARES_SMOOTHING_S)
            before = self.shares or dict.fromkeys(probs, 1 / len(probs))
            self.shares = {name: (1 - weight) * before.get(name, 0) + weight * probs[name] for name in probs}
            label = self._running.step and self._running.step.label
            by_level = self._band or self.feedback in ("face", "balloon", "cinema")
            self.value = decision.level if by_level else self.shares.get(label or "", decision.level)
        self._writer.note_feedback(self.feedback, self.value, self.threshold)
