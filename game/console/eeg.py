"""The panels that show the EEG itself: its traces, its spectrum and its electrodes."""

import math
from collections.abc import Mapping

import numpy as np

from engine.artifacts.check import Check
from engine.artifacts.verdict import ChannelState
from engine.dsp.scope import SECONDS
from engine.runtime.band_target import BandTarget, Hertz, rhythm_name
from game.console.monitor import Monitor
from game.console.panel import HIDDEN, INHIBIT, PAD, Panel, plot, round_up, rule, steady_scale
from game.scenes.headset.head_map import COLOURS, draw_head_map, draw_state
from game.ui import Box, Canvas, Point, shapes, theme

_ROWS = 8
_SPECTRUM_HZ = 40
_LABELLED_WIDTH = 22
_MOST_ON_THE_HEAD = 8  # more names would overlap on so small a head
_LIST_COLUMNS, _LIST_ROWS = 3, 7


class Traces(Panel):
    """The last seconds of each channel that is read, with artifacts shaded. A click shows the next channels."""

    box = (16, 112, 804, 196)
    caption = "EEG"
    _page = 0
    _reach_uv = 50.0

    def click(self, at: Point) -> None:
        if shapes.inside(at, self.box):
            self._page += 1

    def paint(self, canvas: Canvas) -> None:
        monitor = self.supervision.monitor
        if monitor is None:
            self.say_why_empty(canvas, "No signal yet")
            return
        x, y, width, height = self.box
        left, right, top, bottom = x + 78, x + width - PAD, y + 32, y + height - 8
        for second in range(round(SECONDS) + 1):
            rule(canvas, (left + (right - left) * second / SECONDS, top, 0, bottom - top))
        labels = []
        for start, end, cause in monitor.artifacts:
            edges = np.interp([start, end], (monitor.seconds - SECONDS, monitor.seconds), (left, right))
            colour = theme.ACCENT if cause == "eye" else theme.BAD
            canvas.rect((edges[0], top, edges[1] - edges[0], bottom - top), theme.mix(theme.PANEL, colour, 0.24))
            if edges[1] - edges[0] > _LABELLED_WIDTH:
                labels.append((cause, edges[0], colour))
        if monitor.blind:
            self.say_why_empty(canvas, "Hidden in a blinded study. Artifacts are still marked.")
        else:
            self._paint_traces(canvas, monitor, (left, right), (top, bottom))
        for cause, at, colour in labels:
            length = round(canvas.measure(cause, 13, True)) + 10
            canvas.rect((min(at, right - length), top, length, 18), colour, 4)
            canvas.text(cause, (min(at, right - length) + 5, top + 8), 13, theme.NIGHT, "midleft", True)

    def _paint_traces(self, canvas: Canvas, monitor: Monitor, across: Point, down: Point) -> None:
        pages = math.ceil(len(monitor.names) / _ROWS)
        page = self._page % pages
        shown = slice(page * _ROWS, (page + 1) * _ROWS)
        names = monitor.names[shown]
        traces = monitor.scope.traces()[shown]
        if not monitor.artifacts:
            self._reach_uv = steady_scale(self._reach_uv, max(5.0, 3 * float(np.median(traces.std(axis=1)))))
        facts = [f"{SECONDS:g} s", f"±{self._reach_uv:g} µV a row"]
        if pages > 1:
            facts.append(f"page {page + 1} of {pages}, click for more")
        self.remark(canvas, "  ·  ".join(facts))
        row = (down[1] - down[0]) / min(_ROWS, len(monitor.names))
        xs = np.linspace(*across, traces.shape[1])
        for place, (name, trace) in enumerate(zip(names, traces, strict=True)):
            middle = down[0] + (place + 0.5) * row
            state = monitor.latest.channels.get(name, "good")
            canvas.text(name, (self.box[0] + PAD, middle), 13, theme.TEXT, "midleft", True, 58)
            ys = np.clip(middle - trace * row / 2 / self._reach_uv, *down)
            plot(canvas, xs, ys, theme.TEXT if state == "good" else COLOURS[state])


