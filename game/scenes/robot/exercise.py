"""What the robot's tests and its course share: a card of words on the left, the pointer's dial, and the floor."""

from abc import ABC, abstractmethod
from collections.abc import Callable

import pygame

from engine.robot import wording
from engine.robot.reasons import Stop
from engine.runtime.decision import Decision
from game.app import App
from game.overlays import thought_hints
from game.play.player import Player
from game.scene import PlayerScene
from game.scenes.common.status import key_to_press, signal_chips, task_in_words, task_tip
from game.scenes.robot.floor import Floor
from game.ui import Canvas, backdrop, chip, heading, hints, is_back, is_confirm, panel, theme
from game.ui.dial import Dial

CARD = (64, 156, 400, 458)
MIDDLE = CARD[0] + CARD[2] / 2


class SteeringView:
    """The dial and the floor side by side, or without a pointer the floor alone. `height` is of both."""

    def __init__(self, height: float = CARD[3]) -> None:
        self._dial_box = (476, CARD[1], 400, height)
        self._dial = Dial((676, CARD[1] + height / 2), min(188, height / 2 - 10))
        self._floor = Floor((888, CARD[1], 328, height))
        self._wide_floor = Floor((476, CARD[1], 740, height))

    def draw(self, canvas: Canvas, dt: float, app: App, player: Player, goal: str | None = None) -> None:
        pointer = app.robot.pointer if app.robot.connected and not player.acquisition.idle else None
        if pointer:
            panel(canvas, self._dial_box)
            self._dial.draw(canvas, dt, pointer, goal)
        floor = self._floor if pointer else self._wide_floor
        floor.draw(canvas, app.robot.controller)


def draw_source(canvas: Canvas, player: Player) -> None:
    """Say where the EEG is from, and how good it is."""
    if not player.acquisition.idle:
        for row, (words, colour) in enumerate(signal_chips(player.acquisition)):
            chip(canvas, words, (theme.WIDTH - theme.MARGIN, 28 + 36 * row), colour, right=True)


def task_line(player: Player, task: str | None, turn: int = 0) -> str:
    """The key to press for a task, or else its name and its tip. Each `turn` has a sum of its own."""
    if not task:
        return ""
    return key_to_press(player.acquisition, task) or task_in_words(task, _number_for(turn))


def tip_line(player: Player, task: str, turn: int = 0) -> str:
    """As `task_line`, for under a heading that names the task: the name stands only if the task has no tip."""
    tip = task_tip(task, _number_for(turn)) or task
    return key_to_press(player.acquisition, task) or tip.capitalize()


def _number_for(turn: int) -> int:
    return 500 + 137 * turn % 499


class Exercise(PlayerScene, ABC):
    """A timed exercise with the robot armed for the brain. It waits whenever decisions do not reach the robot.

    then: called at its end, in place of showing the result.
    ending: why the robot is stopped at its end, if there is no `then`.
    task: what the person is asked to do now.
    """

    drives_robot = True
    draws_pointer = True
    title: str
    about: str
    ending: Stop

    def __init__(self, app: App, player: Player, then: Callable[[], object] | None = None) -> None:
        super().__init__(app, player)
        controller = app.robot.controller
        assert controller is not None and controller.feed is not None
        self.controller = controller
        self.feed = controller.feed
        self.pointer = app.robot.pointer
        self.task: str | None = None
        self._then = then
        self._steering_view = SteeringView()
        self._t = player.acquisition.now

    @property
    @abstractmethod
    def done(self) -> bool: ...

    @property
    def goal(self) -> str | None:
        """The move that is asked for."""
        return None

    @property
    def driving(self) -> bool:
        # With nobody there to arm it again, a virtual robot's exercise is not held up by a busy computer.
        if self.app.options.unattended and self.controller.virtual and self._then:
            return self.controller.stopped is not Stop.EMERGENCY or self.controller.armed == "brain"
        return self.controller.armed == "brain" and self.app.robot.obeys_brain

    @abstractmethod
    def advance(self, dt: float, move: str) -> None:
        """Go on by `dt` seconds, at the end of which the steering makes this move, or 'stop'."""

    def interrupt(self) -> None:
        """Called in place of `advance` while it waits."""

    def conclude(self) -> None:
        """Called once, when it is done."""

    @abstractmethod
    def draw_card(self, canvas: Canvas) -> None: ...

    def leave(self) -> None:
        self.player.acquisition.cue(None)

    def handle(self, event: pygame.Event) -> bool:
        leaving = is_back(event) or (is_confirm(event) and self.done)
        if leaving:
            self.app.scenes.pop()
        return leaving

    def step(self, decision: Decision) -> None:
        dt = decision.t - self._t
        self._t = decision.t
        if self.done:
            return
        if self.driving:
            self.advance(dt, self._move_at(decision))
        else:
            self.interrupt()
        self.task = self._task_for(self.goal)
        self.player.acquisition.cue(self.task)
        if self.done:
            self.conclude()
            if self._then:
                self._then()
            else:
                self.app.robot.stop(self.ending)

    def draw(self, canvas: Canvas, dt: float) -> None:
        backdrop(canvas)
        heading(canvas, self.title, self.about)
        draw_source(canvas, self.player)
        panel(canvas, CARD)
        if self.driving or self.done:
            self.draw_card(canvas)
        else:
            self.draw_words(canvas, "Paused", self._why_paused)
        self._steering_view.draw(canvas, dt, self.app, self.player, self.goal)
        hints(canvas, [*thought_hints(self.player.acquisition), ("Space", "Stop"), ("F5", "Arm"), ("Esc", "Back")])

    def draw_words(self, canvas: Canvas, large: str, small: str, colour: theme.Colour = theme.TEXT) -> None:
        canvas.text(large, (MIDDLE, 250), 60, colour, "center", True, CARD[2] - 40)
        canvas.paragraph(small, (CARD[0] + 24, 306, CARD[2] - 48, 130), 22, centred=True)

    @property
    def _why_paused(self) -> str:
        if self.controller.armed == "brain":
            return "The switch is on Screen. Press Tab to go on."
        stopped = self.controller.stopped
        if stopped is None:
            return "Press F5 to arm it and go on."
        return f"The robot stopped because {wording.clause(stopped)}. Press F5 to arm it and go on."

    def _move_at(self, decision: Decision) -> str:
        if self.pointer:
            return self.pointer.move or "stop"
        return self.feed.action(decision)

    def _task_for(self, goal: str | None) -> str | None:
        if self.pointer:
            return self.pointer.task_for(goal, self.task)
        return next((name for name, action in self.feed.actions.items() if action == (goal or "stop")), None)
