"""Finding a headset, choosing it or the simulator, and remembering the choice."""

import math
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from engine.errors import explain
from engine.sources.base import SourceSpec
from engine.sources.search import Attempt, Candidate, search
from engine.store.headset import remembered
from game.app import App
from game.play.player import Player
from game.scene import MenuScene
from game.scenes.headset.connecting import connect_to
from game.scenes.headset.details import HeadsetForm
from game.ui import Canvas, Item, Menu, backdrop, heading, hints, panel, theme

_AGAIN_S = 2.0
_SIMULATOR = Candidate("Simulated headset", "A made-up person whom you steer with the number keys", SourceSpec())
_OTHER = Candidate("Another headset…", "Type in its source and settings", SourceSpec(""), ready=False)


class HeadsetSearch(MenuScene):
    """The screen that searches for headsets and lists them to choose from.

    Once the choice is connected and remembered, `then` is called with this scene still on top.
    """

    counts_as_play = False

    def __init__(self, app: App, player: Player, then: Callable[[], object]) -> None:
        super().__init__(app, player)
        self._then = then
        self.attempts: list[Attempt] = []
        self.searching = False
        self._searched_at = -math.inf
        self._listed: list[Candidate] = []
        self.menu = Menu([], (theme.MARGIN, 160, 540, 494), 62)

    def enter(self) -> None:
        self._list()
        self.update()

    def update(self) -> None:
        """Search again every few seconds: people open this screen first and switch the headset on afterwards."""
        if not self.searching and time.monotonic() > self._searched_at + _AGAIN_S:
            self.searching = True
            self.app.in_background(search, self._found)

    def draw(self, canvas: Canvas, dt: float) -> None:
        backdrop(canvas)
        any_found = any(attempt.found for attempt in self.attempts)
        status = "Your choice is remembered." if any_found else "None yet. Switch yours on: the search goes on."
        heading(canvas, "Choose a headset", status if self.attempts else "Searching…")
        self.menu.draw(canvas)
        panel(canvas, (644, 160, 572, 494))
        canvas.text("WHERE IT LOOKED", (676, 182), theme.SMALL, theme.ACCENT, bold=True)
        y = 214.0
        if not self.attempts:
            canvas.text("LSL streams, serial ports, NI cards, BrainFlow and phones…", (676, y), 16, theme.MUTED)
        for attempt in self.attempts:
            canvas.text(attempt.place, (676, y), 18, bold=True, fit=508)
            words = f"{attempt.outcome} {explain(attempt.remedy).words}".strip()
            room = (640 - 214) / len(self.attempts) - 32
            y += 38 + canvas.paragraph(words, (676, y + 25, 508, room), 15, theme.MUTED)
        hints(canvas, [("Arrows", "Move"), ("Enter", "Choose"), ("Esc", "Back")])

    def _found(self, attempts: list[Attempt]) -> None:
        self.attempts = attempts
        self.searching = False
        self._searched_at = time.monotonic()
        self._list()

    def _list(self) -> None:
        """Fill the menu, with what was found first. A choice that the player has moved to stays under the cursor."""
        chosen = self._listed[self.menu.index] if self.menu.index else None
        found = [candidate for attempt in self.attempts for candidate in attempt.found]
        last = remembered()
        if last and last.text != "sim":
            found = [Candidate(last.text, "Used last time", last), *(c for c in found if c.spec != last)]
        # The phone is searched last and is offered first; a built-in port, which seldom has a headset, comes last.
        offered = [candidate for attempt in reversed(self.attempts) for candidate in attempt.offered]
        self._listed = [*found, _SIMULATOR, _OTHER, *offered]
        self.menu.set_items([Item(each.title, partial(self._choose, each), each.detail) for each in self._listed])
        self.menu.focus_on(self._place_of(chosen) if chosen else 0)

    def _place_of(self, chosen: Candidate) -> int:
        """Where it is in the list. A later search may describe the same source differently, or not find it."""
        if chosen in self._listed:
            return self._listed.index(chosen)
        return next((index for index, each in enumerate(self._listed) if each.spec.text == chosen.spec.text), 0)

    def _choose(self, candidate: Candidate) -> None:
        if candidate.ready:
            self._connect(candidate.spec)
        else:
            self.app.scenes.push(HeadsetForm(self.app, candidate.spec, self._connect))

    def _connect(self, spec: SourceSpec) -> None:
        def connected() -> None:
            self.app.scenes.return_to(self)
            self._then()

        connect_to(self.app, self.player, replace(spec, seed=self.app.options.seed), connected, keep=True)
