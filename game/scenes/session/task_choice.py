"""A protocol's briefing, and choosing which tasks to use, before a session and after one."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from game.app import App
from game.play.player import Player
from game.scene import MenuScene
from game.scenes.session.tiles import Tile, draw_tile, draw_timeline, task_tile
from game.ui import Box, Canvas, Item, Menu, backdrop, heading, hints, theme
from training_protocols.schema import Protocol

_TOP, _FOOT, _GAP = 222, 484, 12
_GO: Box = (theme.MARGIN, 596, 380, 58)
_INSTEAD: Box = (916, 596, 300, 58)
_MOST_IN_A_ROW = 7


class _Tiles(Menu):
    """A menu whose first item is a button, and whose others are tiles to tick. With no others, the tiles only show.

    instead: a second button, which comes last.
    """

    instead: Item | None = None
    tiles: Sequence[Tile]
    ticked: set[str]

    def boxes(self) -> dict[int, Box]:
        boxes = dict(enumerate([_GO, *self.places()][: len(self.items)]))
        return boxes | {len(self.items) - 1: _INSTEAD} if self.instead else boxes

    def places(self) -> list[Box]:
        rows = -(-len(self.tiles) // _MOST_IN_A_ROW) or 1
        columns = -(-len(self.tiles) // rows) or 1
        width, height = (1152 + _GAP) / columns, (_FOOT - _TOP + _GAP) / rows
        return [
            (theme.MARGIN + width * (n % columns), _TOP + height * (n // columns), width - _GAP, height - _GAP)
            for n in range(len(self.tiles))
        ]

    def draw(self, canvas: Canvas) -> None:
        for tile, box in zip(self.tiles, self.places(), strict=True):
            draw_tile(canvas, tile, box)
        super().draw(canvas)

    def draw_item(self, canvas: Canvas, box: Box, index: int) -> None:
        if index == 0 or self.items[index] is self.instead:
            return super().draw_item(canvas, box, index)
        x, y, ticked = box[0] + 16, box[1] + 16, self.items[index].label in self.ticked
        if not ticked:
            canvas.rect(box, theme.faded(theme.NIGHT, 0.55), 18)
        canvas.rect((x, y, 30, 30), theme.GOOD if ticked else theme.MUTED, 8, 0 if ticked else 2)
        if ticked:
            canvas.lines([(x + 8, y + 15), (x + 13, y + 21), (x + 22, y + 9)], theme.NIGHT, 3.5)
        if index == self.index:
            canvas.rect(box, theme.ACCENT, 18, 3)
        return None


class TaskChoice(MenuScene):
    """A screen that shows a protocol as pictures, under a short text, and has tasks to switch on and off.

    offered: each task that can be switched, with a remark to stand in place of its instruction.
    tiles: what is shown if there are none.
    small_print: stands beside the button of a briefing, which also shows the protocol's course in time.
    then: gets the ticked tasks, with this scene still on top.
    """

    counts_as_play = False

    def __init__(
        self,
        app: App,
        player: Player,
        protocol: Protocol,
        title: str,
        text: str,
        offered: Mapping[str, str],
        ticked: Sequence[str],
        verb: str,
        then: Callable[[tuple[str, ...]], object],
        tiles: Sequence[Tile] = (),
        small_print: str = "",
    ) -> None:
        super().__init__(app, player)
        self.title, self.text, self._offered, self._then = title, text, offered, then
        self._protocol, self._small_print = protocol, small_print
        tasks = [Item(task, partial(self._toggle, task)) for task in offered]
        self.menu: _Tiles = _Tiles([Item(verb, self._go), *tasks], _GO)
        self.menu.tiles = [task_tile(protocol, task, remark) for task, remark in offered.items()] or tiles
        self.menu.ticked = set(ticked)
        self._planned, self._caution = protocol, ""

    def warn(self, caution: str, instead: Item | None) -> None:
        """Say what the headset lacks for this protocol, and offer something else."""
        self._caution, self.menu.instead = caution, instead
        self.menu.items += [instead] if instead else []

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
        canvas.paragraph(self._small_print, (468, 600, 432 if self.menu.instead else 748, 56), 17, theme.MUTED)
        self.menu.draw(canvas)
        hints(canvas, [*[("Arrows", "Move")] * (len(self.menu.items) > 1), ("Enter", "Choose"), ("Esc", "Back")])

    @property
    def _tasks(self) -> tuple[str, ...]:
        return tuple(task for task in self._offered if task in self.menu.ticked)

    def _toggle(self, task: str) -> None:
        self.menu.ticked ^= {task}
        self.app.audio.play("move")
        if len(self._tasks) > 1:
            self._planned = self._protocol.with_tasks(self._tasks)
            self.menu.tiles = [task_tile(self._planned, task, remark) for task, remark in self._offered.items()]

    def _go(self) -> None:
        if self._offered and len(self._tasks) < 2:
            self.app.notice("Tick at least two tasks.")
        else:
            self._then(self._tasks)
