"""The record of a spell of play: totals for the result, laps for the coach, and with a profile a session on disk."""

from dataclasses import asdict
from typing import Any

from engine.decoding.model import Model
from engine.runtime.decision import Decision
from engine.signals import Event
from engine.store.sessions import SessionWriter
from engine.training.coach import Coach
from game.app import App
from game.games.progress import Standing
from game.games.rules import Game, Rules

_FEEDBACK_EVERY_S = 0.25


class PlayRecord:
    def __init__(self, app: App, game: Game, coach: Coach | None) -> None:
        self._app, self._game, self._coach = app, game, coach
        self._session: SessionWriter | None = None
        if app.profile:
            header = {"game": game.name, "seed": app.options.seed, "autopilot": app.options.autopilot}
            self._session = SessionWriter(app.profile.new_session_folder(), app.acquisition.source, header)
            app.robot.journal.session = self._session.note
        self.taps = [part.tap for part in (self._session, coach) if part]
        self._rounds: list[dict[str, Any]] = []
        self._open = False
        self._blocks: list[Event] = []
        self._label: str | None = None
        self._t = self._onset = self._feedback_due = 0.0

    def read(self, decision: Decision) -> None:
        self._t = decision.t
        if self._session:
            self._session.log(decision)

    def begin_round(self, rules: Rules) -> None:
        self._open, self._blocks = True, []
        self._note("round", **asdict(rules.setup))

    def follow(self, rules: Rules, decision: Decision, heard: int) -> None:
        """After a step of play, which added the moments from `heard` on."""
        if self._coach:
            self._coach.read(decision)
        for moment in rules.moments[heard:]:
            self._note("moment", sound=moment.kind, score=rules.score)
        if rules.feedback is not None and decision.t >= self._feedback_due:
            self._feedback_due = decision.t + _FEEDBACK_EVERY_S
            self._note("feedback", shown=round(rules.feedback, 3))

    def ask(self, label: str | None, t: float) -> None:
        """What the player is asked for becomes a labelled block."""
        if label == self._label:
            return
        if self._label is not None:
            self._blocks.append(Event(self._onset, t - self._onset, self._label))
            if self._session:
                self._session.end_block(t)
        self._label, self._onset = label, t
        if self._session and label is not None:
            self._session.begin_block(label, t)

    def end_round(self, rules: Rules) -> None:
        self._count(rules)
        if self._coach:
            self._coach.end_lap(self._blocks)

    def note_training(self, candidate: Model | None, adopted: bool) -> None:
        self._note("training", adopted=adopted, candidate=candidate and candidate.skill.summary(), **self._control())

    def close(self, rules: Rules, standing: Standing) -> dict[str, Any]:
        """The totals, with the round in progress."""
        self.ask(None, self._t)
        if self._open and rules.clock + rules.waited:
            self._count(rules)
        totals = {
            "game": self._game.name,
            "seconds": round(self._t, 3),
            "score": sum(each["score"] for each in self._rounds),
            "stars": sum(each["stars"] for each in self._rounds),
            "level": standing.level,
            "source": self._app.acquisition.source.origin,
            "rounds": self._rounds,
            **self._control(),
        }
        if self._session:
            self._app.robot.end_session()
            with self._session:
                self._session.update(result=totals)
            totals["session"] = str(self._session.folder)
        return totals

    def _count(self, rules: Rules) -> None:
        self._open = False
        self._rounds.append(
            {
                "level": rules.setup.level,
                "score": rules.score,
                "stars": rules.stars if rules.done else 0,
                "finished": rules.done,
                "assistance": rules.setup.assistance,
                "played_s": round(rules.clock, 3),
                "waited_s": round(rules.waited, 3),
            }
        )
        self._note("result", **self._rounds[-1])

    def _control(self) -> dict[str, Any]:
        if (coach := self._coach) is None:
            return {}
        skill, message = coach.skill.summary(), coach.in_words()
        return {"control": coach.control, "assistance": coach.assistance, "skill": skill, "message": message}

    def _note(self, kind: str, **fields: Any) -> None:
        if self._session:
            self._session.note(kind, t=round(self._t, 6), **fields)
