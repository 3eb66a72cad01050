"""The screen of any game, which plays round after round in one run of the pipeline."""

import logging
from collections.abc import Callable, Sequence
from typing import Any

import pygame

from engine.choice import BY_EYES
from engine.runtime.decision import Decision
from engine.runtime.decoder import Decoder
from engine.sources.replay import Replay
from engine.store.session_writer import SessionWriter
from engine.training.coach import Coach
from game.app import App
from game.games import find_game
from game.games.cued import CuedRules
from game.games.rules import LONGEST_STEP_S, ROUND_S, Setup
from game.games.standing import RoundResult, in_figures
from game.games.view import view_of
from game.games.worlds import Challenge, world_of_level
from game.play.player import Player
from game.play.record import PlayRecord
from game.play.wording import NO_CONTROL, coach_in_words, news_sentences
from game.scene import Place, SupervisedScene
from game.scenes.play.hud import Hud, why_waiting
from game.scenes.play.sheets import RECORDED, BreakSheet, HowTo, Results, Sheet
from game.ui import Canvas, Item, busy, is_back, is_confirm

log = logging.getLogger(__name__)

REST_AFTER_S = 600.0
REST_S = 30.0
_MOST_UNATTENDED_LAPS = 8
_STARLESS_ROUNDS = 3
_ADVICE = (
    "Trying harder seldom helps. Pick one way of doing each task, and stay with it.",
    "The decoder needs a second or two to follow you, so switch at once and be patient.",
    "Nearly there: three stars take you to the next level.",
    "Whatever you did, remember how it felt.",
)


