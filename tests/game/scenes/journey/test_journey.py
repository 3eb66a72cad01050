"""The journey as a player meets it. The scenes, the rules and the storage are real.

Most tests replace the pipeline with a person whose decoded state is what was asked a second ago, which is far cheaper.
"""

import json
import shutil
from collections import deque
from datetime import date
from pathlib import Path

import pygame
import pytest

from engine.choice import Choice
from engine.errors import MindpilotError
from engine.formats.recording import Hints
from engine.robot.link.port import VIRTUAL
from engine.runtime.decision import Decision
from engine.sources.base import SourceSpec
from engine.store.profiles import Profile
from game.acquisition import Acquisition
from game.app import App
from game.journey.logbook import StageAttempt
from game.journey.stages import STAGES, YARDSTICKS
from game.options import Options
from game.play.progress import Progress
from game.scenes.home.menu import MainMenu
from game.scenes.journey.map import JourneyMap
from game.scenes.journey.rounds import StageRound
from game.scenes.journey.station import CourseScene, StationStage
from game.scenes.journey.today import Today
from game.scenes.players import make_player

RELEASED = Path(__file__).parents[3] / "released" / "1"
DT = 1 / 8


@pytest.fixture
def start(monkeypatch):
    """Open the menu on a fast simulator, in an app that waits for keys and draws only when asked to."""
    monkeypatch.setattr(Options, "unattended", False)
    monkeypatch.setattr(MainMenu, "update", lambda _: None)
    apps = []

    def open_app(profile=None, choice=None):
        source = SourceSpec(hints=Hints(128, ("Fz", "O1")), speed=float("inf"), seed=3)
        apps.append(
            app := App(Options(source, choice or Choice(), headless=True, autopilot=True, size=(320, 180)), profile)
        )
        app.player.acquisition.connect(source)
        app.scenes.push(MainMenu(app, app.player))
        return app

    yield open_app
    for app in apps:
        app.__exit__()


@pytest.fixture
def obedient(monkeypatch):
    asked = deque([None] * round(1 / DT))

    def decide(acquisition, _timeout=0.0):
        if acquisition.idle:
            return None
        classes = acquisition.decoder.classes
        asked.append(acquisition.actor.intent)
        state = state if (state := asked.popleft()) in classes else "rest" if "rest" in classes else classes[0]
        probs = {name: 0.9 if name == state else 0.1 for name in classes}
        level = acquisition.latest.level + 0.35 * ((state == classes[0]) - acquisition.latest.level)
        acquisition.latest = Decision(acquisition.now + DT, probs, state, level, state, channels={"O1": "good"})
        for listener in acquisition.decision_listeners:
            listener(acquisition.latest)
        return acquisition.latest

    monkeypatch.setattr(Acquisition, "next", decide)
    return Choice(walk_up=5.0)  # a decoder that was asked for by name is not retrained


def press(app, *keys):
    for key in keys:
        app.dispatch(pygame.Event(pygame.KEYDOWN, key=key))


def play_on(app, until):
    """Press Enter at every briefing and result."""
    while not until():
        app.frame()
        scene = app.scenes.top
        if not until() and ((isinstance(scene, StageRound) and scene.sheet) or isinstance(scene, StationStage)):
            press(app, pygame.K_RETURN)


def test_from_a_new_profile_to_the_journey_s_end(start, obedient):
    app = start(Profile.open("Ada"), obedient)
    press(app, pygame.K_RIGHT, pygame.K_RETURN)
    journey = app.scenes.top
    press(app, pygame.K_RIGHT, pygame.K_RETURN, pygame.K_LEFT)
    assert isinstance(app.scenes.top, JourneyMap)  # the second stage is shut
    for stage in STAGES:
        assert journey.stage == stage
        press(app, pygame.K_RETURN)
        play_on(app, lambda: app.scenes.top is journey)
        assert journey.logbook.of(stage).stars, stage.name
    journey.draw(app.window.canvas, 0.1)
    assert journey.logbook.next is None and len(journey.logbook.keepsakes) >= 8
    kept = Profile.existing("Ada").get("journey")
    assert list(kept) == ["simulated"] and len(kept["simulated"]["stages"]) == len(STAGES)
    assert [session.header["game"] for session in app.player.stored_profile.sessions()] == [
        stage.game for stage in STAGES[:-2]
    ]
    app.player.acquisition.close()
    app.player.acquisition.spec = SourceSpec("lsl:her own head")
    assert (app.player.progress.logbook().stars, app.player.progress.days_played(app.player.progress.logbook())) == (
        0,
        0,
    )


