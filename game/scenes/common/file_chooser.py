"""Choosing a file, by browsing, by typing its path or by dropping it on the window."""

import os
import re
import string
import sys
from collections.abc import Callable, Sequence
from functools import partial
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import platformdirs
import pygame

from engine.errors import MindpilotError, explain, listing
from engine.files import reading
from engine.store.home import prefer, preferences
from game.app import App
from game.scene import Scene
from game.scenes.common.dialogue import Question
from game.ui import Box, Canvas, Item, Menu, MenuGroup, backdrop, button, heading, hints, is_back, panel, theme

MOST_ENTRIES = 20_000
_LONGEST_PATH = 1000
_LIST: Box = (340, 206, 852, 378)


class _Found(NamedTuple):
    path: Path
    is_folder: bool


class _Entries(Menu):
    """A folder's contents. `enter` gets a folder that is chosen, and `choose` a file."""

    def __init__(self, enter: Callable[[Path], object], choose: Callable[[Path], object]) -> None:
        super().__init__([], _LIST, 38)
        self._enter = enter
        self._choose = choose
        self._found: Sequence[_Found] = ()

    def show(self, found: Sequence[_Found]) -> None:
        self._found = found
        self.set_items(
            [Item(path.name, partial(self._enter if is_folder else self._choose, path)) for path, is_folder in found]
        )

    def draw_item(self, canvas: Canvas, box: Box, index: int) -> None:
        x, y, width, height = box
        focused = index == self.index
        ink = theme.NIGHT if focused else theme.TEXT
        middle = y + height / 2
        button(canvas, box, "", focused)
        if self._found[index].is_folder:
            canvas.rect((x + 16, middle - 10, 11, 8), ink if focused else theme.GOLD, 2)
            canvas.rect((x + 16, middle - 6, 24, 16), ink if focused else theme.GOLD, 3)
        else:
            canvas.rect((x + 20, middle - 10, 16, 20), ink, 3, 2)
        canvas.text(self.items[index].label, (x + 54, middle), 18, ink, "midleft", fit=width - 74)


