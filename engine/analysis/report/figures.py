"""The report's charts. Each function gives None when the session has nothing to show in it."""

import base64
import io
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator, PercentFormatter

from engine.analysis.plots.evidence import COLOURS
from engine.analysis.plots.scalp import draw_scalp_map
from engine.analysis.report.spectra import WINDOW_S, ConditionSpectra
from engine.analysis.trends import Trend
from engine.decoding.band import Band
from engine.dsp.measures import TINY
from engine.electrodes import find_channels
from engine.errors import listing
from engine.store.summary import SessionSummary

_INK, _GREY, _GRID, _ARTIFACT = "#1b2140", "#7a83a3", "#e6e9f2", "#d55e00"
_RHYTHMS = {"theta": (4, 7), "alpha": (8, 12), "beta": (13, 25)}
_UNITS = {"uv": "µV", "ratio": "ratio"}
_MOST_POINTS = 1500
_MOST_MAP_ROWS = 2
_DASHED: Any = {"color": _GREY, "ls": "--", "lw": 1.2}
_STYLE: Any = {
    "svg.fonttype": "none",
    "text.parse_math": False,  # a label is the user's, and may hold dollar signs
    "text.usetex": False,
    "font.size": 10,
    "font.sans-serif": ["DejaVu Sans", "Segoe UI", "Helvetica", "Arial"],
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.grid.axis": "y",
    "axes.axisbelow": True,
    "grid.color": _GRID,
    "axes.edgecolor": _GREY,
    **dict.fromkeys(("text.color", "axes.labelcolor", "xtick.color", "ytick.color"), _INK),
}


@dataclass(frozen=True)
class Chart:
    """A finished chart for the report.

    uri: its SVG image, as a data URI.
    wide: whether it is a chart of double width.
    """

    title: str
    caption: str
    uri: str
    wide: bool


@contextmanager
def styled() -> Iterator[None]:
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the browser draws the text, with its own fonts
        yield


def between_sessions(trend: Trend) -> Chart:
    figure, axes = _sheet()
    places = np.arange(1, len(trend.scores) + 1)
    axes.plot(places, [score.value for score in trend.scores], "o-", color=COLOURS[0], lw=2, clip_on=False)
    edges = np.arange(len(places) + 1) + 0.5
    axes.stairs([score.reference for score in trend.scores], edges, baseline=None, **_DASHED)
    axes.set(xlabel="session of this kind", xlim=(0.5, len(places) + 0.5))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.yaxis.set_major_formatter(PercentFormatter(decimals=0))
    if chance := trend.scores[-1].reference:
        axes.set_ylim(0, 100)
    line = "The dashed line is guessing." if chance else "The dashed line is no change from rest."
    return _chart(figure, trend.title, f"{trend.measure.capitalize()}. {line}")


def baselines(trend: Trend) -> Chart | None:
    if (band := trend.summaries[-1].band) is None or trend.summaries[-1].is_game:
        return None
    figure, axes = _sheet()
    rows = [summary.amplitudes() for summary in trend.summaries]
    names = {"before": "rest before", "during": "training", "after": "rest after"}
    for key, colour, marker in zip(names, COLOURS, "os^", strict=False):
        axes.plot(range(1, len(rows) + 1), [row[key] or np.nan for row in rows], color=colour, marker=marker, lw=2)
    axes.set(xlabel="session of this kind", ylabel=_UNITS[band.unit], xlim=(0.5, len(rows) + 0.5), ylim=(0, None))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    _legend(figure, list(names.values()))
    return _chart(figure, f"{trend.title}: baselines", f"{_measured(band)}, before, during and after training.")


def within_session(summary: SessionSummary) -> Chart | None:
    values = [(block, block.amplitude if summary.band else block.on_target) for block in summary.blocks]
    bars = [(block, value) for block, value in values if value is not None]
    if not bars:
        return None
    figure, axes = _sheet()
    colours = _colours(summary)
    for place, (block, value) in enumerate(bars, 1):
        axes.bar(place, value, 0.75, color=colours[block.event.label])
    axes.set(xlabel="block", xlim=(0.4, len(bars) + 0.6))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    labels = [label for label in colours if any(block.event.label == label for block, _ in bars)]
    _legend(figure, labels, [colours[label] for label in labels])
    if summary.band:
        axes.set_ylabel(_UNITS[summary.band.unit])
        return _chart(figure, "Block by block", f"{_measured(summary.band)}, in each block.")
    axes.axhline(1 / len(summary.classes or labels), **_DASHED)
    axes.set_ylim(0, 1)
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    if summary.sham:
        return _chart(figure, "Block by block", "How long the sham read the task that was asked. Dashed: guessing.")
    return _chart(figure, "Block by block", "How long the decoder read the task that was asked. Dashed: guessing.")


