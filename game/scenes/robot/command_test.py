"""The cued command test, on the twin or the robot."""

import pygame

from engine.runtime.decision import Decision
from game.games.hud import key_to_press
from game.scene import Scene
from game.scenes.robot.cues import ANSWER_S, REST_S, CommandTest
from game.scenes.robot.floor import Floor
from game.ui import Canvas, backdrop, heading, hints, is_back, is_confirm, meter, panel, theme

_MIDDLE = 320


class CommandTestScene(Scene):
    """The screen that runs the command test.

    Push it while the robot is armed for the brain. It waits whenever the decisions do not reach the robot.
    """

    drives_robot = True

    def enter(self) -> None:
        controller = self.app.robot.controller
        assert controller is not None and controller.feed is not None
        self._controller, self._feed = controller, controller.feed
        self._task_for = {action: name for name, action in self._feed.actions.items()}
        self.test = CommandTest(self._task_for, self.app.options.seed)
        self._floor = Floor((600, 160, 616, 454))
        self._t = self.app.acquisition.now

    def leave(self) -> None:
        self.app.acquisition.cue(None)

    def handle(self, event: pygame.Event) -> bool:
        if leaving := is_back(event) or (is_confirm(event) and self.test.done):
            self.app.pop()
        return leaving

    def step(self, decision: Decision) -> None:
        elapsed, self._t = decision.t - self._t, decision.t
        if self.test.done:
            return
        answered = len(self.test.trials)
        if self._driving:
            self.test.step(elapsed, self._feed.action(decision))
        else:
            self.test.interrupt()
        self.app.acquisition.cue(self._task_for.get(self.test.cue or "stop"))
        if len(self.test.trials) > answered:
            trial = self.test.trials[-1]
            self.app.audio.play("reward" if trial.answer == trial.cue else "miss")
        if self.test.done:
            self.app.result["command_test"] = summary = self.test.summary()
            self.app.robot.journal.note("robot-command-test", t=decision.t, **summary)
            self.app.robot.stop("the command test ended")

    def draw(self, canvas: Canvas, dt: float) -> None:
        test = self.test
        backdrop(canvas)
        heading(
            canvas,
            "Command test",
            f"The first movement after each cue counts. EEG: {self.app.acquisition.source.origin}.",
        )
        panel(canvas, (64, 160, 512, 454))
        large, small = self._words()
        canvas.text(large, (_MIDDLE, 290), 64, theme.ACCENT if test.cue else theme.TEXT, "center", True, 460)
        canvas.text(small, (_MIDDLE, 362), theme.BODY, theme.MUTED, "center", fit=470)
        if self._driving and not test.done:
            meter(canvas, (140, 410, 360, 10), 1 - test.elapsed / (ANSWER_S if test.cue else REST_S))
        for place in range(len(test.cues)):
            self._draw_mark(canvas, place)
        self._floor.draw(canvas, self._controller)
        hints(canvas, [("Space", "Stop"), ("F5", "Arm"), ("Esc", "Back")])

    @property
    def _driving(self) -> bool:
        return self._controller.armed == "brain" and self.app.robot.position != "screen"

    def _words(self) -> tuple[str, str]:
        if self.test.done:
            result = self.test.summary()
            pace = f"{result['median_seconds']:.1f} s a command; " if result["median_seconds"] else ""
            return f"{result['right']} of {result['cues']} right", f"{pace}guessing gets {result['chance']:.0%}"
        if not self._driving:
            return "Paused", "Arm the robot, with the switch on Robot or Both."
        if self.test.cue is None:
            return "Rest", "The next cue is coming."
        task = self._task_for[self.test.cue]
        return self.test.cue.capitalize(), key_to_press(self.app.acquisition, task) or f"Your task: {task}"

    def _draw_mark(self, canvas: Canvas, place: int) -> None:
        x, y = _MIDDLE + 38 * (place - (len(self.test.cues) - 1) / 2), 540
        if place >= len(self.test.trials):
            canvas.circle((x, y), 5, theme.LINE)
        elif self.test.trials[place].answer == self.test.trials[place].cue:
            canvas.lines([(x - 10, y), (x - 3, y + 8), (x + 10, y - 9)], theme.GOOD, 4)
        else:
            canvas.line((x - 8, y - 8), (x + 8, y + 8), theme.BAD, 4)
            canvas.line((x - 8, y + 8), (x + 8, y - 8), theme.BAD, 4)