class PlayScene(SupervisedScene):
    """The how-to, rounds, pauses, results and rests of one game.

    decoder: what to play with; None chooses as `mindpilot play` does.
    seconds: the length of a round.
    then: makes it a single round. It gets the result, or None if the player left, with this scene still on top.
    tasks: the classes of a new model, for a game that teaches.
    challenge: what a stage asks of the round; None is free play.
    report: filled with the totals when the scene leaves.
    """

    counts_as_play = False
    is_a_game = True

    def __init__(
        self,
        app: App,
        player: Player,
        name: str,
        decoder: Decoder | None = None,
        seconds: float | None = None,
        then: Callable[[RoundResult | None], None] | None = None,
        how_to: bool = True,
        results: bool = True,
        tasks: Sequence[str] = (),
        report: dict[str, Any] | None = None,
        challenge: Challenge | None = None,
    ) -> None:
        super().__init__(app, player)
        self.game = find_game(name)
        self.decoder, self.then, self.tasks, self.challenge = decoder, then, tasks, challenge
        self.seconds = seconds or (challenge and challenge.seconds) or self.game.seconds
        self.map = app.options.map
        self.report = {} if report is None else report
        self.sheet: Sheet | None = None
        self.coach: Coach | None = None
        self.record: PlayRecord | None = None
        self.decision: Decision | None = None
        self.hud = Hud(self.game, player.acquisition)
        attended = not app.options.unattended
        self._shows_how_to, self._shows_results = how_to and attended, results and attended
        self._ready = self._training = self._left = False
        self._deals = self._starless = self._to_beat = 0
        self._since_rest_s = 0.0

    @property
    def playing(self) -> bool:
        return self.record is not None and self.sheet is None and not self.rules.done

    @property
    def place(self) -> Place | None:
        if self.record is None:
            return None
        left_s = (1 - self.rules.progress) * self.rules.setup.seconds
        part = f"Round {self._deals}"
        return Place(self.game.title, part, self.rules.progress, left_s, self.sheet is not None, self.playing)

    @property
    def writer(self) -> SessionWriter | None:
        return self.record.session if self.record else None

    def set_paused(self, paused: bool) -> bool:
        if self.record is None or self.player.acquisition.ended or self._training or paused != self.playing:
            return False
        if paused:
            self._pause()
        elif not self.rules.done:
            self._play()
        elif self.then:
            return False
        else:
            self._next_round()
        return True

    def skip(self) -> bool:
        if self.record is None or self.rules.done or self.then or self.player.acquisition.ended:
            return False
        self._ask(None)
        self.record.end_round(self.rules)
        self._next_round()
        return True

    def enter(self) -> None:
        self.player.acquisition.stop()
        self.app.in_background(self._choose_decoder, self._set_up)

    def handle(self, event: pygame.Event) -> bool:
        if self.playing and is_confirm(event) and self.player.acquisition.signal.fault == "electrodes":
            self.player.acquisition.set_lenient(True)
            return True
        if not is_back(event):
            return bool(self.sheet and self.sheet.handle(event))
        if self.playing:
            self._pause()
        elif self.record and not self.rules.done and not self.player.acquisition.ended:
            self._play()
        else:
            self._finish()
        return True

    def step(self, decision: Decision) -> None:
        if self.record is None:
            return
        before, self.decision = self.decision.t if self.decision else 0.0, decision
        dt = decision.t - before
        if dt > LONGEST_STEP_S:  # another screen was on top: that time was neither played nor cued
            self.record.cue(None)
            dt = 0.0
        self.record.read(decision)
        if self.app.was_missed(self.player, decision):
            self._ask(None)
        elif self.playing:
            self._advance(decision, dt)
        elif isinstance(self.sheet, BreakSheet):
            self.sheet.left_s -= dt
            if self.sheet.left_s <= 0:
                self._next_round()

    def source_ended(self) -> None:
        if self.record is None:
            return
        if not self.rules.done and (self.then or self._shows_results):
            self._end_round()
        elif self._shows_results:
            self._show_results()

    def draw(self, canvas: Canvas, dt: float) -> None:
        if not self._ready:
            why = (
                "\nThe first time, the decoder has to learn the simulated person."
                if self.player.acquisition.simulator
                else ""
            )
            busy(canvas, f"Getting ready…{why}")
            return
        annotated = self.record is not None and not isinstance(self.sheet, Results)
        self.view.draw(canvas, dt, annotated)
        if annotated:
            self.hud.draw(canvas, dt, self.rules, self.decision, self._to_beat)
        if self.sheet:
            self.sheet.draw(canvas, dt)
        elif self._training:
            self.hud.draw_wait(canvas, dt, ("Learning from that round", "The next one starts in a moment."))
        else:
            self.hud.draw_wait(canvas, dt, why_waiting(self.player.acquisition, self.rules))

    def leave(self) -> None:
        self._left = True
        self._silence()
        self.player.acquisition.stop()
        if self.coach:
            self.player.learner.remember(None if self._training else self.coach)  # its thread may still be at work
        if self.writer:
            self.app.robot.end_session()
        if self.record:
            self.report |= self.record.close(self.rules, self.standing)

    def _choose_decoder(self) -> tuple[Decoder, Coach | None]:
        return (
            (self.decoder, None)
            if self.decoder
            else self.player.learner.choose(self.app.options.choice, self.game, self.tasks)
        )

    def _set_up(self, chosen: tuple[Decoder, Coach | None]) -> None:
        if self._left:
            return
        self.decoder, self.coach = chosen
        self.decoder.picks(
            self.player.acquisition.source.channels
        )  # missing channels are named before anything is recorded
        trusted = self.coach or self.app.robot.pilot.vouches_for(self.decoder)
        if self.decoder.model and not (trusted or self.decoder.skill.above_chance):
            self.app.notice("This model has yet to beat guessing, so it may not follow you; train again.")
        self.standing = self.player.progress.standing(self.game.name)
        if self.decoder.model and not self.game.steady:
            self.standing = self.standing.starting_from(self.decoder.skill)
        if self.challenge and not set(self.map) <= set(self.decoder.classes):
            self.map = {}  # --map was written for other classes
        self._deal()
        self._ready = True
        if self._shows_how_to:
            self.sheet = self._how_to(*self._steering_choice())
        else:
            self._play()

    def _steering_choice(self) -> list[Item]:
        def change() -> None:
            self.app.robot.choose(steer="direct" if pointing else "pointer")
            self._deal()
            self.sheet = self._how_to(*self._steering_choice())

        pointing = self.rules.setup.pointer is not None
        return [Item("Steer directly" if pointing else "Steer by pointer", change)] if self.game.steered else []

    def _how_to(self, *more: Item) -> HowTo:
        acquisition, items = self.player.acquisition, [Item("Play", self._play), *more, Item("Back", self._finish)]
        title = self.challenge.title if self.challenge else ""
        return HowTo(self.game, self.rules, acquisition.source.origin, bool(acquisition.actor), items, title)

    def _deal(self) -> None:
        assert self.decoder is not None
        self._deals += 1
        stage, standing = self.challenge, self.standing
        level = (stage and stage.level) or standing.level
        pointer = self.app.robot.pointer_for(self, self.decoder) if self.game.steered else None
        usual = self.seconds == ROUND_S and not pointer
        self._to_beat = stage.best if stage else standing.best_at(level) * usual
        assistance = self.coach.assistance if self.coach and self.game.teaches else 0.0
        setup = Setup(
            classes=self.decoder.classes,
            rest=self.decoder.rest,
            map=self.map or (self.decoder.actions if self.game.steered else {}),
            band=self.decoder.band is not None,
            level=level,
            seed=self.app.options.seed + self.standing.rounds + self._deals * 7919,
            seconds=self.seconds,
            assistance=assistance,
            pointer=pointer,
            world=stage.world if stage else world_of_level(level),
            plain=stage is None,
            ghost=() if assistance else stage.ghost if stage else standing.ghost_at(level) * usual,
        )
        self.rules = self.game.rules(setup)
        self.view = view_of(self.game, self.rules)

    def _play(self) -> None:
        if self.record is None:
            self.record = PlayRecord(self.player, self.app.options.seed, self.game, self.coach, self.decoder)
            if self.record.session:
                self.app.robot.begin_session(self.record.session.note)
            self.player.acquisition.begin(self.decoder, self.record.taps)
            self.record.begin_round(self.rules)
        self.sheet, self.counts_as_play, self.drives_robot = None, True, True
        self.app.audio.music(None if self._by_ear else self.rules.setup.world)
        if not self.game.steady:
            self.app.audio.play("go")

    @property
    def _by_ear(self) -> bool:
        """Whether the music follows the feedback. Never while a model learns, or it might learn the music."""
        setup = self.rules.setup
        wanted = setup.band or "eyes-closed" in setup.classes or not isinstance(self.rules, CuedRules)
        return wanted and self.game.music is None and self.coach is None

    def _pause(self) -> None:
        choices = [Item("Resume", self._play), Item("Restart", self._next_round), Item("Leave", self._finish)]
        self._show(Sheet("Paused", choices))

    def _next_round(self) -> None:
        assert self.record is not None
        if isinstance(self.sheet, BreakSheet):
            self._since_rest_s = 0.0
        if self._since_rest_s >= REST_AFTER_S and self._shows_results:
            self._show(BreakSheet(REST_S, [Item("Skip the rest", self._next_round), Item("Leave", self._finish)]))
            return
        self._deal()
        self.record.begin_round(self.rules)
        self._play()

    def _advance(self, decision: Decision, dt: float) -> None:
        assert self.record is not None
        rules, heard = self.rules, len(self.rules.moments)
        if not (self.player.acquisition.signal.worn or decision.blocked):
            decision = Decision(decision.t, None, decision.state, decision.level, blocked="contact")
        rules.step(decision, dt)
        self._since_rest_s += dt
        self.record.follow(rules, heard)
        # Before the first reading the walk-up model takes its baseline, and the player is asked to rest.
        self._ask(rules.ask if rules.clock else None)
        for moment in rules.moments[heard:]:
            if not rules.mist:
                self.app.audio.play(moment.kind)
        self._give_feedback(rules.feedback if rules.can_play(decision) else None, dt)
        if rules.done:
            self._end_round()

    def _give_feedback(self, level: float | None, dt: float) -> None:
        if level is not None and self._by_ear:
            self.app.audio.feedback(0.5 if self.rules.mist else level)

    def _ask(self, label: str | None) -> None:
        self.player.acquisition.cue(label)
        if self.record:
            self.record.cue(label)

    def _end_round(self) -> None:
        assert self.record is not None
        self._ask(None)
        rules, before = self.rules, self.standing
        self.standing = before.after(rules) if rules.done else before
        self.result = RoundResult(
            rules.score,
            rules.stars,
            rules.setup.assistance,
            rules.facts(),
            before,
            self.standing,
            tuple(rules.trace),
            rules.on_cue,
            self._to_beat,
            counts=rules.done and not rules.setup.assistance and bool(self.challenge or rules.setup.seconds == ROUND_S),
        )
        if self.player.stored_profile or self._shows_results:
            self.player.progress.save_standing(self.game.name, self.standing)
        self._starless = 0 if rules.stars else self._starless + 1
        self.record.end_round(rules)
        if not self.game.steady:
            self.app.audio.play("win" if rules.stars else "done")
        # A new model would disarm the robot, and void what the player has proven to it.
        if self.coach and (self.game.teaches or self.app.robot.controller is None):
            self._training = True
            self.app.in_background(self._retrain, self._retrained)
        if self._shows_results:
            self._show_results()
        elif not self._training:
            self._go_on()

    def _retrain(self) -> bool:
        """In the background, where saving and setting up the new model cost no frame."""
        assert self.coach is not None
        if (adopted := self.coach.retrain()) and self.coach.model and not self._left:
            self.player.acquisition.swap(self.coach.model)
        return adopted

    def _retrained(self, adopted: bool) -> None:
        self._training = False
        if self._left or self.coach is None or self.record is None:
            return
        self.record.note_training(adopted)
        if adopted:
            self.decoder = self.coach.model
        if not self._shows_results:
            log.info("%s", " ".join(news_sentences(self.coach.news)))
        if self._shows_results:
            self._show_results()
        else:
            self._go_on()

    def _go_on(self) -> None:
        """With nobody to choose: play on while there is time, a replay or calibration to finish."""
        assisted = self.coach and self.game.teaches and self.coach.control == "learning"
        learning = assisted and self._deals < _MOST_UNATTENDED_LAPS
        if self.then and self._practised:
            self._next_round()
        elif self.then:
            self.then(self.result)
        elif self.app.options.seconds or isinstance(self.player.acquisition.source, Replay) or learning:
            if not self.app.options.seconds or self.app.seconds < self.app.options.seconds - 1e-6:
                self._next_round()
        else:
            self._finish()

    @property
    def _practised(self) -> bool:
        """Whether the game steered that round, so that a single round has yet to be played."""
        return self.result.assistance == 1 and self._deals < _MOST_UNATTENDED_LAPS and not self.player.acquisition.ended

    def _show_results(self) -> None:
        ended = self.player.acquisition.ended
        again = Item("Play again", self._next_round, enabled=not (self._training or ended))
        items = [again, Item("Leave", self._finish)]
        if ended or self._training:
            words = "The recording has come to its end." if ended else "Learning from that round…"
        elif self.coach and self.game.teaches and self.coach.control == "none" and not self.then:
            words = NO_CONTROL
        else:
            words = f"{' '.join(news_sentences(self.coach.news)) if self.coach else ''} {self._advice()}".strip()
        if self.coach and self.coach.outdone and not self._training:
            items.insert(1, Item("Keep the new model", self._keep_model))
        if words.endswith(NO_CONTROL):
            items.insert(0, Item("Fly by sound", self._offer_alpha))
        if self.then:
            onward = self._next_round if self._practised else lambda: self._finish(self.result)
            items = [Item("Continue", onward, enabled=not self._training)]
        sheet = Results(self.result, words, items, self._details())
        if self._training:
            sheet.menu.index = 0  # so that an early Enter does not leave
        if isinstance(self.sheet, Results):
            sheet.age, sheet.detailed = self.sheet.age, self.sheet.detailed
        self._show(sheet)

    def _details(self) -> str:
        decoder = self.decoder.skill.in_words() if self.decoder and self.decoder.model else ""
        learning = coach_in_words(self.coach) if self.coach and not self._training else decoder
        return "\n\n".join(filter(None, [in_figures(self.rules), learning]))

    def _keep_model(self) -> None:
        assert self.player.stored_profile and self.coach and self.coach.model
        self.player.stored_profile.add_model(self.coach.model, self.player.acquisition.source.origin)
        self.coach.note_chosen()
        self._show_results()

    def _advice(self) -> str:
        if self.result.assistance == 1:
            return ""
        if self.player.acquisition.actor and not self.player.acquisition.autopilot and not self.result.stars:
            return "The person on this source does only what the number keys say, a second or two later."
        if self.player.acquisition.source.origin == "replayed" and not self.player.acquisition.actor:
            return RECORDED
        offer_alpha = not (self.rules.setup.band or self.then) and self._starless >= _STARLESS_ROUNDS
        return NO_CONTROL if offer_alpha else _ADVICE[self.result.stars]

    def _offer_alpha(self) -> None:
        flight = PlayScene(self.app, self.player, "balloon", BY_EYES)
        flight.map = {}  # --map was written for other classes
        self.app.scenes.replace(flight)

    def _show(self, sheet: Sheet) -> None:
        self._ask(None)
        self._silence()
        self.sheet, self.drives_robot = sheet, False

    def _silence(self) -> None:
        self.app.audio.feedback(None)
        self.app.audio.music(None)

    def _finish(self, result: RoundResult | None = None) -> None:
        if self.then:
            self.then(result)
        else:
            self.app.scenes.pop()
