"""The screen of a running protocol."""

from collections.abc import Callable, Sequence
from itertools import accumulate

import pygame

from engine.runtime.decision import Decision
from engine.store.session_writer import SessionWriter
from engine.training.trials import band_amplitudes
from game.app import App
from game.games.cinema.medium import Medium
from game.games.cinema.show import Show
from game.play.mirror import MIRRORS, mirror_round
from game.play.player import Player
from game.play.round import Round
from game.scene import Place, PlannedBlock, Scene, SupervisedScene
from game.scenes.session.result import ResultScene
from game.scenes.session.view import SessionView
from game.ui import Canvas, Item, Menu, is_back, is_confirm, panel, shade, theme
from training_protocols.schedule import Step
from training_protocols.session import ProtocolSession, Request, TrainingResult
from training_protocols.trainer import BandControls

_NUDGES = {pygame.K_UP: 1, pygame.K_DOWN: -1}
_TRIAL_POINTS = 10
_LONG_BLOCK_S = 20.0  # the eyes may be closed, so its end gets a longer tone


class RunScene(SupervisedScene):
    """Ties a session to the EEG, the keys and the speaker.

    another: gives the first scene of a named protocol.
    medium: what the cinema plays. It goes on from one block to the next.
    """

    def __init__(
        self, app: App, player: Player, request: Request, another: Callable[[str], Scene], medium: Medium | None = None
    ) -> None:
        super().__init__(app, player)
        self._request = request
        self._another = another
        self.session = ProtocolSession(request, player.acquisition.source, app.options.seed, self._on_step)
        self.conductor = self.session.conductor
        if app.options.unattended:
            self.conductor.never_wait()
        self._show: Show | None = None
        if any(stage.feedback == "cinema" for stage in request.protocol.stage):
            self._show = Show(app.audio, medium, app.options.seed, app.options.headless or player.acquisition.in_step)
        self.view = SessionView(self.session, player.acquisition, app.audio, self._show)
        choices = [Item("Go on", self._toggle_pause), Item("Stop, and keep everything so far", self._stop)]
        self._pause_menu = Menu(choices, (420, 330, 440, 130))
        self._step: Step | None = None
        self._mirror: Round | None = None
        self._mirrored: Step | None = None
        self._training = False
        self._stopping = False
        self._baseline: float | None = None
        self.blind = request.conditions.blind
        self._plan: Sequence[Step] = ()
        self._timeline: tuple[PlannedBlock, ...] = ()

    @property
    def writer(self) -> SessionWriter:
        return self.session.writer

    @property
    def place(self) -> Place:
        conductor = self.conductor
        runner = conductor.runner
        if self._plan is not runner.plan:
            self._plan = runner.plan
            self._timeline = _timeline_of(runner.plan)
        step = runner.step
        return Place(
            self._request.protocol.title,
            step.in_words() if step else "The end",
            runner.progress,
            runner.seconds_left,
            conductor.paused,
            training=conductor.feedback != "none",
            resting=bool(self._step and self._step.kind == "task" and self._step.stage.use == "baseline"),
            baseline=None if self.blind else self._baseline,
            blocks=self._timeline,
        )

    def set_paused(self, paused: bool) -> bool:
        if self._stopping or paused == self.conductor.paused:
            return False
        self._toggle_pause(by_trainer=True)
        return True

    def skip(self) -> bool:
        return not self._stopping and self.conductor.runner.skip(self.conductor.decision.t)

    def enter(self) -> None:
        decoder = self._request.conditions.through(self._request.decoder)
        self.player.acquisition.begin(decoder, [self.writer.tap])
        self.player.acquisition.offer_intents(self._request.protocol.tasks)
        self.session.writer.update(autopilot=self.app.options.autopilot)

    def leave(self) -> None:
        if self._show:
            self._show.close()
        self.app.audio.music(None)
        self.app.audio.feedback(None)
        self.player.acquisition.stop()
        self.session.close()
        self.app.report_only(self.session.result.summary())

    def source_ended(self) -> None:
        self._stop()

    def handle(self, event: pygame.Event) -> bool:
        band = None if self.blind else self.session.result.trained
        if self._stopping:
            return False
        if is_back(event):
            self._toggle_pause()
        elif self.conductor.paused:
            return self._pause_menu.handle(event)
        elif self.conductor.waiting_for and is_confirm(event):
            self.conductor.never_wait()
            self.player.acquisition.set_lenient(True)
        elif band and event.type == pygame.KEYDOWN and event.key == pygame.K_h:
            BandControls(band, self.writer.note_change).toggle_hold(0)
        elif band and event.type == pygame.KEYDOWN and event.key in _NUDGES:
            BandControls(band, self.writer.note_change).nudge(0, _NUDGES[event.key])
        else:
            return False
        return True

    def step(self, decision: Decision) -> None:
        if self._stopping:
            return
        elapsed = decision.t - self.conductor.decision.t
        self.conductor.step(decision, self.player.acquisition.signal, self.app.was_missed(self.player, decision))
        feedback = self.conductor.feedback
        if feedback == "cinema" and self._show:
            self._show.follow(decision.level if decision.probs else None, elapsed)
        else:
            self.app.audio.feedback(self.conductor.value if feedback in ("sound", "balloon") else None)
        if self._mirror and self._mirrored is self._step:
            for moment in self._mirror.step(decision, elapsed):
                if moment.points is not None:
                    self._reward(moment.points, moment.kind)
        if self.conductor.runner.step is None:
            self._stop()

    def draw(self, canvas: Canvas, dt: float) -> None:
        self.view.draw(canvas, dt, self._training)
        if self.conductor.paused and not self._stopping:
            shade(canvas, 0.8)
            panel(canvas, (380, 220, 520, 272), 1)
            canvas.text("Paused", (640, 274), 36, theme.TEXT, "center", True)
            self._pause_menu.draw(canvas)

    def _on_step(self, step: Step | None) -> None:
        before = self._step
        self._step = step
        if self._request.protocol.band:
            self._baseline = band_amplitudes(self.conductor.blocks)["before"]
        if self._show and self.conductor.feedback != "cinema":
            self._show.pause()
        audio = self.app.audio
        block = step.block if step else None
        self.player.acquisition.cue(step.label if step else None)
        sounds = {"task": block.sound, "instruction": block.instruction_sound} if block else {}
        audio.music(sounds.get(step.kind) if step else None)
        if step and step.kind == "task" and block and block.tones:
            audio.play("cue")
        elif before and before.kind == "task" and before.block and before.block.tones:
            if step and before.label and before.stage.feedback == "bars" and self.conductor.blocks[-1].correct:
                self._reward(_TRIAL_POINTS, "reward")
            else:
                audio.play("done" if before.seconds >= _LONG_BLOCK_S else "tick")
        if step and self.conductor.feedback in MIRRORS and self._mirrored is not step:
            self._mirror = mirror_round(step, band=bool(self._request.protocol.band))
            self._mirrored = step
            self.view.show_mirror(step, self._mirror)
        if step and step.kind == "train":
            self._train()

    def _reward(self, points: int, effect: str) -> None:
        self.view.add_points(points)
        self.app.audio.play(effect)
        self.session.writer.note_now("reward", points=points)

    def _toggle_pause(self, by_trainer: bool = False) -> None:
        if self.conductor.paused:
            self.conductor.resume()
        else:
            self.conductor.pause(by_trainer)
        self._pause_menu.focus_on(0)
        if self._show:  # at once, as no decision may come to do it
            self._show.pause()

    def _train(self) -> None:
        """Then go on, or show the result if the session is over."""
        if self._training:
            return
        if self.session.has_more_to_learn:
            self._training = True
            self.app.in_background(self.session.training_job(), self._trained)
        elif self._stopping and self.session.awaits_comparison:
            self._training = True
            self.app.in_background(self.session.compare, self._compared)
        elif self._stopping:
            self.app.scenes.replace(ResultScene(self.app, self.player, self.session, self._another))
        else:
            self.conductor.runner.release()

    def _trained(self, trained: TrainingResult) -> None:
        self._training = False
        self.session.finish_training(trained)
        decoder = trained.model or trained.band
        if self._stopping:
            self._train()
        elif decoder:
            self.player.acquisition.swap(self._request.conditions.through(decoder))

    def _compared(self, _: None) -> None:
        self._training = False
        self._train()

    def _stop(self) -> None:
        if not self._stopping:
            self._stopping = True
            self.conductor.stop()
            if self._show:
                self._show.pause()
            self.app.audio.music(None)
            self.app.audio.feedback(None)
            self._train()


def _timeline_of(plan: Sequence[Step]) -> tuple[PlannedBlock, ...]:
    ends = list(accumulate(step.seconds for step in plan))
    return tuple(
        PlannedBlock((end - step.seconds) / ends[-1], end / ends[-1], step.stage.use == "baseline")
        for step, end in zip(plan, ends, strict=True)
        if step.kind == "task"
    )
