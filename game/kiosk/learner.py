"""Learning within one visit. Its EEG and its models are held in memory only, and go when it is dropped."""

from collections.abc import Sequence

from engine.decoding.model import Model
from engine.decoding.prior import Prior
from engine.runtime.decision import Decision
from engine.sources.base import Chunk, Source
from engine.training.coach import Coach
from engine.training.plan import Plan
from game.kiosk.control import REST


class VisitLearner:
    """A coach for each control that the visitor may turn out to have. All of them learn rest from the baseline.

    busy: a lap has ended, and `finish_lap` has yet to be called.
    """

    def __init__(self, tasks: Sequence[str], source: Source, prior: Prior | None) -> None:
        self.busy = False
        self._coaches = {task: Coach(Plan((REST, task), prior=prior), source.rate, source.channels) for task in tasks}
        for coach in self._coaches.values():
            coach.begin_run(walks_up=True, assists=False)

    def tap(self, chunk: Chunk) -> None:
        for coach in self._coaches.values():
            coach.tap(chunk)

    def read(self, decision: Decision, label: str | None) -> None:
        """Take in a decision, and what is asked for from then on. A coach is told only of its own two states."""
        for task, coach in self._coaches.items():
            if task in (decision.probs or ()):
                coach.read(decision)
            coach.cue(label if label in coach.plan.classes else None, decision.t)

    def end_lap(self, task: str) -> None:
        """By now the control is settled, so the other coach goes."""
        self._coaches = {task: self._coaches[task]}
        self.busy = True
        self._coaches[task].end_lap()

    def finish_lap(self) -> None:
        self.busy = False

    def retrain(self) -> Model | None:
        """A model that should take over, if the laps so far give one. For a background thread."""
        (coach,) = self._coaches.values()
        return coach.model if coach.retrain() else None
