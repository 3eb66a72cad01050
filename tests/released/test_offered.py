"""What a program could do with the classes that a release offered, beyond what its examples do."""

import pygame
import pytest

import mindpilot
from game.games import GAMES
from game.games.rules import Moment, Setup
from game.ui import Canvas


@pytest.mark.parametrize("parts", [(), ("bad",), (42,), ("bad", 42), ("bad", None), ("a", "b", "c")], ids=str)
def test_the_error_takes_what_any_exception_takes(parts):
    error = mindpilot.MindpilotError(*parts)
    assert (str(error), error.args) == (str(Exception(*parts)), parts)


def test_a_game_makes_its_view_and_a_moment_has_its_words(monkeypatch):
    pygame.font.init()
    shown = []
    monkeypatch.setattr(Canvas, "text", lambda canvas, words, *_: shown.append(words))
    rules = GAMES["face"].rules(Setup(("relax", "arithmetic")))
    rules.reward(5)
    rules.moments.append(Moment(0.0, "reward", "Well done"))
    GAMES["face"].view(rules).cheer(Canvas(pygame.Surface((320, 180))), (640, 360))
    assert set(shown) == {moment.words for moment in rules.moments} == {"+5", "Well done"}


def test_a_view_may_say_where_it_shows_a_key():
    pygame.font.init()
    canvas = Canvas(pygame.Surface((1280, 720)))
    canvas.way_back = (0, 0, 10, 10)
    canvas.keycaps[20, 0, 10, 10] = pygame.K_1
    assert [canvas.key_at((x, 5)) for x in (5, 15, 25)] == [pygame.K_ESCAPE, None, pygame.K_1]
