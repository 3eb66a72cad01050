"""The trainer's window in the real frame loop. Its events come through pygame's queue, marked with their window."""

import csv
import html
import json
import math
from contextlib import ExitStack
from pathlib import Path

import numpy as np
import pygame
import pytest

from engine.choice import Choice
from engine.decoding.band import Band
from engine.formats import Hints
from engine.robot.setup import RobotSetup
from engine.sources.base import Chunk, SourceSpec
from engine.store.profiles import Profile
from engine.store.sessions import Session
from engine.store.summary import SessionSummary
from game.app import App
from game.console import Console
from game.options import Options
from game.scene import Scene
from game.scenes.play.scene import PlayScene
from game.scenes.session import start_session
from tests.support.clock import until
from tests.support.media import make_medium
from tests.support.player import Newcomer
from tests.support.robot import Insistent
from training_protocols.schema import Protocol

SMR = {"reward": [12, 15], "inhibit": [[4, 7], [22, 30]], "at": ["C4"]}
REST = {"use": "baseline", "block": [{"label": "baseline", "seconds": 8}]}
ROUNDS = {"feedback": "bars", "repeat": 3, "block": [{"label": "smr", "instructions": ["Sit"], "seconds": 600}]}


class Trainer(Newcomer):
    """A person at the trainer's window. The player's is not drawn, to save time."""

    def look(self):
        self.app.frame()
        self.words = []
        self.app.console.picture()

    def send(self, kind, **fields):
        super().send(kind, window=self.app.console.window._window, **fields)

    def wait(self, seconds):
        end = self.app.player.acquisition.now + seconds
        until(lambda: self.app.player.acquisition.now >= end, self.app.frame)
        self.look()

    def note(self, text):
        self.click("Add a note")
        self.type(text)
        self.press(pygame.K_RETURN)


@pytest.fixture
def sit(monkeypatch):
    monkeypatch.setattr(App, "_draw", lambda app, dt: None)
    with ExitStack() as cleanup:

        def sit(scene, speed=math.inf, **options):
            source = SourceSpec("sim", Hints(128, ("C3", "C4", "O1")), {"clenches": "0"}, speed=speed, seed=1)
            app = App(Options(source, autopilot=True, **options), Profile.open("Kim"), console=Console)
            cleanup.enter_context(app).open_console()
            app.scenes.push(scene(app))
            return Trainer(app, monkeypatch)

        sit.end = cleanup.close
        yield sit


@pytest.fixture
def trainer(sit):
    protocol = Protocol.check({"title": "SMR", "name": "mine", "band": SMR, "stage": [REST, ROUNDS]}, "test")
    trainer = sit(lambda app: start_session(app, app.player, protocol))
    trainer.see("round 1 of 3: smr")
    return trainer


def changes():
    summary = SessionSummary(Profile.open("Kim").sessions()[-1])
    return [{key: value for key, value in note.items() if key != "t"} for note in summary.changes]


def test_its_figures_are_those_of_the_record(trainer, sit):
    trainer.wait(35)
    monitor = trainer.app.console.supervision.monitor
    now, shares, baseline, words = monitor.latest.t, monitor.shares_met, monitor.baseline, dict(trainer.words)
    assert {"SMR 12–15 Hz", "theta 4–7 Hz", "high beta 22–30 Hz", "C4", "Signal good"} <= set(words)
    assert {f"met {share:.0%}" for share in shares} <= set(words)
    assert shares == pytest.approx(np.mean([[term.met for term in each.terms] for each in monitor.readings], axis=0))
    sit.end()
    summary = SessionSummary(Profile.open("Kim").sessions()[-1])
    trained = [each for each in summary.decisions() if summary.blocks[1].event.onset <= each.t <= now and each.probs]
    assert monitor.rewarded == pytest.approx(np.mean([each.command is not None for each in trained]), abs=0.005)
    assert baseline == pytest.approx(summary.amplitudes()["before"])
    assert any(text.startswith(f"baseline {baseline:.1f} µV  ·  training") for text in words)


