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

    def __init__(self, names: Sequence[str], box: Box, pick: Callable[[int], object]) -> None:
        super().__init__([Item(name, partial(pick, index)) for index, name in enumerate(names)], box, 42)
        self._names = names
        self._traces: Array = np.zeros((len(names), 2))
        self._states: Mapping[str, ChannelState] = {}
        self._sites: Mapping[int, str] = {}
        self._current: int | None = None

    def show(
        self, traces: Array, states: Mapping[str, ChannelState], sites: Mapping[int, str], current: int | None
    ) -> None:
        """`current` is the input that is being placed."""
        self._traces = traces
        self._states = states
        self._sites = sites
        self._current = current

    def draw_item(self, canvas: Canvas, box: Box, index: int) -> None:
        x, y, width, height = box
        middle = y + height / 2
        name = self._names[index]
        button(canvas, box, "")
        if index in (self._current, self.index):
            canvas.rect(box, theme.ACCENT if index == self._current else theme.WHITE, 14, 2.5)
        draw_state(canvas, (x + 24, middle), 9, self._states.get(name))
        canvas.text(name, (x + 44, middle), 17, anchor="midleft", bold=True, fit=92)
        ys = middle - height * np.clip(self._traces[index, -_TRACE_POINTS:] / _TRACE_UV, -0.42, 0.42)
        xs = np.linspace(x + 142, x + width - 120, len(ys))
        canvas.lines(list(zip(xs.tolist(), ys.tolist(), strict=True)), theme.MUTED)
        words, colour = self._whereabouts(index)
        canvas.text(words, (x + width - 16, middle), 17, colour, "midright", index in self._sites, 96)

    def _whereabouts(self, index: int) -> tuple[str, theme.Colour]:
        if index in self._sites:
            return self._sites[index], theme.GOOD
        if index == self._current:
            return "where?", theme.ACCENT
        if self._states.get(self._names[index]) == "unwired":
            return "not wired", theme.MUTED
        return "not used", theme.MUTED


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
        self._then = then
        self._back = back
        self.names = player.acquisition.source.channels
        places = [start.get(name, "") if start.keys() & set(self.names) else name for name in self.names]
        self.sites = {index: canonical(place) for index, place in enumerate(places) if position(place) is not None}
        self.states: dict[str, ChannelState] = {}
        self.current: int | None = None
        self._picked = False
        self.inputs = _Inputs(self.names, (theme.MARGIN, 156, 480, 412), self._pick)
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
        self.inputs.show(self._scope.traces(), self.states, self.sites, self.current)
        self.map.mark({site: theme.ACCENT if k == self.current else theme.GOOD for k, site in self.sites.items()})
        self.menus.draw(canvas)
        hints(canvas, [("Arrows", "Move"), ("Enter", "Place, or take off"), ("Esc", "Back")])

    def _is_unwired(self, index: int) -> bool:
        return self.states.get(self.names[index]) == "unwired"

    def _pick(self, index: int | None) -> None:
        self.current = index
        self._picked = True

    def _place(self, site: str) -> None:
        """Put the current input on a site. With none, or on its own site, take off the one that is there."""
        holder = next((index for index, held in self.sites.items() if held == site), None)
        self.sites = {index: held for index, held in self.sites.items() if held != site}
        if self.current in (None, holder):
            self._pick(holder)
            self._offer()
        elif self.current is not None:
            self.sites[self.current] = site
            self._advance()

    def _advance(self) -> None:
        """Move on to the next wired input that has no place."""
        first = 0 if self.current is None else self.current + 1
        later = range(first, len(self.names))
        waiting = (index for index in later if index not in self.sites and not self._is_unwired(index))
        self.current = next(waiting, None)
        self._picked = False
        if self.current is not None:
            self.inputs.reveal(self.current)
        self._offer()

    def _offer(self) -> None:
        entries = tuple(f"{self.names[index]}={site}" for index, site in sorted(self.sites.items()))
        done = Item("Done", partial(self._then, entries), enabled=bool(entries))
        self.buttons.set_items([done, Item("Leave as they are", partial(self._then, ()))])
