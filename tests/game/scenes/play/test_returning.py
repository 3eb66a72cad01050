import os
import time
from dataclasses import replace
from pathlib import Path
from urllib.parse import urlparse
from urllib.request import url2pathname

import pygame
import pytest

from engine.choice import RETURNING_BASELINE_S, Choice, decoder_for_learning, decoder_for_play
from engine.decoding.model import Model
from engine.formats.recording import Hints
from engine.sources.base import SourceSpec
from engine.statistics.skill import Skill
from engine.store.summary import SessionSummary, summarise
from game.app import App
from game.games import GAMES
from game.games.standing import Standing
from game.journey.advice import advise
from game.options import Options
from game.scenes.common.dialogue import Dialogue
from game.scenes.home.advice import advice_in_words
from game.scenes.home.menu import MainMenu
from game.scenes.home.progress import ProgressScene
from game.scenes.play.scene import PlayScene


@pytest.fixture
def app(ada):
    source = SourceSpec(hints=Hints(128, ada.model().channels), speed=float("inf"))
    with App(Options(source, headless=True), ada) as app:
        yield app


def age_the_model(profile):
    yesterday = time.time() - 86_400
    os.utime(profile.model_path(), (yesterday, yesterday))


def test_only_an_old_model_gets_a_baseline_and_it_keeps_its_coach_and_its_proof(app, ada):
    assert isinstance(decoder_for_play(Choice(), app.player.acquisition.source, ada), Model)
    age_the_model(ada)
    decoder, coach = decoder_for_learning(Choice(), app.player.acquisition.source, ada)
    assert decoder.seconds == RETURNING_BASELINE_S
    assert coach.model is decoder.model
    assert decoder.skill == ada.model().skill
    assert decoder.skill.trials
    app.player.acquisition.connect(SourceSpec(str(ada.sessions()[1].folder / "eeg.vhdr")))
    assert isinstance(decoder_for_play(Choice(), app.player.acquisition.source, ada), Model)


def test_play_begins_after_the_baseline_and_follows_the_player(cli, ada, sim):
    age_the_model(ada)
    cli("play", "face", "--profile", ada.name, *sim, "--seed", 4, "--seconds", 45)
    session = ada.sessions()[-1]
    first = next(decision.t for decision in session.decisions() if decision.probs)
    assert first == pytest.approx(RETURNING_BASELINE_S, abs=2.5)
    summary = SessionSummary(session)
    assert summary.blocks[0].event.onset >= first
    assert {task: states.most_common(1)[0][0] for task, states in summary.readings().items()} == {
        task: task for task in ("relax", "arithmetic")
    }


def test_the_advice_follows_the_player(ada):
    rhythm, tasks, _ = summarise(ada.sessions())
    fresh = dict.fromkeys(GAMES, Standing())
    poor, good = (replace(ada.model(), skill=Skill(((right, 5), (5, right)))) for right in (5, 20))
    assert advise([], None, fresh).name == "quick-start"
    assert advise([tasks], poor, fresh).name == "race"
    assert advise([tasks, tasks], poor, fresh).name == "eyes-closed"
    assert advise([tasks, tasks], poor, fresh | {"face": Standing(level=2, stars=3)}).name == "race"
    assert advise([tasks], good, fresh | {"face": Standing(rounds=1)}).name == "balloon"
    skilled = dict.fromkeys(GAMES, Standing(level=5, rounds=9))
    assert advise([tasks], good, skilled | {"rover": Standing(level=2, rounds=1)}).name == "rover"
    assert advise([tasks], good, skilled).name == "mental-tasks"
    rhythm.activity = "alpha"
    advice = advise([tasks, rhythm], good, fresh)
    assert (advice.name, advice_in_words(advice)) == ("alpha", "A rhythm is learnt slowly. This would be session 2.")
    rhythm.hidden = True
    assert advise([rhythm], good, fresh).name is None


def test_from_the_menu_to_the_report_and_on_to_the_suggested_game(app, ada, monkeypatch):
    opened = []
    monkeypatch.setattr("webbrowser.open", opened.append)
    monkeypatch.setattr(MainMenu, "update", lambda _: None)
    monkeypatch.setattr(ada, "sessions", lambda every=ada.sessions: every()[1:2])

    def choose(menu, label, then):
        menu.focus_on([item.label for item in menu.items].index(label))
        menu.handle(pygame.Event(pygame.KEYDOWN, key=pygame.K_RETURN))
        while not isinstance(app.scenes.top, then):
            app.frame()
            time.sleep(0.01)
        app.scenes.top.draw(app.window.canvas, 0.1)

    app.scenes.push(MainMenu(app, app.player))
    choose(app.scenes.top.buttons, "Progress", ProgressScene)
    choose(app.scenes.top.menu, "Open the report", Dialogue)
    (address,) = opened
    assert "<h1>Ada Lovelace</h1>" in Path(url2pathname(urlparse(address).path)).read_text("utf-8")
    choose(app.scenes.top.menu, "OK", ProgressScene)
    choose(app.scenes.top.menu, "Play Race", PlayScene)
    assert [type(scene) for scene in app.scenes] == [MainMenu, PlayScene]


@pytest.mark.parametrize("aged", [False, True])
def test_a_model_that_tested_well_sets_the_first_level_though_it_is_behind_a_baseline(app, ada, aged):
    ada.add_model(replace(ada.model(), skill=Skill(((20, 0), (0, 20)))), "simulated")
    if aged:
        age_the_model(ada)
    app.scenes.push(scene := PlayScene(app, app.player, "balloon"))
    while not scene.ready:
        app.frame()
    assert (scene.session.decoder.baseline_s > 0, scene.rules.setup.level) == (aged, 3)
