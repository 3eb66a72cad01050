"""The chart on a session's result screen."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from engine.decoding.model import Model
from engine.runtime.band_target import BandTarget
from engine.training.trials import band_amplitudes
from game.ui import Box, Canvas, panel, theme
from game.ui.theme import Colour
from training_protocols.result import SessionResult, actions_of

OWN, DEFAULT = theme.GOLD, theme.ACCENT
"""The colours of the protocol's own decoder and of the default, where both are shown."""

_MOST_BARS = 16
_BOX: Box = (604, 160, 612, 420)
_LEFT, _WIDTH, _TOP = 632, 556, 254


class Bar(NamedTuple):
    """One bar: its name, its length from 0 to 1, and its figure as text. A narrow one shows any `short_name`."""

    name: str
    share: float
    figure: str
    short_name: str = ""


class BarChart(NamedTuple):
    """Bars with a `mark` at one length, and `headlines` that are drawn as rings.

    beside: the default decoder's bars, each to stand beside the one of the same name.
    actions: what each bar's task makes a robot do.
    """

    title: str
    bars: Sequence[Bar]
    mark: float | None = None
    headlines: Sequence[Bar] = ()
    beside: Sequence[Bar] = ()
    actions: Mapping[str, str] | None = None


def chart_of(result: SessionResult) -> BarChart | None:
    if result.blind:
        return None
    if result.model:
        chart = skill_chart(result.model)
        default = skill_chart(result.default) if result.default else None
        if not (chart and default):
            return chart
        names = result.own_label, "Default decoder"
        rings = [each.headlines[0]._replace(name=name) for each, name in zip((chart, default), names, strict=True)]
        return chart._replace(
            title="How often each read a task. The line is luck.", headlines=rings, beside=default.bars
        )
    if result.detectors:
        bars = [Bar(score.detector, score.accuracy, f"{score.accuracy:.0%}") for score in result.detectors]
        return BarChart("The cues that each detector got right", bars)
    return _band_chart(result, result.trained) if result.trained else None


def skill_chart(model: Model) -> BarChart | None:
    rows = enumerate(zip(model.classes, model.skill.confusion, strict=False))
    bars = [Bar(name, row[index] / max(1, sum(row)), f"{row[index]} of {sum(row)}") for index, (name, row) in rows]
    overall = Bar("of the time it read you right", model.skill.accuracy, f"{model.skill.accuracy:.0%}")
    title = "How often it read each task. The line is luck."
    actions = actions_of(model) if model.actions else None
    return BarChart(title, bars, model.skill.chance, [overall], actions=actions) if bars else None


def draw_chart(canvas: Canvas, chart: BarChart) -> None:
    """Upright bars, which fill the panel whether they are two or sixteen."""
    panel(canvas, _BOX)
    canvas.text(chart.title, (_LEFT, 184), 17, theme.MUTED, fit=_WIDTH)
    foot = 508 if chart.actions else 524
    pitch = _WIDTH / len(chart.bars)
    size = 17 if pitch > 70 else 13
    name_size = size if pitch > 120 else min(size, 15)

    def draw_bar(x: float, width: float, share: float, colour: Colour) -> None:
        canvas.rect((x - width / 2, _TOP, width, foot - _TOP), theme.faded(theme.WHITE, 0.06), 10)
        canvas.rect((x - width / 2, foot - (foot - _TOP) * share, width, (foot - _TOP) * share), colour, 10)

    for index, bar in enumerate(chart.bars):
        x = _LEFT + pitch * (index + 0.5)
        if chart.beside:
            width = min(84.0, 0.38 * pitch)
            for each, side, colour in ((bar, -1, OWN), (chart.beside[index], 1, DEFAULT)):
                at = x + side * (width / 2 + 2)
                draw_bar(at, width, each.share, colour)
                canvas.text(f"{each.share:.0%}", (at, _TOP - 18), min(size, width / 2.8), colour, "center", True)
        else:
            draw_bar(x, min(110.0, 0.66 * pitch), bar.share, theme.class_colour(index if chart.mark else 0))
            canvas.text(bar.figure, (x, _TOP - 18), size, anchor="center", bold=True, fit=pitch - 4)
        name = bar.short_name if bar.short_name and pitch <= 60 else bar.name
        canvas.text(name, (x, foot + 22), name_size, anchor="center", fit=pitch - 4)
        if chart.actions:
            canvas.text(f"robot: {chart.actions[bar.name]}", (x, foot + 45), 14, theme.MUTED, "center", fit=pitch - 4)
    if chart.mark:
        for x in range(_LEFT, _LEFT + _WIDTH, 14):
            canvas.rect((x, foot - (foot - _TOP) * chart.mark - 1, 8, 2), theme.WHITE)


def _band_chart(result: SessionResult, band: BandTarget) -> BarChart | None:
    means = band_amplitudes(result.blocks)
    rows = [("before", "", means["before"])]
    for number, block in enumerate(result.rounds[: _MOST_BARS - 2], 1):
        rows.append((f"round {number}", str(number), block.amplitude))
    rows.append(("after", "", means["after"]))
    tallest = max(value or 0 for _, _, value in rows)
    bars = [Bar(name, value / tallest, band.figure(value), short_name) for name, short_name, value in rows if value]
    share = result.rewarded
    rewarded = [Bar("of the time rewarded", share, f"{share:.0%}")] if share else []
    title = "Mean amplitude of your rhythm" if band.unit == "uv" else f"Your mean {band.names[0]}"
    return BarChart(title, bars, None, rewarded) if bars else None
