"""A paper's system on screen: choosing it, choosing between its model and the default, and driving with it."""

import math
from dataclasses import replace

import pygame

from engine.decoding.registry import DEFAULT_DECODER
from engine.decoding.walkup import WalkUp
from engine.formats import Hints
from engine.robot.feed import Feed
from engine.robot.steering.pilot import Pilot
from engine.runtime.decision import Decision
from engine.runtime.pipeline import Pipeline
from engine.runtime.thread import DspThread
from engine.sources.base import SourceSpec
from engine.sources.simulator import Simulator
from engine.statistics.skill import Skill
from engine.store.profiles import Profile
from engine.training.plan import Plan
from game.scenes.session.result import ResultScene
from tests.game.scenes.session.test_session import CHANNELS, Attended, begin, open_app, press, run_until, shortened
from training_protocols.library import load_protocol
from training_protocols.schema import Protocol


def test_train_shows_the_five_together_and_credits_each(at_menu):
    player = at_menu(profile=Profile.open("sam"))
    player.click("Train")
    rows = {player.see(name)[1] for name in ("Tschuor", "Achanccaray", "Semin", "Baztarrica", "Mishra")}
    assert len(rows) == 1
    player.press(pygame.K_RIGHT, pygame.K_DOWN)
    player.see("Filipp Semin, “Control of a Mobile Robot .*”, 2017")
    player.press(pygame.K_UP, pygame.K_RETURN)
    assert Profile.open("sam").get("protocol") == "semin"


def test_a_headband_is_told_what_it_lacks_and_offered_quick_start(at_menu):
    muse = SourceSpec(hints=Hints(128, ("TP9", "AF7", "AF8", "TP10")), speed=math.inf)
    player = at_menu(muse, Profile.open("sam"))
    for words in ("Train", "Semin", "The signal is good.", "Start"):
        player.click(words)
    player.see("This headset has no electrode near C3.*")
    for words in ("Quick start instead", "The signal is good.", "Start"):
        player.click(words)
    player.see("Relaxing against mental arithmetic.*")


def robot_s_action(decoder, command, given=None):
    person = Simulator(channels=CHANNELS)
    feed = Feed(DspThread(person, Pipeline(person.rate, person.channels, decoder)), Pilot(given=given))
    return feed.action(Decision(1.0, {command: 1.0}, command, 1.0, command, channels={"Cz": "good"}))


def test_a_weaker_model_waits_to_be_asked_and_either_one_takes_its_map_to_the_robot(cli, tmp_path):
    table = shortened(load_protocol("semin")).model_dump()
    table["model"] |= {"decoder": "whitened-ridge", "options": {}, "actions": {"go": "back"}}  # no name suggests that
    with open_app(Attended) as app:
        begin(app, Protocol.check(table | {"stage": table["stage"][:1]}, "test"))
        session = app.scenes.top.session
        run_until(app, lambda: session.result.model or session.result.trouble)
        unproven_but_better = replace(session.result.model, skill=Skill(((3, 0), (0, 3)), blocks=6, luck=0.1))
        session.result.model = replace(session.result.model, skill=Skill(((6, 2), (2, 6)), blocks=16, luck=0.01))
        app.player.stored_profile.add_model(unproven_but_better, "simulated")
        run_until(app, lambda: isinstance(app.scenes.top, ResultScene))
        assert not app.result["model_saved"] and app.player.stored_profile.model().skill == unproven_but_better.skill
        assert [item.label for item in app.scenes.top.menu.items] == [
            "Play rover",
            "Use Semin's",
            "Use the default",
            "Done",
        ]

        press(app, pygame.K_RIGHT, pygame.K_RETURN)
        assert app.result["kept_decoder"] == app.player.stored_profile.model().decoder == "whitened-ridge"
        assert robot_s_action(app.player.stored_profile.model(), "go") == "back"
        app.scenes.top.menu.focus_on([item.label for item in app.scenes.top.menu.items].index("Use the default"))
        press(app, pygame.K_RETURN)
        assert app.result["kept_decoder"] == (model := app.player.stored_profile.model()).decoder == DEFAULT_DECODER
    assert robot_s_action(model, "go") == robot_s_action(WalkUp(15, model), "go") == "back"
    assert robot_s_action(model, "go", {"go": "left"}) == "left"
    assert Plan.of(model).actions == {"go": "back"}

    cli("train", "--profile", "sam")
    assert Profile.open("sam").model().actions == {"go": "back"}
    cli("report", "--profile", "sam", "--out", tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "After Filipp Semin" in page and "Beside the default decoder" in page and "(12 of 16)" in page
