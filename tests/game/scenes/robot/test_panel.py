"""The robot without a terminal, for a player who reads the window and clicks."""

import json
from contextlib import ExitStack

import pygame
import pytest

from engine.choice import Choice
from engine.formats.recording import Hints
from engine.robot.settings import RobotSettings
from engine.robot.setup import RobotSetup
from engine.robot.virtual import course
from engine.robot.virtual.twin import Pose
from engine.sources.base import SourceSpec
from engine.sources.simulator import Simulator
from engine.statistics.sequential import Wealth
from game.app import App
from game.options import Options
from game.robot.memory import recall, wealth_of
from game.scenes.home.menu import MainMenu
from game.scenes.robot.panel import RobotPanel
from tests.support.clock import until
from tests.support.player import Newcomer
from tests.support.robot import Insistent

EASY = SourceSpec(
    hints=Hints(128, ("O1", "O2")), options={"difficulty": "0", "clenches": "0"}, speed=float("inf"), seed=1
)


@pytest.fixture
def at_panel(monkeypatch, frame_clock):
    """Start the program afresh, and open the panel from the menu."""
    monkeypatch.setattr(Options, "unattended", False)
    with ExitStack() as cleanup:

        def start(port="sim", autopilot=True, given=None, **setup):
            cleanup.close()
            robot = RobotSetup(port, **{"steer": None} | setup)
            options = Options(
                EASY, Choice(band=(8, 12)), robot=robot, size=(320, 240), autopilot=autopilot, map=given or {}
            )
            app = cleanup.enter_context(App(options, robot_panel=RobotPanel))
            app.scenes.push(MainMenu(app, app.player))
            player = Newcomer(app, cleanup.enter_context(monkeypatch.context()))
            player.click("Robot")
            player.see("good")
            return player

        yield start


def hurry(player, condition):
    """Go on without drawing."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(player.app, "_draw", lambda dt: None)
        until(condition, player.app.frame)


def test_settings_reach_the_wire_are_remembered_and_yield_to_flags(at_panel, wire):
    player = at_panel(wire.port)
    player.see("by pointer: .*")
    player.click("Settings")
    for setting, steps in {"Steering": 1, "Task: relax": 1, "Right wheel": 1, "Speed limit": -2}.items():
        player.step(setting, steps)

    player = at_panel(wire.port, unproven=True, settings=RobotSettings(ramp_s=0.0))
    player.see("relax: back, rest: stop")
    player.app.player.acquisition.intend("relax")
    hurry(player, lambda: (player.app.robot.armed or player.app.robot.arm()) and wire.moving)
    assert wire.frames[-1] == (600 - 0.2 * 300, 600 + 0.2 * 400, 600, 600)
    player.click("Disconnect")
    player.see("No robot")
    assert not wire.moving

    flagged = at_panel(wire.port, steer="pointer", fixed=frozenset({"speed_limit"})).app.robot
    assert (flagged.settings.speed_limit, flagged.settings.reverse, flagged.pilot.steer) == (0.3, (2,), "pointer")
    assert at_panel("sim").app.robot.settings == RobotSettings()


@pytest.mark.parametrize("kept", [7, {"steer": "sideways"}, {"real": {"speed_limit": 40}}])
def test_damaged_memory_gives_the_usual_settings(home, kept, caplog):
    (home / "preferences.json").write_text(json.dumps({"version": 1, "robot": kept}))
    assert recall().settings(RobotSettings(), frozenset(), virtual=False) == RobotSettings() and caplog.text


def test_a_refusal_offers_the_proof_which_holds_for_that_decoder_and_person_only(at_panel):
    player = at_panel()
    app = player.app
    player.click("Arm for the brain")
    player.click("Prove it now")
    hurry(player, lambda: not app.robot.pilot.proving)
    player.see("Control proven")
    player.press(pygame.K_ESCAPE, pygame.K_ESCAPE)
    player.click("Robot")
    player.see("proven today")
    hurry(player, lambda: app.robot.armed or app.robot.arm())
    player.see("Armed")
    pilot, band = app.robot.pilot, app.player.acquisition.decoder
    assert band.threshold.held and not pilot.pointer.tuning.provisional and not pilot.vouches_for(Insistent())
    pilot.begin(band, "someone else")
    assert not pilot.vouches_for(band)


def test_a_failure_says_what_to_do_and_neither_a_retry_nor_a_restart_is_free(at_panel, monkeypatch):
    monkeypatch.setattr(Simulator, "relays", "live")
    monkeypatch.setattr("engine.robot.steering.live_proof.LONGEST_S", 16)
    player = at_panel(autopilot=False)
    player.click("Prove control")
    hurry(player, lambda: not player.app.robot.pilot.proving)
    player.see("Not proven yet")
    after_one = wealth_of("")
    assert after_one.attempts == 1 and after_one.amount != 1 and player.places("Try again") and player.places("Train")
    player.click("Use closed eyes")
    hurry(player, lambda: player.app.robot.pilot.attempt.seconds > 5)
    assert player.app.player.acquisition.decoder.classes == ("relax", "eyes-closed")
    assert wealth_of("") == after_one.forfeited  # as a program that is killed now leaves it

    player = at_panel(autopilot=False)
    player.click("Prove control")
    assert wealth_of("") == after_one.forfeited.forfeited and wealth_of("another") == Wealth()
    player.press(pygame.K_ESCAPE)
    assert wealth_of("") == after_one.forfeited  # nothing had been bet


def test_closed_eyes_set_the_given_map_aside_only_while_they_steer(at_panel):
    player = at_panel(steer="direct", given={"relax": "back"})
    player.see("relax: back, rest: stop")
    player.click("Settings")
    player.step("Steer with", 1)
    player.click("Done")
    player.see("relax: stop, eyes-closed: forward")
    player.press(pygame.K_ESCAPE)
    player.click("Robot")
    player.see("relax: back, rest: stop")


def test_the_course_is_timed_and_its_best_is_kept(at_panel):
    player = at_panel()
    robot = player.app.robot
    player.click("Timed course")
    player.see("Reach the star: 0.0 s.*")
    robot.controller.twin.pose = Pose(course.GOAL.real, course.GOAL.imag - course.GOAL_M - 0.1)
    player.click("Arm by hand only")
    player.press(pygame.K_UP)
    hurry(player, lambda: not robot.armed)
    player.see("Finished in 0.[678] s, with no bumps. A new best by hand at 30% power!")
    assert list(recall().best) == ["by hand at 30%"]


def test_a_click_does_not_arm_while_the_space_bar_is_down(at_panel):
    player = at_panel()
    player.press(pygame.K_SPACE)
    player.click("Arm by hand only")
    assert not player.app.robot.armed
