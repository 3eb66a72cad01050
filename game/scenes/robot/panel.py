"""The robot panel: connecting, arming, driving by hand, and the way to the settings, the proof and the course."""

import math
from collections.abc import Callable
from functools import partial

import pygame

from engine.choice import BY_EYES, decoder_for_play
from engine.errors import MindpilotError, explain
from engine.robot.controller import Controller
from engine.robot.course import Course
from engine.robot.feed import Feed
from engine.robot.link import NO_PROMPT_STOP
from engine.runtime.decoder import Decoder
from game.app import App
from game.games import GAMES
from game.overlays import remedy_for, thought_hints
from game.play.player import Player
from game.robot.status import state_of
from game.scene import PlayerScene
from game.scenes.common.dialogue import Dialogue
from game.scenes.robot.command_test import CommandTestScene
from game.scenes.robot.exercise import CARD, SteeringView, draw_source, task_line
from game.scenes.robot.ports import PortScene
from game.scenes.robot.proof import ProofScene
from game.scenes.robot.settings import RobotSettingsScene
from game.ui import Canvas, Item, Menu, backdrop, button, heading, hints, is_back, panel, shapes, theme
from game.ui.shapes import Box, Point

_ROVER = GAMES["rover"]  # the simulated person drives with the same keys and model as there
_KEYS = {pygame.K_UP: "forward", pygame.K_DOWN: "back", pygame.K_LEFT: "left", pygame.K_RIGHT: "right"}
_RELEASES = (pygame.MOUSEBUTTONUP, pygame.WINDOWLEAVE, pygame.WINDOWFOCUSLOST)
_PAD = {
    action: (476 + 150 * place, 570, 140, 44)
    for place, action in enumerate(("left", "forward", "back", "right", "stop"))
}
_FACTS = (CARD[0], CARD[1], CARD[2], 246)
_HINTS = [("Space", "Stop"), ("F5", "Arm"), ("Arrows", "Drive"), ("Esc", "Back")]
_FIRST_STEPS = (
    "Choose a port. With no hardware, choose the virtual robot.",
    "Lift a real robot's wheels, arm by hand, and try the arrow keys. Space stops.",
    "Prove your control, and arm for the brain.",
)
_WHY_PROVE = (
    "A robot obeys only someone whose control is more than luck. The proof takes up to three minutes: "
    "follow the cues, and it also fits the steering to you."
)


