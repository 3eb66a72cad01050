"""Widgets that take keys and the mouse. Space is never theirs: it is the emergency stop."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import pygame

from game.ui import shapes, theme
from game.ui.canvas import Canvas
from game.ui.shapes import Box, Point
from game.ui.widgets import button

_STEPS = {pygame.K_UP: -1, pygame.K_LEFT: -1, pygame.K_DOWN: 1, pygame.K_RIGHT: 1}
_GAP = 10


def is_confirm(event: pygame.Event) -> bool:
    return event.type == pygame.KEYDOWN and event.key in (pygame.K_RETURN, pygame.K_KP_ENTER)


def is_back(event: pygame.Event) -> bool:
    return event.type == pygame.KEYDOWN and event.key == pygame.K_ESCAPE


@dataclass(frozen=True)
class Item:
    """One entry of a menu: its label, what choosing it does, and an optional second line."""

    label: str
    action: Callable[[], object]
    detail: str = ""
    enabled: bool = True


class Menu:
    """A menu of buttons in `box`.

    They form a scrolling column, each `row` high, or with `across` one row that shares the width.
    """

    def __init__(self, items: Sequence[Item], box: Box, row: float = 56, across: bool = False) -> None:
        self.items, self.box, self.row, self.across = list(items), box, row, across
        self.index = next((index for index, item in enumerate(self.items) if item.enabled), 0)
        self._first = 0
        self._to_logical: Callable[[Point], Point] = lambda pos: pos

    def handle(self, event: pygame.Event) -> bool:
        if not self.items:
            return False
        if event.type == pygame.KEYDOWN and event.key in _STEPS:
            self.index = (self.index + _STEPS[event.key]) % len(self.items)
            return True
        if event.type == pygame.MOUSEWHEEL:
            self.index = min(len(self.items) - 1, max(0, self.index - event.y))
            return True
        chosen = is_confirm(event)
        if event.type in (pygame.MOUSEMOTION, pygame.MOUSEBUTTONDOWN):
            at = self._to_logical(event.pos)
            for index, box in self.boxes().items():
                if shapes.inside(at, box):
                    self.index, chosen = index, event.type == pygame.MOUSEBUTTONDOWN and event.button == 1
        if chosen and (item := self.items[min(self.index, len(self.items) - 1)]).enabled:
            item.action()
        return chosen

    def boxes(self) -> dict[int, Box]:
        """Where the items in view are, by index."""
        x, y, width, height = self.box
        count = len(self.items)
        if self.across:
            step = (width + _GAP) / max(1, count)
            return {index: (x + index * step, y, step - _GAP, height) for index in range(count)}
        room = max(1, int((height + _GAP) // (self.row + _GAP)))
        self._first = max(0, min(self._first, self.index, count - room), min(self.index, count - 1) - room + 1)
        shown = range(self._first, min(count, self._first + room))
        return {index: (x, y + place * (self.row + _GAP), width, self.row) for place, index in enumerate(shown)}

    def draw(self, canvas: Canvas) -> None:
        self._to_logical = canvas.to_logical
        boxes = self.boxes()
        for index, box in boxes.items():
            self.draw_item(canvas, box, index)
        if len(boxes) < len(self.items):
            x, y, width, height = self.box
            each = height / len(self.items)
            canvas.rect((x + width + 8, y + self._first * each, 5, max(8, len(boxes) * each)), theme.LINE, 2)

    def draw_item(self, canvas: Canvas, box: Box, index: int) -> None:
        """Draw one item as a button. A menu of cards or pictures overrides this."""
        item = self.items[index]
        button(canvas, box, item.label, index == self.index, item.detail, item.enabled)


class TextField:
    """A field for one line of text. Enter and Esc are left to the scene."""

    def __init__(self, box: Box, text: str = "", placeholder: str = "", limit: int = 40) -> None:
        self.box, self.text, self.placeholder, self.limit = box, text, placeholder, limit

    def handle(self, event: pygame.Event) -> bool:
        if event.type == pygame.TEXTINPUT:
            self.text = (self.text + "".join(filter(str.isprintable, event.text)))[: self.limit]
        elif event.type == pygame.KEYDOWN and event.key == pygame.K_BACKSPACE:
            self.text = self.text[:-1]
        else:
            return False
        return True

    def draw(self, canvas: Canvas) -> None:
        x, y, width, height = self.box
        canvas.rect(self.box, theme.NIGHT, 12)
        canvas.rect(self.box, theme.ACCENT, 12, 2)
        words, ink = (self.text, theme.TEXT) if self.text else (self.placeholder, theme.MUTED)
        taken = canvas.text(words, (x + 20, y + height / 2), 24, ink, "midleft", fit=width - 44)
        canvas.rect((x + 21 + taken[2] if self.text else x + 16, y + height / 2 - 14, 2, 28), theme.ACCENT)
