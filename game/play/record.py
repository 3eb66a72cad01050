"""The record of a game's rounds: its totals, and whatever its coach and its stored session need to hear."""

from collections.abc import Sequence
from dataclasses import fields
from typing import Any

from engine.runtime.decision import Decision
from engine.runtime.decoder import Decoder
from engine.store.session_writer import SessionWriter
from engine.training.coach import Coach
from game.games.rules import Game, Moment, Rules
from game.games.standing import Standing
from game.play.player import Player
from game.play.round import NOTHING, Instruction
from game.play.wording import coach_in_words


class PlayRecord:
    """Counts the rounds, and passes instructions and decisions on to the coach and to a stored profile's session."""

    def __init__(self, player: Player, game: Game, decoder: Decoder, coach: Coach | None, seed: int) -> None:
        self._game = game
        self._coach = coach
        self._band = decoder.band
        self._origin = player.acquisition.origin
        self.session: SessionWriter | None = None
        if player.stored_profile:
            header = {"game": game.name, "seed": seed, "autopilot": player.acquisition.autopilot}
            self.session = SessionWriter(player.stored_profile.new_session_folder(), player.acquisition.source, header)
            if self._band:
                self.session.note_band(self._band)
        self.taps = [part.tap for part in (self.session, coach) if part]
        self._rounds: list[dict[str, Any]] = []
        self._instruction = NOTHING
        self._round_is_open = False
        self._t = 0.0

    def read(self, decision: Decision) -> None:
        self._t = decision.t
        if self.session:
            self.session.log(decision)
        if self._coach:
            self._coach.read(decision)

    def instruct(self, instruction: Instruction) -> None:
        """What the player is asked for, from the last decision on."""
        if self.session:
            self.session.cue(instruction.task, self._game.name)
        if self._coach:
            self._coach.cue(instruction.task, self._t)
        if not instruction.asks_the_same(self._instruction):
            self.note("instruction", asks=instruction.kind, task=instruction.task)
        self._instruction = instruction

    def note(self, kind: str, **values: Any) -> None:
        if self.session:
            self.session.note_now(kind, **values)

    def begin_round(self, rules: Rules) -> None:
        self._round_is_open = True
        setup = rules.setup
        settings = {field.name: getattr(setup, field.name) for field in fields(setup)}
        self.note("round", **settings | {"pointer": setup.pointer is not None, "ghost": bool(setup.ghost)})
        if self._coach:
            self._coach.begin_lap()

    def follow(self, rules: Rules, moments: Sequence[Moment]) -> None:
        """After a step of play, in which these moments happened."""
        for moment in moments:
            self.note("moment", sound=moment.kind, score=rules.score)
        if self.session and rules.feedback is not None:
            self.session.note_feedback(self._game.name, rules.feedback, self._band.threshold if self._band else None)

    def end_round(self, rules: Rules) -> None:
        self._count(rules)
        if self._coach:
            self._coach.end_lap()

    def note_training(self, adopted: bool) -> None:
        if self.session and self._coach:
            candidate = self._coach.candidate
            self.session.note_training(candidate.skill if candidate else None, adopted=adopted, **self._control())

    def close(self, rules: Rules, standing: Standing) -> dict[str, Any]:
        """The totals, with the round in progress."""
        self.instruct(NOTHING)
        if self._round_is_open and rules.clock + rules.waited:
            self._count(rules)
        totals = {
            "game": self._game.name,
            "seconds": round(self._t, 3),
            "score": sum(each["score"] for each in self._rounds),
            "stars": sum(each["stars"] for each in self._rounds),
            "level": standing.level,
            "source": self._origin,
            "rounds": self._rounds,
            **self._control(),
        }
        if self.session:
            with self.session:
                self.session.update(result=totals)
            totals["session"] = str(self.session.folder)
        return totals

    def _count(self, rules: Rules) -> None:
        self._round_is_open = False
        figures = {
            "level": rules.setup.level,
            "score": rules.score,
            "stars": rules.stars if rules.done else 0,
            "finished": rules.done,
            "assistance": rules.setup.assistance,
            "played_s": round(rules.clock, 3),
            "waited_s": round(rules.waited, 3),
        }
        self._rounds.append(figures)
        self.note("result", **figures)

    def _control(self) -> dict[str, Any]:
        coach = self._coach
        if coach is None:
            return {}
        return {
            "control": coach.control,
            "assistance": coach.assistance,
            "skill": coach.skill.summary(),
            "model_saved": coach.saved,
            "message": coach_in_words(coach),
        }
