"""A cue that was never on the screen must not label any EEG."""

import pytest

from engine.runtime.decision import Decision
from engine.sources.base import SourceSpec
from engine.store.profiles import Profile
from game.app import App
from game.options import Options
from game.scenes.play.scene import PlayScene
from game.scenes.session.run import RunScene
from training_protocols.library import load_protocol
from training_protocols.preflight import first_decoder
from training_protocols.session import Request


def game(app, decoder, protocol):
    return PlayScene(app, app.player, "face", decoder, how_to=False)


def session(app, decoder, protocol):
    return RunScene(app, app.player, Request(protocol, app.player.stored_profile, decoder), another=None)


@pytest.mark.parametrize("make", [game, session])
def test_play_stands_still_for_as_long_as_the_window_did(make, clock, monkeypatch):
    monkeypatch.setattr(Options, "unattended", False)
    with App(Options(SourceSpec(), headless=True), Profile.open("Ada")) as app:
        protocol = load_protocol("alpha")
        app.scenes.push(
            scene := make(
                app, first_decoder(protocol, app.player.acquisition.source, app.player.stored_profile), protocol
            )
        )
        while app.player.acquisition.idle:
            app.frame()

        def played_after(seconds, age):
            start = app.player.acquisition.now
            for hop in range(1, 32 * seconds + 1):
                fields = {"arrived": clock() - age, "channels": {"O1": "good"}}
                app.player.acquisition.latest = Decision(
                    start + hop / 32, {"relax": 0.6, "rest": 0.4}, "relax", **fields
                )
                scene.step(app.player.acquisition.latest)
            return scene.rules.clock if make is game else -scene.conductor.runner.seconds_left

        before = played_after(1, age=0)
        assert played_after(20, age=20) == pytest.approx(before, abs=0.1)
        assert played_after(1, age=0) == pytest.approx(before + 1, abs=0.1)
