import math

import pygame
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.runtime.decision import Decision
from game.games import GAMES
from game.games.preview import draw_preview
from game.games.rules import Setup
from game.games.view import view_of
from game.ui import Canvas, Item, Menu, TextField, shapes, theme


def lit(surface):
    return pygame.surfarray.array_red(surface) / 255


def key(code):
    return pygame.Event(pygame.KEYDOWN, key=code)


@pytest.mark.parametrize("size", [(1280, 720), (1920, 1080), (1000, 1000), (2000, 500)])
def test_shapes_have_their_true_area_and_place_at_any_window_size(size):
    surface = pygame.Surface(size)
    canvas = Canvas(surface)
    canvas.polygon([(300, 200), (400.5, 200), (300, 300)], (255, 0, 0))
    assert lit(surface).sum() == pytest.approx(5025 * canvas.scale**2, rel=0.01)
    assert not pygame.surfarray.array_blue(surface).any()
    canvas.clear((0, 0, 0))
    canvas.circle((900, 500), 60, theme.faded(theme.WHITE, 0.5))
    assert lit(surface).sum() == pytest.approx(0.5 * math.pi * (60 * canvas.scale) ** 2, rel=0.05)
    xs, ys = lit(surface).nonzero()
    assert canvas.to_logical((xs.mean(), ys.mean())) == pytest.approx((900, 500), abs=2)


@given(st.text(max_size=600))
def test_any_text_stays_in_its_box(text):
    canvas = Canvas(pygame.Surface((640, 360)))
    assert canvas.text(text, (0, 0), fit=200)[2] <= 204
    assert canvas.paragraph(text, (0, 0, 300, 80)) <= 80


def test_the_cache_is_bounded_and_keeps_what_is_in_use():
    canvas, painted = Canvas(pygame.Surface((1280, 720))), []
    for index in range(60):
        canvas.sprite("in use", (10, 10), painted.append)
        canvas.sprite(index, (1000, 700), lambda sheet: None)
    assert canvas.cache.pixels <= canvas.cache.limit < 60 * 700_000
    assert len(painted) == 1


def test_a_menu_scrolls_and_works_by_keys_and_mouse():
    chosen = []
    items = [Item(str(index), lambda index=index: chosen.append(index), enabled=index != 8) for index in range(10)]
    menu = Menu(items, (100, 100, 300, 200))
    menu.draw(Canvas(pygame.Surface((640, 360))))
    for code in (pygame.K_UP, pygame.K_SPACE, pygame.K_RETURN, pygame.K_UP, pygame.K_RETURN):
        menu.handle(key(code))
        menu.boxes()
    x, y = shapes.middle(menu.boxes()[7])
    menu.handle(pygame.Event(pygame.MOUSEBUTTONDOWN, button=1, pos=(x / 2, y / 2)))
    menu.handle(pygame.Event(pygame.MOUSEBUTTONDOWN, button=1, pos=(1, 1)))
    assert chosen == [9, 7]


def test_a_text_field_takes_printable_text_up_to_its_limit():
    field = TextField((0, 0, 300, 50), limit=4)
    field.handle(pygame.Event(pygame.TEXTINPUT, text="Zo\x00ë Q"))
    field.handle(key(pygame.K_BACKSPACE))
    assert field.text == "Zoë"


@pytest.mark.parametrize("name", GAMES)
def test_a_game_covers_the_screen_and_drawing_changes_no_rule(play_round, name):
    surface = pygame.Surface((480, 270))
    canvas, views = Canvas(surface), {}

    def draw(rules):
        if round(rules.clock * 16) % 61 == 0:
            canvas.clear((255, 0, 255))
            views.setdefault(name, view_of(GAMES[name], rules)).draw(canvas, 0.5)
            assert not pygame.mask.from_threshold(surface, (255, 0, 255), (12, 12, 12)).count()

    game = GAMES[name]
    drawn, undrawn = (play_round(name, game.classes, game.rest, level=4, between=each) for each in (draw, None))
    assert views
    assert drawn.moments == undrawn.moments


def test_a_jumpy_decoder_does_not_make_the_sky_flash():
    """WCAG counts a flash as two opposite changes of 10% of full brightness, and allows three a second."""
    surface, face = pygame.Surface((320, 180)), GAMES["face"].rules(Setup(("relax", "arithmetic")))
    canvas, view, brightness = Canvas(surface), view_of(GAMES["face"], face), []
    for frame in range(120):
        face.step(Decision(0, {"relax": 1}, level=frame // 10 % 2), 1 / 60)
        view.draw(canvas, 1 / 60)
        brightness.append(lit(surface).mean())
    assert max(brightness) - min(brightness) < 0.1


def test_previews_differ():
    surface = pygame.Surface((640, 360))
    colours = set()
    for name in GAMES:
        draw_preview(Canvas(surface), name, (0, 0, 260, 180))
        colours.add(pygame.transform.average_color(surface, (0, 0, 130, 90)))
    assert len(colours) == len(GAMES)


@pytest.mark.parametrize("signs", ["--", "---", "->", "<-"])
def test_signs_are_drawn_one_by_one_and_never_joined(signs):
    canvas = Canvas(pygame.Surface((1280, 720), pygame.SRCALPHA))
    canvas.text(signs, (0, 0), 60)
    canvas.paragraph(signs, (0, 200, 600, 100), 60)
    assert len(pygame.mask.from_surface(canvas.surface).connected_components()) == 2 * len(signs)
