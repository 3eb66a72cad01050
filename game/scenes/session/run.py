"""The protocol itself: this scene ties a sitting to the rig, the keys and the speaker."""

from collections.abc import Callable

import pygame

from engine.runtime.decision import Decision
from game.app import App
from game.scene import Scene
from game.scenes.session.feedback import Mirror
from game.scenes.session.result import ResultScene
from game.scenes.session.view import SessionView
from game.ui import Canvas, Item, Menu, is_back, is_confirm, panel, shade, theme
from training_protocols.schedule import Step
from training_protocols.sitting import Lesson, Request, Sitting

_NUDGES = {pygame.K_UP: 1, pygame.K_DOWN: -1}
_TRIAL_POINTS = 10
_LONG_BLOCK_S = 20.0  # the eyes may be closed, so its end gets a longer tone


class RunScene(Scene):
    """`another` gives the first scene of a session with the protocol of that name."""

    def __init__(self, app: App, request: Request, another: Callable[[str], Scene]) -> None:
        super().__init__(app)
        self._request, self._another = request, another
        self.sitting = Sitting(request, app.rig.source, app.options.seed, self._on_step)
        self.conductor = self.sitting.conductor
        self.conductor.waits = not app.options.unattended
        self.view = SessionView(app, self.sitting)
        choices = [Item("Go on", self._toggle_pause), Item("Stop, and keep everything so far", self._stop)]
        self._pause_menu = Menu(choices, (420, 330, 440, 130))
        self._step: Step | None = None
        self._training = self._stopping = False

    def enter(self) -> None:
        self.app.rig.begin(self._request.conditions.through(self._request.readout), [self.sitting.writer.tap])
        self.app.rig.intents = self._request.protocol.tasks
        self.sitting.writer.update(autopilot=self.app.options.autopilot)

    def leave(self) -> None:
        self.app.audio.music(None)
        self.app.audio.feedback(None)
        self.app.rig.stop()
        self.sitting.close()
        self.app.result = self.sitting.outcome.summary()

    def source_ended(self) -> None:
        self._stop()

    def handle(self, event: pygame.Event) -> bool:
        threshold = self.conductor.threshold
        if self._stopping:
            return False
        if is_back(event):
            self._toggle_pause()
        elif self.conductor.paused:
            return self._pause_menu.handle(event)
        elif self.conductor.waiting_for and is_confirm(event):
            self.conductor.waits = False
        elif threshold and event.type == pygame.KEYDOWN and event.key in (*_NUDGES, pygame.K_h):
            if event.key == pygame.K_h:
                threshold.held = not threshold.held
            else:
                threshold.nudge(_NUDGES[event.key])
            self.sitting.writer.note("threshold", microvolts=threshold.microvolts, held=threshold.held)
        else:
            return False
        return True

    def step(self, decision: Decision) -> None:
        if self._stopping:
            return
        elapsed = decision.t - self.conductor.decision.t
        self.conductor.step(decision, self.app.was_missed(decision))
        feedback = self.conductor.feedback
        self.app.audio.feedback(self.conductor.value if feedback in ("sound", "balloon") else None)
        if self.view.mirror and self.view.mirror.of is self._step:
            for moment in self.view.mirror.step(decision, elapsed):
                self._reward(int(moment.words), moment.kind)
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
        before, self._step = self._step, step
        audio, block = self.app.audio, step and step.block
        self.app.rig.cue(step.label if step else None)
        sounds = {"task": block.sound, "instruction": block.instruction_sound} if block else {}
        audio.music(sounds.get(step.kind) if step else None)
        if step and step.kind == "task" and block and block.tones:
            audio.play("cue")
        elif before and before.kind == "task" and before.block and before.block.tones:
            if step and before.label and before.stage.feedback == "bars" and self.conductor.trials[-1].correct:
                self._reward(_TRIAL_POINTS, "reward")
            else:
                audio.play("done" if before.seconds >= _LONG_BLOCK_S else "tick")
        mirror = self.view.mirror
        if step and self.conductor.feedback in ("face", "balloon") and not (mirror and mirror.of is step):
            self.view.mirror = Mirror(step, bool(self._request.protocol.band))
        if step and step.kind == "train":
            self._train()

    def _reward(self, points: int, effect: str) -> None:
        self.view.points += points
        self.app.audio.play(effect)
        self.sitting.writer.note("reward", t=self.conductor.decision.t, points=points)

    def _toggle_pause(self) -> None:
        self.conductor.paused = not self.conductor.paused
        self._pause_menu.index = 0

    def _train(self) -> None:
        """Then go on, or show the result if the session is over."""
        if self._training:
            return
        if self.sitting.has_more_to_learn:
            self._training = True
            self.app.in_background(self.sitting.study(), self._trained)
        elif self._stopping:
            self.app.replace(ResultScene(self.app, self.sitting, self._another))
        else:
            self.conductor.runner.release()

    def _trained(self, lesson: Lesson) -> None:
        self._training = False
        self.sitting.take(lesson)
        if self._stopping:
            self._train()
        elif lesson.model:
            self.app.rig.swap(self._request.conditions.through(lesson.model))

    def _stop(self) -> None:
        if not self._stopping:
            self._stopping = True
            self.conductor.stop()
            self.app.audio.music(None)
            self.app.audio.feedback(None)
            self._train()
