"""Stills of a game, for menus and briefings."""

from dataclasses import replace

import pygame

from engine.runtime.decision import Decision
from game.games import GAMES
from game.games.rules import ROUND_S, Game, Setup
from game.games.view import view_of
from game.games.worlds import FIRST_WORLD
from game.ui import Box, Canvas, pictures, theme

_POSE_S = 3.25
_STEP_S = 0.125


def draw_preview(canvas: Canvas, name: str, box: Box, radius: float = 14, world: str = FIRST_WORLD) -> None:
    """Draw the middle of a game's picture, filling `box`."""
    game = GAMES[name]
    setup = Setup(game.classes, game.rest, world=world)
    draw_pose(canvas, game, setup, game.classes[-1 if game.steered else 0], box, radius)


def draw_pose(canvas: Canvas, game: Game, setup: Setup, label: str, box: Box, radius: float = 14) -> None:
    """Draw the game as it looks when the player has done as asked, and held the class `label` for a moment."""
    size = round(box[2] * canvas.scale), round(box[3] * canvas.scale)
    # It has cues of its own, so that it gives none of the round's away.
    setup = replace(setup, seed=1, seconds=ROUND_S, assistance=0.0, pointer=None, plain=True, ghost=())

    def make() -> pygame.Surface:
        scale = max(size[0] / theme.WIDTH, size[1] / theme.HEIGHT)
        whole = pygame.Surface((round(theme.WIDTH * scale) + 2, round(theme.HEIGHT * scale) + 2))
        _pose(Canvas(whole), game, setup, label)
        picture = pictures.rounded(size, theme.WHITE, round(radius * canvas.scale), 0)
        picture.blit(whole, whole.get_rect(center=picture.get_rect().center), special_flags=pygame.BLEND_RGB_MULT)
        return picture

    key = "preview", game.name, setup.classes, tuple(setup.map.items()), setup.band, setup.world, label, size, radius
    canvas.blit(canvas.cache.get(key, make), box[:2], "topleft")


def _pose(canvas: Canvas, game: Game, setup: Setup, label: str) -> None:
    rules, held_s = game.rules(setup), 0.0
    while held_s < _POSE_S and not rules.done:
        ask = rules.ask if rules.clock < 0.7 * ROUND_S else label  # some classes are never asked for
        probs = {name: 0.9 if name == ask else 0.1 for name in setup.classes}
        rules.step(Decision(0, probs, ask, probs[setup.classes[0]], ask), _STEP_S)
        held_s = (held_s + _STEP_S) * (ask == label)
    rules.moments.clear()
    view_of(game, rules).draw(canvas, 0.0, annotated=False)
