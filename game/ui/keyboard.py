"""A keyboard on the screen, for typing with a gamepad."""

from enum import Enum, auto

import pygame

from game.ui import shapes, theme
from game.ui.canvas import Canvas
from game.ui.controls import DIRECTIONS, is_back, is_confirm
from game.ui.widgets import panel


class _Function(Enum):
    """A key that types nothing."""

    DELETE = auto()
    SHIFT = auto()
    DONE = auto()


_Key = str | _Function
_ROWS: tuple[tuple[_Key, ...], ...] = (
    (*"abcdefghijklmn", _Function.DELETE),
    (*"opqrstuvwxyz-_", _Function.SHIFT),
    (*"0123456789.:/ ", _Function.DONE),
)
_LABELS: dict[_Key, str] = {_Function.DELETE: "Delete", _Function.SHIFT: "Shift", _Function.DONE: "Done", " ": "space"}
_BOX = (170, 540, 940, 172)


class ScreenKeyboard:
    """Rows of letters, which the arrows move over and Enter types. Esc and Done close it."""

    def __init__(self) -> None:
        self.closed = False
        self._capitals = False
        self._column = 0
        self._row = 0

    def press(self, event: pygame.Event) -> list[pygame.Event]:
        """Take a key, and return what a real keyboard would have sent."""
        if event.key in DIRECTIONS:
            across, down = DIRECTIONS[event.key]
            self._column = (self._column + across) % len(_ROWS[0])
            self._row = (self._row + down) % len(_ROWS)
        elif is_back(event):
            self.closed = True
        elif is_confirm(event):
            return self._strike(self._key_at(self._column, self._row))
        return []

    def draw(self, canvas: Canvas) -> None:
        panel(canvas, _BOX, 1)
        for row, keys in enumerate(_ROWS):
            for column in range(len(keys)):
                key = self._key_at(column, row)
                focused = (column, row) == (self._column, self._row)
                width = 114 if isinstance(key, _Function) else 51
                box = (_BOX[0] + 14 + 57 * column, _BOX[1] + 12 + 51 * row, width, 45)
                canvas.rect(box, theme.ACCENT if focused else theme.RAISED, 10)
                ink = theme.NIGHT if focused else theme.TEXT
                size = 13 if key == " " else theme.BODY
                canvas.text(_LABELS.get(key, str(key)), shapes.middle(box), size, ink, "center", True)

    def _strike(self, key: _Key) -> list[pygame.Event]:
        if key is _Function.DONE:
            self.closed = True
        elif key is _Function.SHIFT:
            self._capitals = not self._capitals
        elif key is _Function.DELETE:
            return [pygame.Event(kind, key=pygame.K_BACKSPACE, mod=0) for kind in (pygame.KEYDOWN, pygame.KEYUP)]
        else:
            return [pygame.Event(pygame.TEXTINPUT, text=key)]
        return []

    def _key_at(self, column: int, row: int) -> _Key:
        key = _ROWS[row][column]
        return key.upper() if self._capitals and isinstance(key, str) else key
