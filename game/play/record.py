"""The record of a game's rounds: its totals, and whatever its coach and its stored session need to hear."""

from typing import Any

from engine.runtime.decision import Decision
from engine.runtime.decoder import Decoder
from engine.store.session_writer import SessionWriter
from engine.training.coach import Coach
from game.games.rules import Game, Rules
from game.games.standing import Standing
from game.play.player import Player
from game.play.wording import coach_in_words


class PlayRecord:
    """Counts the rounds, and passes cues and decisions on to the coach and, with a profile, to a session's writer."""

    def __init__(self, player: Player, seed: int, game: Game, coach: Coach | None, decoder: Decoder | None) -> None:
        self.player = player
        self._game, self._coach = game, coach
        self._band = decoder.band if decoder else None
        self.session: SessionWriter | None = None
        if self.player.stored_profile:
            header = {"game": game.name, "seed": seed, "autopilot": player.acquisition.autopilot}
            self.session = SessionWriter(
                self.player.stored_profile.new_session_folder(), self.player.acquisition.source, header
            )
            if self._band:
                self.session.note_band(self._band)
        self.taps = [part.tap for part in (self.session, coach) if part]
        self._rounds: list[dict[str, Any]] = []
        self._open = False
        self._t = 0.0

    def read(self, decision: Decision) -> None:
        self._t = decision.t
        if self.session:
            self.session.log(decision)
        if self._coach:
            self._coach.read(decision)

    def cue(self, label: str | None) -> None:
        """What the player is asked for, from the last decision on."""
        if self.session:
            self.session.cue(label, self._game.name)
        if self._coach:
            self._coach.cue(label, self._t)

    def begin_round(self, rules: Rules) -> None:
        self._open = True
        self.note(
            "round",
            **vars(rules.setup) | {"pointer": rules.setup.pointer is not None, "ghost": bool(rules.setup.ghost)},
        )
        if self._coach:
            self._coach.begin_lap()

    def follow(self, rules: Rules, heard: int) -> None:
        """After a step of play, which added the moments from `heard` on."""
        for moment in rules.moments[heard:]:
            self.note("moment", sound=moment.kind, score=rules.score)
        if self.session and rules.feedback is not None:
            self.session.note_feedback(self._game.name, rules.feedback, self._band.threshold if self._band else None)

    def end_round(self, rules: Rules) -> None:
        self._count(rules)
        if self._coach:
            self._coach.end_lap()

    def note_training(self, adopted: bool) -> None:
        if self.session and (coach := self._coach):
            self.session.note_training(
                coach.candidate.skill if coach.candidate else None, adopted=adopted, **self._control()
            )

    def close(self, rules: Rules, standing: Standing) -> dict[str, Any]:
        """The totals, with the round in progress."""
        self.cue(None)
        if self._open and rules.clock + rules.waited:
            self._count(rules)
        totals = {
            "game": self._game.name,
            "seconds": round(self._t, 3),
            "score": sum(each["score"] for each in self._rounds),
            "stars": sum(each["stars"] for each in self._rounds),
            "level": standing.level,
            "source": self.player.acquisition.source.origin,
            "rounds": self._rounds,
            **self._control(),
        }
        if self.session:
            with self.session:
                self.session.update(result=totals)
            totals["session"] = str(self.session.folder)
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
        self.note("result", **self._rounds[-1])

    def _control(self) -> dict[str, Any]:
        if (coach := self._coach) is None:
            return {}
        return {
            "control": coach.control,
            "assistance": coach.assistance,
            "skill": coach.skill.summary(),
            "model_saved": coach.saved,
            "message": coach_in_words(coach),
        }

    def note(self, kind: str, **fields: Any) -> None:
        if self.session:
            self.session.note_now(kind, **fields)
