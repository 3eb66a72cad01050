import pytest
from pygame import K_ESCAPE, K_RETURN, K_RIGHT, K_d

from engine.decoding.band import Band
from engine.decoding.walkup import WalkUp
from engine.store.profiles import Profile
from game.games.standing import Standing
from game.games.worlds import Challenge
from game.play.progress import Progress
from game.scenes.common.dialogue import Dialogue
from game.scenes.play import scene as play
from game.scenes.play.hud import why_waiting
from game.scenes.play.scene import PlayScene
from game.scenes.play.sheets import BreakSheet, HowTo, Results

ALPHA = Band((8, 12), ("O1",))


def start(app, name, **options):
    scene = PlayScene(app, app.player, name, **options)
    app.scenes.push(scene)
    app.until(lambda: isinstance(scene.sheet, HowTo))
    app.press(K_RETURN)
    return scene


def test_how_to_play_pause_results_rest_and_leave(attended, monkeypatch):
    monkeypatch.setattr(play, "REST_AFTER_S", 5)
    monkeypatch.setattr(play, "REST_S", 2)
    attended.player.sign_in(Profile.open("Ada"))
    scene = start(attended, "face", decoder=ALPHA, seconds=8)
    attended.until(lambda: scene.rules.clock > 2)
    attended.press(K_ESCAPE)
    clock, paused_at = scene.rules.clock, attended.player.acquisition.now
    attended.until(lambda: attended.player.acquisition.now > paused_at + 2)
    assert (scene.rules.clock, scene.drives_robot) == (clock, False)
    attended.press(K_ESCAPE)
    attended.until(lambda: isinstance(scene.sheet, Results))
    assert Progress(attended.player.stored_profile, "simulated").standing("face").rounds == 1
    assert Progress(attended.player.stored_profile, "live").standing("face") == Standing()
    attended.press(K_RETURN)
    attended.until(lambda: isinstance(scene.sheet, BreakSheet))
    attended.until(lambda: scene.playing)
    attended.press(K_ESCAPE)
    scene.sheet.menu.items[-1].action()
    assert not attended.running

    scene.leave()
    session = attended.player.stored_profile.sessions()[0]
    blocks = [block for block in session.recording().events if block.duration]
    assert blocks and not any(block.onset < paused_at + 1 < block.end for block in blocks)
    assert {"round", "feedback", "result"} <= {note["kind"] for note in session.notes()}


def test_a_clenched_jaw_makes_play_wait_and_say_why(attended):
    scene = start(attended, "balloon")
    attended.until(lambda: scene.rules.clock > 5)
    attended.player.acquisition.simulator.clench(attended.player.acquisition.now + 0.5, seconds=8)
    attended.until(lambda: scene.session.decision.blocked)
    before = scene.rules.clock, scene.rules.height, scene.rules.points
    blocked_at = attended.player.acquisition.now
    attended.until(lambda: attended.player.acquisition.now > blocked_at + 1)
    assert "jaw" in why_waiting(attended.player.acquisition, scene.session.round)[1]
    assert (scene.rules.clock, scene.rules.height, scene.rules.points) == before


def test_a_single_round_hands_its_outcome_on(attended):
    outcomes = []
    scene = start(attended, "balloon", decoder=ALPHA, seconds=8, then=outcomes.append)
    attended.until(lambda: isinstance(scene.sheet, Results))
    attended.press(K_RETURN)
    assert [outcome.score for outcome in outcomes] == [scene.rules.score]


def test_after_starless_rounds_eyes_closed_alpha_is_offered(attended):
    scene = start(attended, "rover", seconds=1)
    for _ in range(3):
        attended.until(lambda: isinstance(scene.sheet, Results))
        words = scene.sheet.words
        attended.press(K_RETURN)
    assert "no control yet" in words
    attended.until(lambda: isinstance(attended.scenes.top.sheet, HowTo))
    flight = attended.scenes.top
    assert (flight.game.name, flight.session.decoder.classes) == (
        "balloon",
        ("relax", "eyes-closed"),
    )


