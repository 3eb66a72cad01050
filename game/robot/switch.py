"""The robot's overlay: it owns the controller, the emergency stop, the switch and the status on every screen."""

import logging
from collections.abc import Callable, Mapping
from contextlib import ExitStack, closing
from dataclasses import replace
from functools import partial
from typing import Any
from weakref import WeakSet

import pygame

from engine.robot.controller import EMERGENCY_STOP, Controller
from engine.robot.feed import Feed
from engine.robot.journal import Journal
from engine.robot.link import VIRTUAL
from engine.robot.pilot import Pilot, Steer
from engine.robot.pointer import Pointer
from engine.robot.safety import Control, Grant
from engine.robot.settings import RobotSettings
from engine.robot.setup import RobotSetup
from engine.runtime.decoder import Decoder
from engine.runtime.thread import DspThread
from game.audio import Audio
from game.options import Options
from game.play.player import Player
from game.robot.helm import Helm
from game.robot.memory import PANEL_SETTINGS, keep, recall
from game.robot.status import POSITIONS, StatusBar
from game.robot.terminal import TerminalKeys
from game.stack import BaseScene, Layer, SceneStack
from game.ui import Canvas
from game.window import NO_SCREEN

log = logging.getLogger(__name__)

NO_KEYBOARD = "the window lost the keyboard"  # the space bar would go to another program
_ONCE_A_PRESS = (pygame.K_F5, pygame.K_F2, pygame.K_TAB)


