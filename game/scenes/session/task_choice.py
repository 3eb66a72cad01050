"""Choosing which tasks to use, before a session and after one."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from game.app import App
from game.scene import MenuScene
from game.ui import Box, Canvas, Item, Menu, backdrop, button, heading, hints, panel, theme


class _Ticks(Menu):
    """A menu whose first item is a button, and whose others are tasks to tick."""

    ticked: set[str]

    def draw_item(self, canvas: Canvas, box: Box, index: int) -> None:
        if index == 0:
            return super().draw_item(canvas, box, index)
        item, focused, (x, y, width, height) = self.items[index], index == self.index, box
        ink, middle = theme.NIGHT if focused else theme.TEXT, y + height / 2
        button(canvas, box, "", focused)
        canvas.rect((x + 20, middle - 12, 24, 24), ink, 6, 2)
        if item.label in self.ticked:
            canvas.line((x + 26, middle), (x + 31, middle + 6), ink, 3.5)
            canvas.line((x + 31, middle + 6), (x + 39, middle - 6), ink, 3.5)
        canvas.text(item.label, (x + 60, middle), colour=ink, anchor="midleft", bold=True, fit=220)
        canvas.text(item.detail, (x + width - 20, middle), theme.SMALL, ink, "midright")
        return None


class TaskChoice(MenuScene):
    """A screen with a short text, and tasks to switch on and off.

    `offered` maps each task to a remark. `then` gets the ticked ones, with this scene still on top.
    """

    counts_as_play = False

    def __init__(
        self,
        app: App,
        title: str,
        text: str,
        offered: Mapping[str, str],
        ticked: Sequence[str],
        verb: str,
        then: Callable[[tuple[str, ...]], object],
    ) -> None:
        super().__init__(app)
        self.title, self.text, self._offered, self._then = title, text, offered, then
        tasks = [Item(task, partial(self._toggle, task), remark) for task, remark in offered.items()]
        self.menu: _Ticks = _Ticks(
            [Item(verb, self._go), *tasks], (736, 160, 480, 490) if tasks else (64, 470, 380, 60), 52
        )
        self.menu.ticked = set(ticked)

    def draw(self, canvas: Canvas, dt: float) -> None:
        backdrop(canvas)
        heading(canvas, self.title)
        width, height = (632, 340) if self._offered else (1152, 280)
        panel(canvas, (64, 160, width, height))
        canvas.paragraph(self.text, (96, 188, width - 64, height - 50), 24 if self._offered else 28)
        self.menu.draw(canvas)
        hints(canvas, [("Enter", "Choose"), ("Esc", "Back")])

    def _toggle(self, task: str) -> None:
        self.menu.ticked ^= {task}
        self.app.audio.play("move")

    def _go(self) -> None:
        tasks = tuple(task for task in self._offered if task in self.menu.ticked)
        if self._offered and len(tasks) < 2:
            self.app.notice("Tick at least two tasks.")
        else:
            self._then(tasks)