def test_a_dragged_threshold_withholds_the_reward_by_name_and_is_noted_once(trainer, sit):
    band = trainer.app.player.acquisition.decoder
    scale = trainer.app.console.window.canvas.scale

    def on_theta(share, y=320):
        return (844 + 316 * share) * scale, y * scale

    trainer.send(pygame.MOUSEBUTTONDOWN, pos=on_theta(0.5), button=1)
    half_way = band.ceilings[0].microvolts
    for share in (0.3, -1, 0.05):
        trainer.send(pygame.MOUSEMOTION, pos=on_theta(share, 500))
    trainer.send(pygame.MOUSEBUTTONUP, pos=(0, 0), button=1)
    trainer.send(pygame.MOUSEMOTION, pos=on_theta(0.5))
    assert band.ceilings[0].microvolts == pytest.approx(half_way / 10) and not band.threshold.held
    trainer.see("Withheld: theta is too high")
    trainer.click("Held")
    trainer.see("Rewarded")
    sit.end()
    moved, freed = changes()
    assert moved == {"kind": "threshold", "term": 1, "band": "theta 4–7 Hz", "held": True} | {
        "microvolts": pytest.approx(half_way / 10)
    }
    assert (freed["band"], freed["held"]) == ("theta 4–7 Hz", False)


def test_the_keys_move_any_threshold_and_the_share_is_then_earned(trainer):
    band = trainer.app.player.acquisition.decoder
    trainer.press(pygame.K_UP, pygame.K_h)
    before = band.ceilings[1].microvolts
    trainer.press(pygame.K_RIGHT, pygame.K_RIGHT, pygame.K_DOWN, pygame.K_h)
    assert band.ceilings[1].microvolts == pytest.approx(before * 1.05**2) and band.threshold.held
    trainer.press(*[pygame.K_MINUS] * 7)
    trainer.click("−")
    trainer.wait(45)
    readings = trainer.app.console.supervision.monitor.readings
    assert np.mean([each.command is not None for each in readings]) == pytest.approx(0.3, abs=0.12)


def test_artifacts_are_marked_where_they_were(trainer):
    at = trainer.app.player.acquisition.now + 1
    trainer.app.player.acquisition.simulator.clench(at, 1.5)
    trainer.see("Withheld: muscle tension")
    trainer.wait(2)
    marked = [each for each in trainer.app.console.supervision.monitor.artifacts if each.cause == "muscle"]
    assert marked[0].start == pytest.approx(at, abs=0.5) and at + 1.2 < marked[-1].end < at + 3
    assert trainer.places("muscle")


def test_a_bad_electrode_is_named_with_its_remedy(trainer, monkeypatch):
    source = trainer.app.player.acquisition.source
    monkeypatch.setattr(source, "read", lambda read=source.read: Chunk(0 * read().samples))
    trainer.see("(No channel carries a signal|.*C4).* (Switch|Check|Press) .*")
    trainer.see("Withheld: poor (signal|contact)")


