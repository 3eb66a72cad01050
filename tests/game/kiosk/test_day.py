"""The whole kiosk, in the real frame loop."""

import gc
import json
import weakref
from dataclasses import replace

import pygame
import pytest

from engine.decoding.model import Model
from engine.formats.recording import Hints
from engine.robot.reasons import Stop
from engine.sources.base import SourceSpec
from engine.store.sessions import Session
from game.kiosk.control import EYES
from tests.game.kiosk.conftest import HEADBAND, SHORT
from tests.support.headsets import CHANNELS, RATE, eeg, lines, outlet
from tests.support.robot import NEUTRAL

FAST = ("kiosk", "--headless", "--speed", "max", "--json")
CLEAR = replace(HEADBAND, hints=Hints(128, ("Fz", "P3", "O1", "O2")), options={"difficulty": "0", "clenches": "0"})


def files_in(home):
    return sorted(path.relative_to(home).as_posix() for path in home.rglob("[!.]*") if path.is_file())


def test_visitors_come_and_go_on_a_headband_and_leave_only_scores(cli, home):
    headband = ("--channels", "TP9,AF7,AF8,TP10", "--rate", 128)
    result = json.loads(cli(*FAST, "--autopilot", "--seconds", 420, "--seed", 1, *headband).stdout)
    assert result["visitors"] >= 2
    assert 37 < result["seconds_to_play"] <= 60
    assert (result["seconds"], result["recoveries"]) == (pytest.approx(420, abs=0.1), 0)
    assert files_in(home) == ["kiosk/scores.json"]


def test_a_real_recording_is_one_visitor(cli, data):
    result = json.loads(cli(*FAST, "--source", next((data / "arithmetic" / "s01").glob("*.edf"))).stdout)
    assert (result["visitors"], result["source"], result["alpha_rounds"]) == (1, "replayed", 0)
    assert result["seconds_to_play"] <= 60
    assert result["best"][0]["score"] > 0


def test_a_headset_on_the_table_starts_nothing_and_the_attract_screen_counts(cli, tmp_path):
    logo = pygame.Surface((90, 30))
    logo.fill((250, 0, 250))
    pygame.image.save(logo, tmp_path / "logo.png")
    (tmp_path / "kiosk.toml").write_text('logo = "logo.png"', encoding="utf-8")
    flags = ("--settings", tmp_path / "kiosk.toml", "--screenshot", tmp_path / "shot.png", "--size", "640x360")
    result = json.loads(cli(*FAST, "--seconds", 20, *flags).stdout)
    assert (result["started"], result["seconds_to_play"], result["seconds"]) == (0, None, 20)
    assert pygame.image.load(tmp_path / "shot.png").get_at((60, 30))[:3] == pytest.approx((250, 0, 250), abs=6)


def test_every_screen_draws_and_the_visitor_is_then_forgotten(stand):
    kiosk = stand(record=True, port="sim")
    kiosk.draw()
    kiosk.press()
    shown, remains = [], [weakref.ref(kiosk.visit)]

    def draw_each_stage():
        if kiosk.stage and kiosk.stage not in shown:
            shown.append(kiosk.stage)
            scene = kiosk.app.scenes.top
            remains.extend(map(weakref.ref, filter(None, (kiosk.visit.decoder, scene.waves, scene._learner))))
            kiosk.draw()
        return kiosk.stage is None

    kiosk.until(draw_each_stage)
    assert shown[:5] == ["consent", "fitting", "baseline", "briefing", "warm-up"]
    assert shown[5:] == ["eyes-open", "eyes-closed", "ready", "play", "result", "robot", "leaderboard"]
    kiosk.app.robot.controller.settle(Stop.SESSION_ENDED)
    gc.collect()
    assert [ref() for ref in remains] == [None] * len(remains)
    assert kiosk.day.counts["recoveries"] == 0