def test_today_is_ten_minutes_and_a_guest_who_takes_a_name_keeps_it(start, obedient):
    app = start(choice=obedient)
    press(app, pygame.K_RETURN)
    play_on(app, lambda: isinstance(app.scenes.top, Today))
    today, earned = app.scenes.top, app.player.progress.logbook()
    today.draw(app.window.canvas, 0.1)
    assert 540 <= today.seconds <= 660 and today.improvement.verdict == "early"
    assert list(earned.days[date.today()]) == [stage.name for stage in YARDSTICKS] and not Profile.all()
    face = app.player.progress.standing("face")
    press(app, pygame.K_RETURN)
    app.dispatch(pygame.Event(pygame.TEXTINPUT, text="Bo"))
    press(app, pygame.K_RETURN)
    assert (
        app.player.stored_profile.name == "Bo"
        and app.player.progress.logbook() == earned
        and earned.stars >= len(today.played)
    )
    assert Progress(app.player.stored_profile, "simulated").standing("face") == face and face.stars
    assert app.player.progress.days_played(earned) == 1
    app.player.sign_in(None)
    make_player(app.player, "Cy")
    assert app.player.progress.logbook().stars == 0  # the next guest starts afresh


def test_a_stage_through_the_whole_pipeline_counts_even_if_its_result_is_left_by_esc(start):
    app = start()
    press(app, pygame.K_RETURN)
    play_on(app, lambda: isinstance(app.scenes.top, StageRound) and app.scenes.top.begun and app.scenes.top.rules.done)
    press(app, pygame.K_ESCAPE)
    assert [each.stage for each in app.scenes.top.played if each.stars] == [STAGES[0]]
    assert app.player.progress.logbook().days[date.today()][STAGES[0].name][0] > 0.6


def test_a_released_profile_enters_with_its_levels_and_bests(start, home):
    shutil.copytree(RELEASED / "home", home, dirs_exist_ok=True)
    profile = Profile.existing("Zoë")
    app = start(profile, Choice(walk_up=5.0))  # her model is for other electrodes
    assert (
        app.player.progress.logbook().open == STAGES[:1]
        and app.player.progress.days_played(app.player.progress.logbook()) == 1
    )
    # As that release wrote them.
    games = {
        "face/simulated": {"level": 4, "best": 1310, "best_pace": None, "stars": 9, "rounds": 3},
        "race/simulated": {"level": 2, "best": 900, "best_pace": 1.4, "stars": 2, "rounds": 3},
        "rover/live": {"level": 9, "best": 700, "best_pace": None, "stars": 30, "rounds": 12},
    }
    profile.put("games", games)
    app.player.progress.change_logbook(lambda logbook: logbook.after(STAGES[4], StageAttempt(1), date.today()))
    app.scenes.top.resume()
    assert (app.scenes.top.daily.logbook.open, app.scenes.top.daily.logbook.stars) == (STAGES[:6], 3 + 2 + 1)
    assert (app.scenes.top.cards.standings["face"].level, app.scenes.top.cards.standings["face"].best) == (4, 1310)
    assert json.loads(profile.path.read_text(encoding="utf-8"))["games"] == games
    press(app, pygame.K_RETURN)
    play_on(app, lambda: getattr(app.scenes.top, "sheet", None))
    assert (app.scenes.top.rules.setup.level, app.scenes.top.terms.challenge.best) == (4, 1310)


@pytest.mark.parametrize("spoilt", [7, {"simulated": {"stages": {"proof": {"stars": 9}}}}])
def test_a_damaged_journey_is_named_and_never_overwritten_and_the_menu_still_opens(start, spoilt):
    profile = Profile.open("Ada")
    profile.put("journey", spoilt)
    app = start(profile)
    with pytest.raises(MindpilotError, match=r"profile\.json"):
        app.player.progress.change_logbook(lambda logbook: logbook)
    assert profile.get("journey") == spoilt and isinstance(app.scenes.top, MainMenu)


def test_the_course_cannot_arm_or_move_a_connected_robot(start, obedient):
    app = start(choice=obedient)
    app.robot.connect(VIRTUAL, pytest.fail)
    app.player.progress.change_logbook(lambda logbook: logbook.model_copy(update={"head_start": len(STAGES)}))
    app.scenes.push(journey := JourneyMap(app, app.player))
    steer = app.robot.pilot.steer
    press(app, *[pygame.K_RIGHT] * (len(STAGES) - 1), pygame.K_RETURN)
    play_on(app, lambda: isinstance(app.scenes.top, CourseScene) and app.scenes.top.run.twin.metres)
    app.scenes.top.draw(app.window.canvas, 0.1)
    press(app, pygame.K_F5, pygame.K_F2, pygame.K_ESCAPE, pygame.K_ESCAPE)
    assert app.scenes.top is journey and (app.robot.controller.armings, app.robot.controller.twin.moving_frames) == (
        0,
        0,
    )
    assert (app.robot.locked, app.robot.pilot.steer, app.player.progress.logbook().stars) == (False, steer, 0)
