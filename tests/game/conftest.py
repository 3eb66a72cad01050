from contextlib import ExitStack

import pygame
import pytest

from engine.formats.recording import Hints
from engine.runtime.decision import Decision
from engine.sources.base import SourceSpec
from game.app import App
from game.games import GAMES
from game.games.rules import Setup
from game.kiosk.start import KioskStart
from game.options import Options
from game.scenes.home.menu import MainMenu
from game.scenes.home.trouble import show_trouble
from tests.support.player import Newcomer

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
def at_menu(monkeypatch):
    """Open the menu on a source, for a player who reads and clicks. An error fails the test unless it `recovers`."""
    with ExitStack() as cleanup:

        def open_menu(source=None, profile=None, recovers=False):
            cleanup.close()
            source = source or SourceSpec(hints=Hints(128, ("Fz", "C3", "C4", "O1")), speed=float("inf"))
            app = cleanup.enter_context(App(Options(source, size=(640, 360)), profile))
            if recovers:
                app.recover_with(lambda error: show_trouble(app, app.player, error, MainMenu))
            app.scenes.push(MainMenu(app, app.player, KioskStart))
            return Newcomer(app, cleanup.enter_context(monkeypatch.context()))

        yield open_menu


@pytest.fixture
def attended(monkeypatch):
    """An app that waits for keys, on a fast simulator with few channels. It draws only when asked to."""
    monkeypatch.setattr(Options, "unattended", False)
    source = SourceSpec(hints=Hints(128, ("Fz", "P3", "O1", "O2")), speed=float("inf"), seed=3)
    with App(Options(source, headless=True, autopilot=True)) as app:
        app.player.acquisition.connect(source)

        def until(condition):
            while not condition():
                assert app.running
                app.frame()
            app.scenes.top.draw(app.window.canvas, 0.1)

        app.until = until
        app.press = lambda *keys: [app.scenes.top.handle(pygame.Event(pygame.KEYDOWN, key=key)) for key in keys]
        yield app