def test_a_visitor_ends_on_a_model_of_their_own_which_nobody_keeps(stand, home):
    kiosk = stand(CLEAR, autopilot=True, times={**SHORT, "baseline": 12, "warm_up": 28, "play": 60}, closed_eyes=False)
    kiosk.press()
    kiosk.until(lambda: "own decoder" in kiosk.visit.announcements and kiosk.stage == "play")
    kiosk.draw()
    model, waited = weakref.ref(kiosk.app.player.acquisition.decoder._inner), kiosk.visit.scored.waited
    assert isinstance(model(), Model)
    kiosk.reach("result")
    kiosk.draw()
    assert kiosk.visit.scored.waited == waited  # no later model made the game stand still
    kiosk.reach(None)
    gc.collect()
    assert model() is None and files_in(home) == ["kiosk/scores.json"]
    assert [kiosk.day.counts[name] for name in ("in_control", "in_control_by_eyes", "own_decoders")] == [1, 0, 1]


def test_closed_eyes_hear_every_cue_and_no_other_bell_and_then_work_the_pointer(stand, monkeypatch, frame_clock):
    times = {**SHORT, "baseline": 12, "eyes_closed": 8, "play": 40}
    kiosk = stand(CLEAR, autopilot=True, port="sim", steer="pointer", times=times, robot={"wait": 120})
    heard, asked = [], [None]
    monkeypatch.setattr(kiosk.app.audio, "play", lambda effect: heard.append((effect, kiosk.visit and kiosk.visit.ask)))
    kiosk.app.player.acquisition.cue_listeners.append(lambda label: label != asked[-1] and asked.append(label))
    kiosk.press()
    kiosk.reach("play")
    kiosk.draw()
    kiosk.reach("robot")
    assert kiosk.visit.task == EYES and asked.count(EYES) >= 2
    assert [effect for effect, ask in heard if ask == EYES] == ["back"] * asked.count(EYES)
    assert [effect for effect, _ in heard if effect in ("back", "go")][1:] == ["back", "go"] * asked.count(EYES)
    pilot = kiosk.app.robot.pilot
    assert pilot.pointer.states == (EYES, "relax") and not pilot.pointer.tuning.provisional
    kiosk.until(lambda: kiosk.press(pygame.K_r, chord=True) or kiosk.stage == "drive")
    kiosk.until(lambda: pilot.pointer.action == "forward")
    kiosk.draw()
    assert kiosk.app.robot.armed


def test_after_a_crash_only_the_same_headset_is_taken_back(stand, name):
    ours = outlet(name, id="ours")
    kiosk = stand(SourceSpec(f"lsl:{name}"))
    kiosk.until(lambda: not kiosk.app.player.acquisition.idle)
    identity = kiosk.app.player.acquisition.source.identity
    del ours
    other = outlet(name, id="another")
    kiosk.app.scenes.top.update = lambda: 1 / 0
    kiosk.until(lambda: kiosk.day.search and "Another headset" in kiosk.day.search.trouble)
    kiosk.draw()
    del other
    ours = outlet(name, id="ours")
    kiosk.until(lambda: kiosk.app.player.acquisition.connected)
    assert kiosk.app.player.acquisition.source.identity == identity and ours.have_consumers()


def test_eeg_is_kept_only_for_a_visitor_who_says_yes(stand, home):
    kiosk = stand(record=True, times={"baseline": 6, "briefing": 1, "consent": 120})
    for answer in (pygame.K_RETURN, pygame.K_y):
        assert files_in(home) == []
        kiosk.press()
        kiosk.reach("consent", after=1)
        kiosk.press(answer)
        kiosk.reach("warm-up", after=1)
        kiosk.press(pygame.K_n, chord=True)
    (session,) = [Session(folder) for folder in (home / "kiosk" / "recordings").iterdir()]
    assert session.header["closed"]
    assert session.recording().events[0].label == "relax"
    assert session.recording().samples / 128 == pytest.approx(session.decisions()[-1].t, abs=0.5)


def test_a_disk_that_refuses_ends_the_recording_and_not_the_visit(stand, home):
    (home / "kiosk").write_text("in the way", encoding="utf-8")
    kiosk = stand(record=True, autopilot=True)
    kiosk.press()
    kiosk.visit.agreed = True
    kiosk.reach("result")
    assert not kiosk.day.settings.record
    assert (kiosk.day.counts["recoveries"], len(kiosk.day.board.entries)) == (0, 1)


