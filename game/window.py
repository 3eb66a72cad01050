"""The program's window, or a picture in memory when it runs headless."""

import os
import sys
from pathlib import Path

import pygame

from engine.errors import MindpilotError
from engine.files import writing
from engine.messages import Remedy
from engine.store.computer import computer_settings
from game.ui import Canvas

SIZE = (1280, 720)
FRAMES_PER_S = 60
NO_SCREEN = ("dummy", "offscreen")
_DESKTOP_MARGIN = (40, 120)  # around a centred window, for its title bar and the taskbar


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


def fitted(size: tuple[int, int], desktop: tuple[int, int]) -> tuple[int, int]:
    """The size, shrunk in proportion until none of the window can lie under the taskbar.

    Windows at 150% reports a 1080p screen as 1280x720. Any size but the usual one was asked for, and stays if it can.
    """
    if size != SIZE and size[0] <= desktop[0] and size[1] <= desktop[1]:
        return size
    room = [max(whole - margin, whole / 2) for whole, margin in zip(desktop, _DESKTOP_MARGIN, strict=True)]
    scale = min(1.0, room[0] / size[0], room[1] / size[1])
    return round(size[0] * scale), round(size[1] * scale)


class Window:
    """The pygame window, with a canvas that follows its size. This computer's settings can ask for full screen too."""

    def __init__(self, size: tuple[int, int], headless: bool, full_screen: bool) -> None:
        if headless:
            os.environ["SDL_VIDEODRIVER"] = "dummy"
        elif not has_display():
            raise MindpilotError(
                "There is no display to open a window on.",
                Remedy("Add --headless, or run this on a desktop.", screen="Run this on a desktop."),
            )
        # Ctrl-C and SIGTERM are Python's to handle: they must stop the robot even while no events are read.
        os.environ.setdefault("SDL_NO_SIGNAL_HANDLERS", "1")
        pygame.display.init()
        if pygame.display.get_driver() == "x11":
            # SDL would pass each frame through OpenGL, which without a graphics card costs more than drawing it.
            os.environ.setdefault("SDL_FRAMEBUFFER_ACCELERATION", "0")
        pygame.font.init()
        pygame.display.set_caption("mindpilot")
        pygame.display.set_icon(_icon())
        seen = pygame.display.get_driver() not in NO_SCREEN
        self._size = fitted(size, pygame.display.get_desktop_sizes()[0]) if seen else size
        self._full_screen = (full_screen or computer_settings().full_screen) and not headless
        self._canvas = Canvas(self._open())
        self._canvas_size = pygame.display.get_window_size()

    @property
    def canvas(self) -> Canvas:
        surface = pygame.display.get_surface()
        assert surface is not None
        if surface.get_size() != self._canvas_size:
            self._paint_on(surface)
        return self._canvas

    @property
    def full_screen(self) -> bool:
        return self._full_screen

    def set_full_screen(self, wanted: bool) -> None:
        if wanted == self._full_screen:
            return
        if wanted:
            self._size = self._canvas_size
        self._full_screen = wanted
        surface = self._open()
        if not wanted:  # X11 ignores a size that is asked for while the window still fills the screen
            pygame.event.pump()
            surface = self._open()
        self._paint_on(surface)

    def save(self, path: Path) -> None:
        surface = pygame.display.get_surface()
        assert surface is not None
        with writing(path), path.open("wb") as file:
            pygame.image.save(surface, file, "png")

    def close(self) -> None:
        pygame.display.quit()

    def _paint_on(self, surface: pygame.Surface) -> None:
        self._canvas = Canvas(surface)
        self._canvas_size = surface.get_size()

    def _open(self) -> pygame.Surface:
        if self._full_screen:
            return pygame.display.set_mode(pygame.display.get_desktop_sizes()[0], pygame.FULLSCREEN)
        return pygame.display.set_mode(self._size, pygame.RESIZABLE)


def _icon() -> pygame.Surface:
    icon = pygame.Surface((64, 64), pygame.SRCALPHA)
    pygame.draw.aacircle(icon, (24, 34, 66), (32, 32), 31)
    pygame.draw.lines(icon, (110, 214, 255), False, [(8, 34), (20, 34), (27, 15), (36, 49), (43, 30), (56, 30)], 5)
    return icon
