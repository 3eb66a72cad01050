"""Naming a headset's channels, by placing each on the head map."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

import numpy as np
import pygame

from engine.artifacts.check import FIRST_VERDICT_S
from engine.artifacts.verdict import ChannelState
from engine.dsp.scope import Scope
from engine.electrodes import canonical, position
from engine.runtime.decision import Decision
from engine.signals import Array
from game.app import App
from game.play.player import Player
from game.scene import PlayerScene
from game.scenes.headset.head_map import draw_state
from game.scenes.headset.site_map import SiteMap
from game.ui import Box, Canvas, Item, Menu, MenuGroup, backdrop, button, heading, hints, is_back, panel, theme

_TRACE_POINTS = 250
_TRACE_UV = 150.0  # the height of a row


class _Inputs(Menu):
    """The headset's inputs, each with its state, its live trace and the site that it was given."""

    def __init__(self, items: Sequence[Item], box: Box, scene: "Placement") -> None:
        super().__init__(items, box, 42)
        self._scene = scene
        self.traces: Array = np.zeros((len(items), 2))

    def draw_item(self, canvas: Canvas, box: Box, index: int) -> None:
        (x, y, width, height), scene, name = box, self._scene, self.items[index].label
        middle, site, state = y + height / 2, scene.sites.get(index), scene.states.get(name)
        button(canvas, box, "")
        if index in (scene.current, self.index):
            canvas.rect(box, theme.ACCENT if index == scene.current else theme.WHITE, 14, 2.5)
        draw_state(canvas, (x + 24, middle), 9, state)
        canvas.text(name, (x + 44, middle), 17, anchor="midleft", bold=True, fit=92)
        ys = middle - height * np.clip(self.traces[index, -_TRACE_POINTS:] / _TRACE_UV, -0.42, 0.42)
        xs = np.linspace(x + 142, x + width - 120, len(ys))
        canvas.lines(list(zip(xs.tolist(), ys.tolist(), strict=True)), theme.MUTED)
        words = site or ("where?" if index == scene.current else "not wired" if state == "unwired" else "not used")
        colour = theme.GOOD if site else theme.ACCENT if index == scene.current else theme.MUTED
        canvas.text(words, (x + width - 16, middle), 17, colour, "midright", bool(site), 96)


class Placement(PlayerScene):
    """The screen on which a person says where each input of the open headset sits.

    `then` gets entries such as 'Ch1=Fp1' for the inputs that were placed, or none to leave the channels as they are.
    `back` is called on Esc. Both are called with this scene still on top.
    `start`: the name that each input has had so far.
    """

    counts_as_play = False
    mends = "electrodes"

    def __init__(
        self,
        app: App,
        player: Player,
        then: Callable[[tuple[str, ...]], object],
        back: Callable[[], object],
        start: Mapping[str, str],
    ) -> None:
        super().__init__(app, player)
        self._then, self._back, self.names = then, back, player.acquisition.source.channels
        places = [start.get(name, "") if start.keys() & set(self.names) else name for name in self.names]
        self.sites = {index: canonical(place) for index, place in enumerate(places) if position(place) is not None}
        self.states: dict[str, ChannelState] = {}
        self.current: int | None = None
        self._picked = False
        rows = [Item(name, partial(self._pick, index)) for index, name in enumerate(self.names)]
        self.inputs = _Inputs(rows, (theme.MARGIN, 156, 480, 412), self)
        self.map = SiteMap((584, 160, 624, 494), self._place)
        self.buttons = Menu([], (theme.MARGIN, 596, 480, 62), across=True)
        self.menus = MenuGroup(self.map, self.inputs, self.buttons)
        self._advance()

    def enter(self) -> None:
        source = self.player.acquisition.source
        self._scope = scope = Scope(source.rate, len(source.channels))
        self.player.acquisition.begin(taps=[lambda chunk: scope.push(chunk.samples)])

    def resume(self) -> None:
        self.enter()

    def source_ended(self) -> None:
        self.enter()

    def leave(self) -> None:
        self.player.acquisition.stop()

    def step(self, decision: Decision) -> None:
        if decision.t >= FIRST_VERDICT_S:
            self.states = dict(decision.channels)
        if self.current is not None and not self._picked and self._is_unwired(self.current):
            self._advance()

    def handle(self, event: pygame.Event) -> bool:
        if is_back(event):
            self._back()
            return True
        return self.menus.handle(event)

    def draw(self, canvas: Canvas, dt: float) -> None:
        backdrop(canvas)
        if self.current is None:
            advice = "Press Done, or pick an input to move it. An input with no place is not used."
        else:
            advice = f"Click where {self.names[self.current]} sits. Not sure? Tap an electrode: its trace jumps."
        heading(canvas, "Place the electrodes", advice)
        panel(canvas, (576, 156, 640, 502))
        self.inputs.traces = self._scope.traces()
        self.map.marks = {site: theme.ACCENT if k == self.current else theme.GOOD for k, site in self.sites.items()}
        self.menus.draw(canvas)
        hints(canvas, [("Arrows", "Move"), ("Enter", "Place, or take off"), ("Esc", "Back")])

    def _is_unwired(self, index: int) -> bool:
        return self.states.get(self.names[index]) == "unwired"

    def _pick(self, index: int) -> None:
        self.current, self._picked = index, True

    def _place(self, site: str) -> None:
        """Put the current input on a site. With none, or on its own site, take off the one that is there."""
        holder = next((index for index, held in self.sites.items() if held == site), None)
        self.sites = {index: held for index, held in self.sites.items() if held != site}
        if self.current in (None, holder):
            self.current, self._picked = holder, True
            self._offer()
        elif self.current is not None:
            self.sites[self.current] = site
            self._advance()

    def _advance(self) -> None:
        """Move on to the next wired input that has no place."""
        first, count = 0 if self.current is None else self.current + 1, len(self.names)
        waiting = (index for index in range(first, count) if index not in self.sites and not self._is_unwired(index))
        self.current, self._picked = next(waiting, None), False
        if self.current is not None:
            self.inputs.reveal(self.current)
        self._offer()

    def _offer(self) -> None:
        entries = tuple(f"{self.names[index]}={site}" for index, site in sorted(self.sites.items()))
        self.buttons.items = [
            Item("Done", partial(self._then, entries), enabled=bool(entries)),
            Item("Leave as they are", partial(self._then, ())),
        ]