class RobotSwitch(Layer):
    """The overlay that connects the game to a robot.

    panel: the robot's control screen, once `make_panel` or the menu has opened one.
    position: where decisions go. At 'robot' the panel covers the game, which then gets none.
    pilot: the steering, the map and the live proof, which last from one robot to the next.
    offer_proof: set by an open panel, which then answers a refusal for lack of proof.
    dial_scenes: those that draw the pointer themselves.
    locked: only the emergency stop and the key to hold work, as at a kiosk.
    down: the keys that are held.
    """

    def __init__(
        self,
        options: Options,
        player: Player,
        scenes: SceneStack,
        audio: Audio,
        *,
        make_panel: Callable[[], BaseScene] | None,
        in_background: Callable[..., None],
        notice: Callable[[str], None],
        report: Callable[[Mapping[str, Any]], None],
        objection: Callable[[], str | None],
    ) -> None:
        self.setup = setup = options.robot
        self.scenes = scenes
        self._options = options
        self._acquisition = player.acquisition
        self._make_panel = make_panel
        self._in_background = in_background
        self._notice = notice
        self._report = report
        self._objection = objection
        self.controller: Controller | None = None
        self.panel: BaseScene | None = None
        self.panel_covers_a_game = False
        self.position = "both"
        self.locked = False
        self.down: set[int] = set()
        self.memory = recall()
        self.pilot = Pilot(setup.steer or self.memory.steer, options.map)
        self.pilot.maps = {tuple(actions): actions for actions in self.memory.maps}
        self.offer_proof: Callable[[], object] | None = None
        self.dial_scenes: WeakSet[BaseScene] = WeakSet()
        self._seen = pygame.display.get_driver() not in NO_SCREEN
        self._focused = True
        self._status = StatusBar(self)
        self._terminal = TerminalKeys()
        self._played_run: DspThread | None = None
        self._reported: Exception | None = None
        with ExitStack() as cleanup:
            self.journal = cleanup.enter_context(closing(Journal(setup.log)))
            self.helm = Helm(
                self.pilot,
                self._acquisition,
                audio,
                self.journal,
                lambda: player.profile.code,
                self._steering,
                self._lenient,
            )
            if setup.port and not self._seen:
                cleanup.enter_context(self._terminal)
            cleanup.callback(self.disconnect)
            if setup.port:
                self._adopt(Controller(self._setup_for(setup.port), self.journal))
            self._cleanup = cleanup.pop_all()
        self._acquisition.run_listeners.append(self._follow)

    @property
    def armed(self) -> Control | None:
        return self.controller.armed if self.controller else None

    @property
    def settings(self) -> RobotSettings:
        """Those of the robot that is connected, or else of a real one."""
        return self.controller.settings if self.controller else self._setup_for(None).settings

    def pointer_for(self, scene: BaseScene, decoder: Decoder) -> Pointer | None:
        """The pointer, if it steers with this decoder, for a scene that draws it and is about to play."""
        if self._acquisition.idle:
            self.pilot.begin(decoder, self.helm.wearer)
        self.dial_scenes.add(scene)
        return self.pilot.pointer

    def choose(self, steer: Steer | None = None, actions: dict[str, str] | None = None, **changes: Any) -> None:
        """Change the steering, the running decoder's map or some of the robot's settings: disarmed, and for good."""
        settings = RobotSettings.check(self.settings.model_dump() | changes, "The robot's settings")
        kept: dict[str, Any] = {}
        if changes:
            kind = "virtual" if self.controller and self.controller.virtual else "real"
            kept[kind] = settings.model_dump(include=set(PANEL_SETTINGS))
            self.setup = replace(self.setup, fixed=self.setup.fixed - changes.keys())
        if steer:
            self.pilot.steer = kept["steer"] = steer
        if actions:
            self.pilot.given, self.pilot.maps[tuple(actions)] = {}, actions
            kept["maps"] = tuple(self.pilot.maps.values())
        if self.controller:
            self.controller.reconfigure(settings)
        if steer or actions:
            self.pilot.refresh()
        self.remember(**kept)

    def remember(self, **changes: Any) -> None:
        self.memory = self.memory.model_copy(update=changes)
        keep(self.memory)

    def connect(self, port: str, failed: Callable[[Exception], None]) -> None:
        """Change to another port, disarmed."""
        self.disconnect()
        setup = replace(self._setup_for(port), arm=False)
        self._in_background(partial(Controller, setup, self.journal), self._adopt, failed)

    def disconnect(self) -> None:
        if self.controller:
            self.controller.close()
            self._report({"robot": self.controller.summary()})
        self.controller = None

    def forbid(self) -> None:
        """Keep the robot off for the rest of the program, as a study must."""
        self.disconnect()
        self.locked = True

    def arm(self, control: Control = "brain", grant: Grant | None = None) -> bool:
        """Whether it worked. If not, the reason is shown."""
        controller = self.controller
        if controller is None or pygame.K_SPACE in self.down:
            refusal: str | None = "the space bar is held down" if controller else "no port is chosen (F2)"
        elif self._objection():
            refusal = self._objection()
        else:
            self._watch_keyboard(controller)
            refusal = controller.arm(control, grant)
        if refusal and control == "brain" and controller and controller.linked:
            if self._acquisition.idle:
                refusal = "no decoder is running yet; arm once a game has begun, or on the panel (F2)"
            elif refusal == controller.safety.no_proof and self._offered_proof():
                return False
        if refusal:
            log.warning("The robot cannot be armed: %s.", refusal)
        return refusal is None

    def stop(self, reason: str = EMERGENCY_STOP) -> None:
        if self.controller:
            self.controller.stop(reason)

    def begin_session(self, note: Callable[..., None]) -> None:
        """Have whatever the robot does noted in a session too, until `end_session`."""
        self.journal.session = note

    def end_session(self) -> None:
        """Disarm, and let go of `journal.session` once it has that stop."""
        if self.controller:
            self.controller.settle("the session ended")
        self.journal.session = None

    def turn(self, position: str) -> None:
        scene = self.scenes.top
        if position == "robot" and not scene.drives_robot:
            position = "both"
        leaving = self.position == "robot" != position
        self.position = position
        self.journal.note("robot-switch", t=self._acquisition.now, position=position)
        if position == "robot":
            self.open_panel()
        elif leaving and scene is self.panel and self.panel_covers_a_game:
            self.scenes.pop()

    def open_panel(self) -> None:
        """Over a game or the menu, but never in the middle of a protocol, which would miss its decisions."""
        if self._make_panel is None or self.panel in self.scenes:
            return
        if self._acquisition.idle or self._acquisition.thread is self._played_run:
            self.scenes.push(self._make_panel())
        else:
            self._notice("The robot panel opens from the menu or a game.")

    def handle(self, event: pygame.Event) -> bool:
        if event.type == pygame.WINDOWFOCUSLOST:
            self.down.clear()
            self._focused = False
        elif event.type == pygame.WINDOWFOCUSGAINED:
            self._focused = True
        elif event.type == pygame.KEYUP:
            self.down.discard(event.key)
        elif event.type == pygame.KEYDOWN:
            repeated, self._focused = event.key in self.down, True
            self.down.add(event.key)
            if event.key == pygame.K_SPACE:
                self.stop()
                return True
            if event.key in _ONCE_A_PRESS and not self.locked:
                return repeated or self._press(event.key)
            # A key that is left down must not arm it again after a stop.
            return repeated and event.key in (pygame.K_RETURN, pygame.K_KP_ENTER) and self.scenes.top.drives_robot
        return self._status.handle(event)

    def update(self) -> None:
        if self.scenes.top.drives_robot:
            self._played_run = self._acquisition.thread
        if (controller := self.controller) is None:
            return
        self._terminal.operate(controller)
        self._watch_keyboard(controller)
        controller.beat()
        controller.safety.listening = self.position != "screen" and self.scenes.top.drives_robot
        if pygame.K_g in self.down:
            controller.hold()
        if controller.failure and controller.failure is not self._reported:
            self._reported = controller.failure
            if self._options.unattended and not self.locked:
                raise controller.failure
            log.warning("%s", controller.failure)

    def draw(self, canvas: Canvas, dt: float) -> None:
        self._status.draw(canvas, dt)

    def leave(self) -> None:
        self._cleanup.close()

    def _press(self, key: int) -> bool:
        if key == pygame.K_F2:
            self.open_panel()
        elif self.controller is None:
            return False
        elif key == pygame.K_TAB:
            self.turn(POSITIONS[(POSITIONS.index(self.position) + 1) % len(POSITIONS)])
        else:
            self.arm()
        return True

    def _watch_keyboard(self, controller: Controller) -> None:
        """A window that never had the keyboard is not told that it has lost it, so a real one is asked."""
        focused = pygame.key.get_focused() if self._seen else self._focused
        controller.set_deaf(None if focused else NO_KEYBOARD)

    def _offered_proof(self) -> bool:
        if not (self.locked or self._options.unattended):
            self.open_panel()
        offer = self.offer_proof if self.scenes.top is self.panel else None
        if offer:
            offer()
        return offer is not None

    def _setup_for(self, port: str | None) -> RobotSetup:
        settings = self.memory.settings(self.setup.settings, self.setup.fixed, port == VIRTUAL)
        return replace(self.setup, port=port, settings=settings)

    def _steering(self) -> bool:
        if not self.scenes:
            return False
        scene = self.scenes.top
        return scene.drives_robot and (
            scene in self.dial_scenes or (self.armed == "brain" and self.position != "screen")
        )

    def _lenient(self) -> bool:
        return self._acquisition.lenient and self.controller is None

    def _adopt(self, controller: Controller) -> None:
        self.disconnect()
        controller.safety.listening = False
        self.controller = controller
        if self._acquisition.thread:
            self._follow(self._acquisition.thread)

    def _follow(self, thread: DspThread) -> None:
        if self.controller and not self._acquisition.idle:
            self.controller.follow(Feed(thread, self.pilot, late_s=self._acquisition.lateness.seconds))