def feedback(summary: SessionSummary) -> Chart | None:
    if not (shown := summary.feedback()):
        return None
    figure, axes = _sheet(wide=True, height=2.5)
    t, value = np.array(shown).T
    breaks = np.flatnonzero(np.diff(t) > 1) + 1
    step = len(t) // _MOST_POINTS + 1
    for times, values in zip(np.split(t, breaks), np.split(value, breaks), strict=True):
        axes.plot(times[::step] / 60, values[::step], color=_INK, lw=0.8)
    colours = _colours(summary)
    for label, colour in colours.items():
        spans = [(b.event.onset / 60, b.event.duration / 60) for b in summary.blocks if b.event.label == label]
        axes.broken_barh(spans, (0, 1), color=colour, alpha=0.2, lw=0)
    blocked = np.unique(np.round([decision.t for decision in summary.decisions() if decision.blocked]))
    axes.plot(blocked / 60, np.full(len(blocked), -0.05), "|", color=_ARTIFACT, ms=6)
    changed = [note["t"] / 60 for note in summary.changes]
    axes.plot(changed, np.full(len(changed), 1.02), "v", color=_INK, ms=5, clip_on=False)
    axes.set(xlabel="minutes", xlim=(0, max(summary.seconds, t[-1], 1) / 60), ylim=(-0.1, 1.02), yticks=[0, 0.5, 1])
    _legend(figure, list(colours), list(colours.values()))
    whose = " It was a sham, and did not follow your trained rhythm or task." if summary.sham else ""
    marks = " Triangles mark the trainer's changes and notes." if changed else ""
    caption = f"From 0 to 1, over the task that was asked. Ticks below the line mark artifacts.{marks}{whose}"
    return _chart(figure, "The feedback as it was shown", caption)


def spectrum(summary: SessionSummary, spectra: ConditionSpectra) -> Chart:
    figure, axes = _sheet()
    at = (summary.band and summary.band.sites) or spectra.channels
    rows = find_channels(at, spectra.channels)
    for power, colour in zip(spectra.power.values(), COLOURS, strict=False):
        axes.plot(spectra.hertz, 10 * np.log10(power[rows].mean(axis=0) + TINY), color=colour, lw=1.8)
    if band := summary.band:
        for edges in filter(None, (band.reward, band.over)):
            axes.axvspan(*band.moved(edges), color=_GRID, zorder=0)
    axes.set(xlabel="Hz", ylabel="dB re 1 µV²/Hz", xlim=(0, spectra.hertz[-1]))
    _legend(figure, list(spectra.power))
    where = listing(at) if summary.band and summary.band.at else "all electrodes"
    return _chart(figure, "Spectrum", f"The median of clean {WINDOW_S:g} s windows, averaged over {where}.")


def scalp_maps(spectra: ConditionSpectra) -> Chart | None:
    first, *others = spectra.power
    if not others:
        return None
    changes = [
        (f"{name:.16}: {rhythm}\n{low} to {high} Hz", spectra.change_db(name, low, high))
        for name in others[:_MOST_MAP_ROWS]
        for rhythm, (low, high) in _RHYTHMS.items()
    ]
    wide = len(changes) > len(_RHYTHMS)
    figure = Figure((10.4, 2.1) if wide else (5, 2.9), layout="constrained")
    reach = max(1.0, *(float(np.ceil(abs(change).max())) for _, change in changes))
    for axes, (title, change) in zip(figure.subplots(1, len(changes)), changes, strict=True):
        colours = draw_scalp_map(axes, spectra.channels, change, reach)
        axes.set_title(title, fontsize=9)
    figure.colorbar(colours, ax=figure.axes, label="dB", shrink=0.6, location="right" if wide else "bottom")
    return _chart(figure, "Where it changed", f"Power against {first}, seen from above with the nose up.")


def _measured(band: Band) -> str:
    return f"Your own {'amplitude' if band.unit == 'uv' else 'ratio'} of {band.in_words()}"


def _colours(summary: SessionSummary) -> dict[str, str]:
    cued = dict.fromkeys(block.event.label for block in summary.blocks)
    labels = dict.fromkeys([*(name for name in summary.classes if name in cued and not summary.band), *cued])
    return {label: COLOURS[place % len(COLOURS)] for place, label in enumerate(labels)}


def _sheet(wide: bool = False, height: float = 2.9) -> tuple[Figure, Axes]:
    figure = Figure((10.4 if wide else 5, height), layout="constrained")
    return figure, figure.subplots()


def _legend(figure: Figure, labels: Sequence[str], colours: Sequence[str] = COLOURS) -> None:
    keys = [Patch(color=colour) for _, colour in zip(labels[:12], colours, strict=False)]
    names = [f"{label:.16}" for label in labels[: len(keys)]]
    if keys:
        columns = int(figure.get_figwidth() / 1.6)
        figure.legend(keys, names, loc="outside upper left", ncols=columns, frameon=False, handlelength=0.8)


def _chart(figure: Figure, title: str, caption: str) -> Chart:
    """Turn a figure into a `Chart`. It is embedded as an image, so that nothing in it can act on the page."""
    picture = io.BytesIO()
    figure.savefig(picture, format="svg", transparent=True, metadata=dict.fromkeys(("Date", "Creator")))
    uri = f"data:image/svg+xml;base64,{base64.b64encode(picture.getvalue()).decode()}"
    return Chart(title, caption, uri, figure.get_figwidth() > 6)
