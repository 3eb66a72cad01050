"""The program's window, or a picture in memory when it runs headless."""

import os
import sys
from pathlib import Path

import pygame

from engine.errors import MindpilotError
from engine.files import writing
from game.ui import Canvas

SIZE = (1280, 720)
FRAMES_PER_S = 60
NO_SCREEN = ("dummy", "offscreen")


def has_display() -> bool:
    """Whether a window would be seen. Whoever names a video driver is taken at their word."""
    if os.environ.get("SDL_VIDEODRIVER") or sys.platform in ("win32", "darwin"):
        return True
    if not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY") or Path("/dev/dri").exists()):
        return False  # probing would only make the libraries complain
    was_ready = pygame.display.get_init()
    try:
        pygame.display.init()
        return pygame.display.get_driver() not in NO_SCREEN
    except pygame.error:
        return False
    finally:
        if not was_ready:
            pygame.display.quit()


class Window:
    """The pygame window, with a canvas that follows its size."""

    def __init__(self, size: tuple[int, int], headless: bool, full_screen: bool) -> None:
        if headless:
            os.environ["SDL_VIDEODRIVER"] = "dummy"
        elif not has_display():
            raise MindpilotError("There is no display to open a window on; add --headless, or run this on a desktop.")
        # Ctrl-C and SIGTERM are Python's to handle: they must stop the robot even while no events are read.
        os.environ.setdefault("SDL_NO_SIGNAL_HANDLERS", "1")
        pygame.display.init()
        pygame.font.init()
        pygame.display.set_caption("mindpilot")
        pygame.display.set_icon(_icon())
        self._size = size
        self._full_screen = full_screen and not headless
        self._canvas = Canvas(self._open())
        self._canvas_size = pygame.display.get_window_size()

    @property
    def canvas(self) -> Canvas:
        surface = pygame.display.get_surface()
        assert surface is not None
        if surface.get_size() != self._canvas_size:
            self._canvas, self._canvas_size = Canvas(surface), surface.get_size()
        return self._canvas

    def toggle_full_screen(self) -> None:
        if not self._full_screen:
            self._size = self._canvas_size
        self._full_screen = not self._full_screen
        surface = self._open()
        self._canvas, self._canvas_size = Canvas(surface), surface.get_size()

    def save(self, path: Path) -> None:
        surface = pygame.display.get_surface()
        assert surface is not None
        with writing(path), path.open("wb") as file:
            pygame.image.save(surface, file, "png")

    def close(self) -> None:
        pygame.display.quit()

    def _open(self) -> pygame.Surface:
        if self._full_screen:
            return pygame.display.set_mode(pygame.display.get_desktop_sizes()[0], pygame.FULLSCREEN)
        return pygame.display.set_mode(self._size, pygame.RESIZABLE)


def _icon() -> pygame.Surface:
    icon = pygame.Surface((64, 64), pygame.SRCALPHA)
    pygame.draw.aacircle(icon, (24, 34, 66), (32, 32), 31)
    pygame.draw.lines(icon, (110, 214, 255), False, [(8, 34), (20, 34), (27, 15), (36, 49), (43, 30), (56, 30)], 5)
    return icon