class RobotPanel(PlayerScene):
    """The robot's control screen. Over a game it shares that game's run; from the menu it starts one of its own."""

    drives_robot = True

    def __init__(self, app: App, player: Player) -> None:
        super().__init__(app, player)
        self.over_a_game = not player.acquisition.idle
        self._steering_view = SteeringView(404)
        self._menu = _Grid([], (CARD[0], 412, CARD[2], 202))
        self._pressed: str | None = None
        self._eyes = False
        self._steer = app.robot.pilot.steer
        self._no_run = "the decoder is getting ready; you can arm by hand meanwhile"
        self._to_logical: Callable[[Point], Point] = lambda pos: pos
        self._course: Course | None = None
        self._by_hand = False
        self._verdict = ""

    def enter(self) -> None:
        robot = self.app.robot
        robot.panel, robot.panel_covers_a_game, robot.offer_proof = self, self.over_a_game, self._offer_proof
        self.update()
        if not self.over_a_game:
            self.app.in_background(self._choose_decoder, self._begin, self._fail)

    def leave(self) -> None:
        robot = self.app.robot
        if robot.armed == "hand":
            robot.stop("the panel was closed")
        if robot.position == "robot":
            robot.position = "both"
        if robot.controller and robot.controller.twin.course:
            robot.controller.set_course(None)
        if not self.over_a_game:
            self.player.acquisition.stop()

    def handle(self, event: pygame.Event) -> bool:
        if is_back(event):
            self.app.scenes.pop()
        elif event.type == pygame.MOUSEBUTTONDOWN and event.button == 1:
            at = self._to_logical(event.pos)
            self._pressed = next((action for action, box in _PAD.items() if shapes.inside(at, box)), None)
        elif event.type in _RELEASES or (event.type == pygame.KEYUP and _KEYS.get(event.key) == self._pressed):
            self._let_go()
        elif event.type == pygame.KEYDOWN and event.key in _KEYS and self.app.robot.armed:
            self._pressed = _KEYS[event.key]
            return True
        return self._menu.handle(event)

    def source_ended(self) -> None:
        if self.over_a_game:
            self.app.scenes.pop()
            self.app.scenes.top.on_source_end(self.player)

    def resume(self) -> None:
        self._pressed = None
        if self._steer != self.app.robot.pilot.steer and not (self.over_a_game or self._eyes):
            self._use_eyes(False)  # a model is prepared for one kind of steering

    def update(self) -> None:
        app, robot = self.app, self.app.robot
        controller = robot.controller
        linked, reading = (
            bool(controller and controller.linked),
            not (self.player.acquisition.idle or self.player.acquisition.ended),
        )
        self._menu.items = [
            Item("Choose a port", self._choose_port),
            Item("Disconnect", robot.disconnect, enabled=controller is not None),
            Item("Settings", self._open_settings),
            Item("Timed course", self._start_course, enabled=bool(controller and controller.virtual)),
            Item("Prove control", self._prove, enabled=reading and robot.pilot.states is not None),
            Item(
                "Command test",
                lambda: app.scenes.push(CommandTestScene(app, self.player)),
                enabled=robot.armed == "brain",
            ),
            Item("Arm for the brain", robot.arm, enabled=linked),
            Item("Arm by hand only", partial(robot.arm, "hand"), enabled=linked),
        ]
        (robot.dial_scenes.add if controller else robot.dial_scenes.discard)(self)
        self._menu.armed = {"brain": 6, "hand": 7}.get(robot.armed or "")
        if not robot.armed:
            self._pressed = None
        if self._pressed and controller:
            controller.hold()
            controller.steer(self._pressed)
        self._time_course(controller)

    def draw(self, canvas: Canvas, dt: float) -> None:
        self._to_logical = canvas.to_logical
        controller, acquisition = self.app.robot.controller, self.player.acquisition
        backdrop(canvas)
        heading(canvas, "Robot", self._advice(controller))
        draw_source(canvas, self.player)
        panel(canvas, _FACTS)
        words, colour = state_of(controller) if controller else ("No robot", theme.MUTED)
        canvas.text(words, (84, 168), theme.HEADING, colour, bold=True)
        if controller:
            _draw_rows(canvas, self._facts(controller), 76, 14)
        else:
            _draw_rows(canvas, [(f"{number}.", step) for number, step in enumerate(_FIRST_STEPS, 1)], 26, 17)
        self._steering_view.draw(canvas, dt, self.app, self.player)
        self._menu.draw(canvas)
        for action, box in _PAD.items():
            button(canvas, box, action.capitalize(), action == self._pressed, enabled=bool(self.app.robot.armed))
        hints(canvas, [*thought_hints(acquisition)[:4], *_HINTS])

    def _advice(self, controller: Controller | None) -> str:
        pointer = self.app.robot.pilot.pointer
        if course := self._course:
            return self._verdict or f"Reach the star: {course.seconds:.1f} s, {_bumps(course)}."
        if controller and controller.networked:
            return NO_PROMPT_STOP
        if controller and pointer and not self.player.acquisition.idle:
            effort = task_line(self.player, pointer.states.effort, pointer.begun)
            return f"Relax until the pointer reaches your move, and then make your effort. {effort}."
        return "The picture shows what the robot is being told to do, not where it really is."

    def _facts(self, controller: Controller) -> list[tuple[str, str]]:
        settings, feed = controller.settings, controller.feed
        port = "Virtual" if controller.virtual else f"On {controller.setup.port}"
        body = f"{port}: a {settings.drive}, at up to {settings.speed_limit:.0%} power"
        facts = [
            ("Robot", body if controller.linked else f"{controller.setup.port} is lost"),
            ("Last stop", controller.safety.stopped or "none"),
        ]
        if feed is None or self.player.acquisition.idle:
            return [*facts, ("Signal", self._no_run)]
        moves = ", ".join(f"{name}: {action}" for name, action in feed.actions.items())
        if states := feed.pointing and feed.pilot.states:
            moves = f"by pointer: {states.effort} goes, {states.rest} stops"
        return [
            *facts,
            ("Signal", controller.deaf or feed.fault or self._baseline or feed.flaw or "good"),
            ("Control", _control_in_words(feed)),
            ("Steering", explain(feed.misfit).words if feed.misfit else moves),
        ]

    @property
    def _baseline(self) -> str | None:
        left_s = self.player.acquisition.decoder.baseline_s - self.player.acquisition.now
        return f"rest with your eyes open for {math.ceil(left_s)} s more" if left_s > 0 else None

    def _let_go(self) -> None:
        if self._pressed and (controller := self.app.robot.controller):
            controller.steer("stop")
        self._pressed = None

    def _choose_port(self) -> None:
        self.app.robot.stop("another port was being chosen")
        self.app.scenes.push(PortScene(self.app))

    def _open_settings(self) -> None:
        self.app.robot.stop("its settings were opened")
        self.app.scenes.push(
            RobotSettingsScene(
                self.app, self.player, None if self.over_a_game else (lambda: self._eyes, self._use_eyes)
            )
        )

    def _offer_proof(self) -> None:
        answers = [Item("Not now", lambda: None), Item("Prove it now", self._prove)]
        self.app.scenes.push(dialogue := Dialogue(self.app, "First prove your control", _WHY_PROVE, answers))
        dialogue.menu.index = 1

    def _prove(self) -> None:
        remedies = [Item("Try again", self._prove)]
        if not (self.over_a_game or self._eyes):
            remedies.append(Item("Use closed eyes", self._prove_with_eyes))
        if train := remedy_for(self.app.scenes, "train"):
            remedies.append(train)
        passed = [Item("Arm for the brain", self.app.robot.arm)] if self.app.robot.controller else []
        try:
            self.app.scenes.push(ProofScene(self.app, self.player, passed=passed, remedies=remedies))
        except MindpilotError as error:
            self.app.scenes.push(Dialogue(self.app, "The proof cannot begin", explain(error).words))

    def _prove_with_eyes(self) -> None:
        self._use_eyes(True)
        self._prove()

    def _use_eyes(self, eyes: bool) -> None:
        acquisition, self._eyes = self.player.acquisition, eyes
        acquisition.stop()
        if eyes:
            self.app.robot.pilot.given = {}  # it names other classes
            acquisition.begin(BY_EYES)
        else:
            self.app.in_background(self._choose_decoder, self._begin, self._fail)

    def _start_course(self) -> None:
        assert self.app.robot.controller is not None
        self._course, self._by_hand, self._verdict = Course(), False, ""
        self.app.robot.controller.set_course(self._course)

    def _time_course(self, controller: Controller | None) -> None:
        """A best time is kept for each way of driving. One touch of the keys makes it a drive by hand."""
        if controller is None or controller.twin.course is not self._course:
            self._course = None
        if controller is None or (course := self._course) is None or self._verdict:
            return
        self._by_hand |= self._pressed is not None
        if course.finished:
            robot, feed = self.app.robot, controller.feed
            way = "by hand" if self._by_hand or feed is None else f"with {feed.source_in_words}"
            key = f"{way} at {controller.settings.speed_limit:.0%}"
            best = robot.memory.best.get(key, math.inf)
            robot.stop("the course was finished")
            robot.remember(best=robot.memory.best | {key: round(min(best, course.seconds), 1)})
            record = f"A new best {key} power!" if course.seconds < best else f"The best {key} power is {best:.1f} s."
            self._verdict = f"Finished in {course.seconds:.1f} s, {_bumps(course)}. {record}"
            self.app.audio.play("win")

    def _choose_decoder(self) -> Decoder:
        app = self.app
        return decoder_for_play(
            app.options.choice, self.player.acquisition.source, self.player.stored_profile, _ROVER.classes, _ROVER.rest
        )

    def _begin(self, decoder: Decoder) -> None:
        if self in self.app.scenes and self.player.acquisition.idle:
            pilot = self.app.robot.pilot
            self._steer = pilot.steer
            self.player.acquisition.begin(pilot.prepared(decoder))

    def _fail(self, error: Exception) -> None:
        """Without EEG the link can still be tested by hand."""
        self._no_run = explain(error).words


