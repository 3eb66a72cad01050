"""One player's rounds of one game, in one run of the pipeline. It has no window."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from engine.robot.steering.pointer import Pointer
from engine.runtime.decision import Decision
from engine.runtime.decoder import Decoder
from engine.store.session_writer import SessionWriter
from engine.training.coach import Coach
from game.games.rules import LONGEST_STEP_S, ROUND_S, Game, Moment, Rules, Setup
from game.games.standing import RoundResult
from game.games.worlds import Challenge, world_of_level
from game.play.player import Player
from game.play.record import PlayRecord
from game.play.round import NOTHING, Instruction, Round

_SEEDS_APART = 7919


@dataclass(frozen=True)
class Terms:
    """What the rounds are dealt by, besides the player's level.

    seconds: the length of a round.
    map: the user's own ties of classes to actions.
    challenge: what a stage asks of the round; None is free play.
    pointer_for: gives the pointer that steers a `steered` game with this decoder, if one does.
    """

    seconds: float = ROUND_S
    seed: int = 0
    map: Mapping[str, str] = field(default_factory=dict)
    challenge: Challenge | None = None
    pointer_for: Callable[[Decoder], Pointer | None] | None = None


class Stepped(NamedTuple):
    """What one decision did: the seconds that it added, and the sounds that are due."""

    dt: float
    sounds: list[str]


class GameSession:
    """Deals a player's rounds, runs them, records them, and keeps the player's standing and model up to date.

    deals: how many rounds have been dealt.
    to_beat: the best score that this round is played against, or 0.
    decision: the last one that was read.
    result: of this round, once it has been concluded.
    starless: how many rounds in a row have earned no star.
    """

    def __init__(self, player: Player, game: Game, decoder: Decoder, coach: Coach | None, terms: Terms) -> None:
        decoder.picks(player.acquisition.source.channels)  # missing channels are named before anything is recorded
        self.player = player
        self.game = game
        self.decoder = decoder
        self.coach = coach
        self.terms = terms
        self.standing = player.progress.standing(game.name)
        if not game.steady:
            self.standing = self.standing.starting_from(decoder.skill)
        self.deals = 0
        self.to_beat = 0
        self.starless = 0
        self.decision: Decision | None = None
        self.result: RoundResult | None = None
        self._record: PlayRecord | None = None
        self._taking_baseline = decoder.baseline_s > 0
        self._baseline_is_spoilt = False
        self._closed = False
        self.round = self._deal(awaits_baseline=True)

    @property
    def rules(self) -> Rules:
        return self.round.rules

    @property
    def begun(self) -> bool:
        return self._record is not None

    @property
    def writer(self) -> SessionWriter | None:
        """None until it has begun, and for a guest."""
        return self._record.session if self._record else None

    def begin(self) -> None:
        """Start the run, and with it the round that has been dealt."""
        self._record = PlayRecord(self.player, self.game, self.decoder, self.coach, self.terms.seed)
        self.player.acquisition.begin(self.decoder, self._record.taps)
        self._record.begin_round(self.rules)
        self._instruct()

    def deal(self) -> None:
        """Put a new round in the place of this one. A baseline that is not in yet goes on."""
        self.round = self._deal(self.round.awaits_baseline)
        self.result = None
        if self._record:
            self._record.begin_round(self.rules)
            self._instruct()

    def step(self, decision: Decision, missed: bool = False) -> Stepped:
        """Take in the player's next decision. `missed`: the window stood still then, so the round does too."""
        assert self._record is not None
        dt = decision.t - (self.decision.t if self.decision else 0.0)
        self.decision = decision
        if dt > LONGEST_STEP_S:  # another screen was on top: that time was neither played nor cued
            self._record.instruct(NOTHING)
            dt = 0.0
        self._record.read(decision)
        if missed:
            self.withdraw()
            return Stepped(0.0, [])
        if not self.round.running:
            return Stepped(dt, [])
        before = self.round.instruction
        moments = self.round.step(self._as_played(decision), dt)
        self._record.follow(self.rules, moments)
        self._instruct()
        return Stepped(dt, self._sounds(before, moments))

    def withdraw(self) -> None:
        """Ask for nothing until the next decision."""
        self.round.withdraw()
        self._instruct()

    def pause(self) -> None:
        self.interrupt()
        self.round.pause()
        self._instruct()

    def interrupt(self) -> None:
        """Nobody is asked to rest now, so a baseline that is not in yet will begin again at `resume`."""
        self._baseline_is_spoilt = self._taking_baseline

    def resume(self) -> None:
        if self._baseline_is_spoilt:
            self._baseline_is_spoilt = False
            self.player.acquisition.retake_baseline()
        self.round.resume()

    def end_round(self) -> None:
        """End the round wherever it has got to, and count it in the record."""
        assert self._record is not None
        self.round.finish()
        self._instruct()
        self._record.end_round(self.rules)

    def conclude(self) -> RoundResult:
        """End the round, and let it count for the player if it was played to its end."""
        rules = self.rules
        setup = rules.setup
        before = self.standing
        if rules.done:
            self.standing = before.after(rules)
        usual = self.terms.challenge is not None or setup.seconds == ROUND_S
        self.result = RoundResult(
            score=rules.score,
            stars=rules.stars,
            assistance=setup.assistance,
            facts=rules.facts(),
            before=before,
            after=self.standing,
            ghost=tuple(rules.trace),
            on_cue=rules.on_cue,
            to_beat=self.to_beat,
            counts=rules.done and usual and not setup.assistance,
        )
        self.starless = 0 if rules.stars else self.starless + 1
        self.player.progress.save_standing(self.game.name, self.standing)
        self.end_round()
        return self.result

    def training_job(self) -> Callable[[], bool]:
        """The training on the rounds so far, to be run in the background and then given to `finish_training`."""
        coach = self.coach
        assert coach is not None
        self.round.learn()

        def work() -> bool:
            adopted = coach.retrain()
            if adopted and coach.model and not self._closed:
                self.player.acquisition.swap(coach.model)  # here, where setting it up costs no frame
            return adopted

        return work

    def finish_training(self, adopted: bool) -> None:
        assert self._record is not None and self.coach is not None
        self.round.finish()
        self._record.note_training(adopted)
        if adopted and self.coach.model:
            self.decoder = self.coach.model

    def keep_model(self) -> None:
        """Make the model in use the profile's, whatever its skill, because the player asked."""
        profile = self.player.stored_profile
        assert profile and self.coach and self.coach.model
        profile.add_model(self.coach.model, self.player.acquisition.origin)
        self.coach.note_chosen()

    def note(self, kind: str, **fields: Any) -> None:
        """Add to the stored session, if there is one."""
        if self._record:
            self._record.note(kind, **fields)

    def close(self) -> dict[str, Any]:
        """End the run, and return the totals for JSON. There are none if it never began."""
        self._closed = True
        self.player.acquisition.stop()
        if self.coach:
            # A coach that is training belongs to its thread.
            self.player.learner.remember(None if self.round.phase == "learning" else self.coach)
        return self._record.close(self.rules, self.standing) if self._record else {}

    def _as_played(self, decision: Decision) -> Decision:
        """The decision, but with no reading if the electrodes fail, or if its baseline has been given up."""
        acquisition = self.player.acquisition
        if acquisition.baseline_left_s:
            return Decision(decision.t, blocked=decision.blocked)
        if decision.probs:
            self._taking_baseline = False
        if not (acquisition.signal.worn or decision.blocked):
            return Decision(decision.t, None, decision.state, decision.level, blocked="contact")
        return decision

    def _instruct(self) -> None:
        """Tell the round's instruction to all who follow it: the autopilot, the outlets, the record and the coach."""
        if self._record:
            self.player.acquisition.cue(self.round.instruction.task)
            self._record.instruct(self.round.instruction)

    def _sounds(self, before: Instruction, moments: list[Moment]) -> list[str]:
        """Closed eyes have only the chime to go by, so it sounds when the instruction changes, and only then."""
        now = self.round.instruction
        sounds: list[str] = [] if self.rules.mist else [moment.kind for moment in moments]
        if self.game.steady:
            return sounds
        if before.kind == "rest" and now.kind != "rest":
            return ["go", *sounds]
        if self.rules.setup.pointer and now.kind != "rest":  # it has sounds of its own for when to make the effort
            return sounds
        sounds = [sound for sound in sounds if sound != "cue"]
        if NOTHING not in (before, now) and not now.asks_the_same(before):
            sounds.append("cue")
        return sounds

    def _deal(self, awaits_baseline: bool) -> Round:
        self.deals += 1
        terms = self.terms
        stage = terms.challenge
        level = (stage and stage.level) or self.standing.level
        pointer = terms.pointer_for(self.decoder) if terms.pointer_for and self.game.steered else None
        assistance = self.coach.assistance if self.coach and self.game.teaches else 0.0
        if stage:
            self.to_beat = stage.best
            ghost = stage.ghost
        elif terms.seconds == ROUND_S and not pointer:
            self.to_beat = self.standing.best_at(level)
            ghost = self.standing.ghost_at(level)
        else:
            self.to_beat = 0
            ghost = ()
        setup = Setup(
            classes=self.decoder.classes,
            rest=self.decoder.rest,
            map=self._map,
            band=self.decoder.band is not None,
            level=level,
            seed=terms.seed + self.standing.rounds + self.deals * _SEEDS_APART,
            seconds=terms.seconds,
            assistance=assistance,
            pointer=pointer,
            world=stage.world if stage else world_of_level(level),
            plain=stage is None,
            ghost=() if assistance else ghost,
        )
        # A lap that the game steers by itself waits for no reading.
        return Round(self.game.rules(setup), awaits_baseline and assistance < 1)

    @property
    def _map(self) -> Mapping[str, str]:
        given = self.terms.map
        # A stage may bring other classes than the user's map was written for.
        if given and (self.terms.challenge is None or set(given) <= set(self.decoder.classes)):
            return given
        return self.decoder.actions if self.game.steered else {}