def test_every_change_is_in_the_record_the_report_and_the_export(trainer, sit, cli, tmp_path):
    conductor, hostile = trainer.app.scenes.top.conductor, "<b>Ada</b> hit p, h & + 李"
    trainer.click("Pause")
    trainer.wait(1)
    left = conductor.runner.seconds_left
    trainer.click("Add a note")
    trainer.press(pygame.K_p, pygame.K_h, pygame.K_PLUS, pygame.K_PAGEDOWN)  # only letters, while a note is typed
    trainer.type(hostile)
    trainer.press(pygame.K_RETURN)
    trainer.wait(2)
    assert conductor.runner.seconds_left == left
    trainer.click("Go on")
    trainer.click("Skip block")
    trainer.see("round 2 of 3: smr")
    trainer.press(pygame.K_PLUS, pygame.K_LEFT, pygame.K_RETURN)
    trainer.type("dropped")
    trainer.press(pygame.K_ESCAPE, pygame.K_RETURN)
    trainer.type("half typed")
    sit.end()
    assert [note["kind"] for note in changes()] == ["pause", "note", "resume", "skip", "share", "threshold", "note"]

    cli("report", "--profile", "Kim", "--out", tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text("utf-8")
    wanted = ["Paused", f"Note: {html.escape(hostile)}", "Skipped the rest of: round 1 of 3: smr", "Note: half typed"]
    wanted += ["Set the reward share to 75%", "Held the SMR 12–15 Hz threshold at"]
    assert [words for words in wanted if words not in page] == [] and "dropped" not in page
    cli("export", "--profile", "Kim", "--csv", tmp_path / "csv")
    table = (tmp_path / "csv" / "changes.csv").read_text("utf-8")
    assert len(list(csv.DictReader(table.splitlines()))) == 7 and "Ada" not in table


def test_closing_it_ends_nothing_and_a_note_after_the_end_is_kept(trainer):
    app = trainer.app
    app.scenes._scenes.insert(0, Scene(app))  # something to come back to
    trainer.send(pygame.WINDOWCLOSE)
    trainer.send(pygame.WINDOWCLOSE)
    trainer.wait(2)
    assert app.running and not app.console_is_open and app.scenes.top.conductor.feedback == "bars"
    Newcomer.send(trainer, pygame.KEYDOWN, key=pygame.K_F4)
    assert app.console_is_open
    trainer.press(pygame.K_p, *[pygame.K_PAGEDOWN] * 3)
    trainer.see("This session is over.")
    trainer.note("Slept badly")
    assert changes()[-1] == {"kind": "note", "text": "Slept badly"}
    Newcomer.send(trainer, pygame.WINDOWCLOSE)
    assert not app.running


def test_a_game_with_a_model_shows_each_classs_evidence_and_can_be_paused_and_skipped(sit):
    trainer = sit(lambda app: PlayScene(app, app.player, "face"), choice=Choice(walk_up=5), seconds=600)
    trainer.see("Command: .*")
    shown = [int(words[:-1]) for words, _ in trainer.words if words.endswith("%")]
    assert trainer.places("relax") and trainer.places("arithmetic") and sum(shown) in (99, 100, 101)
    trainer.press(pygame.K_p, pygame.K_h, pygame.K_PLUS)
    assert not trainer.app.scenes.top.playing
    trainer.press(pygame.K_p, pygame.K_PAGEDOWN)
    trainer.see("Round 2")
    sit.end()
    assert [note["kind"] for note in changes()] == ["pause", "resume", "skip"]


@pytest.mark.parametrize("stop", ["space in a note", "button"])
def test_the_robot_stops_from_it_and_no_key_there_arms(sit, frame_clock, wire, monkeypatch, stop):
    monkeypatch.setattr(pygame.key, "get_focused", lambda: True)
    trainer = sit(
        lambda app: PlayScene(app, app.player, "face", Insistent()),
        speed=4.0,
        robot=RobotSetup(port=wire.port, arm=True),
    )
    app, notes = trainer.app, trainer.app.console.notes
    until(lambda: wire.moving, app.frame)
    if stop == "button":
        trainer.click("STOP robot")
    else:
        trainer.click("Add a note")
        trainer.type("too")
        trainer.press(pygame.K_SPACE)
        trainer.type(" fast")
        assert notes.field.text == "too fast"
        trainer.send(pygame.KEYUP, key=pygame.K_SPACE)
    assert not app.robot.armed
    until(lambda: not wire.moving, app.frame)
    trainer.press(pygame.K_F5, pygame.K_RETURN, pygame.K_TAB, pygame.K_g, pygame.K_F2)
    assert not (app.robot.armed or app.robot.down) and app.robot.controller.armings == 1
    Newcomer.send(trainer, pygame.KEYDOWN, key=pygame.K_F5)
    assert app.robot.armed
    sit.end()
    assert [note["text"] for note in changes()] == ["too fast"] * (stop != "button")


def test_the_most_bands_and_channels_and_a_lost_signal_can_be_drawn(sit):
    band = Band((8, 12), (), tuple((low, low + 3) for low in range(13, 45, 4)))
    trainer = sit(lambda app: PlayScene(app, app.player, "balloon", band), size=(320, 240))
    trainer.see(r"met \d+%")
    assert len(trainer.places("Adapts")) == 9
    trainer.app.console.supervision.monitor.scope.push(np.full((3, 700), np.nan))
    trainer.wait(1)
    assert trainer.places("EEG|C4")


def test_headless_it_is_drawn_off_screen_beside_the_cinema_on_real_eeg(cli, data, tmp_path):
    make_medium(tmp_path / "song.wav", 5)
    words = ["--media", tmp_path / "song.wav", "--source", min((data / "emotiv").rglob("*.edf")), "--band", "8-12"]
    words += ["--at", "O1,O2", "--console", "--headless", "--speed", "max", "--seconds", 20, "--json"]
    result = json.loads(cli("play", "cinema", *words, "--screenshot", tmp_path / "shot.png").stdout)
    assert Session(Path(result["session"])).header["band"]["at"] == ["O1", "O2"]
    traces = pygame.surfarray.array3d(pygame.image.load(tmp_path / "shot-console.png"))[100:800, 150:300]
    assert (traces.min(axis=2) > 120).any(axis=1).mean() > 0.9
