"""Two players in one app, each with a source, a profile and a round of their own."""

import math

import pytest

from engine.decoding.walkup import WalkUp
from engine.formats.recording import Hints
from engine.robot.setup import RobotSetup
from engine.runtime.pipeline import Pipeline
from engine.sources.base import SourceSpec
from engine.store.profiles import Profile
from engine.training.coach import Coach
from engine.training.plan import Plan
from game.acquisition import Acquisition
from game.app import App
from game.games import GAMES
from game.games.standing import Standing
from game.options import Options
from game.play.player import Player
from game.play.session import GameSession, Terms
from game.scene import PlayerScene, Scene
from game.scenes.play.scene import PlayScene

ADAS = SourceSpec(hints=Hints(128, ("Fz", "O1", "O2")), speed=math.inf, seed=1)
BOS = SourceSpec(hints=Hints(250, ("TP9", "TP10")), speed=math.inf, seed=2)
BY_EYES = WalkUp(5, task="eyes-closed")


@pytest.fixture
def short_frames():
    """Frames are as long here as they are in play, so that it is the app that keeps the players abreast."""


class SideBySide(Scene):
    """Each player plays one round of their own game."""

    def __init__(self, app, games):
        super().__init__(app)
        self.sessions = {
            player: GameSession(player, GAMES[game], BY_EYES, None, Terms(seconds=40)) for player, game in games.items()
        }
        self.read = {player: [] for player in games}
        self.apart_s = 0.0

    def enter(self):
        for session in self.sessions.values():
            session.begin()

    def on_decision(self, player, decision):
        session = self.sessions[player]
        times = [each.acquisition.now for each in self.sessions]
        self.apart_s = max(self.apart_s, max(times) - min(times))
        if session.round.running:
            self.read[player].append(decision)
            session.step(decision)
            if session.round.over:
                session.conclude()
        if all(each.result for each in self.sessions.values()):
            self.app.quit()

    def leave(self):
        for session in self.sessions.values():
            session.close()


def play(*seats):
    """Each seat is a source, a profile and a game."""
    (source, profile, game), *others = seats
    with App(Options(source, headless=True, autopilot=True), profile) as app:
        games = {app.player: game} | {app.add_player(source, profile): game for source, profile, game in others}
        app.run(scene := SideBySide(app, games))
    assert not any(player.acquisition.connected for player in games)
    return scene, list(games)


def test_each_player_gets_only_their_own_decisions_and_progress():
    profiles = Profile.open("Ada"), Profile.open("Bo")
    both, (ada, bo) = play((ADAS, profiles[0], "face"), (BOS, profiles[1], "balloon"))
    assert both.apart_s < 0.2
    for player, spec, own, other in ((ada, ADAS, "face", "balloon"), (bo, BOS, "balloon", "face")):
        alone, (same,) = play((spec, None, own))
        assert both.read[player] == alone.read[same]
        assert player.progress.standing(own) == same.progress.standing(own)
        assert (player.progress.standing(own).rounds, player.progress.standing(other)) == (1, Standing())

        (session,) = player.stored_profile.sessions()
        eeg = session.recording()
        assert (eeg.rate, eeg.channels, session.header["game"]) == (spec.hints.rate, spec.hints.channels, own)
        again = Pipeline(eeg.rate, eeg.channels, BY_EYES).push(eeg.read(0, eeg.samples))
        assert both.read[player] == again[: len(both.read[player])]
    assert both.read[ada] != both.read[bo]


def test_two_guests_share_nothing():
    _, (one, other) = play((ADAS, None, "face"), (BOS, None, "balloon"))
    assert [player.progress.standing("face").rounds for player in (one, other)] == [1, 0]
    one.sign_in_as_new(Profile.open("Ada"))
    assert (one.progress.standing("balloon").rounds, other.progress.standing("balloon").rounds) == (0, 1)


def test_a_scene_hears_only_the_player_whom_it_serves():
    class Listener(PlayerScene):
        def step(self, decision):
            heard.append(set(decision.channels))

    heard = []
    with App(Options(ADAS, headless=True)) as app:
        bo = app.add_player(BOS)
        for player in app.players:
            player.acquisition.begin()
        app.scenes.push(Listener(app, bo))
        while bo.acquisition.now < 2:
            app.frame()
        assert app.player.acquisition.now == pytest.approx(bo.acquisition.now, abs=0.2)
    assert len(heard) >= 32 and all(channels == {"TP9", "TP10"} for channels in heard)


def test_the_second_player_s_game_leaves_the_robot_to_the_first():
    with App(Options(ADAS, robot=RobotSetup("sim", steer="pointer"), headless=True, autopilot=True)) as app:
        bo = app.add_player(BOS, Profile.open("Bo"))
        app.scenes.push(scene := PlayScene(app, bo, "rover", BY_EYES, seconds=5))
        while app.running:
            app.frame()
            assert not scene.drives_robot
        assert scene.rules.done and scene.rules.setup.pointer is None
    assert [player.progress.standing("rover").rounds for player in app.players] == [0, 1]
    assert not any("robot" in note["kind"] for note in bo.stored_profile.sessions()[0].notes())


def test_what_was_learnt_of_a_person_waits_for_them_while_another_is_signed_in():
    player = Player(Acquisition(ADAS), ada := Profile.open("Ada"))
    player.learner.remember(coach := Coach(Plan(("relax", "arithmetic")), 128, ("O1",)))
    for other in (None, Profile.open("Bo")):
        player.sign_in(other)
        assert player.learner.coach is None
    player.sign_in(Profile.existing(ada.name))
    assert player.learner.coach is coach