class FileChooser(Scene):
    """The screen for choosing a file that ends in one of `suffixes`. It opens where the last such file was chosen.

    It closes itself, and then calls `then` with the path. `without` is a button for going on with no file.
    """

    counts_as_play = False

    def __init__(
        self,
        app: App,
        title: str,
        suffixes: Sequence[str],
        then: Callable[[Path], object],
        without: Item | None = None,
    ) -> None:
        super().__init__(app)
        self.title = title
        self.folder = Path.home()
        self._suffixes = tuple(suffix.lower() for suffix in suffixes)
        self._then = then
        self._remark = ""
        places = [Item(name, partial(self.open, folder)) for name, folder in _places().items()]
        buttons = [Item("Up one folder", lambda: self.open(self.folder.parent)), Item("Type a path", self._ask)]
        if without:
            buttons.append(Item(without.label, partial(self._close, without.action)))
        self.entries = _Entries(self.open, self._choose)
        self.menus = MenuGroup(
            self.entries,
            Menu(places, (theme.MARGIN, 156, 236, 440), 46),
            Menu([*buttons, Item("Back", app.scenes.pop)], (theme.MARGIN, 606, 1152, 52), across=True),
        )

    def enter(self) -> None:
        last = self._last_folders().get(self._suffixes[0])
        self.open(Path(last) if isinstance(last, str) and os.path.isdir(last) else Path.home())  # noqa: PTH112

    def open(self, folder: Path) -> None:
        """Show a folder. It is read in the background, because a network drive can take seconds."""

        def show(found: list[_Found], remark: str) -> None:
            if self.folder == folder:
                self.entries.show(found)
                self._remark = remark
                self.menus.focus(self.entries)

        def listed(found: list[_Found]) -> None:
            show(found, "" if found else f"There is no folder here, and no {listing(self._suffixes, 6)} file.")

        def failed(error: Exception) -> None:
            show([], explain(error).words)

        self.folder = folder
        self.entries.show([])
        self._remark = "Reading the folder…"
        self.app.in_background(partial(_contents, folder, self._suffixes), listed, failed)

    def handle(self, event: pygame.Event) -> bool:
        if is_back(event):
            self.app.scenes.pop()
        elif event.type == pygame.KEYDOWN and event.key == pygame.K_BACKSPACE:
            self.open(self.folder.parent)
        elif event.type == pygame.DROPFILE:
            self._follow(Path(event.file))
        else:
            return self.menus.handle(event)
        return True

    def draw(self, canvas: Canvas, dt: float) -> None:
        backdrop(canvas)
        heading(canvas, self.title, "Pick it from the list, or drop it on this window.")
        panel(canvas, (324, 156, 892, 436))
        path = str(self.folder)
        canvas.text(path if len(path) <= 90 else f"…{path[-89:]}", (344, 181), 17, theme.ACCENT, "midleft", True, 850)
        canvas.paragraph(self._remark, (400, 350, 740, 100), colour=theme.MUTED, centred=True)
        self.menus.draw(canvas)
        hints(canvas, [("Arrows", "Move"), ("Enter", "Choose"), ("Backspace", "Up one folder"), ("Esc", "Back")])

    def _ask(self) -> None:
        typed: list[Path] = []

        def accept(text: str) -> None:
            path = self.folder / os.path.expanduser(text.strip().strip("\"'"))  # noqa: PTH111 (it never raises)
            with reading(path):
                path.stat()
            typed.append(path)

        text = "The path of a file or a folder. Ctrl+V pastes."
        self.app.scenes.push(
            Question(self.app, "Type a path", text, accept, lambda: self._follow(typed[0]), "", _LONGEST_PATH)
        )

    def _follow(self, path: Path) -> None:
        if path.is_dir():
            self.open(path)
        else:
            self._choose(path)

    def _choose(self, path: Path) -> None:
        prefer("folders", self._last_folders() | {self._suffixes[0]: str(path.parent)})
        self._close(partial(self._then, path))

    def _close(self, action: Callable[[], object]) -> None:
        self.app.scenes.pop()
        action()

    def _last_folders(self) -> dict[str, object]:
        try:
            return dict(preferences().get("folders", {}))
        except (MindpilotError, TypeError, ValueError):
            return {}


def _places() -> dict[str, Path]:
    usual = {
        "Home": Path.home(),
        "Music": platformdirs.user_music_path(),
        "Videos": platformdirs.user_videos_path(),
        "Downloads": platformdirs.user_downloads_path(),
        "Documents": platformdirs.user_documents_path(),
        "Desktop": platformdirs.user_desktop_path(),
    }
    drives = {"Drives": Path("/Volumes" if sys.platform == "darwin" else "/media"), "Computer": Path("/")}
    if sys.platform == "win32":
        drives = {f"Drive {letter}:": Path(f"{letter}:/") for letter in string.ascii_uppercase[2:]}
    return {name: folder for name, folder in (usual | drives).items() if os.path.isdir(folder)}  # noqa: PTH112


def _contents(folder: Path, suffixes: tuple[str, ...]) -> list[_Found]:
    """The folders and then the fitting files, with 'track 2' before 'track 10'."""
    try:
        with os.scandir(folder) as scan:
            entries = list(islice(scan, MOST_ENTRIES + 1))
    except OSError as error:
        raise MindpilotError(f"This folder cannot be read ({error.strerror}).", "Choose another.") from error
    if len(entries) > MOST_ENTRIES:
        raise MindpilotError(
            f"This folder holds over {MOST_ENTRIES:,} things.", "Type the file's path, or drop it here."
        )
    shown = [entry for entry in entries if not entry.name.startswith(".")]
    found = [_Found(Path(entry), os.path.isdir(entry)) for entry in shown]  # noqa: PTH112
    return sorted((each for each in found if each.is_folder or each.path.name.lower().endswith(suffixes)), key=_order)


def _order(found: _Found) -> tuple[bool, str]:
    padded = re.sub(r"\d+", lambda digits: digits[0].zfill(12), found.path.name.casefold())
    return not found.is_folder, padded
