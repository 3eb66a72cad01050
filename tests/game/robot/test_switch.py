"""The switch, the panel and the command test, in the real frame loop."""

from contextlib import ExitStack

import pygame
import pytest

import engine.clock
from engine.choice import Choice
from engine.formats.recording import Hints
from engine.robot.setup import RobotSetup
from engine.robot.wording import clause
from engine.sources.base import SourceSpec
from game.app import App
from game.options import Options
from game.scene import PlayerScene
from game.scenes.robot.command_test import CommandTestScene
from game.scenes.robot.cues import CommandTest
from game.scenes.robot.panel import RobotPanel
from tests.support.clock import until
from tests.support.robot import NEUTRAL, Insistent


class Game(PlayerScene):
    drives_robot = True

    def enter(self):
        self.steps = 0
        self.app.player.acquisition.begin(Insistent())

    def step(self, decision):
        self.steps += 1


def press(app, key, release=True):
    for kind in (pygame.KEYDOWN, pygame.KEYUP)[: 1 + release]:
        pygame.event.post(pygame.Event(kind, key=key))
    app.frame()


def play_for(app, seconds):
    end = engine.clock.now() + seconds
    until(lambda: engine.clock.now() > end, app.frame)


@pytest.fixture
def open_app(frame_clock):
    with ExitStack() as cleanup:

        def open_app(scene, speed=4.0, choice=None, **setup):
            source = SourceSpec(hints=Hints(channels=("C3", "Cz", "C4", "Pz")), speed=speed)
            options = Options(source, choice or Choice(), robot=RobotSetup(**setup), headless=True, autopilot=True)
            app = cleanup.enter_context(App(options, robot_panel=RobotPanel))
            app.scenes.push(scene(app, app.player))
            return app

        yield open_app


@pytest.fixture
def app(open_app, wire):
    app = open_app(Game, port=wire.port, arm=True)
    until(lambda: wire.moving, app.frame)
    return app


def test_the_switch_sends_decisions_to_the_screen_the_robot_or_both(app, wire):
    game = app.scenes.top
    for to_screen, to_robot in [(True, False), (False, True), (True, True)]:
        press(app, pygame.K_TAB)
        before = game.steps
        play_for(app, 0.2)
        until(lambda moving=to_robot: wire.moving == moving, app.frame)
        assert (game.steps > before) == to_screen
    assert app.robot.controller.armings == 1


def test_space_stops_it_on_any_screen_and_a_held_key_does_not_rearm(app, wire):
    press(app, pygame.K_F5, release=False)
    app.scenes.push(PlayerScene(app, app.player))
    app.scenes.top.typing = True
    until(lambda: not wire.moving, app.frame)
    assert app.robot.armed
    press(app, pygame.K_SPACE)
    press(app, pygame.K_F5)
    assert not app.robot.armed
    press(app, pygame.K_F5)
    assert app.robot.armed


@pytest.mark.parametrize(
    ("reason", "cause"),
    [
        ("froze", lambda app, clock: clock.run(0.7)),
        ("lost the keyboard", lambda app, clock: pygame.event.post(pygame.Event(pygame.WINDOWFOCUSLOST))),
        ("run ended", lambda app, clock: app.player.acquisition.begin(Insistent())),
    ],
)
def test_the_window_can_cause_a_stop(app, wire, clock, reason, cause):
    caused = clock()
    cause(app, clock)
    play_for(app, 0.6)
    assert reason in clause(app.robot.controller.stopped) and wire.last_moved < caused + 0.5


def test_it_waits_to_arm_while_the_space_bar_would_go_to_another_program(open_app):
    app = open_app(Game, port="sim", arm=True)
    pygame.event.post(pygame.Event(pygame.WINDOWFOCUSLOST))
    until(lambda: app.robot.controller.feed.flaw is None, app.frame)
    play_for(app, 0.3)
    assert app.robot.controller.armings == 0
    pygame.event.post(pygame.Event(pygame.WINDOWFOCUSGAINED))
    until(lambda: app.robot.armed, app.frame)


@pytest.mark.parametrize("crash", [False, True])
def test_the_last_frame_is_neutral_when_the_window_closes_or_a_scene_crashes(wire, frame_clock, crash):
    class Ending(Game):
        def update(self):
            if wire.moving and crash:
                raise ZeroDivisionError
            if wire.moving:
                pygame.event.post(pygame.Event(pygame.QUIT))

    with ExitStack() as stack:
        if crash:
            stack.enter_context(pytest.raises(ZeroDivisionError))
        options = Options(SourceSpec(speed=4), robot=RobotSetup(wire.port, arm=True), headless=True)
        app = stack.enter_context(App(options))
        app.run(Ending(app, app.player))
    wire.unplug()
    assert wire.frames[-1] == NEUTRAL and app.result["robot"]["moving_frames"]


def test_a_session_gets_the_frames_and_the_stop_that_ends_it(app):
    notes = []
    app.robot.begin_session(lambda kind, **fields: notes.append((kind, fields)))
    play_for(app, 0.2)
    app.robot.end_session()
    sent = [tuple(fields["references"]) for kind, fields in notes if kind == "robot-frame"]
    assert sent[0] != NEUTRAL == sent[-1] and "robot-stop" in dict(notes)


def test_a_forbidden_robot_stays_off(app, wire):
    app.robot.forbid()
    for key in (pygame.K_F2, pygame.K_F5):
        press(app, key)
    wire.unplug()
    assert isinstance(app.scenes.top, Game) and not app.robot.armed and wire.frames[-1] == NEUTRAL


def test_the_panel_picks_a_port_and_drives_the_twin_by_hand(open_app):
    app = open_app(RobotPanel, choice=Choice(band=(8, 12)))
    for key in (pygame.K_RETURN, pygame.K_RETURN):
        app.scenes.top.draw(app.window.canvas, 0)
        press(app, key)
    until(lambda: app.robot.controller and app.robot.controller.feed, app.frame)
    assert not app.robot.arm()
    for key in (pygame.K_UP, pygame.K_RETURN):
        press(app, key)
    press(app, pygame.K_DOWN, release=False)
    until(lambda: app.robot.controller.twin.pose.y < -0.01, app.frame)
    for layer in (app.scenes.top, app.robot):
        layer.draw(app.window.canvas, 0)


def test_the_command_test_cues_scores_and_disarms(open_app):
    app = open_app(Game, speed=float("inf"), port="sim")

    def obey():
        app.player.acquisition.decoder.command = "go" if app.player.acquisition.simulator.intent == "go" else None
        if not app.robot.armed:
            app.robot.arm()
        app.frame()

    until(lambda: app.robot.armed, obey)
    app.scenes.push(scene := CommandTestScene(app, app.player))
    until(lambda: scene.test.done, obey)
    scene.draw(app.window.canvas, 0)
    result = app.result["command_test"]
    assert result["cues"] == result["right"] == 10 and not app.robot.armed


@pytest.mark.parametrize(("player", "right", "seconds"), [("prompt", 10, 1.5), ("stuck", 5, 3.0), ("idle", 5, None)])
def test_a_command_that_was_already_going_earns_no_speed(player, right, seconds):
    test = CommandTest(["forward", "stop"], seed=1)
    while not test.done:
        prompt = test.cue if test.cue and test.elapsed >= 1.25 else "stop"
        test.step(0.25, {"prompt": prompt, "stuck": "forward", "idle": "stop"}[player])
    assert (test.summary()["right"], test.summary()["median_seconds"]) == (right, seconds)
