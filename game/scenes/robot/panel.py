"""The robot panel: connecting, arming, driving by hand, and the way to the settings, the proof and the course."""

import math
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial

import pygame

from engine.choice import BY_EYES, decoder_for_play
from engine.errors import MindpilotError, explain
from engine.robot import wording
from engine.robot.controller import Controller
from engine.robot.feed import Feed
from engine.robot.reasons import Stop
from engine.robot.safety import Control
from engine.robot.virtual.course import Course
from engine.runtime.decoder import Decoder
from engine.sources.base import Kind
from game.app import App
from game.games import GAMES
from game.overlays import remedy_for, thought_hints
from game.play.player import Player
from game.robot.panel import ControlScreen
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
_ARMING_ITEMS: dict[Control | None, int] = {"brain": 6, "hand": 7}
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
# By where the EEG was from, and None for a drive by hand.
_NEW_BEST: dict[Kind | None, str] = {
    None: "A new best by hand at {power:.0%} power!",
    "live": "A new best with a live headset at {power:.0%} power!",
    "simulated": "A new best with the simulator at {power:.0%} power!",
    "replayed": "A new best with recorded EEG at {power:.0%} power!",
}
_OLD_BEST: dict[Kind | None, str] = {
    None: "The best by hand at {power:.0%} power is {best:.1f} s.",
    "live": "The best with a live headset at {power:.0%} power is {best:.1f} s.",
    "simulated": "The best with the simulator at {power:.0%} power is {best:.1f} s.",
    "replayed": "The best with recorded EEG at {power:.0%} power is {best:.1f} s.",
}
# For no bump, one, and more.
_UNDER_WAY = (
    "Reach the star: {seconds:.1f} s, with no bumps.",
    "Reach the star: {seconds:.1f} s, with 1 bump.",
    "Reach the star: {seconds:.1f} s, with {bumps} bumps.",
)
_FINISHED = (
    "Finished in {seconds:.1f} s, with no bumps.",
    "Finished in {seconds:.1f} s, with 1 bump.",
    "Finished in {seconds:.1f} s, with {bumps} bumps.",
)