def test_only_the_chord_leaves(stand):
    kiosk = stand()
    pygame.event.post(pygame.Event(pygame.QUIT))
    for key in (pygame.K_ESCAPE, pygame.K_q, pygame.K_F2, pygame.K_m, pygame.K_F3):
        kiosk.press(key)
    assert kiosk.app.running and kiosk.stage and len(kiosk.app.scenes) == 1
    assert not (kiosk.app.audio.muted or kiosk.app.figures.visible)
    kiosk.press(pygame.K_q, chord=True)
    assert not kiosk.app.running


@pytest.mark.parametrize("part", ["scene", "driver"])
def test_after_a_crash_the_next_visitor_plays(stand, part):
    kiosk = stand(autopilot=True)
    kiosk.press()
    kiosk.reach("baseline")
    victim, method = (
        (kiosk.app.scenes.top, "step") if part == "scene" else (kiosk.app.player.acquisition.source, "read")
    )
    setattr(victim, method, lambda *_: 1 / 0)
    kiosk.reach(None)
    kiosk.reach("warm-up")
    assert (kiosk.day.counts["recoveries"], kiosk.day.counts["started"]) == (1, 2)


def test_a_headset_that_comes_late_starts_a_visit_and_its_loss_ends_it(stand, board):
    board.unplug()
    kiosk = stand(SourceSpec(f"serial:{board.port}", Hints(RATE, CHANNELS), baud=2_000_000))
    kiosk.until(lambda: kiosk.day.search and kiosk.day.search.trouble)
    kiosk.draw()
    kiosk.press()
    assert kiosk.stage is None and kiosk.app.seconds > 0
    board.plug_in()
    kiosk.until(lambda: not kiosk.app.player.acquisition.idle)
    board.send(lines(eeg(19)))
    kiosk.reach("baseline")
    board.unplug()
    kiosk.reach(None)
    assert kiosk.app.player.acquisition.lost
    assert (kiosk.day.counts["left_early"], kiosk.day.counts["recoveries"]) == (1, 0)


def test_the_robot_moves_only_in_one_slow_drive_that_the_operator_armed(stand, wire, frame_clock):
    kiosk = stand(CLEAR, autopilot=True, port=wire.port, robot={"wait": 120, "seconds": 60})
    robot = kiosk.app.robot
    kiosk.press()
    kiosk.reach("play", after=2)
    kiosk.press(pygame.K_r, chord=True), kiosk.press(pygame.K_F5)
    kiosk.reach("robot")
    assert set(wire.frames) == {NEUTRAL}
    kiosk.until(lambda: kiosk.press(pygame.K_r, chord=True) or kiosk.stage == "drive")
    kiosk.until(lambda: wire.moving)
    kiosk.draw()
    kiosk.press(pygame.K_SPACE)
    assert not robot.armed and kiosk.stage == "leaderboard"
    kiosk.press(pygame.K_r, chord=True)
    robot.controller.settle(Stop.SESSION_ENDED)
    assert robot.controller.armings == 1
    assert 0 < max(abs(value - 600) for frame in wire.frames for value in frame) <= 0.15 * 600


def test_a_recording_that_ends_early_is_rewound_or_ends_the_day(cli, tmp_path):
    path = tmp_path / "short.csv"
    path.write_bytes(",".join(CHANNELS).encode() + b"\r\n" + lines(eeg(19)))
    (tmp_path / "kiosk.toml").write_text("[times]\nbaseline = 5\nbriefing = 1\nresult = 2\nleaderboard = 2", "utf-8")
    replay = (*FAST, "--source", path, "--rate", RATE)
    once = cli(*replay)
    assert json.loads(once.stdout)["visitors"] == 0
    assert "ended before the game" in once.stderr
    looped = json.loads(cli(*replay, "--settings", tmp_path / "kiosk.toml", "--seconds", 70).stdout)
    assert (looped["visitors"], looped["recoveries"]) == (2, 0)
