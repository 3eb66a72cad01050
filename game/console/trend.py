"""The panel with the session's trend against its baseline."""

import math
from itertools import groupby
from statistics import fmean

import numpy as np

from engine.wording import on_the_clock
from game.console.monitor import OPENING_S, Monitor
from game.console.panel import HIDDEN, PAD, Panel, dashes, plot, rule
from game.ui import Canvas, theme

_SHORTEST_S = 120
_MOST_POINTS = 90
_SMOOTHED_S = 3
_TICKS_S = (30, 60, 120, 300, 600, 1800, 3600, 7200)


class TrendPanel(Panel):
    """A band's measure or a model's level over the whole run: blue at rest, and gold in training."""

    box = (16, 520, 804, 162)
    caption = "Trend"
    every_s = 1.0

    def paint(self, canvas: Canvas) -> None:
        monitor = self.supervision.monitor
        if monitor is None or len(monitor.trend) < 2 * _SMOOTHED_S:
            blind = monitor and monitor.blind
            self.say_why_empty(canvas, HIDDEN if blind else "It starts after a few seconds of readings")
            return
        x, y, width, height = self.box
        across = (x + 78, x + width - PAD)
        down = (y + height - 26, y + 38)
        planned_s = (monitor.place.seconds_left or 0) if monitor.place and monitor.place.blocks else 0
        whole_s = max(_SHORTEST_S, 60 * math.ceil((monitor.latest.t + planned_s) / 60))
        tick_s = next((each for each in _TICKS_S if whole_s / each <= 8), whole_s)
        for tick in range(0, whole_s, tick_s):
            at = float(np.interp(tick, (0, whole_s), across))
            rule(canvas, (at, down[1] - 4, 0, down[0] - down[1] + 6))
            canvas.text(on_the_clock(tick), (at, down[0] + 4), 13, theme.MUTED, "midtop")

        points = _smoothed(monitor, max(_SMOOTHED_S, whole_s / _MOST_POINTS))
        values = [value for _, value, _ in points]
        baseline = monitor.baseline
        if baseline is not None:
            values.append(baseline)
        limits = (0.9 * min(values), 1.1 * max(values) + 1e-6) if monitor.band else (0.0, 1.0)
        for value, level in zip(limits, (down[0] - 5, down[1] + 3), strict=True):
            canvas.text(_figure(monitor, value), (across[0] - 8, level), 13, theme.MUTED, "midright")
        if baseline is not None:
            dashes(canvas, *across, float(np.interp(baseline, limits, down)), theme.ACCENT)
        xs = np.interp([t for t, _, _ in points], (0, whole_s), across)
        ys = np.interp([value for _, value, _ in points], limits, down)
        start = 0
        for colour, run in groupby(colour for _, _, colour in points):
            end = start + len(list(run))
            plot(canvas, xs[max(0, start - 1) : end], ys[max(0, start - 1) : end], colour, bold=True)
            start = end
        for change in monitor.writer.changes[-_MOST_POINTS:] if monitor.writer else ():
            at = float(np.interp(change["t"], (0, whole_s), across))
            canvas.rect((at - 1, down[0] - 5, 3, 7), theme.TEXT if change["kind"] == "note" else theme.WARN)
        what = monitor.band.names[0] if monitor.band else f"level, which rises with {monitor.decoder.classes[0]}"
        canvas.text(what, (x + 78, y + 9), 13, theme.MUTED, fit=290)
        self.remark(canvas, in_figures(monitor), theme.TEXT)


def in_figures(monitor: Monitor) -> str:
    """The baseline, and the training so far against it."""
    baseline = monitor.baseline
    if baseline is None:
        return "taking the baseline"
    opening = monitor.baseline_is_opening
    figure = _figure(monitor, baseline)
    before = f"first {OPENING_S} s {figure}" if opening else f"baseline {figure}"
    later = monitor.trend[OPENING_S:] if opening else monitor.trend
    trained = [point.value for point in later if point.training]
    if not trained:
        return before
    figure = _figure(monitor, fmean(trained))
    if monitor.band and baseline:
        figure = f"{figure} ({fmean(trained) / baseline - 1:+.0%})"
    after = f"since then {figure}" if opening else f"training {figure}"
    return f"{before}  ·  {after}"


def _figure(monitor: Monitor, value: float) -> str:
    return monitor.band.figure(value) if monitor.band else f"{value:.2f}"


def _smoothed(monitor: Monitor, bin_s: float) -> list[tuple[float, float, theme.Colour]]:
    """The mean time and value in each bin, and its colour."""
    points = []
    for _, group in groupby(monitor.trend, lambda point: point.t // bin_s):
        times, values, resting, training = zip(*group, strict=True)
        if any(training):
            colour = theme.GOLD
        elif any(resting):
            colour = theme.ACCENT
        else:
            colour = theme.LINE
        points.append((fmean(times), fmean(values), colour))
    # The newest bin may have barely begun, so it takes in a whole bin's worth.
    points[-1] = points[-1][0], fmean(point.value for point in monitor.trend[-round(bin_s) :]), points[-1][2]
    return points
