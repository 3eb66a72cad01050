"""The robot's overlay: it owns the controller, the emergency stop, the switch and the status on every screen."""

import logging
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager
from dataclasses import replace
from functools import partial
from typing import Any, Protocol

import pygame

from engine.robot import wording
from engine.robot.controller import Controller
from engine.robot.feed import Feed
from engine.robot.journal import Journal
from engine.robot.reasons import MissingProof, Obstacle, Refusal, Stop
from engine.robot.safety import Control, Grant
from engine.robot.settings import RobotSettings
from engine.robot.steering.choice import Steer
from engine.robot.steering.effort import TwoStates
from engine.robot.steering.live_proof import LiveProof
from engine.robot.steering.pilot import Pilot
from engine.robot.steering.pointer import Pointer
from engine.runtime.decoder import Decoder
from engine.runtime.thread import DspThread
from engine.sources.base import Kind
from game.audio import Audio
from game.options import Options
from game.play.player import Player
from game.robot.helm import Helm
from game.robot.memory import RememberedSetup
from game.robot.panel import ControlScreen
from game.robot.status import POSITIONS, Position, StatusBar
from game.robot.terminal import TerminalKeys
from game.stack import BaseScene, Layer, SceneStack
from game.ui import Canvas
from game.window import NO_SCREEN

log = logging.getLogger(__name__)

_ONCE_A_PRESS = (pygame.K_F5, pygame.K_F2, pygame.K_TAB)


class RobotHost(Protocol):
    """What the switch needs of the app."""

    options: Options
    scenes: SceneStack
    audio: Audio

    def in_background(
        self, work: Callable[[], Any], then: Callable[[Any], None], failed: Callable[[Exception], None] | None = None
    ) -> None: ...

    def notice(self, notice: str) -> None: ...

    def report(self, figures: Mapping[str, Any]) -> None: ...


