"""The screen of any game: it shows and sounds a `GameSession`, and offers the choices between its rounds."""

import logging
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import pygame

from engine.choice import BY_EYES
from engine.robot.steering.choice import Steer
from engine.runtime.decision import Decision
from engine.runtime.decoder import Decoder
from engine.sources.replay import Replay
from engine.store.session_writer import SessionWriter
from engine.training.coach import Coach
from game.app import App
from game.games import find_game
from game.games.cued import CuedRules
from game.games.rules import Rules
from game.games.standing import RoundResult
from game.games.view import view_of
from game.games.worlds import Challenge
from game.play.player import Player
from game.play.session import GameSession, Terms
from game.play.wording import news_sentences
from game.scene import Place, SupervisedScene
from game.scenes.play.baseline import BaselineView
from game.scenes.play.hud import Hud, why_waiting
from game.scenes.play.results import details_of, remark_in_words, remark_on
from game.scenes.play.sheets import BreakSheet, HowTo, Results, Sheet
from game.ui import Canvas, Item, busy, is_back, is_confirm

log = logging.getLogger(__name__)

REST_AFTER_S = 600.0
REST_S = 30.0
_MOST_UNATTENDED_LAPS = 8


class PlayScene(SupervisedScene):
    """The how-to, rounds, pauses, results and rests of one game.

    A game with needs of its own overrides `dealt`, `how_to`, `pause_choices`, `give_feedback`, `silence` and `tips`.

    decoder: what to play with; None chooses as `mindpilot play` does.
    seconds: the length of a round.
    then: makes it a single round. It gets the result, or None if the player left, with this scene still on top.
    tasks: the classes of a new model, for a game that teaches.
    report: gets the totals when the scene leaves.
    challenge: what a stage asks of the round; None is free play.
    actions: ties of classes to actions, in place of --map.
    """

    is_a_game = True
    tips = (
        "Trying harder seldom helps. Pick one way of doing each task, and stay with it.",
        "The decoder needs a second or two to follow you, so switch at once and be patient.",
        "Nearly there: three stars take you to the next level.",
        "Whatever you did, remember how it felt.",
    )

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
        report: Callable[[Mapping[str, Any]], None] = lambda totals: None,
        challenge: Challenge | None = None,
        actions: Mapping[str, str] | None = None,
    ) -> None:
        super().__init__(app, player)
        self.game = find_game(name)
        self.then = then
        self.tasks = tasks
        self.report = report
        self._has_robot = player is app.player
        self.terms = Terms(
            seconds=seconds or (challenge and challenge.seconds) or self.game.seconds,
            seed=app.options.seed,
            map=app.options.map if actions is None else actions,
            challenge=challenge,
            pointer_for=app.robot.pointer_for if self._has_robot else None,
        )
        self.sheet: Sheet | None = None
        self.hud = Hud(self.game, player.acquisition)
        self.shows_results = results and not app.options.unattended
        self.counts_as_play = False
        self.draws_pointer = self.game.steered
        self._shows_how_to = how_to and not app.options.unattended
        self._given_decoder = decoder
        self._session: GameSession | None = None
        self._baseline = BaselineView(player.acquisition)
        self._since_rest_s = 0.0
        self._has_painted = False
        self._left = False

    @property
    def ready(self) -> bool:
        """Whether the decoder has been chosen, so that there is a `session`."""
        return self._session is not None

    @property
    def begun(self) -> bool:
        return self.ready and self.session.begun

    @property
    def session(self) -> GameSession:
        assert self._session is not None
        return self._session

    @property
    def rules(self) -> Rules:
        return self.session.rules

    @property
    def playing(self) -> bool:
        return self.begun and self.session.round.running

    @property
    def place(self) -> Place | None:
        if not self.begun:
            return None
        progress = self.rules.progress
        left_s = (1 - progress) * self.rules.setup.seconds
        part = f"Round {self.session.deals}"
        return Place(self.game.title, part, progress, left_s, paused=self.sheet is not None, training=self.playing)

    @property
    def writer(self) -> SessionWriter | None:
        return self.session.writer if self.ready else None

    def set_paused(self, paused: bool) -> bool:
        if not self.begun or self.player.acquisition.ended:
            return False
        phase = self.session.round.phase
        if paused and self.playing:
            self._pause()
        elif not paused and phase == "paused":
            self.play()
        elif not paused and phase == "result" and not self.then:
            self._next_round()
        else:
            return False
        return True

    def skip(self) -> bool:
        if not self.begun or self.session.round.over or self.then or self.player.acquisition.ended:
            return False
        self.session.end_round()
        self._next_round()
        return True

    def enter(self) -> None:
        self.player.acquisition.stop()
        self.app.in_background(self._choose_decoder, self._set_up)

    def resume(self) -> None:
        # With a robot, its panel has gone on asking for rest, and the robot may be steering by that baseline.
        if self.playing and not (self._has_robot and self.app.robot.connected):
            self.session.interrupt()
            self.session.resume()

    def handle(self, event: pygame.Event) -> bool:
        acquisition = self.player.acquisition
        if self.playing and is_confirm(event) and acquisition.signal.fault == "electrodes":
            acquisition.set_lenient(True)
            return True
        if not is_back(event):
            return bool(self.sheet and self.sheet.handle(event))
        if self.playing:
            self._pause()
        elif self.begun and self.session.round.phase == "paused" and not acquisition.ended:
            self.play()
        else:
            self.finish()
        return True

    def step(self, decision: Decision) -> None:
        if not self.begun:
            return
        missed = self.app.was_missed(self.player, decision)
        played = self.playing and not missed
        dt, sounds = self.session.step(decision, missed)
        if played:
            self._since_rest_s += dt
            for sound in sounds:
                self.app.audio.play(sound)
            self.give_feedback(self.session.round.feedback, dt)
            if self.rules.done:
                self.end_round()
        elif isinstance(self.sheet, BreakSheet):
            self.sheet.count_down(dt)
            if self.sheet.left_s <= 0:
                self._next_round()

    def source_ended(self) -> None:
        if not self.begun:
            return
        if not self.session.round.over and (self.then or self.shows_results):
            self.end_round()
        elif self.shows_results and self.session.result:
            self._show_results()
        elif self.shows_results:  # the round was skipped, and there can be no other
            self.finish()

    def draw(self, canvas: Canvas, dt: float) -> None:
        if not self.ready:
            self._draw_getting_ready(canvas)
            return
        round_ = self.session.round
        if self.begun and round_.awaits_baseline:
            self._draw_baseline(canvas, dt)
        elif self.begun and not isinstance(self.sheet, Results):
            self.view.draw(canvas, dt)
            self.hud.draw(canvas, dt, round_, self.session.decision, self.session.to_beat)
        else:
            self.view.draw(canvas, dt, annotated=False)
        if self.sheet:
            self.sheet.draw(canvas, dt)
        else:
            self.hud.draw_wait(canvas, dt, why_waiting(self.player.acquisition, round_))

    def leave(self) -> None:
        self._left = True
        self.silence()
        if self.writer and self._has_robot:
            self.app.robot.end_session()
        if self.ready:
            self.report(self.session.close())

    def dealt(self) -> None:
        """Called when a new round has been dealt."""
        self.view = view_of(self.game, self.rules)

    def how_to(self, more: Sequence[Item] = (), subtitle: str = "") -> HowTo:
        """The sheet before the first round. `more` are choices between Play and Back."""
        acquisition = self.player.acquisition
        choices = [Item("Play", self.play), *more, *self._steering_choices(), Item("Back", self.finish)]
        title = self.terms.challenge.title if self.terms.challenge else ""
        return HowTo(self.game, self.rules, acquisition.origin, bool(acquisition.actor), choices, title, subtitle)

    def pause_choices(self) -> list[Item]:
        return [Item("Resume", self.play), Item("Restart", self._next_round), Item("Leave", self.finish)]

    def give_feedback(self, level: float | None, dt: float) -> None:
        """Called with each decision of a running round. `level` is None while there is no reading."""
        if level is not None and self._by_ear:
            self.app.audio.feedback(0.5 if self.rules.mist else level)

    def silence(self) -> None:
        """Called whenever play stops."""
        self.app.audio.feedback(None)
        self.app.audio.music(None)

    def play(self) -> None:
        """Begin the round that has been dealt, or go on with it."""
        session = self.session
        if not session.begun:
            session.begin()
            if session.writer and self._has_robot:
                self.app.robot.begin_session(session.writer.note)
        session.resume()
        self.sheet = None
        self.counts_as_play = True
        self.drives_robot = self._has_robot
        self.app.audio.music(None if self._by_ear else self.rules.setup.world)
        if session.round.phase == "playing" and not self.game.steady:
            self.app.audio.play("go")

    def end_round(self) -> None:
        """Conclude the round, learn from it, and then show the results or go on."""
        session = self.session
        result = session.conclude()
        if not self.game.steady:
            self.app.audio.play("win" if result.stars else "done")
        # A new model would disarm the robot, and void what the player has proven to it.
        drives = self._has_robot and self.app.robot.connected
        learns = session.coach is not None and (self.game.teaches or not drives)
        if learns:
            self.app.in_background(session.training_job(), self._retrained)
        if self.shows_results:
            self._show_results()
        elif not learns:
            self._go_on()

    def finish(self, result: RoundResult | None = None) -> None:
        """Leave the game."""
        if self.then:
            self.then(result)
        else:
            self.app.scenes.pop()

    @property
    def _by_ear(self) -> bool:
        """Whether the music follows the feedback. Never while a model learns, or it might learn the music."""
        setup = self.rules.setup
        wanted = setup.band or "eyes-closed" in setup.classes or not isinstance(self.rules, CuedRules)
        return wanted and self.game.music is None and self.session.coach is None

    @property
    def _practised(self) -> bool:
        """Whether the game steered that round, so that a single round has yet to be played."""
        steered = self.rules.setup.assistance == 1
        return steered and self.session.deals < _MOST_UNATTENDED_LAPS and not self.player.acquisition.ended

    def _choose_decoder(self) -> tuple[Decoder, Coach | None]:
        if self._given_decoder:
            return self._given_decoder, None
        return self.player.learner.choose(self.app.options.choice, self.game, self.tasks)

    def _set_up(self, chosen: tuple[Decoder, Coach | None]) -> None:
        if self._left:
            return
        decoder, coach = chosen
        self._session = GameSession(self.player, self.game, decoder, coach, self.terms)
        proven_live = self._has_robot and self.app.robot.vouches_for(decoder)
        trusted = coach or decoder.skill.above_chance or proven_live
        if decoder.model and not trusted:
            self.app.notice("This model has yet to beat guessing, so it may not follow you. Train again.")
        self.dealt()
        if self._shows_how_to:
            self.sheet = self.how_to()
        else:
            self.play()

    def _draw_getting_ready(self, canvas: Canvas) -> None:
        if self.player.acquisition.simulator:
            busy(canvas, "Getting ready…\nThe first time, the decoder has to learn the simulated person.")
        else:
            busy(canvas, "Getting ready…")

    def _draw_baseline(self, canvas: Canvas, dt: float) -> None:
        if not self._has_painted:
            # Painting a world for the first time is slow, and at the start of play that could disarm a robot.
            self.view.draw(canvas, 0.0, annotated=False)
            self._has_painted = True
        self._baseline.draw(canvas, dt, self.session.round)

    def _steering_choices(self) -> list[Item]:
        if not (self.game.steered and self._has_robot):
            return []
        if self.rules.setup.pointer:
            return [Item("Steer directly", partial(self._steer, "direct"))]
        return [Item("Steer by pointer", partial(self._steer, "pointer"))]

    def _steer(self, steer: Steer) -> None:
        self.app.robot.choose(steer=steer)
        self.session.deal()
        self.dealt()
        self.sheet = self.how_to()

    def _pause(self) -> None:
        self.session.pause()
        self._show(Sheet("Paused", self.pause_choices()))

    def _next_round(self) -> None:
        if isinstance(self.sheet, BreakSheet):
            self._since_rest_s = 0.0
        if self._since_rest_s >= REST_AFTER_S and self.shows_results:
            self._show(BreakSheet(REST_S, [Item("Skip the rest", self._next_round), Item("Leave", self.finish)]))
            return
        self.session.deal()
        self.dealt()
        self.play()

    def _retrained(self, adopted: bool) -> None:
        if self._left:
            return
        session = self.session
        session.finish_training(adopted)
        if self.shows_results:
            self._show_results()
            return
        assert session.coach is not None
        log.info("%s", " ".join(news_sentences(session.coach.news)))
        self._go_on()

    def _go_on(self) -> None:
        """With nobody to choose: play on while there is time, a replay or calibration to finish."""
        session = self.session
        assisted = session.coach and self.game.teaches and session.coach.control == "learning"
        calibrating = assisted and session.deals < _MOST_UNATTENDED_LAPS
        if self.then and self._practised:
            self._next_round()
        elif self.then:
            self.then(session.result)
        elif not (self.app.options.seconds or isinstance(self.player.acquisition.source, Replay) or calibrating):
            self.finish()
        elif not self.app.time_is_up:
            self._next_round()

    def _show_results(self) -> None:
        session = self.session
        assert session.result is not None
        remark = remark_on(session, single=self.then is not None)
        words = remark_in_words(session, remark, self.tips)
        choices = self._result_choices(offers_eyes=remark == "no control")
        shown = self.sheet if isinstance(self.sheet, Results) else None
        self._show(Results(session.result, words, choices, details_of(session), shown, learning=remark == "learning"))

    def _result_choices(self, offers_eyes: bool) -> list[Item]:
        session = self.session
        learning = session.round.phase == "learning"
        if self.then:
            onward = self._next_round if self._practised else partial(self.finish, session.result)
            return [Item("Continue", onward, enabled=not learning)]
        choices = [Item("Fly by sound", self._fly_by_sound)] if offers_eyes else []
        choices.append(Item("Play again", self._next_round, enabled=not (learning or self.player.acquisition.ended)))
        if session.coach and session.coach.outdone and not learning:
            choices.append(Item("Keep the new model", self._keep_model))
        return [*choices, Item("Leave", self.finish)]

    def _keep_model(self) -> None:
        self.session.keep_model()
        self._show_results()

    def _fly_by_sound(self) -> None:
        # --map was written for other classes.
        self.app.scenes.replace(PlayScene(self.app, self.player, "balloon", BY_EYES, actions={}))

    def _show(self, sheet: Sheet) -> None:
        self.silence()
        self.sheet = sheet
        self.drives_robot = False