class RobotPanel(PlayerScene, ControlScreen):
    """The robot's control screen. Over a game it shares that game's run; from the menu it starts one of its own."""

    def __init__(self, app: App, player: Player) -> None:
        super().__init__(app, player)
        self.over_a_game = not player.acquisition.idle
        self._steering_view = SteeringView(404)
        self._menu = _Grid([], (CARD[0], 412, CARD[2], 202))
        self._pressed: str | None = None
        self._eyes = False
        self._eyes_steering = ExitStack()
        self._steer = app.robot.steer
        self._no_run = "the decoder is getting ready; you can arm by hand meanwhile"
        self._to_logical: Callable[[Point], Point] = lambda pos: pos
        self._course: Course | None = None
        self._by_hand = False
        self._verdict = ""

    def enter(self) -> None:
        self.update()
        if not self.over_a_game:
            self.app.in_background(self._choose_decoder, self._begin, self._fail)

    def leave(self) -> None:
        self.app.robot.panel_closed()
        if not self.over_a_game:
            self.player.acquisition.stop()
        self._eyes_steering.close()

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
        if self._steer != self.app.robot.steer and not (self.over_a_game or self._eyes):
            self._use_eyes(False)  # a model is prepared for one kind of steering

    def update(self) -> None:
        robot = self.app.robot
        controller = robot.controller
        reading = not (self.player.acquisition.idle or self.player.acquisition.ended)
        items = [
            Item("Choose a port", self._choose_port),
            Item("Disconnect", robot.disconnect, enabled=robot.connected),
            Item("Settings", self._open_settings),
            Item("Timed course", self._start_course, enabled=robot.virtual),
            Item("Prove control", self._prove, enabled=reading and robot.states is not None),
            Item("Command test", self._test_commands, enabled=robot.armed == "brain"),
            Item("Arm for the brain", robot.arm, enabled=robot.linked),
            Item("Arm by hand only", partial(robot.arm, "hand"), enabled=robot.linked),
        ]
        self._menu.set_items(items)
        self.draws_pointer = robot.connected
        self._menu.light(_ARMING_ITEMS.get(robot.armed))
        if not robot.armed:
            self._pressed = None
        if self._pressed and controller:
            controller.hold()
            controller.steer(self._pressed)
        self._time_course(controller)

    def draw(self, canvas: Canvas, dt: float) -> None:
        self._to_logical = canvas.to_logical
        controller = self.app.robot.controller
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
        hints(canvas, [*thought_hints(self.player.acquisition)[:4], *_HINTS])

    def offer_proof(self) -> None:
        answers = [Item("Not now", lambda: None), Item("Prove it now", self._prove)]
        self.app.scenes.push(Dialogue(self.app, "First prove your control", _WHY_PROVE, answers, default=1))

    def _advice(self, controller: Controller | None) -> str:
        pointer = self.app.robot.pointer
        if self._course:
            return self._verdict or _course_in_words(_UNDER_WAY, self._course)
        if controller and controller.networked:
            return wording.NO_PROMPT_STOP
        if controller and pointer and not self.player.acquisition.idle:
            effort = task_line(self.player, pointer.states.effort, pointer.begun)
            return f"Relax until the pointer reaches your move, and then make your effort. {effort}."
        return "The picture shows what the robot is being told to do, not where it really is."

    def _facts(self, controller: Controller) -> list[tuple[str, str]]:
        feed = controller.feed
        facts = [
            ("Robot", _robot_in_words(controller)),
            ("Last stop", wording.clause(controller.stopped) if controller.stopped else "none"),
        ]
        if feed is None or self.player.acquisition.idle:
            return [*facts, ("Signal", self._no_run)]
        return [
            *facts,
            ("Signal", self._signal_in_words(controller, feed)),
            ("Control", self._control_in_words(feed)),
            ("Steering", self._steering_in_words(feed)),
        ]

    def _signal_in_words(self, controller: Controller, feed: Feed) -> str:
        fault = feed.fault if controller.has_keyboard else Stop.WINDOW_LOST_KEYBOARD
        if fault:
            return wording.clause(fault)
        baseline_left_s = self.player.acquisition.baseline_left_s
        if baseline_left_s > 0:
            return f"rest with your eyes open for {math.ceil(baseline_left_s)} s more"
        flaw = feed.flaw
        return wording.clause(flaw) if flaw else "good"

    def _control_in_words(self, feed: Feed) -> str:
        if feed.no_proof:
            return "not proven yet: choose Prove control"
        skill = feed.decoder.skill
        facts = ["proven today" if feed.proven_live else f"{skill.correct} of {skill.trials} trials right"]
        if self.app.robot.pointer is None:
            facts.append(wording.false_starts(feed))
        elif not feed.pointer_is_fitted:
            facts.append("Prove control fits the pointer to you")
        return "; ".join(facts)

    def _steering_in_words(self, feed: Feed) -> str:
        misfit = feed.misfit
        if misfit:
            return explain(misfit.message).words
        states = self.app.robot.states
        if feed.pointing and states:
            return f"by pointer: {states.effort} goes, {states.rest} stops"
        return ", ".join(f"{name}: {action}" for name, action in feed.actions.items())

    def _let_go(self) -> None:
        controller = self.app.robot.controller
        if self._pressed and controller:
            controller.steer("stop")
        self._pressed = None

    def _test_commands(self) -> None:
        self.app.scenes.push(CommandTestScene(self.app, self.player))

    def _choose_port(self) -> None:
        self.app.robot.stop(Stop.CHOOSING_PORT)
        self.app.scenes.push(PortScene(self.app))

    def _open_settings(self) -> None:
        self.app.robot.stop(Stop.SETTINGS_OPENED)
        eyes = None if self.over_a_game else (lambda: self._eyes, self._use_eyes)
        self.app.scenes.push(RobotSettingsScene(self.app, self.player, eyes))

    def _prove(self) -> None:
        remedies = [Item("Try again", self._prove)]
        if not (self.over_a_game or self._eyes):
            remedies.append(Item("Use closed eyes", self._prove_with_eyes))
        train = remedy_for(self.app.scenes, "train")
        if train:
            remedies.append(train)
        passed = [Item("Arm for the brain", self.app.robot.arm)] if self.app.robot.connected else []
        try:
            self.app.scenes.push(ProofScene(self.app, self.player, passed=passed, remedies=remedies))
        except MindpilotError as error:
            self.app.scenes.push(Dialogue(self.app, "The proof cannot begin", explain(error).words))

    def _prove_with_eyes(self) -> None:
        self._use_eyes(True)
        self._prove()

    def _use_eyes(self, eyes: bool) -> None:
        acquisition = self.player.acquisition
        self._eyes = eyes
        acquisition.stop()
        self._eyes_steering.close()
        if eyes:
            self._eyes_steering.enter_context(self.app.robot.steering_with(given={}))  # it names other classes
            acquisition.begin(BY_EYES)
        else:
            self.app.in_background(self._choose_decoder, self._begin, self._fail)

    def _start_course(self) -> None:
        assert self.app.robot.controller is not None
        self._course = Course()
        self._by_hand = False
        self._verdict = ""
        self.app.robot.controller.set_course(self._course)

    def _time_course(self, controller: Controller | None) -> None:
        """A best time is kept for each way of driving. One touch of the keys makes it a drive by hand."""
        if controller is None or controller.twin.course is not self._course:
            self._course = None
        if controller is None or self._course is None or self._verdict:
            return
        self._by_hand |= self._pressed is not None
        if self._course.finished:
            self._finish_course(self._course, controller.feed)

    def _finish_course(self, course: Course, feed: Feed | None) -> None:
        robot = self.app.robot
        origin = None if self._by_hand or feed is None else feed.origin
        robot.stop(Stop.COURSE_FINISHED)
        best = robot.record_course(course.seconds, origin)
        sentences = _NEW_BEST if course.seconds < best else _OLD_BEST
        record = sentences[origin].format(power=robot.settings.speed_limit, best=best)
        self._verdict = f"{_course_in_words(_FINISHED, course)} {record}"
        self.app.audio.play("win")

    def _choose_decoder(self) -> Decoder:
        app = self.app
        return decoder_for_play(
            app.options.choice, self.player.acquisition.source, self.player.stored_profile, _ROVER.classes, _ROVER.rest
        )

    def _begin(self, decoder: Decoder) -> None:
        if self in self.app.scenes and self.player.acquisition.idle:
            self._steer = self.app.robot.steer
            self.player.acquisition.begin(self.app.robot.prepared(decoder))

    def _fail(self, error: Exception) -> None:
        """Without EEG the link can still be tested by hand."""
        self._no_run = explain(error).words