class RobotSwitch(Layer):
    """The overlay that connects one player's game to a robot. Scenes ask it for whatever they want of the robot.

    controller: that of the robot that is connected.
    pilot: the steering, the map and the live proof, which last from one robot to the next.
    down: the keys that are held.
    """

    def __init__(self, host: RobotHost, player: Player, make_panel: Callable[[], BaseScene] | None) -> None:
        setup = host.options.robot
        self._host = host
        self._scenes = host.scenes
        self._acquisition = player.acquisition
        self._make_panel = make_panel
        self._remembered = RememberedSetup(setup)
        self.controller: Controller | None = None
        self.pilot = Pilot(setup.steer or self._remembered.steer, host.options.map, self._remembered.maps)
        self.down: set[int] = set()
        self._position: Position = "both"
        self._locks = 0
        self._objection: Obstacle | None = None
        self._seen = pygame.display.get_driver() not in NO_SCREEN
        self._focused = True
        self._status = StatusBar()
        self._terminal = TerminalKeys()
        self._played_run: DspThread | None = None
        self._reported: Exception | None = None
        with ExitStack() as cleanup:
            self._journal = cleanup.enter_context(closing(Journal(setup.log)))
            self._helm = Helm(self.pilot, player, host.audio, self._journal, self._wants_pointer, self._lenient)
            if setup.port and not self._seen:
                cleanup.enter_context(self._terminal)
            cleanup.callback(self.disconnect)
            if setup.port:
                self._adopt(Controller(self._remembered.setup_for(setup.port), self._journal))
            self._cleanup = cleanup.pop_all()
        self._acquisition.run_listeners.append(self._follow)

    # Connecting and arming

    @property
    def connected(self) -> bool:
        """Whether a port has been opened. It may have been lost since."""
        return self.controller is not None

    @property
    def linked(self) -> bool:
        return self.controller is not None and self.controller.linked

    @property
    def virtual(self) -> bool:
        return self.controller is not None and self.controller.virtual

    @property
    def armed(self) -> Control | None:
        return self.controller.armed if self.controller else None

    @property
    def may_move(self) -> bool:
        """Whether it is armed, or is waiting to arm by itself."""
        return bool(self.controller and (self.controller.armed or self.controller.pending))

    @property
    def obeys_brain(self) -> bool:
        """Whether it is armed for the brain, and the switch sends it decisions."""
        return self.armed == "brain" and self._position != "screen"

    @property
    def locked(self) -> bool:
        """Whether only the emergency stop and the key to hold work, as at a kiosk."""
        return self._locks > 0

    def connect(self, port: str, failed: Callable[[Exception], None]) -> None:
        """Change to another port, disarmed."""
        self.disconnect()
        setup = replace(self._remembered.setup_for(port), arm=False)
        self._host.in_background(partial(Controller, setup, self._journal), self._adopt, failed)

    def disconnect(self) -> None:
        if self.controller:
            self.controller.close()
            self._host.report({"robot": self.controller.summary()})
        self.controller = None

    def arm(self, control: Control = "brain", grant: Grant | None = None) -> bool:
        """Whether it worked. If not, the reason is shown."""
        refusal = self._try_to_arm(control, grant)
        if refusal is None:
            return True
        if control == "brain" and self.linked and self._acquisition.idle:
            refusal = Obstacle.NO_RUN
        if isinstance(refusal, MissingProof) and self._offered_proof():
            return False
        log.warning(wording.cannot_arm(refusal))
        return False

    def arm_when_ready(self) -> None:
        """Arm for the brain, once, as soon as nothing stands in the way."""
        if self.controller:
            self.controller.arm_when_ready("brain")

    def set_objection(self, objection: Obstacle | None) -> None:
        """Say why the event in hand must not arm the robot, or with None that it may."""
        self._objection = objection

    def stop(self, reason: Stop = Stop.EMERGENCY) -> None:
        if self.controller:
            self.controller.stop(reason)

    def lock(self) -> None:
        """Lock the switch for the rest of the program."""
        self._locks += 1

    @contextmanager
    def while_locked(self) -> Iterator[None]:
        self._locks += 1
        try:
            yield
        finally:
            self._locks -= 1

    def forbid(self) -> None:
        """Keep the robot off for the rest of the program, as a study must."""
        self.disconnect()
        self.lock()

    # Steering, and the live proof

    @property
    def decoder(self) -> Decoder:
        """The one that steers, or that is being previewed."""
        return self.pilot.decoder

    @property
    def steer(self) -> Steer | None:
        """The steering that has been chosen. None leaves it to the decoder's number of classes."""
        return self.pilot.steer

    @property
    def points(self) -> bool:
        """Whether the steering is by pointer, with the present decoder."""
        return self.pilot.points_with(self.decoder)

    @property
    def pointer(self) -> Pointer | None:
        return self.pilot.pointer

    @property
    def states(self) -> TwoStates | None:
        """The classes that stand for effort and for rest. None if there is no decoder, or the map does not fit it."""
        return self.pilot.states

    @property
    def actions(self) -> dict[str, str]:
        """Each class's action in direct steering."""
        return self.pilot.actions

    @property
    def attempt(self) -> LiveProof | None:
        """The live proof that is going on, or that has just ended."""
        return self.pilot.attempt

    @property
    def stray(self) -> float | None:
        """The share of cued rest in which direct steering would have moved, during the proof that passed."""
        return self.pilot.stray

    def actions_with(self, decoder: Decoder) -> dict[str, str]:
        """Each class's action if this decoder steered directly. Raises if the map does not fit it."""
        return self.pilot.actions_with(decoder)

    def vouches_for(self, decoder: Decoder) -> bool:
        """Whether the player has passed the live proof with this decoder."""
        return self.pilot.vouches_for(decoder)

    def prepared(self, decoder: Decoder) -> Decoder:
        """The decoder as a run for the robot should use it."""
        return self.pilot.prepared(decoder)

    def preview(self, decoder: Decoder) -> None:
        """Take up a decoder ahead of its run, so that a screen can say how it will steer. A run that is on stays."""
        if self._acquisition.idle:
            self._helm.take_up(decoder)

    def pointer_for(self, decoder: Decoder) -> Pointer | None:
        """The pointer, if it steers with this decoder, for a scene that is about to play."""
        self.preview(decoder)
        return self.pointer

    def steering_with(self, **changes: Any) -> AbstractContextManager[None]:
        """A scope in which some fields of the `SteeringChoice` are different. Open and close it between runs."""
        return self.pilot.overridden(**changes)

    def begin_proof(self) -> LiveProof:
        """Disarm, and begin a live proof."""
        self.stop(Stop.PROOF_BEGAN)
        return self._helm.prove()

    def end_proof(self) -> None:
        """End the live proof now. One that has passed stands."""
        self._helm.abandon()

    def fit_pointer(self) -> None:
        """Fit the pointer to the readings that were cued in this run, if there are enough."""
        self.pilot.fit()

    def forget_wearer(self) -> None:
        """Keep nothing of what this person has proven, or of how the pointer fits them."""
        self.pilot.forget()

    # What is remembered and recorded

    @property
    def settings(self) -> RobotSettings:
        """Those of the robot that is connected, or else of a real one."""
        return self.controller.settings if self.controller else self._remembered.setup_for(None).settings

    def choose(self, steer: Steer | None = None, actions: dict[str, str] | None = None, **changes: Any) -> None:
        """Change the steering, the running decoder's map or some of the robot's settings: disarmed, and for good."""
        settings = RobotSettings.check(self.settings.model_dump() | changes, "The robot's settings")
        self.pilot.choose(steer, actions)
        if self.controller:
            self.controller.reconfigure(settings)
        if steer or actions:
            self.pilot.refresh()
        if steer:
            self._remembered.keep_steer(steer)
        if actions:
            self._remembered.keep_maps(self.pilot.maps)
        if changes:
            self._remembered.keep_settings(settings, changes.keys(), self.virtual)

    def record_course(self, seconds: float, origin: Kind | None) -> float:
        """Offer a time on the course, driven with EEG of this origin or with None by hand. Returns the best before."""
        return self._remembered.keep_time(seconds, origin, self.settings.speed_limit)

    def note(self, kind: str, **fields: Any) -> None:
        """Add an entry to the robot's log, and to any session."""
        self._journal.note(kind, t=self._acquisition.now, **fields)

    def begin_session(self, note: Callable[..., None]) -> None:
        """Have whatever the robot does noted in a session too, until `end_session`."""
        self._journal.share_with(note)

    def end_session(self) -> None:
        """Disarm, and let go of the session once it has that stop."""
        if self.controller:
            self.controller.settle(Stop.SESSION_ENDED)
        self._journal.share_with(None)

    # The switch and the panel

    @property
    def panel(self) -> ControlScreen | None:
        """The robot's control screen, while it is open."""
        panels = [scene for scene in self._scenes if isinstance(scene, ControlScreen)]
        return panels[-1] if panels else None

    def turn(self, position: Position) -> None:
        """Choose where decisions go. At 'robot' the panel covers the game, which then gets none."""
        scene = self._scenes.top
        if position == "robot" and not scene.drives_robot:
            position = "both"
        was = self._position
        self._position = position
        self.note("robot-switch", position=position)
        if position == "robot":
            self.open_panel()
        elif was == "robot" and isinstance(scene, ControlScreen) and scene.over_a_game:
            self._scenes.pop()

    def open_panel(self) -> None:
        """Over a game or the menu, but never in the middle of a protocol, which would miss its decisions."""
        if self._make_panel is None or self.panel:
            return
        if self._acquisition.idle or self._acquisition.thread is self._played_run:
            self._scenes.push(self._make_panel())
        else:
            self._host.notice("The robot panel opens from the menu or a game.")

    def panel_closed(self) -> None:
        """End what needs the panel: driving by hand, the switch's 'robot', and the course."""
        if self.armed == "hand":
            self.stop(Stop.PANEL_CLOSED)
        if self._position == "robot":
            self._position = "both"
        if self.controller and self.controller.twin.course:
            self.controller.set_course(None)

    # As an overlay

    def handle(self, event: pygame.Event) -> bool:
        if event.type == pygame.WINDOWFOCUSLOST:
            self.down.clear()
            self._focused = False
        elif event.type == pygame.WINDOWFOCUSGAINED:
            self._focused = True
        elif event.type == pygame.KEYUP:
            self.down.discard(event.key)
        elif event.type == pygame.KEYDOWN:
            repeated = event.key in self.down
            self._focused = True
            self.down.add(event.key)
            if event.key == pygame.K_SPACE:
                self.stop()
                return True
            if event.key in _ONCE_A_PRESS and not self.locked:
                return repeated or self._press(event.key)
            # A key that is left down must not arm it again after a stop.
            return repeated and event.key in (pygame.K_RETURN, pygame.K_KP_ENTER) and self._scenes.top.drives_robot
        return self._click(event)

    def update(self) -> None:
        if self._scenes.top.drives_robot:
            self._played_run = self._acquisition.thread
        controller = self.controller
        if controller is None:
            return
        self._terminal.operate(controller)
        self._watch_keyboard(controller)
        controller.beat()
        controller.set_listening(self._position != "screen" and self._scenes.top.drives_robot)
        if pygame.K_g in self.down:
            controller.hold()
        if controller.failure and controller.failure is not self._reported:
            self._reported = controller.failure
            if self._host.options.unattended and not self.locked:
                raise controller.failure
            log.warning(controller.failure)

    def draw(self, canvas: Canvas, dt: float) -> None:
        self._status.draw(canvas, self.controller, self._position, self.locked)
        steered = self.controller and self.armed == "brain" and self.controller.listening
        if self.pointer and steered and not self._scenes.top.draws_pointer:
            self._status.draw_dial(canvas, dt, self.pointer)

    def leave(self) -> None:
        self._cleanup.close()

    def _press(self, key: int) -> bool:
        if key == pygame.K_F2:
            self.open_panel()
        elif self.controller is None:
            return False
        elif key == pygame.K_TAB:
            self.turn(POSITIONS[(POSITIONS.index(self._position) + 1) % len(POSITIONS)])
        else:
            self.arm()
        return True

    def _click(self, event: pygame.Event) -> bool:
        hit = self._status.clicked(event) if self.controller else None
        if hit is None:
            return False
        if hit == "stop":
            self.stop()
        elif self.locked:
            pass
        elif hit == "elsewhere":
            self.open_panel()
        else:
            self.turn(hit)
        return True

    def _try_to_arm(self, control: Control, grant: Grant | None) -> Refusal | None:
        if self.controller is None:
            return Obstacle.NO_PORT
        if pygame.K_SPACE in self.down:
            return Obstacle.SPACE_HELD
        if self._objection:
            return self._objection
        self._watch_keyboard(self.controller)
        return self.controller.arm(control, grant)

    def _watch_keyboard(self, controller: Controller) -> None:
        """A window that never had the keyboard is not told that it has lost it, so a real one is asked."""
        controller.set_has_keyboard(pygame.key.get_focused() if self._seen else self._focused)

    def _offered_proof(self) -> bool:
        if not (self.locked or self._host.options.unattended):
            self.open_panel()
        scene = self._scenes.top
        if not isinstance(scene, ControlScreen):
            return False
        scene.offer_proof()
        return True

    def _wants_pointer(self) -> bool:
        if not self._scenes:
            return False
        scene = self._scenes.top
        return scene.drives_robot and (scene.draws_pointer or self.obeys_brain)

    def _lenient(self) -> bool:
        return self._acquisition.lenient and self.controller is None

    def _adopt(self, controller: Controller) -> None:
        self.disconnect()
        controller.set_listening(False)
        self.controller = controller
        if self._acquisition.thread:
            self._follow(self._acquisition.thread)

    def _follow(self, thread: DspThread) -> None:
        if self.controller and not self._acquisition.idle:
            self.controller.follow(Feed(thread, self.pilot, late_s=self._acquisition.lateness.seconds))
