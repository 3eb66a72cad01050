"""The robot's overlay: it owns the controller, the emergency stop, the switch and the status on every screen."""

import logging
from collections.abc import Callable
from contextlib import ExitStack, closing
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import pygame

from engine.robot.controller import EMERGENCY_STOP, Controller
from engine.robot.feed import Feed
from engine.robot.journal import Journal
from engine.robot.safety import Control, Grant
from engine.robot.setup import RobotSetup
from engine.runtime.thread import DspThread
from game.robot.status import POSITIONS, StatusBar
from game.robot.terminal import TerminalKeys
from game.scene import Layer, Scene
from game.ui import Canvas

if TYPE_CHECKING:
    from game.app import App

log = logging.getLogger(__name__)

_ONCE_A_PRESS = (pygame.K_F5, pygame.K_F2, pygame.K_TAB)


class RobotSwitch(Layer):
    """The overlay that connects the game to a robot.

    panel: the robot's control screen, once `make_panel` or the menu has opened one.
    position: where decisions go. At 'robot' the panel covers the game, which then gets none.

    locked: only the emergency stop and the key to hold work, as at a kiosk.
    down: the keys that are held.
    """

    def __init__(self, app: "App", setup: RobotSetup, make_panel: "Callable[[App], Scene] | None") -> None:
        super().__init__(app)
        self._make_panel = make_panel
        self.setup = setup
        self.controller: Controller | None = None
        self.panel: Scene | None = None
        self.panel_covers_a_game = False
        self.position = "both"
        self.locked = False
        self.down: set[int] = set()
        self._has_keyboard = True
        self._status = StatusBar(self)
        self._terminal = TerminalKeys()
        self._played_run: DspThread | None = None
        self._reported: Exception | None = None
        with ExitStack() as cleanup:
            self.journal = cleanup.enter_context(closing(Journal(setup.log)))
            if setup.port and app.options.headless:
                cleanup.enter_context(self._terminal)
            cleanup.callback(self.disconnect)
            if setup.port:
                self._adopt(Controller(setup, self.journal))
            self._cleanup = cleanup.pop_all()
        app.acquisition.run_listeners.append(self._follow)

    @property
    def armed(self) -> Control | None:
        return self.controller.armed if self.controller else None

    def connect(self, port: str, failed: Callable[[Exception], None]) -> None:
        """Change to another port, disarmed."""
        self.disconnect()
        setup = replace(self.setup, port=port, arm=False)
        self.app.in_background(partial(Controller, setup, self.journal), self._adopt, failed)

    def disconnect(self) -> None:
        if self.controller:
            self.controller.close()
            self.app.result["robot"] = self.controller.summary()
        self.controller = None

    def forbid(self) -> None:
        """Keep the robot off for the rest of the program, as a study must."""
        self.disconnect()
        self.locked = True

    def arm(self, control: Control = "brain", grant: Grant | None = None) -> bool:
        """Whether it worked. If not, the reason is shown."""
        refusal = self.controller.arm(control, grant) if self.controller else "no port is chosen (F2)"
        if refusal and control == "brain" and self.app.acquisition.idle and self.controller and self.controller.linked:
            refusal = "no decoder is running yet; arm once a game has begun, or on the panel (F2)"
        if refusal:
            log.warning("The robot cannot be armed: %s.", refusal)
        return refusal is None

    def stop(self, reason: str = EMERGENCY_STOP) -> None:
        if self.controller:
            self.controller.stop(reason)

    def end_session(self) -> None:
        """Disarm, and let go of `journal.session` once it has that stop."""
        if self.controller:
            self.controller.settle("the session ended")
        self.journal.session = None

    def turn(self, position: str) -> None:
        scene = self.app.scene
        if position == "robot" and not scene.drives_robot:
            position = "both"
        leaving = self.position == "robot" != position
        self.position = position
        self.journal.note("robot-switch", t=self.app.acquisition.now, position=position)
        if position == "robot":
            self.open_panel()
        elif leaving and scene is self.panel and self.panel_covers_a_game:
            self.app.pop()

    def open_panel(self) -> None:
        """Over a game or the menu, but never in the middle of a protocol, which would miss its decisions."""
        if self._make_panel is None or self.panel in self.app.scenes:
            return
        if self.app.acquisition.idle or self.app.acquisition.thread is self._played_run:
            self.app.push(self._make_panel(self.app))
        else:
            self.app.notice("The robot panel opens from the menu or a game.")

    def handle(self, event: pygame.Event) -> bool:
        if event.type == pygame.WINDOWFOCUSLOST:
            self.down.clear()
            self._has_keyboard = False
            if self.armed:
                self.stop("the window lost the keyboard")  # the space bar would go to another program
        elif event.type == pygame.WINDOWFOCUSGAINED:
            self._has_keyboard = True
        elif event.type == pygame.KEYUP:
            self.down.discard(event.key)
        elif event.type == pygame.KEYDOWN:
            repeated, self._has_keyboard = event.key in self.down, True
            self.down.add(event.key)
            if event.key == pygame.K_SPACE:
                self.stop()
                return True
            if event.key in _ONCE_A_PRESS and not self.locked:
                return repeated or self._press(event.key)
            # A key that is left down must not arm it again after a stop.
            return repeated and event.key in (pygame.K_RETURN, pygame.K_KP_ENTER) and self.app.scene.drives_robot
        return self._status.handle(event)

    def update(self) -> None:
        if self.app.scene.drives_robot:
            self._played_run = self.app.acquisition.thread
        if (controller := self.controller) is None:
            return
        self._terminal.operate(controller)
        controller.beat()
        controller.safety.listening = self._has_keyboard and self.position != "screen" and self.app.scene.drives_robot
        if pygame.K_g in self.down:
            controller.hold()
        if controller.failure and controller.failure is not self._reported:
            self._reported = controller.failure
            if self.app.options.unattended and not self.locked:
                raise controller.failure
            log.warning("%s", controller.failure)

    def draw(self, canvas: Canvas, dt: float) -> None:
        self._status.draw(canvas)

    def leave(self) -> None:
        self._cleanup.close()

    def _press(self, key: int) -> bool:
        if key == pygame.K_F2:
            self.open_panel()
        elif self.controller is None:
            return False
        elif key == pygame.K_TAB:
            self.turn(POSITIONS[(POSITIONS.index(self.position) + 1) % len(POSITIONS)])
        elif pygame.K_SPACE not in self.down:
            self.arm()
        return True

    def _adopt(self, controller: Controller) -> None:
        self.disconnect()
        controller.safety.listening = False
        self.controller = controller
        if self.app.acquisition.thread:
            self._follow(self.app.acquisition.thread)

    def _follow(self, thread: DspThread) -> None:
        if self.controller and not self.app.acquisition.idle:
            self.controller.follow(Feed(thread, self.app.options.map))