def _draw_rows(canvas: Canvas, rows: list[tuple[str, str]], indent: float, size: float) -> None:
    """Labelled rows in the box of facts. A row that wraps pushes the later ones down, as far as there is room."""
    y = 214.0
    bottom = _FACTS[1] + _FACTS[3] - 6
    line = 1.4 * size
    for place, (label, words) in enumerate(rows):
        room = min(3 * line, bottom - y - (line + 8) * (len(rows) - place - 1))
        canvas.text(label, (84, y), size, theme.MUTED)
        y += canvas.paragraph(words, (84 + indent, y, 370 - indent, room), size) + 8


def _course_in_words(sentences: tuple[str, str, str], course: Course) -> str:
    return sentences[min(course.bumps, 2)].format(seconds=course.seconds, bumps=course.bumps)


def _robot_in_words(controller: Controller) -> str:
    port = controller.setup.port
    settings = controller.settings
    if not controller.linked:
        return f"{port} is lost"
    if controller.virtual:
        return f"Virtual: a {settings.drive}, at up to {settings.speed_limit:.0%} power"
    return f"On {port}: a {settings.drive}, at up to {settings.speed_limit:.0%} power"


class _Grid(Menu):
    """Two columns. The focus is only an outline, because a filled button here means that the robot is armed."""

    _lit: int | None = None

    def light(self, index: int | None) -> None:
        """Fill the button by which the robot is armed, or none."""
        self._lit = index

    def boxes(self) -> dict[int, Box]:
        x, y, width, height = self.box
        rows = math.ceil(len(self.items) / 2)
        size = (width - 8) / 2, (height + 8) / max(1, rows) - 8
        return {n: (x + n % 2 * (size[0] + 8), y + n // 2 * (size[1] + 8), *size) for n in range(len(self.items))}

    def draw_item(self, canvas: Canvas, box: Box, index: int) -> None:
        item = self.items[index]
        armed = index == self._lit
        canvas.rect(box, theme.WARN if armed else theme.faded(theme.RAISED, 0.85 if item.enabled else 0.4), 12)
        if index == self.index:
            canvas.rect(box, theme.WHITE, 12, 2)
        ink = theme.TEXT if item.enabled else theme.MUTED
        if armed:
            ink = theme.NIGHT
        canvas.text(item.label, shapes.middle(box), 18, ink, "center", True, box[2] - 16)
