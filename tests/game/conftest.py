import pygame
import pytest

from engine.runtime.decision import Decision
from engine.sources.base import SourceSpec
from game.app import App, Options
from game.games import GAMES
from game.games.rules import Setup

DT = 1 / 16


@pytest.fixture
def play_round():
    """Play one round as someone whose decoded state is what was asked `delay` seconds ago, or what `choose` says."""

    def play(name, classes=("relax", "arithmetic"), rest=None, delay=1.5, choose=None, between=None, **setup):
        rules = GAMES[name].rules(Setup(classes, rest, **setup))
        asked, level = [None] * round(delay / DT), 0.5
        while not rules.done:
            asked.append(choose(rules) if choose else rules.ask)
            state = asked.pop(0)
            probs = {each: (each == state) + 0.01 for each in classes}
            level += 0.2 * (probs[classes[0]] / sum(probs.values()) - level)
            rules.step(Decision(rules.clock, probs, state, level, None if state == rest else state), DT)
            if between:
                between(rules)
        return rules

    return play


@pytest.fixture
def attended(monkeypatch):
    """An app that waits for keys, on a fast simulator with few channels. It draws only when asked to."""
    from engine.formats.recording import Hints

    monkeypatch.setattr(Options, "unattended", False)
    source = SourceSpec(hints=Hints(128, ("Fz", "P3", "O1", "O2")), speed=float("inf"), seed=3)
    with App(Options(source, headless=True, autopilot=True)) as app:
        app.acquisition.connect(source)

        def until(condition):
            while not condition():
                assert app.running
                app.frame()
            app.scene.draw(app.window.canvas, 0.1)

        app.until = until
        app.press = lambda *keys: [app.scene.handle(pygame.Event(pygame.KEYDOWN, key=key)) for key in keys]
        yield app
