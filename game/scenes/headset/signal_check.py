"""Before a session: live traces, a spectrum, and each electrode's state with how to mend it."""

import logging
import math
from collections.abc import Callable

import numpy as np
import pygame

from engine.artifacts.check import FIRST_VERDICT_S, REMEDIES, Check, check_signal
from engine.artifacts.verdict import ChannelState
from engine.dsp.scope import SECONDS, Scope
from engine.electrodes import position
from engine.errors import listing
from engine.runtime.decision import Decision
from engine.runtime.thread import DspThread
from engine.signals import Array
from engine.sources.base import Kind
from engine.wording import plural
from game.app import App
from game.play.player import Player
from game.scene import PlayerScene
from game.scenes.headset.connecting import can_be_named, place_electrodes
from game.scenes.headset.head_map import COLOURS, draw_head_map, draw_state
from game.ui import Box, Canvas, Item, Menu, backdrop, chip, heading, hints, is_back, panel, theme

log = logging.getLogger(__name__)

_UNATTENDED_PATIENCE_S = 6.0
_BLOCKED_FOR_S = 1.0
_ROWS = 10
_TRACE_UV = 100.0  # the height of a row
_SPECTRUM_HZ = 70
_SPECTRUM_DECADES = (-1.2, 1.6)
_SPECTRUM_EVERY_S = 0.25

_HEAD: Box = (64, 150, 400, 380)
_TRACES: Box = (480, 150, 480, 380)
_SPECTRUM: Box = (976, 150, 240, 380)
_VERDICT: Box = (64, 544, 896, 116)

_THINGS_TO_TRY = "Blink, or clench your jaw, and watch the traces answer. Closed eyes make the alpha peak grow."
_KEYS_TO_TRY = (
    "Press B to blink, or J to clench, and watch the traces answer.\n"
    "Press 7 to close the eyes, which makes the alpha peak grow, and 0 to open them."
)
_UNREAL_SOURCES: dict[Kind, str] = {"simulated": "Simulated", "replayed": "Replayed"}
_SETTLING = Check("waiting", "Listening…", "Sit still, and let your jaw and forehead go loose.")


