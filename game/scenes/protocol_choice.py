"""Choosing a training protocol."""

from functools import partial

from game.app import App
from game.scene import MenuScene
from game.scenes.connecting import when_connected
from game.scenes.session import start_session
from game.ui import Canvas, Item, Menu, backdrop, heading, hints, panel, theme
from training_protocols.library import FOR_BEGINNERS, load_protocol, protocol_names
from training_protocols.schedule import duration
from training_protocols.schema import Protocol


class ProtocolChoice(MenuScene):
    """The screen that lists the shipped protocols, describes each, and starts the chosen one."""

    counts_as_play = False

    def __init__(self, app: App) -> None:
        super().__init__(app)
        protocols = map(load_protocol, protocol_names())
        self.protocols = sorted(protocols, key=lambda one: (one.name != FOR_BEGINNERS, not one.trains, not one.band))
        self.minutes = [max(1, round(duration(one) / 60)) for one in self.protocols]
        items = [Item(one.title, partial(self._start, one)) for one in self.protocols]
        self.menu = Menu(items, (theme.MARGIN, 160, 440, 496), 40)

    def draw(self, canvas: Canvas, dt: float) -> None:
        backdrop(canvas)
        heading(canvas, "Train", "Follow the cues. Stop whenever you like: what you have done so far is kept.")
        self.menu.draw(canvas)
        protocol = self.protocols[self.menu.index]
        gives = (
            "TRAINS YOUR MODEL" if protocol.trains else "TRAINS A RHYTHM" if protocol.band else "TESTS THE DETECTORS"
        )
        panel(canvas, (544, 160, 672, 490))
        canvas.text(f"{gives} · {self.minutes[self.menu.index]} MIN", (584, 192), theme.SMALL, theme.ACCENT, bold=True)
        canvas.text(protocol.title, (584, 218), 36, bold=True, fit=592)
        top = 300 + canvas.paragraph(protocol.about, (584, 278, 592, 120), colour=theme.MUTED)
        titles = list(dict.fromkeys(stage.title for stage in protocol.stage if stage.title))[:6]
        for number, title in enumerate(titles):
            y = top + 20 + 38 * number
            canvas.circle((598, y), 14, theme.RAISED)
            canvas.text(str(number + 1), (598, y), theme.SMALL, anchor="center", bold=True)
            canvas.text(title, (626, y), anchor="midleft", fit=540)
        hints(canvas, [("Arrows", "Move"), ("Enter", "Begin"), ("Esc", "Back")])

    def _start(self, protocol: Protocol) -> None:
        when_connected(self.app, lambda: self.app.replace(start_session(self.app, protocol)))