class Spectrum(Panel):
    """The spectrum of the traces against that of the baseline, with the trained bands shaded."""

    box = (16, 316, 548, 196)
    caption = "Spectrum"
    every_s = 0.25
    _top_uv = 4.0

    def paint(self, canvas: Canvas) -> None:
        monitor = self.supervision.monitor
        if monitor is None or monitor.spectrum is None:
            self.say_why_empty(canvas, HIDDEN if monitor and monitor.blind else "Listening…")
            return
        x, y, width, height = self.box
        left, right, top, bottom = x + 44, x + width - PAD - 6, y + 34, y + height - 26
        spans = _spans(monitor.band) if monitor.band else []
        highest = min(monitor.hertz[-1], max([_SPECTRUM_HZ, *(edges[1] for _, edges, _ in spans)]))
        for name, span, colour in spans:
            low, high = np.interp(span, (0, highest), (left, right))
            canvas.rect((low, top, high - low, bottom - top), theme.mix(theme.PANEL, colour, 0.13))
            canvas.text(name, ((low + high) / 2, top + 1), 13, colour, "midtop", True, max(44, high - low))
        rule(canvas, (left, bottom, right - left, 0), theme.LINE)
        for tick in range(0, int(highest) + 1, round(round_up(highest / 4))):
            label = f"{tick} Hz" if tick == 0 else str(tick)
            canvas.text(label, (left + (right - left) * tick / highest, bottom + 3), 13, theme.MUTED, "midtop")

        inside = (monitor.hertz >= 2) & (monitor.hertz <= highest)
        curves = [(monitor.resting_spectrum, theme.ACCENT), (monitor.spectrum, theme.TEXT)]
        if not monitor.artifacts:
            rhythms = inside & (monitor.hertz >= 4)
            tallest = max(float(curve[rhythms].max()) for curve, _ in curves if curve is not None)
            self._top_uv = steady_scale(self._top_uv, max(0.1, 1.15 * tallest))
        for value, level in ((self._top_uv, top + 6), (0, bottom - 6)):
            canvas.text(f"{value:g}", (left - 8, level), 13, theme.MUTED, "midright")
        xs = np.interp(monitor.hertz[inside], (0, highest), (left, right))
        for curve, colour in curves:
            if curve is not None:
                ys = np.interp(curve[inside], (0, self._top_uv), (bottom, top))
                plot(canvas, xs, ys, colour, bold=colour == theme.TEXT)
        canvas.text("µV per root hertz", (x + 100, y + 9), 13, theme.MUTED)
        if monitor.resting_spectrum is not None:
            self.remark(canvas, "baseline", theme.ACCENT)
            canvas.text("now", (x + width - 82, y + 9), 13, theme.TEXT, "topright")


def _spans(band: BandTarget) -> list[tuple[str, Hertz, theme.Colour]]:
    """The name of each band that is trained, where it lies for this person, and its colour."""
    shaded = [(band.reward, theme.GOLD), (band.over, theme.GOOD), *((edges, INHIBIT) for edges in band.inhibit)]
    return [(rhythm_name(edges), band.moved(edges), colour) for edges, colour in shaded if edges]


class Electrodes(Panel):
    """The state of each electrode that is read, and the verdict on the signal."""

    box = (572, 316, 248, 196)
    caption = "Electrodes"
    every_s = 0.5

    def paint(self, canvas: Canvas) -> None:
        monitor = self.supervision.monitor
        if monitor is None or not monitor.latest.channels:
            self.say_why_empty(canvas, "No signal yet")
            return
        states = monitor.latest.channels
        x, y, width, height = self.box
        size = (width - 16, height - 34)
        paint = draw_head_map if len(states) <= _MOST_ON_THE_HEAD else _list_states
        picture = canvas.sprite(tuple(states.items()), size, lambda sheet: paint(sheet, (0, 0, *size), states))
        canvas.blit(picture, (x + 8, y + 28), "topleft")
        if self.supervision.acquisition.thread:
            signal = self.supervision.acquisition.signal
            good = sum(state == "good" for state in states.values())
            words = f"{good} of {len(states)} good" if signal.worn and good < len(states) else signal.headline
            self.remark(canvas, words, _colour_of(signal))


def _colour_of(signal: Check) -> theme.Colour:
    if not signal.passed:
        return theme.BAD
    return theme.WARN if signal.remedy else theme.GOOD


def _list_states(canvas: Canvas, box: Box, states: Mapping[str, ChannelState]) -> None:
    """The electrodes in columns, those with a fault first."""
    room = _LIST_COLUMNS * _LIST_ROWS
    names = sorted(states, key=lambda name: states[name] == "good")
    if len(names) > room:
        names = names[: room - 1]  # the last place says how many more there are
    width, height = box[2] / _LIST_COLUMNS, box[3] / _LIST_ROWS
    places = [(8 + width * (index % _LIST_COLUMNS), height * (index // _LIST_COLUMNS + 0.6)) for index in range(room)]
    for name, (x, y) in zip(names, places, strict=False):
        draw_state(canvas, (x + 7, y), 7, states[name])
        canvas.text(name, (x + 20, y), 13, anchor="midleft", bold=states[name] != "good", fit=width - 26)
    if len(names) < len(states):
        canvas.text(f"{len(states) - len(names)} more", places[-1], 13, theme.MUTED, "midleft")
