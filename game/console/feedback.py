"""The panel that says why the reward comes and goes: each band against its threshold, or a model's evidence."""

from functools import partial
from itertools import islice
from statistics import fmean, median

import numpy as np
import pygame

from engine.artifacts.check import SignalFault
from engine.errors import listing
from engine.runtime.band_target import BandTarget
from game.console.monitor import LATELY_S, Monitor
from game.console.panel import HIDDEN, INHIBIT, PAD, WELL, Panel, dashes, plot, rule, steady_scale
from game.ui import Box, Canvas, Point, clamp, meter, shapes, theme
from game.ui.theme import Colour
from training_protocols.trainer import BandControls

_X, _Y, _WIDTH, _HEIGHT = 828, 112, 436, 400
_LEFT, _RIGHT = _X + PAD, _X + _WIDTH - PAD
_ROWS_TOP, _ROWS_HEIGHT = _Y + 82, 266
_BAR_WIDTH = 316
_TALLEST_ROW = 170.0
_ROOMY_ROW, _ROW_WITH_HISTORY = 60, 120
_HISTORY_S = 8
_EVIDENCE_READINGS = 8
_LEAST_DRAG = 0.02  # of the bar: a threshold of nothing could never be nudged back
_WITHHELD: dict[SignalFault, str] = {
    "waiting": "Withheld: no signal yet",
    "lost": "Withheld: signal lost",
    "electrodes": "Withheld: poor signal",
    "gap": "Withheld: samples were lost",
    "contact": "Withheld: poor contact",
    "muscle": "Withheld: muscle tension",
    "movement": "Withheld: movement",
    "eye": "Withheld: eye movement",
}
_NO_READING: dict[SignalFault, str] = {
    "waiting": "No reading: no signal yet",
    "lost": "No reading: signal lost",
    "electrodes": "No reading: poor signal",
    "gap": "No reading: samples were lost",
    "contact": "No reading: poor contact",
    "muscle": "No reading: muscle tension",
    "movement": "No reading: movement",
    "eye": "No reading: eye movement",
}
_SELECT = {pygame.K_UP: -1, pygame.K_DOWN: 1}
_NUDGE = {pygame.K_LEFT: -1, pygame.K_RIGHT: 1}
_SHARE = dict.fromkeys((pygame.K_PLUS, pygame.K_EQUALS, pygame.K_KP_PLUS), 1)
_SHARE |= dict.fromkeys((pygame.K_MINUS, pygame.K_KP_MINUS), -1)