def test_after_an_error_the_session_is_closed_and_the_source_is_not_opened_again(attended, monkeypatch):
    errors = []
    attended.player.sign_in(Profile.open("Ada"))
    attended.recover_with(errors.append)
    scene = start(attended, "face", decoder=ALPHA)
    attended.until(lambda: scene.rules.clock > 0.5)
    monkeypatch.setattr("game.acquisition.open_source", lambda spec: 1 / 0)  # the headset is gone for good
    monkeypatch.setattr(scene, "update", lambda: [][0])
    attended.frame()
    (session,) = attended.player.stored_profile.sessions()
    assert isinstance(errors[0], IndexError) and session.header["closed"] and not attended.player.acquisition.connected


def test_play_waits_while_the_electrodes_fail_the_check_unless_the_player_goes_on(attended):
    scene, acquisition = start(attended, "balloon", decoder=Band((8, 12))), attended.player.acquisition
    attended.until(lambda: scene.rules.clock > 1)
    for channel in ("Fz", "P3"):
        acquisition.simulator.fault("flat", acquisition.now + 0.5, channel=channel)
    attended.until(lambda: acquisition.signal.fault == "electrodes" and scene.session.decision.probs)
    played, since = scene.rules.clock, acquisition.now
    attended.until(lambda: acquisition.now > since + 2)
    assert scene.rules.clock == played and "lead is plugged in" in why_waiting(acquisition, scene.session.round)[1]
    attended.press(K_RETURN)
    attended.until(lambda: acquisition.now > since + 6)
    assert scene.rules.clock > played


def test_a_stage_brings_its_world_and_ghost_and_keeps_the_figures_behind_a_key(attended, monkeypatch):
    pieces, levels, outcomes = [], [], []
    monkeypatch.setattr(attended.audio, "music", pieces.append)
    monkeypatch.setattr(attended.audio, "feedback", levels.append)
    stage = Challenge("forest", "By feel", level=4, seconds=10, best=50, ghost=(0, 50))
    scene = start(attended, "balloon", then=outcomes.append, challenge=stage)
    attended.until(lambda: scene.rules.mist == 1)
    assert (scene.rules.setup.level, scene.rules.lead) == (4, pytest.approx(scene.rules.points - 50))
    attended.until(lambda: isinstance(scene.sheet, Results))
    assert set(pieces) == {"forest", None} and set(levels) == {None}  # the music cannot give the class away
    assert "held-out" in scene.sheet.details[-1] and "held-out" not in scene.sheet.words
    attended.press(K_d)
    attended.until(lambda: scene.sheet.detailed)
    attended.press(K_RETURN)
    assert (outcomes[0].to_beat, outcomes[0].ghost[-1]) == (50, outcomes[0].score)


def test_a_recording_that_ends_in_the_rest_after_a_skipped_round_ends_the_game(attended, monkeypatch):
    monkeypatch.setattr(play, "REST_AFTER_S", 1)
    scene = start(attended, "face", decoder=ALPHA)
    attended.until(lambda: scene.rules.clock > 1)
    assert scene.skip() and isinstance(scene.sheet, BreakSheet)
    scene.source_ended()
    assert not attended.running


@pytest.mark.parametrize("how", ["restart", "another screen"])
def test_a_baseline_that_was_interrupted_begins_again(attended, how):
    scene, acquisition = start(attended, "face", decoder=WalkUp(6)), attended.player.acquisition
    attended.until(lambda: acquisition.now >= 3)
    if how == "restart":
        attended.press(K_ESCAPE, K_RIGHT, K_RETURN)
        assert scene.session.deals == 2
    else:
        attended.scenes.push(Dialogue(attended, "Meanwhile", ""))
        attended.until(lambda: acquisition.now >= 8)
        attended.press(K_RETURN)
    back, read = acquisition.now, []
    acquisition.decision_listeners.append(read.append)
    assert acquisition.baseline_left_s == 6.5
    attended.until(lambda: scene.rules.clock)
    assert acquisition.now > back + 6.5
    assert not any(decision.probs for decision in read if back + 0.5 < decision.t <= back + 6.5)
