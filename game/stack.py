"""The stack of scenes, and what the frame loop asks of a scene or an overlay."""

from collections.abc import Callable, Iterator

import pygame

from engine.messages import Button
from engine.runtime.decision import Decision
from game.play.player import Player
from game.ui import Canvas


class Layer:
    """A scene or an overlay. An overlay sees every event before the scene, and draws after it."""

    def handle(self, event: pygame.Event) -> bool:
        """Handle an event, and return True if it was used up."""
        return False

    def update(self) -> None:
        """Called once a frame, drawn or not: for what must go on while no decisions come."""

    def draw(self, canvas: Canvas, dt: float) -> None:
        """Draw a frame. It must only draw and ease, because a headless run seldom calls it."""

    def leave(self) -> None:
        """Called when it is removed, or the program ends for any reason: save and close."""


class BaseScene(Layer):
    """A screen, as the frame loop and the overlays see it. Only the top one gets events, decisions and frames.

    counts_as_play: whether the decisions that it reads go into --log and count towards --seconds.
    drives_robot: whether decisions may reach the robot while it is on top.
    draws_pointer: it draws the robot's pointer itself, which then goes round even while the robot is disarmed.
    is_a_game: its gauges reach the foot of the screen, so overlays make way.
    typing: a text field has the keyboard, so letters and digits are not shortcuts.
    mends: the remedy that it offers itself, so that no notice needs to.
    """

    counts_as_play = True
    drives_robot = False
    draws_pointer = False
    is_a_game = False
    typing = False
    mends: Button | None = None

    def enter(self) -> None:
        """Called when it has been put on the stack."""

    def resume(self) -> None:
        """Called when the scene above it has gone."""

    def on_decision(self, player: Player, decision: Decision) -> None:
        """Called with every decision of every player, in each player's order."""

    def on_source_end(self, player: Player) -> None:
        """Called when a player's replay has ended. An unattended program then quits, unless this begins a new run."""


class SceneStack:
    """The scenes, from the first to the one on top. Every scene that is removed is told to `leave`.

    before_cover: called before any scene is put on top of another.
    quit: called in place of removing the only scene.
    """

    def __init__(self, before_cover: Callable[[], None], quit: Callable[[], None]) -> None:
        self._scenes: list[BaseScene] = []
        self._before_cover = before_cover
        self._quit = quit

    def __iter__(self) -> Iterator[BaseScene]:
        return iter(list(self._scenes))

    def __contains__(self, scene: object) -> bool:
        return scene in self._scenes

    def __len__(self) -> int:
        return len(self._scenes)

    @property
    def top(self) -> BaseScene:
        return self._scenes[-1]

    @property
    def first(self) -> BaseScene:
        return self._scenes[0]

    def push(self, scene: BaseScene) -> None:
        if self._scenes:
            self._before_cover()
        self._scenes.append(scene)
        scene.enter()

    def pop(self) -> None:
        """Go back to the scene beneath, or quit if there is none."""
        if len(self._scenes) == 1:
            self._quit()
        else:
            self.dismiss()
            self.top.resume()

    def dismiss(self) -> None:
        """Remove the top scene without resuming the one beneath, because the caller goes on to something else."""
        self._scenes.pop().leave()

    def replace(self, scene: BaseScene) -> None:
        self.dismiss()
        self.push(scene)

    def return_to(self, scene: BaseScene) -> None:
        """Remove every scene above this one, and resume it."""
        while self.top is not scene:
            self.dismiss()
        scene.resume()

    def start_over(self, scene: BaseScene) -> None:
        """Make this the only scene."""
        while self._scenes:
            self.dismiss()
        self.push(scene)
