"""The second window itself, or a picture in memory when the program runs headless."""

import os

import pygame

from game.ui import Canvas
from game.window import fitted

TITLE = "mindpilot: the trainer's window"
_BESIDE = 16


class ConsoleWindow:
    """A window with a canvas that follows its size.

    It is hidden when closed, and never destroyed before the program ends: pygame takes a destroyed window's last
    events, such as a second click on its close button, for the player's window's.
    """

    def __init__(self, size: tuple[int, int], headless: bool) -> None:
        self.visible = False
        self._full_screen = False
        self._window: pygame.Window | None = None
        if not headless:
            # The first click must count, as it may be on STOP. A full-screen film must stay when this has the focus.
            os.environ.setdefault("SDL_MOUSE_FOCUS_CLICKTHROUGH", "1")
            os.environ.setdefault("SDL_VIDEO_MINIMIZE_ON_FOCUS_LOSS", "0")
            size, position = _place(size)
            self._window = pygame.Window(TITLE, size, position, resizable=True, hidden=True)
        self.surface = self._window.get_surface() if self._window else pygame.Surface(size)
        self._canvas = Canvas(self.surface)
        self._size = self.surface.size

    @property
    def canvas(self) -> Canvas:
        """A new one whenever the window has changed its size."""
        surface = self._window.get_surface() if self._window else self.surface
        if surface.size != self._size:
            self.surface = surface
            self._canvas = Canvas(surface)
            self._size = surface.size
        return self._canvas

    def owns(self, event: pygame.Event) -> bool:
        return self._window is not None and getattr(event, "window", None) is self._window

    def show(self) -> None:
        self.visible = True
        if self._window:
            self._window.show()
            self._window.focus()

    def hide(self) -> None:
        self.visible = False
        if self._window:
            self._window.hide()

    def toggle_full_screen(self) -> None:
        if self._window and self._full_screen:
            self._window.set_windowed()
        elif self._window:
            self._window.set_fullscreen(desktop=True)
        self._full_screen = not self._full_screen

    def present(self) -> None:
        if self._window:
            self._window.flip()

    def destroy(self) -> None:
        if self._window:
            self._window.destroy()
        self._window = None
        self.visible = False


def _place(size: tuple[int, int]) -> tuple[tuple[int, int], tuple[int, int]]:
    """The size and position: on the second monitor, or else beside the player's window if there is room."""
    desktops = pygame.display.get_desktop_sizes()
    monitor = min(1, len(desktops) - 1)
    size = fitted(size, desktops[monitor])
    left, top = pygame.display.get_window_position()
    beside = left + pygame.display.get_window_size()[0] + _BESIDE
    if monitor == 0 and beside + size[0] <= desktops[0][0]:
        return size, (beside, top)
    centred = pygame.WINDOWPOS_CENTERED | monitor
    return size, (centred, centred)