class FeedbackPanel(Panel):
    """A row for each term of a band, whose threshold can be dragged, or for each class of a model.

    selected: the term that the keys act on.
    """

    box = (_X, _Y, _WIDTH, _HEIGHT)
    caption = "Feedback"
    selected = 0
    _dragged: tuple[BandControls, int] | None = None
    _tops: tuple[float, ...] = ()

    def click(self, at: Point) -> None:
        super().click(at)
        controls = self.supervision.controls
        if controls is None:
            return
        for term in range(len(controls.band.thresholds)):
            row = _row(controls.band, term)
            if shapes.inside(at, row):
                self.selected = term
            x, y, width, height = _bar(controls.band, term)
            reach = min(10.0, row[3] / 6)
            if shapes.inside(at, (x - 6, y - reach, width + 12, height + 2 * reach)) and term < len(self._tops):
                self._dragged = controls, term
                self.drag(at)

    def drag(self, at: Point) -> None:
        """The player feels it at once, and the record gets it when it is let go."""
        if self._dragged:
            controls, term = self._dragged
            controls.band.thresholds[term].move(self._tops[term] * clamp((at[0] - _LEFT) / _BAR_WIDTH, _LEAST_DRAG))

    def let_go(self) -> None:
        if self._dragged:
            controls, term = self._dragged
            self._dragged = None
            controls.note_threshold(term)

    def press(self, key: int) -> None:
        controls = self.supervision.controls
        if controls is None:
            return
        self.selected = (self.selected + _SELECT.get(key, 0)) % len(controls.band.thresholds)
        if key in _NUDGE:
            controls.nudge(self.selected, _NUDGE[key])
        elif key in _SHARE:
            controls.change_share(_SHARE[key])
        elif key == pygame.K_h:
            controls.toggle_hold(self.selected)

    def paint(self, canvas: Canvas) -> None:
        monitor = self.supervision.monitor
        if monitor is None or monitor.blind or not monitor.decoder.classes:
            self.say_why_empty(canvas, HIDDEN if monitor and monitor.blind else "Nothing is being decoded")
            return
        words, colour = self.verdict(monitor)
        canvas.rect((_LEFT, _Y + 34, _RIGHT - _LEFT, 38), WELL, 10)
        canvas.circle((_LEFT + 19, _Y + 53), 6, colour)
        canvas.text(words, (_LEFT + 36, _Y + 53), 16, colour, "midleft", True, _RIGHT - _LEFT - 48)
        if monitor.band:
            self._paint_band(canvas, monitor, monitor.band)
        else:
            _paint_evidence(canvas, monitor)

    def verdict(self, monitor: Monitor) -> tuple[str, Colour]:
        """What the feedback is doing at this moment, and why."""
        acquisition = self.supervision.acquisition
        decision = monitor.latest
        band = monitor.band
        if acquisition.idle:
            return "The session is over", theme.MUTED
        fault = acquisition.signal.fault
        if fault:
            return _WITHHELD[fault] if band else _NO_READING[fault], theme.BAD
        if not decision.probs:
            return "No reading yet", theme.MUTED
        if band is None:
            return (f"Command: {decision.command}", theme.GOLD) if decision.command else ("No command", theme.MUTED)
        if not (monitor.place and monitor.place.training and self.supervision.scene):
            return "No feedback is given now", theme.MUTED
        failing = [term for term, each in enumerate(decision.terms) if not each.met]
        if not failing:
            return "Rewarded", theme.GOLD
        faults = [_why_unmet(band, term) for term in failing]
        return f"Withheld: {listing(faults, 2)}", INHIBIT if failing[-1] else theme.ACCENT

    def _paint_band(self, canvas: Canvas, monitor: Monitor, band: BandTarget) -> None:
        self.remark(canvas, f"shares are of the last {LATELY_S:g} s")
        if monitor.readings and self._dragged is None:
            self._rescale(monitor, band)
        for term in range(len(band.thresholds)):
            self._paint_term(canvas, monitor, band, term)
        controls = self.supervision.controls
        y = _Y + _HEIGHT - 42
        rule(canvas, (_LEFT, y - 8, _RIGHT - _LEFT, 0))
        canvas.text("Reward share", (_LEFT, y + 16), 14, anchor="midleft", bold=True)
        for left, label, steps in ((_LEFT + 106, "−", -1), (_LEFT + 196, "+", 1)):
            self.button(canvas, (left, y, 34, 32), label, partial(controls.change_share, steps) if controls else None)
        ink = theme.MUTED if band.threshold.held else theme.TEXT
        canvas.text(f"{band.threshold.share:.0%}", (_LEFT + 168, y + 16), 18, ink, "center", True)
        if monitor.rewarded is not None:
            canvas.text(f"{monitor.rewarded:.0%} earned so far", (_RIGHT, y + 16), 14, theme.GOLD, "midright")

    def _rescale(self, monitor: Monitor, band: BandTarget) -> None:
        """Each bar holds its threshold and twice its usual value."""
        sampled = [each.terms for each in islice(monitor.readings, 0, None, monitor.decoder.pace)]
        needs = [
            max(2 * median(terms[term].value for terms in sampled), 1.15 * (threshold.microvolts or 0))
            for term, threshold in enumerate(band.thresholds)
        ]
        before = self._tops if len(self._tops) == len(needs) else [0.0] * len(needs)
        self._tops = tuple(map(steady_scale, before, needs))

    def _paint_term(self, canvas: Canvas, monitor: Monitor, band: BandTarget, term: int) -> None:
        row = _row(band, term)
        bar = _bar(band, term)
        threshold = band.thresholds[term]
        controls = self.supervision.controls
        roomy = row[3] >= _ROOMY_ROW
        colour = INHIBIT if term else theme.GOLD
        middle = bar[1] + bar[3] / 2
        line = bar[1] - (17 if roomy else 9)
        size = 15 if roomy else 12
        if term == self.selected and len(band.thresholds) > 1:
            canvas.rect((_X + 5, line - 7, 3, bar[1] + bar[3] - line + 7), theme.ACCENT)
        named = canvas.text(band.names[term], (_LEFT, line), size, colour, "midleft", True, 170)
        canvas.text(_role(band, term), (_LEFT + named[2] + 8, line + 1), 13, theme.MUTED, "midleft")
        self.button(
            canvas,
            (_RIGHT - 74, middle - (13 if roomy else 5), 74, 26 if roomy else 15),
            "Held" if threshold.held else "Adapts",
            partial(controls.toggle_hold, term) if controls else None,
            theme.WARN if threshold.held else None,
        )
        if not (monitor.readings and term < len(self._tops) and threshold.microvolts):
            meter(canvas, bar, 0)
            return
        now = monitor.readings[-1].terms[term]
        top = self._tops[term]
        fill = colour if now.met == (term == 0) else theme.MUTED
        meter(canvas, bar, now.value / top, fill if monitor.latest.probs else theme.LINE)
        figure = band.figure(now.value, term) if monitor.latest.probs else "–"
        canvas.text(figure, (bar[0] + bar[2], line), size, anchor="midright", bold=True)
        canvas.text(f"met {monitor.shares_met[term]:.0%}", (_RIGHT - 37, line), size - 1, theme.MUTED, "center")
        handle = bar[0] + bar[2] * clamp(threshold.microvolts / top)
        standing = band.figure(threshold.microvolts, term)
        reach = 6 if roomy else 3
        canvas.rect((handle - 5, bar[1] - reach, 10, bar[3] + 2 * reach), theme.PANEL)
        canvas.rect(
            (handle - 3, bar[1] - reach, 6, bar[3] + 2 * reach), theme.WARN if threshold.held else theme.TEXT, 3
        )
        words = f"below {standing}" if _is_kept_low(band, term) else f"above {standing}"
        if roomy:
            under = clamp(handle, bar[0] + 44, bar[0] + bar[2] - 44), bar[1] + bar[3] + 6
            canvas.text(words, under, 13, theme.MUTED, "midtop")
        else:
            canvas.text(words, (bar[0] + bar[2] - 52, line), 11, theme.MUTED, "midright")
        if row[3] >= _ROW_WITH_HISTORY:
            _paint_history(canvas, monitor, term, top, (_LEFT, row[1] + 74, _RIGHT - _LEFT, row[3] - 82), colour)


