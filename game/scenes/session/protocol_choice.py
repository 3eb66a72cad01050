"""Choosing a training protocol: a shipped one, or the user's own."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path

import pygame

from engine.errors import MindpilotError, explain
from game.app import App
from game.play.player import Player
from game.scene import PlayerScene
from game.scenes.common.dialogue import Dialogue, trouble_dialogue
from game.scenes.common.file_chooser import FileChooser
from game.scenes.editor import ProtocolEditor
from game.scenes.headset.connecting import needs_names, place_electrodes, when_connected
from game.scenes.session.start import minutes_of, start_session
from game.ui import Box, Canvas, Item, Menu, MenuGroup, backdrop, button, heading, hints, is_back, panel, shapes, theme
from training_protocols import shelf
from training_protocols.library import FOR_BEGINNERS, FOR_NEW_BANDS, PAPERS, load_protocol, protocol_names
from training_protocols.schema import Protocol

_LAST = "protocol"


@dataclass(frozen=True)
class _Entry:
    """A line of the list. `source` is a shipped name or a file; `trouble` says why it has no `protocol`."""

    source: str | Path
    protocol: Protocol | None
    trouble: str = ""

    @classmethod
    def read(cls, source: str | Path) -> "_Entry":
        try:
            return cls(source, load_protocol(source))
        except MindpilotError as error:
            return cls(source, None, explain(error).words)

    @property
    def title(self) -> str:
        return self.protocol.title if self.protocol else Path(self.source).name

    @property
    def own_file(self) -> Path | None:
        return self.source if isinstance(self.source, Path) else None

    @cached_property
    def caption(self) -> str:
        facts = [_purpose(self.protocol), f"{minutes_of(self.protocol)} MIN"] if self.protocol else ["CANNOT BE READ"]
        if self.own_file:
            facts.append("YOUR OWN")
        return " · ".join(facts)


class _List(Menu):
    """Protocols, of which `start` gets the chosen one.

    shown: the one that is described, which keeps a mark while the focus is elsewhere.
    """

    def __init__(self, start: Callable[[_Entry], object], box: Box, across: bool = False) -> None:
        super().__init__([], box, 34, across)
        self._start = start
        self.entries: Sequence[_Entry] = ()
        self.shown: int | None = None

    def fill(self, entries: Sequence[_Entry]) -> None:
        self.entries = entries
        self.set_items([Item(self.label_of(entry), partial(self._start, entry)) for entry in entries])

    def mark_shown(self, index: int | None) -> None:
        self.shown = index

    def label_of(self, entry: _Entry) -> str:
        return entry.title

    def draw_item(self, canvas: Canvas, box: Box, index: int) -> None:
        self.draw_button(canvas, box, index)
        if index == self.shown != self.index:
            canvas.rect(box, theme.ACCENT, 14, 2)

    def draw_button(self, canvas: Canvas, box: Box, index: int) -> None:
        super().draw_item(canvas, box, index)


class _Papers(_List):
    """The papers' systems in a row, each under its author's name."""

    def label_of(self, entry: _Entry) -> str:
        return str(entry.source).title()

    def draw_button(self, canvas: Canvas, box: Box, index: int) -> None:
        button(canvas, box, "", index == self.index)
        ink = theme.NIGHT if index == self.index else theme.TEXT
        canvas.text(self.items[index].label, shapes.middle(box), 17, ink, "center", True, box[2] - 12)


class ProtocolChoice(PlayerScene):
    """The screen that lists the protocols, describes each, starts it, and leads to the editor.

    The user's own come first, and the papers' systems have a row to themselves.
    It opens on the one that this player last began or made.
    """

    counts_as_play = False

    def __init__(self, app: App, player: Player) -> None:
        super().__init__(app, player)
        self.menu = _List(self._start, (theme.MARGIN, 160, 440, 434))
        self.papers = _Papers(self._start, (544, 606, 672, 48), across=True)
        self.actions = Menu([], (576, 496, 608, 52), across=True)
        makers = [Item("New protocol", partial(self._edit, _Entry.read(FOR_NEW_BANDS))), Item("Add a file", self._add)]
        making = Menu(makers, (theme.MARGIN, 606, 440, 48), across=True)
        self.menus = MenuGroup(self.menu, self.actions, making, self.papers)
        self._list(player.profile.get(_LAST))

    def handle(self, event: pygame.Event) -> bool:
        if is_back(event):
            self.app.scenes.pop()
        elif event.type == pygame.DROPFILE:
            self._take(Path(event.file))
        elif event.type == pygame.KEYDOWN and event.key == pygame.K_LEFT and self.actions.index == 0:
            self.menus.focus(self.menu, self.menu.shown or 0)
            self._describe()
        elif event.type == pygame.KEYDOWN and event.key == pygame.K_RIGHT and self.menu.has_focus:
            self.menus.focus(self.actions)
        elif event.type != pygame.MOUSEMOTION or not self._on_the_way_to_the_buttons(event):
            handled = self.menus.handle(event)
            self._describe()
            return handled
        return True

    def draw(self, canvas: Canvas, dt: float) -> None:
        backdrop(canvas)
        heading(canvas, "Train", "Follow the cues. Stop whenever you like: what you have done so far is kept.")
        panel(canvas, (544, 160, 672, 408))
        canvas.text("THE FIVE PAPERS' SYSTEMS", (548, 588), theme.SMALL, theme.MUTED, "midleft", True)
        self.menus.draw(canvas)
        _draw_entry(canvas, self.entry)
        hints(canvas, [("Arrows", "Move"), ("Enter", "Choose"), ("Esc", "Back")])

    def _on_the_way_to_the_buttons(self, motion: pygame.Event) -> bool:
        """Whether the pointer only crosses other protocols, as it goes from one to its buttons."""
        right, down = getattr(motion, "rel", (0, 0))
        over_list = self.app.window.canvas.to_logical(motion.pos)[0] < self.menu.box[0] + self.menu.box[2]
        return over_list and self.menu.has_focus and right > 0 and 3 * right >= abs(down) and abs(right) < 200

    def _list(self, chosen: object) -> None:
        def order(entry: _Entry) -> tuple[bool, ...]:
            protocol = entry.protocol
            return entry.source != FOR_BEGINNERS, not (protocol and protocol.trains), not (protocol and protocol.band)

        shipped = sorted((_Entry.read(name) for name in protocol_names() if name not in PAPERS), key=order)
        self.menu.fill([*map(_Entry.read, shelf.own_files()), *shipped])
        self.papers.fill([*map(_Entry.read, PAPERS)])
        places: dict[str, tuple[_List, int]] = {}
        for menu in (self.menu, self.papers):
            for index, entry in enumerate(menu.entries):
                places[str(entry.source)] = menu, index
        self.menus.focus(*places.get(str(chosen), places[FOR_BEGINNERS]))
        self._describe(afresh=True)

    def _describe(self, afresh: bool = False) -> None:
        """Follow the focus with the buttons of that protocol."""
        menu = self.menus.focused
        if not isinstance(menu, _List) or (menu.index == menu.shown and not afresh):
            return
        for each in (self.menu, self.papers):
            each.mark_shown(menu.index if each is menu else None)
        self.entry = menu.entries[menu.index]
        self.actions.set_items(self._actions_on(self.entry))

    def _actions_on(self, entry: _Entry) -> list[Item]:
        path = entry.own_file
        items = [Item("Begin", partial(self._start, entry))] if entry.protocol else []
        if entry.protocol and entry.protocol.band:
            made_here = path if path and shelf.was_made_here(path) else None
            items.append(Item("Edit" if made_here else "Make my own", partial(self._edit, entry, made_here)))
        if path and shelf.can_remove(path):
            items.append(Item("Remove", partial(self._remove, entry.title, path)))
        return items

    def _start(self, entry: _Entry) -> None:
        protocol = entry.protocol
        if protocol is None:
            return

        def begin() -> None:
            self.app.scenes.replace(start_session(self.app, self.player, protocol))

        def connected() -> None:
            """A band needs to know where the electrodes are, even if the player once chose not to say."""
            sites = protocol.band.at if protocol.band else []
            acquisition = self.player.acquisition
            if needs_names(acquisition) and not set(sites) <= set(acquisition.source.channels):
                place_electrodes(self.app, self.player, begin)
            else:
                begin()

        self._remember(entry.source)
        when_connected(self.app, self.player, connected)

    def _edit(self, entry: _Entry, replacing: Path | None = None) -> None:
        assert entry.protocol is not None
        acquisition = self.player.acquisition
        present = acquisition.source.channels if acquisition.connected else ()
        self.app.scenes.push(ProtocolEditor(self.app, entry.protocol, present, self._show, replacing))

    def _add(self) -> None:
        self.app.scenes.push(FileChooser(self.app, "Add a protocol file", (".toml",), self._take))

    def _take(self, path: Path) -> None:
        try:
            load_protocol(path)
            shelf.add_file(path)
        except MindpilotError as error:
            self.app.scenes.push(trouble_dialogue(self.app, "That file cannot be used", error))
        else:
            self._show(path.absolute())

    def _remove(self, title: str, path: Path) -> None:
        def remove() -> None:
            shelf.remove(path)
            self._list(None)

        fate = "Its file is deleted." if shelf.was_made_here(path) else "Its file stays where it is."
        text = f"{title} leaves the list, for every player. {fate} The sessions that were trained with it are kept."
        answers = [Item("Keep", lambda: None), Item("Remove", remove)]
        self.app.scenes.push(Dialogue(self.app, "Remove it?", text, answers))

    def _show(self, path: Path) -> None:
        self._remember(path)
        self._list(path)

    def _remember(self, source: str | Path) -> None:
        with suppress(MindpilotError):  # a folder that cannot be written is reported when the session begins
            self.player.profile.put(_LAST, str(source))


def _purpose(protocol: Protocol) -> str:
    if protocol.trains:
        return "TRAINS YOUR MODEL"
    return "TRAINS A RHYTHM" if protocol.band else "TESTS THE DETECTORS"


def _draw_entry(canvas: Canvas, entry: _Entry) -> None:
    """What the protocol is, whose paper it follows, and its stages."""
    protocol = entry.protocol
    canvas.text(entry.caption, (576, 180), theme.SMALL, theme.ACCENT if protocol else theme.WARN, bold=True)
    canvas.text(entry.title, (576, 202), 34, bold=True, fit=608)
    if entry.own_file:
        canvas.text(str(entry.source), (576, 480), 14, theme.MUTED, "midleft", fit=608)
    if protocol is None:
        canvas.paragraph(entry.trouble, (576, 256, 608, 210), colour=theme.MUTED)
        return
    top = 254.0
    if protocol.paper:
        top += 8 + canvas.paragraph(protocol.paper.in_words(), (576, top, 608, 44), theme.SMALL, theme.GOLD)
    top += 12 + canvas.paragraph(protocol.about, (576, top, 608, 84), 19, theme.MUTED)
    titles = list(dict.fromkeys(stage.title for stage in protocol.running if stage.title))[:6]
    foot = 470 if entry.own_file else 486
    pitch = min(34, (foot - top) / 3)
    for number, title in enumerate(titles):
        column, row = divmod(number, 3)
        x = 590 + 304 * column
        y = top + 12 + pitch * row
        canvas.circle((x, y), 12, theme.RAISED)
        canvas.text(str(number + 1), (x, y), theme.SMALL, anchor="center", bold=True)
        canvas.text(title, (x + 24, y), 19, anchor="midleft", fit=260 if len(titles) > 3 else 540)
