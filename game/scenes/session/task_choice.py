"""A protocol's briefing, and choosing which tasks to use, before a session and after one."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import partial

import pygame

from game.app import App
from game.scene import Scene
from game.scenes.session.tiles import Tile, draw_tile, draw_timeline, task_tile
from game.ui import Box, Canvas, Item, Menu, backdrop, heading, hints, is_back, theme
from training_protocols.schema import Protocol

_TOP, _FOOT, _GAP = 222, 484, 12
_GO: Box = (theme.MARGIN, 596, 380, 58)
_INSTEAD: Box = (916, 596, 300, 58)
_MOST_IN_A_ROW = 7


class _Tiles(Menu):
    """A menu whose first item is a button, and whose others are tiles to tick. With no others, the tiles only show.

    toggle: gets the task whose tile is chosen.
    instead: a second button, which comes last.
    """

    def __init__(self, go: Item, tasks: Sequence[str], toggle: Callable[[str], object], instead: Item | None) -> None:
        items = [go, *(Item(task, partial(toggle, task)) for task in tasks)]
        if instead:
            items.append(instead)
        super().__init__(items, _GO)
        self._tasks = tasks
        self._instead = instead
        self._tiles: Sequence[Tile] = ()
        self._ticked: Collection[str] = ()

    def show(self, tiles: Sequence[Tile], ticked: Collection[str]) -> None:
        self._tiles = tiles
        self._ticked = ticked

    def boxes(self) -> dict[int, Box]:
        boxes = [_GO, *self._places()[: len(self._tasks)]]
        if self._instead:
            boxes.append(_INSTEAD)
        return dict(enumerate(boxes))

    def _places(self) -> list[Box]:
        rows = math.ceil(len(self._tiles) / _MOST_IN_A_ROW) or 1
        columns = math.ceil(len(self._tiles) / rows) or 1
        width = (1152 + _GAP) / columns
        height = (_FOOT - _TOP + _GAP) / rows
        return [
            (theme.MARGIN + width * (n % columns), _TOP + height * (n // columns), width - _GAP, height - _GAP)
            for n in range(len(self._tiles))
        ]

    def draw(self, canvas: Canvas) -> None:
        for tile, box in zip(self._tiles, self._places(), strict=True):
            draw_tile(canvas, tile, box)
        super().draw(canvas)

    def draw_item(self, canvas: Canvas, box: Box, index: int) -> None:
        if not 1 <= index <= len(self._tasks):
            super().draw_item(canvas, box, index)
            return
        x, y = box[0] + 16, box[1] + 16
        ticked = self._tasks[index - 1] in self._ticked
        if not ticked:
            canvas.rect(box, theme.faded(theme.NIGHT, 0.55), 18)
        canvas.rect((x, y, 30, 30), theme.GOOD if ticked else theme.MUTED, 8, 0 if ticked else 2)
        if ticked:
            canvas.lines([(x + 8, y + 15), (x + 13, y + 21), (x + 22, y + 9)], theme.NIGHT, 3.5)
        if index == self.index:
            canvas.rect(box, theme.ACCENT, 18, 3)


class TaskChoice(Scene):
    """A screen that shows a protocol as pictures, under a short text, and has tasks to switch on and off.

    offered: each task that can be switched, with a remark to stand in place of its instruction.
    then: gets the ticked tasks, with this scene still on top.
    tiles: what is shown if no task is offered.
    small_print: stands beside the button of a briefing, which also shows the protocol's course in time.
    caution, instead: what the headset lacks for this protocol, and a button for something else.
    """

    counts_as_play = False

    def __init__(
        self,
        app: App,
        protocol: Protocol,
        title: str,
        text: str,
        offered: Mapping[str, str],
        ticked: Sequence[str],
        verb: str,
        then: Callable[[tuple[str, ...]], object],
        *,
        tiles: Sequence[Tile] = (),
        small_print: str = "",
        caution: str = "",
        instead: Item | None = None,
    ) -> None:
        super().__init__(app)
        self.title = title
        self.text = text
        self.ticked = set(ticked)
        self._protocol = protocol
        self._planned = protocol
        self._offered = offered
        self._then = then
        self._tiles = self._task_tiles() or tiles
        self._small_print = small_print
        self._caution = caution
        self._instead = instead
        self.menu = _Tiles(Item(verb, self._go), list(offered), self.toggle, instead)
        self.menu.show(self._tiles, self.ticked)

    def handle(self, event: pygame.Event) -> bool:
        if is_back(event):
            self.app.scenes.pop()
            return True
        return self.menu.handle(event)

    def draw(self, canvas: Canvas, dt: float) -> None:
        backdrop(canvas)
        heading(canvas, self.title)
        if self._caution:
            top = 114 + canvas.paragraph(self.text, (theme.MARGIN, 110, 1152, 56))
            canvas.paragraph(self._caution, (theme.MARGIN, top, 1152, _TOP - 4 - top), 18, theme.WARN)
        else:
            canvas.paragraph(self.text, (theme.MARGIN, 120, 1152, 90), 22)
        if self._small_print:
            draw_timeline(canvas, (theme.MARGIN, 504, 1152, 72), self._planned)
        canvas.paragraph(self._small_print, (468, 600, 432 if self._instead else 748, 56), 17, theme.MUTED)
        self.menu.draw(canvas)
        moving = [("Arrows", "Move")] if len(self.menu.items) > 1 else []
        hints(canvas, [*moving, ("Enter", "Choose"), ("Esc", "Back")])

    def toggle(self, task: str) -> None:
        self.ticked ^= {task}
        self.app.audio.play("move")
        if len(self._tasks) > 1:
            self._planned = self._protocol.with_tasks(self._tasks)
            self._tiles = self._task_tiles()
        self.menu.show(self._tiles, self.ticked)

    @property
    def _tasks(self) -> tuple[str, ...]:
        return tuple(task for task in self._offered if task in self.ticked)

    def _task_tiles(self) -> list[Tile]:
        return [task_tile(self._planned, task, remark) for task, remark in self._offered.items()]

    def _go(self) -> None:
        if self._offered and len(self._tasks) < 2:
            self.app.notice("Tick at least two tasks.")
        else:
            self._then(self._tasks)
