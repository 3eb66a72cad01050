import pygame
import pytest

from engine.runtime.decision import Decision
from engine.store.computer import change_settings
from game.games import GAMES
from game.games.rules import Setup
from game.games.view import view_of
from game.games.worlds import WORLDS
from game.ui import Canvas


@pytest.mark.parametrize(
    ("name", "world"), list(zip(["race", "rover", "balloon", "face", "balloon"], WORLDS, strict=True))
)
def test_with_reduced_motion_a_world_and_its_element_stand_still(name, world):
    rules = GAMES[name].rules(Setup(("relax", "arithmetic"), world=world, ghost=(0, 100)))
    while world != "meadow" and not (rules.mist == 1 or rules.wisp or rules.bonus >= 2):
        rules.step(Decision(0, {"relax": 0.8}, level=0.8), 0.25)

    def moves():
        canvas, view, frames = Canvas(pygame.Surface((320, 180))), view_of(GAMES[name], rules), []
        for _ in range(2):
            view.draw(canvas, 1.0)
            frames.append(pygame.image.tobytes(canvas.surface, "RGB"))
        return frames[0] != frames[1]

    assert moves()
    change_settings(reduced_motion=True)
    assert not moves()
