import json
import math

import numpy as np
import pygame
import pytest

from engine.dsp.scope import Scope
from engine.formats import Hints
from engine.sources.base import SourceSpec
from engine.store.headset import remembered
from game.scene import Scene
from game.scenes.headset.details import HeadsetForm
from game.scenes.headset.head_map import COLOURS, draw_head_map
from game.scenes.headset.search import HeadsetSearch
from game.scenes.headset.signal_check import SignalCheck
from game.ui import Canvas
from tests.support.clock import until
from tests.support.headsets import CHANNELS, outlet

SIMULATOR = SourceSpec(hints=Hints(channels=CHANNELS), speed=math.inf)


def press(app, key):
    pygame.event.post(pygame.Event(pygame.KEYDOWN, key=key))
    app.frame()


def choose(app, label):
    until(
        lambda: app.scenes.top.menu.items[app.scenes.top.menu.index].label == label,
        lambda: press(app, pygame.K_DOWN),
        5,
    )
    press(app, pygame.K_RETURN)


def test_the_signal_check_waits_for_the_player_and_follows_a_mended_electrode(open_app):
    app, started = open_app(SIMULATOR, headless=False), []
    app.scenes.push(check := SignalCheck(app, app.player, lambda: started.append(True)))
    app.player.acquisition.simulator.fault("flat", seconds=5, channel="C3")
    press(app, pygame.K_RETURN)
    until(lambda: check.states["C3"] == "flat", app.frame)
    assert "C3" in check.check.reason
    until(lambda: check.states["C3"] == "good", app.frame)
    assert not started
    press(app, pygame.K_RETURN)
    assert started == [True]


def test_unattended_it_passes_by_itself(open_app, caplog):
    app = open_app(SIMULATOR)
    app.run(SignalCheck(app, app.player, app.quit))
    assert app.player.acquisition.now == 3 and not caplog.records


@pytest.mark.parametrize("names", [CHANNELS, ("Oz", "mine"), [f"Ch{n}" for n in range(64)]])
def test_the_head_map_shows_a_fault_wherever_it_is_and_keeps_to_its_box(names):
    surface = pygame.Surface((1280, 720), pygame.SRCALPHA)
    draw_head_map(Canvas(surface), (100, 100, 400, 340), dict.fromkeys(names, "good") | {names[-1]: "railed"})
    assert pygame.Rect(99, 99, 402, 342).contains(surface.get_bounding_rect())
    assert pygame.mask.from_threshold(surface, COLOURS["railed"], (3, 3, 3)).count() > 20


@pytest.mark.parametrize("rate", [50, 333.3, 4096])
def test_the_scope_shows_a_rhythm_at_its_size_without_the_offset(rate):
    scope, wave = Scope(rate, 2), 60_000 + 20 * np.sin(2 * np.pi * 10 * np.arange(round(8 * rate)) / rate)
    for piece in np.array_split(np.stack([wave, wave * np.nan]), 333, axis=1):
        scope.push(piece)
    hertz, amplitude = scope.spectrum()
    assert hertz[amplitude.argmax()] == pytest.approx(10, abs=0.1)
    assert scope.traces().std(axis=1) == pytest.approx([20 / 2**0.5, 0], rel=0.1)


def test_the_search_finds_connects_and_remembers(open_app, name):
    sender, app, done = outlet(name), open_app(SIMULATOR, headless=False), []
    app.scenes.push(search := HeadsetSearch(app, app.player, lambda: done.append(True)))
    until(lambda: not search.searching, app.frame)
    assert all(attempt.found or attempt.offered or attempt.remedy for attempt in search.attempts)
    choose(app, name)
    until(lambda: done, app.frame)
    assert sender.have_consumers() and app.scenes.top is search
    assert app.player.acquisition.source.name == remembered().text == f"lsl:{name}"


def test_a_board_is_described_in_the_form(open_app):
    app, specs = open_app(SIMULATOR, headless=False), []
    app.scenes.push(Scene(app))
    app.scenes.push(form := HeadsetForm(app, SourceSpec("serial:COM3"), specs.append))
    for text in ("O1, O2", "25"):
        pygame.event.post(pygame.Event(pygame.TEXTINPUT, text=text))
        press(app, pygame.K_RETURN)
        assert form.problem and not specs
        press(app, pygame.K_DOWN)
    press(app, pygame.K_UP)
    pygame.event.post(pygame.Event(pygame.TEXTINPUT, text="0"))
    press(app, pygame.K_RETURN)
    assert specs == [SourceSpec("serial:COM3", Hints(250, ("O1", "O2")))]


def test_doctor_gives_a_remedy_for_all_that_does_not_work(cli, monkeypatch, tmp_path):
    (tmp_path / "file").touch()
    monkeypatch.setenv("MINDPILOT_HOME", str(tmp_path / "file"))
    checks = {check["name"]: check for check in json.loads(cli("doctor", "--json").stdout)["checks"]}
    assert {"Display", "Sound", "Serial ports", "LSL streams", "NI cards"} < set(checks)
    assert "MINDPILOT_HOME" in checks["Data folder"]["remedy"] and not checks["Display"]["ok"]
    assert all(check["ok"] or check["remedy"] for check in checks.values())
