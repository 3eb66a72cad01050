"""The tests' own frames, on which every test that waits for a moment of a sped-up run relies."""

import math

import pytest

from engine.formats.recording import Hints
from engine.sources.base import SourceSpec
from game.scene import Scene


@pytest.mark.parametrize(("headless", "most_s"), [(True, 1 / 16), (False, 1 / 2)])
def test_a_frame_plays_only_a_moment_however_much_would_fit_in_it(open_app, monkeypatch, headless, most_s):
    monkeypatch.setattr("game.app._FRAME_S", 10.0)  # as on a computer that is 600 times as fast
    app = open_app(SourceSpec(hints=Hints(128, ("O1",)), speed=math.inf), headless=headless, size=(320, 180))
    app.scenes.push(Scene(app))
    acquisition = app.player.acquisition
    acquisition.begin()
    app.frame()
    assert 0 < acquisition.now <= most_s
