"""The base class of screens that are a list of settings above a row of buttons."""

from collections.abc import Sequence

import pygame

from game.app import App
from game.scene import Scene
from game.ui import Box, Canvas, Item, Menu, MenuGroup, OptionMenu, Stepper, hints, is_back


class Form(Scene):
    """Shows `rows`, which are made anew whenever they may have changed. `more`: other menus on the same screen."""

    counts_as_play = False

    def __init__(
        self, app: App, box: Box, row: float, buttons: Sequence[Item], button_box: Box, more: Sequence[Menu] = ()
    ) -> None:
        super().__init__(app)
        self.options = OptionMenu(self.rows(), box, row)
        self.buttons = Menu(buttons, button_box, across=True)
        self.menus = MenuGroup(self.options, self.buttons, *more)

    def rows(self) -> list[Stepper]:
        raise NotImplementedError

    def back(self) -> None:
        """Called on Esc."""
        self.app.scenes.pop()

    def handle(self, event: pygame.Event) -> bool:
        if is_back(event):
            self.back()
            return True
        self.options.set_items(self.rows())
        return self.menus.handle(event)

    def draw(self, canvas: Canvas, dt: float) -> None:
        self.options.set_items(self.rows())
        self.menus.draw(canvas)
        hints(canvas, [("Up, Down", "Move"), ("Left, Right", "Change"), ("Enter", "Choose"), ("Esc", "Back")])
