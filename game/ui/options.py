"""A menu of settings, each of which shows its value and is stepped with the arrows."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Self, TypeVar

import pygame

from game.ui import shapes, theme
from game.ui.canvas import Canvas
from game.ui.controls import Item, Menu
from game.ui.shapes import Box
from game.ui.widgets import button

_T = TypeVar("_T")
_SIDES = {pygame.K_LEFT: -1, pygame.K_RIGHT: 1}
_ARROW = 44
_VALUE_SHARE = 0.56


@dataclass(frozen=True)
class Stepper(Item):
    """A setting, whose `detail` is its value. `step` gets -1 or 1. `about` says what it is for."""

    step: Callable[[int], object] | None = None
    about: str = ""

    @classmethod
    def among(
        cls, label: str, choices: Mapping[_T, str], value: _T, change: Callable[[_T], object], about: str = ""
    ) -> Self:
        """One of some named values. The steps go round."""
        values = list(choices)

        def step(by: int) -> None:
            change(values[(values.index(value) + by) % len(values)])

        return cls(label, lambda: step(1), choices[value], step=step, about=about)

    @classmethod
    def number(
        cls,
        label: str,
        shown: str,
        value: float,
        limits: tuple[float, float, float],
        change: Callable[[float], object],
        about: str = "",
    ) -> Self:
        """A number whose `limits` are the least, the most and the step."""
        least, most, stride = limits

        def step(by: int) -> None:
            change(round(min(most, max(least, (round(value / stride) + by) * stride)), 6))

        return cls(label, lambda: None, shown, step=step, about=about)


class OptionMenu(Menu):
    """A column of `Stepper`s. One without a `step` shows its value, and acts when it is chosen."""

    @property
    def about(self) -> str:
        """What the setting that has the focus is for."""
        item = self.items[self.index] if 0 <= self.index < len(self.items) else None
        return item.about if isinstance(item, Stepper) else ""

    def takes(self, key: int) -> bool:
        return super().takes(key) or (key in _SIDES and self._step_of(self.index) is not None)

    def handle(self, event: pygame.Event) -> bool:
        if event.type == pygame.KEYDOWN and event.key in _SIDES:
            step = self._step_of(self.index)
            if step:
                step(_SIDES[event.key])
            return True
        if event.type == pygame.MOUSEBUTTONDOWN and event.button == 1:
            for index, box in self.boxes().items():
                step = self._step_of(index)
                for side, arrow in _arrows(box).items():
                    if step and shapes.inside(self._to_logical(event.pos), arrow):
                        self.index = index
                        step(side)
                        return True
        return super().handle(event)

    def draw_item(self, canvas: Canvas, box: Box, index: int) -> None:
        x, y, width, height = box
        item = self.items[index]
        focused = index == self.index
        ink = theme.NIGHT if focused else theme.TEXT
        middle = y + height / 2
        size = theme.BODY if height >= 50 else 17
        room = _VALUE_SHARE * width
        button(canvas, box, "", focused)
        canvas.text(item.label, (x + 18, middle), size, ink, "midleft", True, width - room - 20)
        colour = ink if focused else theme.GOLD
        steps = self._step_of(index) is not None
        fit = room - (2 * _ARROW if steps else 24)
        canvas.text(item.detail, (x + width - room / 2, middle), size, colour, "center", fit=fit)
        if steps:
            for side, arrow in _arrows(box).items():
                canvas.text("←" if side < 0 else "→", shapes.middle(arrow), size, ink, "center", True)

    def _step_of(self, index: int) -> Callable[[int], object] | None:
        item = self.items[index] if 0 <= index < len(self.items) else None
        return item.step if isinstance(item, Stepper) else None


def _arrows(box: Box) -> dict[int, Box]:
    x, y, width, height = box
    return {-1: (x + (1 - _VALUE_SHARE) * width, y, _ARROW, height), 1: (x + width - _ARROW, y, _ARROW, height)}
