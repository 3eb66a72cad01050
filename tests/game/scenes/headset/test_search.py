import pygame

from engine.sources.base import SourceSpec
from engine.sources.search import Attempt, Candidate
from game.scenes.headset.search import HeadsetSearch


def test_the_cursor_stays_on_its_headset_among_others_of_the_same_name(attended, monkeypatch):
    first, second, third = (Candidate("Muse", f"number {n}", SourceSpec(f"lsl:{n}")) for n in (1, 2, 3))
    found = [first, second]
    monkeypatch.setattr("game.scenes.headset.search.search", lambda: [Attempt("LSL", "Found.", found=tuple(found))])
    monkeypatch.setattr("game.scenes.headset.search._AGAIN_S", 0)
    scene = HeadsetSearch(attended, attended.player, lambda: None)
    attended.scenes.push(scene)
    attended.until(lambda: scene.attempts)
    attended.press(pygame.K_DOWN)
    found.insert(0, third)
    attended.until(lambda: third in scene.attempts[0].found)
    assert scene.menu.items[scene.menu.index].detail == "number 2"
