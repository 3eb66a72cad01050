"""Widgets that take keys and the mouse. Space is never theirs: it is the emergency stop."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

import pygame

from game.ui import shapes, theme
from game.ui.canvas import Canvas
from game.ui.shapes import Box, Point
from game.ui.widgets import button

_K = TypeVar("_K")
_STEPS = {pygame.K_UP: -1, pygame.K_LEFT: -1, pygame.K_DOWN: 1, pygame.K_RIGHT: 1}
DIRECTIONS = {pygame.K_UP: (0, -1), pygame.K_LEFT: (-1, 0), pygame.K_DOWN: (0, 1), pygame.K_RIGHT: (1, 0)}
_PAGES = {pygame.K_PAGEUP: -1, pygame.K_PAGEDOWN: 1}
_COMMAND = pygame.KMOD_CTRL | pygame.KMOD_GUI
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
    focus: the item that has the focus at first. By default it is the first that is enabled.
    index: the item that has it now, or -1 while another menu does.
    """

    def __init__(
        self, items: Sequence[Item], box: Box, row: float = 56, across: bool = False, focus: int | None = None
    ) -> None:
        self.items = list(items)
        self.box = box
        self.row = row
        self.across = across
        if focus is None:
            focus = next((index for index, item in enumerate(self.items) if item.enabled), 0)
        self.index = focus
        self._first = 0
        self._to_logical: Callable[[Point], Point] = lambda pos: pos

    @property
    def has_focus(self) -> bool:
        return self.index >= 0

    def set_items(self, items: Sequence[Item]) -> None:
        """Show these in place of the old ones. The focus keeps its place in the list."""
        self.items = list(items)

    def fit_rows(self, least: float, most: float) -> None:
        """Make the rows as high as lets them all show, within these limits."""
        self.row = min(most, max(least, (self.box[3] + _GAP) // len(self.items) - _GAP))

    def focus_on(self, index: int) -> None:
        self.index = index

    def drop_focus(self) -> None:
        self.index = -1

    def handle(self, event: pygame.Event) -> bool:
        if not self.items:
            return False
        if event.type == pygame.KEYDOWN and event.key in _STEPS:
            self.index = (self.index + _STEPS[event.key]) % len(self.items)
            return True
        if event.type == pygame.KEYDOWN and event.key in _PAGES:
            return self._scroll(_PAGES[event.key] * len(self.boxes()))
        if event.type == pygame.MOUSEWHEEL:
            return self._scroll(-event.y)
        if event.type == pygame.MOUSEBUTTONDOWN and event.button == 1 and self.is_on_bar(event.pos):
            share = (self._to_logical(event.pos)[1] - self.box[1]) / self.box[3]
            return self._scroll(round(share * len(self.items) - len(self.boxes()) / 2) - self._first)
        chosen = is_confirm(event)
        if event.type in (pygame.MOUSEMOTION, pygame.MOUSEBUTTONDOWN):
            at = self._to_logical(event.pos)
            for index, box in self.boxes().items():
                if shapes.inside(at, box):
                    self.index = index
                    chosen = event.type == pygame.MOUSEBUTTONDOWN and event.button == 1
        item = self.items[min(self.index, len(self.items) - 1)]
        if chosen and item.enabled:
            item.action()
        return chosen

    def is_on_bar(self, pos: Point) -> bool:
        """Whether a position in the window is on the scroll bar, if there is one."""
        x, y, width, height = self.box
        return len(self.boxes()) < len(self.items) and shapes.inside(self._to_logical(pos), (x + width, y, 22, height))

    def reveal(self, index: int) -> None:
        """Scroll to an item, without giving it the focus."""
        focus = self.index
        self.index = index
        self.boxes()
        self.index = focus

    def takes(self, key: int) -> bool:
        """Whether this arrow key has something to do here. If not, a `MenuGroup` moves on to the next menu."""
        along = bool(DIRECTIONS[key][0]) == self.across
        return along and 0 <= self.index + _STEPS[key] < len(self.items)

    def boxes(self) -> dict[int, Box]:
        """Where the items in view are, by index."""
        x, y, width, height = self.box
        count = len(self.items)
        if self.across:
            step = (width + _GAP) / max(1, count)
            return {index: (x + index * step, y, step - _GAP, height) for index in range(count)}
        room = max(1, int((height + _GAP) // (self.row + _GAP)))
        kept = min(self.index, count - 1) if self.has_focus else self._first  # a menu without the focus stays put
        self._first = max(0, min(max(self._first, kept - room + 1), kept, count - room))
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

    def _scroll(self, rows: int) -> bool:
        self._first += rows
        self.index = min(len(self.items) - 1, max(0, self.index + rows))
        return True


class MenuGroup:
    """Several menus on one screen, of which one has the focus.

    The focus follows the pointer, and an arrow key that leads out of a menu goes to the nearest item that way.
    """

    def __init__(self, *menus: Menu) -> None:
        self.menus = menus
        self._to_logical: Callable[[Point], Point] = lambda pos: pos
        self.focus(menus[0], menus[0].index)

    def focus(self, menu: Menu, index: int = 0) -> None:
        self.focused = menu
        for other in self.menus:
            other.drop_focus()
        menu.focus_on(index)

    def handle(self, event: pygame.Event) -> bool:
        if event.type in (pygame.MOUSEMOTION, pygame.MOUSEBUTTONDOWN):
            for menu, index, box in self._places():
                if shapes.inside(self._to_logical(event.pos), box):
                    self.focus(menu, index)
            for menu in self.menus:
                if menu is not self.focused and menu.is_on_bar(event.pos):
                    self.focus(menu, min(menu.boxes()))
        elif event.type == pygame.KEYDOWN and event.key in DIRECTIONS and not self.focused.takes(event.key):
            return self._cross(DIRECTIONS[event.key])
        return self.focused.handle(event)

    def draw(self, canvas: Canvas) -> None:
        self._to_logical = canvas.to_logical
        for menu in self.menus:
            menu.draw(canvas)

    def _places(self) -> list[tuple[Menu, int, Box]]:
        return [(menu, index, box) for menu in self.menus for index, box in menu.boxes().items()]

    def _cross(self, direction: Point) -> bool:
        here = self.focused.boxes().get(self.focused.index, self.focused.box)
        others = {(menu, index): box for menu, index, box in self._places() if menu is not self.focused}
        found = nearest_ahead(here, direction, others)
        if found:
            self.focus(*found)
        return True


def nearest_ahead(here: Box, direction: Point, boxes: Mapping[_K, Box], spread: float = math.inf) -> _K | None:
    """The key of the box that an arrow key leads to, which lies at most `spread` times as far aside as ahead."""
    along = 0 if direction[0] else 1
    costs = {}
    for key, box in boxes.items():
        step = [there - start for there, start in zip(shapes.middle(box), shapes.middle(here), strict=True)]
        ahead = step[along] * direction[along]
        aside = abs(step[1 - along])
        if ahead > (here[along + 2] + box[along + 2]) / 4 and aside <= spread * ahead:
            costs[key] = ahead + 2 * aside
    return min(costs, key=costs.__getitem__, default=None)


class TextField:
    """A field for one line of text. Enter and Esc are left to the scene."""

    def __init__(self, box: Box, text: str = "", placeholder: str = "", limit: int = 40) -> None:
        self.box = box
        self.text = text
        self.placeholder = placeholder
        self.limit = limit

    def clear(self) -> None:
        self.text = ""

    def handle(self, event: pygame.Event) -> bool:
        if event.type == pygame.TEXTINPUT:
            self._append(event.text)
        elif event.type == pygame.KEYDOWN and event.key == pygame.K_v and getattr(event, "mod", 0) & _COMMAND:
            self._append(pygame.scrap.get_text())
        elif event.type == pygame.KEYDOWN and event.key == pygame.K_BACKSPACE:
            self.text = self.text[:-1]
        else:
            return False
        return True

    def draw(self, canvas: Canvas) -> None:
        x, y, width, height = self.box
        canvas.rect(self.box, theme.NIGHT, 12)
        canvas.rect(self.box, theme.ACCENT, 12, 2)
        words = self.text or self.placeholder
        ink = theme.TEXT if self.text else theme.MUTED
        while self.text and len(words) > 2 and canvas.measure(words, 18) > width - 60:  # its end is what is typed
            words = "…" + words[2 + len(words) // 16 :]
        taken = canvas.text(words, (x + 20, y + height / 2), 24, ink, "midleft", fit=width - 44)
        canvas.rect((x + 21 + taken[2] if self.text else x + 16, y + height / 2 - 14, 2, 28), theme.ACCENT)

    def _append(self, text: str) -> None:
        self.text = (self.text + "".join(filter(str.isprintable, text)))[: self.limit]
