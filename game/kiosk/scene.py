"""The kiosk's one scene: it feeds the visit, and gives each stage its run, learning, sound, recording and robot."""

import logging
import secrets
from datetime import date
from functools import partial

import pygame

from engine.decoding.model import Model
from engine.errors import MindpilotError
from engine.messages import Message
from engine.robot.reasons import Stop
from engine.robot.safety import Grant
from engine.runtime.decision import Decision
from engine.sources.base import Chunk
from engine.store.computer import computer_settings
from engine.store.home import home
from engine.store.session_writer import SessionWriter
from game.kiosk.control import EYES
from game.kiosk.day import Day, is_chord
from game.kiosk.flow import PLAYING, ROUNDS, Visit, VisitStage
from game.kiosk.learner import VisitLearner
from game.kiosk.scores import Entry
from game.kiosk.screens import Screens
from game.kiosk.waves import BrainWaves
from game.kiosk.wearing import Wearing
from game.scene import PlayerScene
from game.ui import Canvas

log = logging.getLogger(__name__)

_MUSIC = {"consent": "calm", "fitting": "calm", "baseline": "surf", "briefing": "surf", "leaderboard": "calm"}
_CHIMES = {"baseline": "cue", "briefing": "cue", "eyes-open": "cue", "result": "win", "drive": "go"}
_CLOSE, _OPEN = "back", "go"  # a low note, and a bell
_MODIFIERS = range(pygame.K_LCTRL, pygame.K_RGUI + 1)