def _draw_rows(canvas: Canvas, rows: list[tuple[str, str]], indent: float, size: float) -> None:
    """Labelled rows in the box of facts. A row that wraps pushes the later ones down, as far as there is room."""
    y, bottom, line = 214.0, _FACTS[1] + _FACTS[3] - 6, 1.4 * size
    for place, (label, words) in enumerate(rows):
        room = min(3 * line, bottom - y - (line + 8) * (len(rows) - place - 1))
        canvas.text(label, (84, y), size, theme.MUTED)
        y += canvas.paragraph(words, (84 + indent, y, 370 - indent, room), size) + 8


def _bumps(course: Course) -> str:
    return f"with {course.bumps or 'no'} bump{'s' * (course.bumps != 1)}"


def _control_in_words(feed: Feed) -> str:
    skill = feed.decoder.skill
    if feed.no_proof:
        return "not proven yet: choose Prove control"
    proof = (
        "proven today" if feed.pilot.vouches_for(feed.decoder) else f"{skill.correct} of {skill.trials} trials right"
    )
    if pointer := feed.pilot.pointer:
        return proof + "; Prove control fits the pointer to you" * pointer.tuning.provisional
    return f"{proof}; {feed.false_starts_in_words}"


class _Grid(Menu):
    """Two columns. The focus is only an outline, because a filled button here means that the robot is armed."""

    armed: int | None = None

    def boxes(self) -> dict[int, Box]:
        x, y, width, height = self.box
        rows = -(-len(self.items) // 2)
        size = (width - 8) / 2, (height + 8) / max(1, rows) - 8
        return {n: (x + n % 2 * (size[0] + 8), y + n // 2 * (size[1] + 8), *size) for n in range(len(self.items))}

    def draw_item(self, canvas: Canvas, box: Box, index: int) -> None:
        item, armed = self.items[index], index == self.armed
        canvas.rect(box, theme.WARN if armed else theme.faded(theme.RAISED, 0.85 if item.enabled else 0.4), 12)
        if index == self.index:
            canvas.rect(box, theme.WHITE, 12, 2)
        ink = theme.NIGHT if armed else theme.TEXT if item.enabled else theme.MUTED
        canvas.text(item.label, shapes.middle(box), 18, ink, "center", True, box[2] - 16)
