"""What to type into a phone, so that it sends a Muse's EEG to this computer."""

from collections.abc import Callable, Sequence

from engine.runtime.decision import Decision
from engine.sources.osc.address import phone_target
from game.app import App
from game.play.player import Player
from game.scene import MenuScene
from game.ui import Canvas, Item, Menu, backdrop, heading, hints, panel, theme

_STEPS = (
    "Put the phone on the same Wi-Fi as this computer.",
    "Open Mind Monitor, and let it connect to the Muse.",
    "In its Settings, enter what is shown on the right.",
    "Go back, and tap the button that starts streaming.",
)
_OTHER_TARGETS = {
    1: "If it still fails, try {} as the target.",
    2: "If it still fails, try {} or {} as the target.",
    3: "If it still fails, try {} or {} or {} as the target.",
}


class PhoneSetUp(MenuScene):
    """The instructions for an open `osc:` source at `address`. At the first EEG it closes, and calls `then`."""

    counts_as_play = False

    def __init__(self, app: App, player: Player, address: str, then: Callable[[], object]) -> None:
        super().__init__(app, player)
        self._address = address
        self._then = then
        self._look()
        buttons = [Item("Back", app.scenes.pop), Item("Look up the address again", self._look)]
        self.menu = Menu(buttons, (theme.MARGIN, 596, 620, 58), across=True)

    def step(self, decision: Decision) -> None:
        if not self.player.acquisition.lost:
            self.app.scenes.dismiss()
            self._then()

    def draw(self, canvas: Canvas, dt: float) -> None:
        backdrop(canvas)
        heading(canvas, "Connect your phone", "Waiting for the phone. This screen goes on by itself when EEG arrives.")
        panel(canvas, (theme.MARGIN, 160, 620, 416))
        for number, words in enumerate(_STEPS):
            y = 210 + 62 * number
            canvas.circle((112, y), 17, theme.RAISED)
            canvas.text(str(number + 1), (112, y), 18, anchor="center", bold=True)
            canvas.text(words, (146, y), anchor="midleft", fit=520)
        hosts = self.target.hosts
        canvas.paragraph(_advice(hosts), (96, 460, 556, 96), 18, theme.MUTED if hosts else theme.WARN)
        panel(canvas, (704, 160, 512, 416))
        entries = {
            "OSC Stream Target IP": hosts[0] if hosts else "no network",
            "OSC Stream Port": str(self.target.port),
            "OSC Stream Brainwaves": "All",
        }
        for row, (name, value) in enumerate(entries.items()):
            canvas.text(name, (740, 192 + 126 * row), colour=theme.ACCENT, bold=True)
            canvas.text(value, (740, 220 + 126 * row), 52, bold=True, fit=440)
        self.menu.draw(canvas)
        hints(canvas, [("Enter", "Choose"), ("Esc", "Back")])

    def _look(self) -> None:
        self.target = phone_target(self._address)


def _advice(hosts: Sequence[str]) -> str:
    """What to try if nothing arrives. `hosts` are this computer's addresses, of which the first is shown."""
    if not hosts:
        return "This computer is on no network. Join the phone's Wi-Fi or hotspot, then look up the address again."
    firewall = "Nothing arrives? Allow mindpilot, or Python, in this computer's firewall."
    others = hosts[1:4]
    if not others:
        return firewall
    return f"{firewall} {_OTHER_TARGETS[len(others)].format(*others)}"