class Kiosk(PlayerScene):
    """The scene that serves one visitor after another.

    visit: None on the attract screen.
    entry: the visitor's line on the leaderboard.
    waves: the visitor's traces, from the baseline on.
    """

    draws_pointer = True

    def __init__(self, day: Day) -> None:
        super().__init__(day.app, day.player)
        self.day = day
        self.visit: Visit | None = None
        self.entry: Entry | None = None
        self.waves: BrainWaves | None = None
        self.screens = Screens(self.day)
        self._learner: VisitLearner | None = None
        self._door = Wearing()
        self._stage: VisitStage | None = None
        self._session: SessionWriter | None = None
        self._t = 0.0
        self._asked: str | None = None

    def enter(self) -> None:
        if self.player.acquisition.connected:
            self._attract()

    def handle(self, event: pygame.Event) -> bool:
        if is_chord(event, pygame.K_r):
            self._arm()
        elif is_chord(event, pygame.K_n) and self.visit:
            self.visit.dismiss()
        elif event.type == pygame.KEYDOWN and event.key not in (*_MODIFIERS, pygame.K_g):  # G is the robot's
            self._press(event.key == pygame.K_y)
        elif event.type == pygame.MOUSEBUTTONDOWN:
            self._press(event.button == 1 and self.screens.means_yes(event.pos))
        elif event.type == pygame.JOYBUTTONDOWN:
            self._press(event.button == 1)
        else:
            return False
        self._follow()
        return True

    def step(self, decision: Decision) -> None:
        dt = decision.t - self._t
        self._t = decision.t
        if self._session:
            self._session.log(decision)
        self._advance(decision, dt)

    def update(self) -> None:
        acquisition = self.player.acquisition
        if acquisition.connected and acquisition.idle:  # the headset has just been found
            self._attract()
        elif self.day.silence:
            self._advance(None, self.day.silence)
        if self.visit and self.visit.stage == "drive" and not self.app.robot.armed:
            self.visit.go_on()
            self._follow()

    def source_ended(self) -> None:
        if not self.day.waits:
            log.warning(Message("The recording ended before the game could begin.", "Use a longer or cleaner one."))
        if self.visit:
            self.visit.cut_short("result" if self.visit.scored.clock else "over")
            self._follow()
        elif self.day.once:
            self.app.quit()
        if self.player.acquisition.ended and self.app.running:
            if self.visit:
                self._begin()  # the last screens need a clock too
            else:
                self._attract()

    def draw(self, canvas: Canvas, dt: float) -> None:
        self.screens.draw(canvas, dt, self.visit, self.entry, self.waves)

    def leave(self) -> None:
        self.app.robot.stop(Stop.VISIT_ENDED)
        self._sound(None)
        self.player.acquisition.stop()
        self._end_recording()

    def _advance(self, decision: Decision | None, dt: float) -> None:
        visit = self.visit
        if visit is None:
            self._door.step(decision, dt)
            if self._door.newcomer or (decision and decision.t >= self.day.crowd.presses_at):
                self._press()
            return
        sounds = self.app.audio.audible and computer_settings().effects_volume > 0
        # A simulated or spliced person is told directly.
        visit.set_hears(sounds or self.player.acquisition.actor is not None)
        visit.step(decision, dt)
        if self._learner and decision:
            self._learner.read(decision, None if visit.wearing.bad_s else visit.ask)
        if visit.stage == "consent" and self.day.crowd.agrees:
            visit.press(yes=True)
        self._follow()

    def _press(self, yes: bool = False) -> None:
        day = self.day
        if self.visit:
            self.visit.press(yes)
        elif not self.player.acquisition.idle:
            cued = not day.replays
            drives = self.app.robot.linked
            seed = day.rng.getrandbits(31)
            self.visit = Visit(day.settings, seed, self.app.options.map, cued, drives, prior=day.prior)
            day.count(started=1)
            self.app.audio.play("select")
            self._follow()

    def _arm(self) -> None:
        drive = self.day.settings.robot
        if self.visit is None or self.visit.stage != "robot":
            self.app.notice("The robot is armed on the screen after a visitor's result.")
        elif self.app.robot.arm(grant=Grant(drive.seconds, drive.speed_limit)):
            self.visit.enter("drive")

    def _follow(self) -> None:
        """Bring everything outside the visit into line with it."""
        visit = self.visit
        if visit is None:
            return
        if visit.stage != self._stage:
            before = self._stage
            self._stage = visit.stage
            self._enter(visit, before)
        if visit.stage in PLAYING:
            self._keep_up(visit)
        ask = self.visit.ask if self.visit else None
        pointer = self.app.robot.pointer
        self._cue(pointer.task_for("forward", self._asked) if pointer and self.drives_robot else ask)

    def _keep_up(self, visit: Visit) -> None:
        """Follow what changes within a stage: the decoder, the laps and the game's sounds."""
        if visit.decoder is not self.player.acquisition.decoder:
            self.player.acquisition.swap(visit.decoder)
        learner = self._learner
        if visit.lap_due and learner and not learner.busy:
            visit.take_lap()
            learner.end_lap(visit.task)
            self.app.in_background(learner.retrain, partial(self._learnt, learner))
        moments = visit.take_moments()
        if visit.stage in ROUNDS and visit.ask != EYES:  # to closed eyes, any bell means "open them"
            for moment in moments:
                self.app.audio.play(moment.kind)
        if visit.feedback is not None:
            self.app.audio.feedback(visit.feedback)
            if self._session:
                self._session.note_feedback(visit.game.name, visit.feedback)

    def _learnt(self, learner: VisitLearner, model: Model | None) -> None:
        learner.finish_lap()
        if model and self.visit and learner is self._learner:  # and not one of a visitor who has left
            self.visit.take_over(model)
            self._follow()

    def _enter(self, visit: Visit, before: VisitStage | None) -> None:
        stage = visit.stage
        day = self.day
        self.drives_robot = stage == "drive"
        self.is_a_game = stage in ROUNDS
        if stage != "drive":
            self.app.robot.stop(Stop.VISIT_ENDED)
        if stage in ("result", "sorry", "over"):
            self._end_recording()
            self._learner = self.waves = None
        if stage in ROUNDS and visit.task == EYES:
            self._sound(None)
        elif stage in ROUNDS:
            self._sound(visit.game.music, "go")
        else:
            self._sound(_MUSIC.get(stage), "done" if before == "drive" else _CHIMES.get(stage))
        match stage:
            case "fitting":
                self._begin()
            case "baseline":
                self._begin(visit)
            case "warm-up" | "play" if before == "briefing":
                day.note_wait(visit.age)
            case "eyes-open":
                day.count(alpha_rounds=1)
            case "encore":
                day.count(encores=1)
            case "result":
                self.entry = day.note_result(visit)
            case "robot":
                self.app.robot.fit_pointer()
            case "drive":
                day.count(drives=1)
            case "over":
                day.count(left_early=self.entry is None)
                self._door = Wearing(free=visit.wearing.free)
                self._attract()
                if day.once:
                    self.app.quit()
        day.crowd.follow(stage)

    def _attract(self) -> None:
        self.visit = self.entry = self._stage = self._learner = self.waves = None
        self.screens = Screens(self.day)
        self.app.robot.forget_wearer()
        if self.day.kind == "replayed":
            self._door.claim()
        self._begin()
        self.day.crowd.await_next()
        self.app.audio.revive()
        self._sound("calm")

    def _begin(self, visit: Visit | None = None) -> None:
        """A new run, with new filters and a new cleaner. Without a visit it decodes nothing."""
        self.player.acquisition.stop()
        if visit:
            source = self.player.acquisition.source
            self.waves = BrainWaves(source, visit.wearing.states)
            self._learner = VisitLearner(visit.tasks, source, self.day.prior) if visit.cued else None
            if visit.agreed:
                self._start_recording()
        self.player.acquisition.begin(visit.decoder if visit else None, [self._tap] if visit else [])
        self._t = 0.0

    def _cue(self, label: str | None) -> None:
        if (label == EYES) != (self._asked == EYES) and not self.drives_robot:
            self.app.audio.play(_CLOSE if label == EYES else _OPEN)
        self._asked = label
        self.player.acquisition.cue(label)
        if self._session:
            self._session.cue(label, self.day.settings.game)

    def _sound(self, music: str | None, chime: str | None = None) -> None:
        self.app.audio.feedback(None)
        self.app.audio.music(music)
        if chime:
            self.app.audio.play(chime)

    def _start_recording(self) -> None:
        settings = self.day.settings
        folder = home() / "kiosk" / "recordings" / f"{date.today()}-{secrets.token_hex(4)}"
        try:
            header = {"game": settings.game, "consent": settings.words.consent, "autopilot": self.app.options.autopilot}
            self._session = SessionWriter(folder, self.player.acquisition.source, header)
            self.day.count(recordings=1)
        except MindpilotError as error:
            self.day.stop_recording(error)

    def _tap(self, chunk: Chunk) -> None:
        """On the DSP thread, whose run goes on after the game has ended."""
        waves = self.waves  # each is read once, because the main thread may drop it meanwhile
        if waves:
            waves.tap(chunk)
        learner = self._learner
        if learner:
            learner.tap(chunk)
        session = self._session
        if session:
            try:
                session.tap(chunk)
            except MindpilotError as error:
                self.day.stop_recording(error)

    def _end_recording(self) -> None:
        session = self._session
        if session:
            try:
                self._cue(None)
                self._session = None
                session.close()
            except MindpilotError as error:
                self._session = None
                self.day.stop_recording(error)
