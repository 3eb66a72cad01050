"""A still of a game, for menus."""

import pygame

from engine.runtime.decision import Decision
from game.games import GAMES
from game.games.rules import Setup
from game.ui import Box, Canvas, pictures, theme

_POSE_S = 3.5
_STEP_S = 0.125


def draw_preview(canvas: Canvas, name: str, box: Box, radius: float = 14) -> None:
    """Draw the middle of a game's picture, filling `box`."""
    size = round(box[2] * canvas.scale), round(box[3] * canvas.scale)

    def make() -> pygame.Surface:
        scale = max(size[0] / theme.WIDTH, size[1] / theme.HEIGHT)
        whole = pygame.Surface((round(theme.WIDTH * scale) + 2, round(theme.HEIGHT * scale) + 2))
        _pose(Canvas(whole), name)
        picture = pictures.rounded(size, theme.WHITE, round(radius * canvas.scale), 0)
        picture.blit(whole, whole.get_rect(center=picture.get_rect().center), special_flags=pygame.BLEND_RGB_MULT)
        return picture

    canvas.blit(canvas.cache.get(("preview", name, size, radius), make), box[:2], "topleft")


def _pose(canvas: Canvas, name: str) -> None:
    game = GAMES[name]
    rules = game.rules(Setup(game.classes, game.rest))
    while rules.clock < _POSE_S:
        level = 0.78 if rules.ask == game.classes[0] else 0.2
        rules.step(Decision(0, dict.fromkeys(game.classes, 0.5), rules.ask, level, rules.ask), _STEP_S)
    game.view(rules).draw(canvas, 0.0, annotated=False)