class SignalCheck(PlayerScene):
    """The screen on which the player fits the headset.

    `then` is called with this scene still on top. Unattended, it goes on by itself and warns of a fail.
    `renamed` is called likewise once the electrodes have been named anew, if what follows was set up for the old names.
    """

    counts_as_play = False
    mends = "electrodes"

    def __init__(
        self,
        app: App,
        player: Player,
        then: Callable[[], object],
        verb: str = "Start",
        renamed: Callable[[], object] | None = None,
    ) -> None:
        super().__init__(app, player)
        self._then = then
        self._verb = verb
        self._renamed = renamed or self.enter
        self._acquisition = player.acquisition
        self._page = 0
        self._thread: DspThread | None = None
        self.menu = Menu([], (976, 544, 240, 116))

    def enter(self) -> None:
        source = self._acquisition.source
        self._scope = scope = Scope(source.rate, len(source.channels))
        self.states: dict[str, ChannelState | None] = dict.fromkeys(source.channels)
        self._check = _SETTLING
        self._spectrum: tuple[Array, Array] | None = None
        self._spectrum_age = 0.0
        self._flowed_at = 0.0
        self._done = False
        self.menu.focus_on(0)
        self._acquisition.begin(taps=[lambda chunk: scope.push(chunk.samples)])
        self._acquisition.offer_intents((*self._acquisition.intents, "eyes-closed"))
        self._thread = self._acquisition.thread
        self.update()

    def resume(self) -> None:
        if self._acquisition.connected:
            self.enter()
        else:  # naming the electrodes was cancelled, or failed, while the headset was being opened again
            self.app.scenes.pop()

    def leave(self) -> None:
        if self._acquisition.thread is self._thread:
            self._acquisition.stop()

    @property
    def check(self) -> Check:
        return self._acquisition.signal if self._acquisition.lost else self._check

    def step(self, decision: Decision) -> None:
        check = check_signal(decision.channels, decision.blocked)
        if check.passed:
            self._flowed_at = decision.t
        if decision.t < FIRST_VERDICT_S:
            return
        self.states = dict(decision.channels)
        # A blink, a clench or a moment's dropout is no fault of the fit, which is what this screen is about.
        lasting = not check.passed and decision.t - self._flowed_at > _BLOCKED_FOR_S
        self._check = check if lasting else check_signal(decision.channels)
        if self.app.options.unattended and (self._check.passed or decision.t >= _UNATTENDED_PATIENCE_S):
            self._go_on()

    def source_ended(self) -> None:
        if self.app.options.unattended:
            self._go_on()
        else:
            self.enter()

    def update(self) -> None:
        ready = self.check.fault not in ("waiting", "lost")
        items = [Item(self._verb if self.check.passed or not ready else "Go on anyway", self._go_on, enabled=ready)]
        if can_be_named(self._acquisition):
            items.append(Item("Name the electrodes", lambda: place_electrodes(self.app, self.player, self._renamed)))
        self.menu.set_items(items)
        self.menu.fit_rows(53, _VERDICT[3])

    def handle(self, event: pygame.Event) -> bool:
        if is_back(event):
            self.app.scenes.pop()
        elif event.type == pygame.KEYDOWN and event.key in (pygame.K_LEFT, pygame.K_RIGHT):
            self._page += 1 if event.key == pygame.K_RIGHT else -1
        else:
            return self.menu.handle(event)
        return True

    def draw(self, canvas: Canvas, dt: float) -> None:
        source = self._acquisition.source
        backdrop(canvas)
        heading(canvas, "Signal check", f"{source.name}: {len(source.channels)} channels at {source.rate:g} Hz")
        if source.origin != "live":
            chip(canvas, _UNREAL_SOURCES[source.origin], (theme.WIDTH - theme.MARGIN, 60), theme.GOLD, right=True)
        for box in (_HEAD, _TRACES, _SPECTRUM, _VERDICT):
            panel(canvas, box)
        draw_head_map(canvas, (_HEAD[0] + 8, _HEAD[1] + 4, _HEAD[2] - 16, _HEAD[3] - 40), self.states)
        x = 86.0
        for state in COLOURS:
            draw_state(canvas, (x, 508), 7, state)
            x += canvas.text(state, (x + 11, 508), 13, theme.MUTED, "midleft")[2] + 28
        self._draw_traces(canvas)
        self._draw_spectrum(canvas, dt)
        self._draw_verdict(canvas)
        self.menu.draw(canvas)
        paging = [("Left, Right", "Other channels")] if len(source.channels) > _ROWS else []
        hints(canvas, [("Enter", "Choose"), *paging, ("Esc", "Back")], 690)

    @property
    def _about_inputs(self) -> str:
        """What is played on when some inputs are not wired, and the offer to name those with no place."""
        wired = [name for name, state in self.states.items() if state != "unwired"]
        words = []
        if self.check.passed and len(wired) < len(self.states):
            words.append(
                plural(len(wired), "Play uses the {count} wired input.", "Play uses the {count} wired inputs.")
            )
        if self.check.passed and can_be_named(self._acquisition) and all(position(name) is None for name in wired):
            words.append("Name the electrodes, so that protocols know where they sit.")
        return " ".join(words)

    def _go_on(self) -> None:
        if self._done:
            return
        self._done = True
        self._acquisition.set_lenient(self.app.options.unattended or self._check.fault == "electrodes")
        if self.app.options.unattended and not self._check.passed and self._check is not _SETTLING:
            log.warning(self._check.message.after("The signal check failed."))
        self._then()

    def _draw_traces(self, canvas: Canvas) -> None:
        x, y, width, height = _TRACES
        names = self._acquisition.source.channels
        traces = self._scope.traces()
        pages = math.ceil(len(names) / _ROWS)
        page = self._page % pages
        shown = range(page * _ROWS, min(len(names), (page + 1) * _ROWS))
        _caption(canvas, _TRACES, f"LAST {SECONDS:g} SECONDS")
        scale = f"{_TRACE_UV:g} µV a row, page {page + 1} of {pages}" if pages > 1 else f"{_TRACE_UV:g} µV a row"
        canvas.text(scale, (x + width - 18, y + 12), 13, theme.MUTED, "topright")
        row = (height - 52) / min(len(names), _ROWS)
        xs = np.linspace(x + 66, x + width - 18, traces.shape[1]).tolist()
        with canvas.clipped((x, y + 34, width, height - 40)):
            for place, index in enumerate(shown):
                middle = y + 40 + (place + 0.5) * row
                colour = _trace_colour(self.states.get(names[index]))
                canvas.text(names[index], (x + 18, middle), 13, theme.TEXT, "midleft", fit=44)
                ys = middle - row * np.clip(traces[index] / _TRACE_UV, -0.9, 0.9)
                canvas.lines(list(zip(xs, ys.tolist(), strict=True)), colour)

    def _draw_spectrum(self, canvas: Canvas, dt: float) -> None:
        self._spectrum_age += dt
        if self._spectrum is None or self._spectrum_age > _SPECTRUM_EVERY_S:
            self._spectrum = self._scope.spectrum()
            self._spectrum_age = 0.0
        x, y, width, height = _SPECTRUM[0] + 18, _SPECTRUM[1] + 42, _SPECTRUM[2] - 36, _SPECTRUM[3] - 78
        per_hertz = width / _SPECTRUM_HZ
        _caption(canvas, _SPECTRUM, "SPECTRUM")
        for name, low, high, colour in (("alpha", 8, 13, theme.GOOD), ("mains", 48, 62, COLOURS["mains"])):
            canvas.rect((x + low * per_hertz, y + 20, (high - low) * per_hertz, height - 20), theme.faded(colour, 0.14))
            canvas.text(name, (x + (low + high) / 2 * per_hertz, y), 13, colour, "midtop")
        canvas.line((x, y + height), (x + width, y + height), theme.LINE)
        for tick, label in ((0, "0"), (20, "20"), (40, "40"), (60, "60 Hz")):
            canvas.text(label, (x + tick * per_hertz, y + height + 6), 13, theme.MUTED, "midtop")
        if self._spectrum:
            hertz, amplitude = (values[1 : _SPECTRUM_HZ + 1] for values in self._spectrum)
            ys = np.interp(np.log10(amplitude + 1e-9), _SPECTRUM_DECADES, (y + height, y + 20))
            canvas.lines(list(zip((x + hertz * per_hertz).tolist(), ys.tolist(), strict=True)), theme.TEXT)

    def _draw_verdict(self, canvas: Canvas) -> None:
        x, y, width, _ = _VERDICT
        check = self.check
        colour = theme.WARN if check.remedy else theme.GOOD
        if check is _SETTLING:
            colour = theme.TEXT
        canvas.text(check.reason_on_screen, (x + 24, y + 14), 22, colour, bold=True, fit=width - 48)
        faults = {state: [name for name in self.states if self.states[name] == state] for state in COLOURS}
        faults = {state: names for state, names in faults.items() if names and state not in ("good", "unwired")}
        if len(faults) < 2 or self._acquisition.lost:
            to_try = _KEYS_TO_TRY if self._acquisition.simulator else _THINGS_TO_TRY
            advice = " ".join(filter(None, (check.remedy, self._about_inputs))) or to_try
            canvas.paragraph(advice, (x + 24, y + 54, width - 48, 52), 18, theme.MUTED)
            return
        for line, (state, names) in enumerate(faults.items()):
            at = y + 56 + line * min(22, 48 / (len(faults) - 1))
            draw_state(canvas, (x + 32, at), 7, state)
            advice = f"{listing(names, 4)} ({state}): {REMEDIES[state]}"
            canvas.text(advice, (x + 48, at), 14, theme.MUTED, "midleft", fit=width - 72)


def _trace_colour(state: ChannelState | None) -> theme.Colour:
    if state is None or state == "good":
        return theme.ACCENT
    return theme.LINE if state == "unwired" else COLOURS[state]


def _caption(canvas: Canvas, box: Box, text: str) -> None:
    canvas.text(text, (box[0] + 18, box[1] + 12), 13, theme.ACCENT, bold=True)
