"""A protocol in progress: it follows the decisions, keeps the record and says what to show. It has no window."""

import logging
import math
from collections.abc import Callable

from engine.decoding.band import Threshold
from engine.runtime.decision import Decision
from engine.signals import Blocked, Event
from engine.store.sessions import SessionWriter
from training_protocols.runner import Change, Runner
from training_protocols.schedule import Step, schedule
from training_protocols.schema import Feedback, Protocol
from training_protocols.trials import Trial

log = logging.getLogger(__name__)

_SHARES_SMOOTHING_S = 0.4
_NOTES_PER_S = 8
_PATIENCE_S = 3.0  # without contact for this long, the protocol waits for it


class Conductor:
    """`on_step` hears of each step as it begins, and of None at a pause and at the end.

    reading: whether a band or a model is in place. Without one there is no feedback.
    waits: whether it stops by itself when contact is lost. `waiting_for` then says why.
    value, shares: the feedback to show, as one value from 0 to 1 and as a share for each class.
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
        self.waits = True
        self.waiting_for: Blocked | None = None
        self.decision = Decision(0.0)
        self.value = 0.5
        self.shares: dict[str, float] = {}
        self.answer = ""
        self.trials: list[Trial] = []
        self._band = bool(protocol.band)
        self._writer, self._on_step = writer, on_step
        self._running = Change(0.0, None)
        self._decisions: list[Decision] = []
        self._last_contact = self._note_due = 0.0

    @property
    def feedback(self) -> Feedback:
        """What is being fed back right now."""
        step = self._running.step
        return step.stage.feedback if step and step.kind == "task" and self.reading else "none"

    def step(self, decision: Decision, missed: bool = False) -> None:
        """`missed`: the screen stood still at that time, so the protocol does too."""
        self._writer.log(decision)
        elapsed, self.decision = decision.t - self.decision.t, decision
        if self._running.step and self._running.step.label:
            self._decisions.append(decision)
        self._watch_contact(decision)
        self.runner.paused = self.paused or missed or self.waiting_for is not None
        self.runner.advance(decision.t)
        if self.feedback != "none":
            self._feed_back(decision, elapsed)

    def stop(self) -> None:
        """Close the block that is running, wherever it has got to."""
        self._close_block(self.decision.t)
        self._running = Change(self.decision.t, None)

    def _change(self, change: Change) -> None:
        self._close_block(change.at)
        self._running, step = change, change.step
        if step and step.kind == "task":
            self.answer, self.shares, self._decisions = "", {}, []
            if step.label:
                self._writer.begin_block(step.label, change.at)
        if step:
            shown = step.problem.question if step.problem else step.text
            self._writer.note("step", t=change.at, step=step.kind, stage=step.stage.title, label=step.label, text=shown)
        elif self.runner.step:
            self._writer.note("pause", t=change.at, why=self.waiting_for or ("player" if self.paused else "frozen"))
        self._on_step(step)

    def _close_block(self, at: float) -> None:
        onset, step = self._running
        if step and step.problem and step is not self.runner.step:
            self.answer = step.problem.answer
        if not (step and step.label):
            return
        self._writer.end_block(at)
        trial = Trial.of(Event(onset, at - onset, step.label), step.stage.use, step.stage.title, self._decisions)
        self.trials.append(trial)
        self._writer.note(
            "block",
            t=onset,
            duration=at - onset,
            label=step.label,
            use=trial.use,
            feedback=self.feedback,
            verdicts=[] if self._band else trial.verdicts,
            clean_s=round(trial.clean_s, 3),
            amplitude_uv=trial.amplitude,
            rewarded=trial.rewarded,
        )
        if trial.use == "adapt":
            self._drop_if_enough(step)

    def _drop_if_enough(self, done: Step) -> None:
        """Mutual adaptation cues a task no more once enough of its trials were read correctly."""
        stage, label = done.stage, done.label
        kept = sum(trial.use == "adapt" and trial.event.label == label and trial.correct for trial in self.trials)
        if kept >= stage.enough and (current := self.runner.step):
            begun = max(done.trial, current.trial)
            self.runner.drop(lambda step: step.stage is stage and step.block is done.block and step.trial > begun)

    def _watch_contact(self, decision: Decision) -> None:
        if not self.waits or decision.blocked not in ("contact", "gap"):
            self._last_contact, self.waiting_for = decision.t, None
        elif decision.t - self._last_contact > _PATIENCE_S and not self.waiting_for:
            self.waiting_for = decision.blocked
            log.warning("The signal is lost, so the session waits; check the electrodes and the connection.")

    def _feed_back(self, decision: Decision, elapsed: float) -> None:
        """While there is no reading, the feedback stands still."""
        if probs := decision.probs:
            pull = -math.expm1(-elapsed / _SHARES_SMOOTHING_S)
            before = self.shares or dict.fromkeys(probs, 1 / len(probs))
            self.shares = {name: (1 - pull) * before.get(name, 0) + pull * probs[name] for name in probs}
            label = self._running.step and self._running.step.label
            by_level = self._band or self.feedback in ("face", "balloon")
            self.value = decision.level if by_level else self.shares.get(label or "", decision.level)
        if decision.t >= self._note_due - 1e-9:
            self._note_due = (math.floor(decision.t * _NOTES_PER_S + 1e-6) + 1) / _NOTES_PER_S
            threshold = self.threshold
            self._writer.note(
                "feedback",
                t=decision.t,
                shown=self.feedback,
                value=round(self.value, 3),
                command=decision.command,
                blocked=decision.blocked,
                threshold_uv=threshold and threshold.microvolts and round(threshold.microvolts, 3),
                held=bool(threshold and threshold.held),
            )