def _is_kept_low(band: BandTarget, term: int) -> bool:
    return term > 0 or band.lower


def _role(band: BandTarget, term: int) -> str:
    if term > 0:
        return "inhibit"
    return "reward less" if band.lower else "reward"


def _why_unmet(band: BandTarget, term: int) -> str:
    name = band.short_names[term]
    return f"{name} is too high" if _is_kept_low(band, term) else f"{name} is too low"


def _row(band: BandTarget, term: int) -> Box:
    height = min(_TALLEST_ROW if band.inhibit else _ROWS_HEIGHT, _ROWS_HEIGHT / len(band.thresholds))
    return _X, _ROWS_TOP + term * height, _WIDTH, height


def _bar(band: BandTarget, term: int) -> Box:
    _, y, _, height = _row(band, term)
    return (_LEFT, y + 30, _BAR_WIDTH, 14) if height >= _ROOMY_ROW else (_LEFT, y + 17, _BAR_WIDTH, 7)


def _paint_history(canvas: Canvas, monitor: Monitor, term: int, top: float, box: Box, colour: Colour) -> None:
    """The term's last seconds, under a dashed threshold. It is broken where there was no reading."""
    x, y, width, height = box
    canvas.rect(box, WELL, 8)
    recent = islice(reversed(monitor.readings), _HISTORY_S * monitor.decoder.pace)
    ages, values = np.array([(monitor.latest.t - each.t, each.terms[term].value) for each in recent]).T
    xs = x + width - 6 - (width - 12) * ages / _HISTORY_S
    ys = y + height - 3 - (height - 6) * np.minimum(1, values / top)
    standing = np.interp(monitor.readings[-1].terms[term].threshold, (0, top), (y + height - 3, y + 3))
    dashes(canvas, x + 6, x + width - 4, float(standing), theme.MUTED)
    for part in np.split(np.flatnonzero(ages <= _HISTORY_S), np.flatnonzero(np.diff(ages) > 0.2) + 1):
        plot(canvas, xs[part], ys[part], colour, bold=True)


def _paint_evidence(canvas: Canvas, monitor: Monitor) -> None:
    classes = monitor.decoder.classes
    recent = [each.probs or {} for each in islice(reversed(monitor.readings), _EVIDENCE_READINGS)]
    row = min(64.0, (_ROWS_HEIGHT + 16) / len(classes))
    for index, name in enumerate(classes):
        y = _ROWS_TOP + index * row
        share = fmean(probs.get(name, 0.0) for probs in recent) if recent else 0.0
        colour = theme.class_colour(index)
        canvas.text(name, (_LEFT, y + row / 2), 15, colour, "midleft", True, 116)
        bar = (_LEFT + 124, y + row / 2 - 6, 226, 12)
        meter(canvas, bar, share, colour if monitor.latest.probs else theme.LINE, 1 / len(classes))
        canvas.text(f"{share:.0%}", (_RIGHT, y + row / 2), 15, anchor="midright", bold=True)
    canvas.text("Each class's evidence. The mark is an even split.", (_LEFT, _Y + _HEIGHT - 30), 13, theme.MUTED)
