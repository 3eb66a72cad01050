"""Drawing the kiosk's results: the visitor's own rhythms, and their place on today's leaderboard."""

from collections.abc import Mapping, Sequence

import numpy as np

from engine.signals import Array
from engine.statistics.skill import SIGNIFICANCE
from game.games.face.portrait import Portrait
from game.kiosk.control import EFFORT, EYES, REST
from game.kiosk.flow import Visit
from game.kiosk.lettering import banner
from game.kiosk.rhythms import ALPHA_HZ, HERTZ, in_a_sentence
from game.kiosk.scores import Entry
from game.ui import Canvas, chip, panel, smoothstep, star, theme
from game.ui.theme import faded

_STATES = {REST: "At rest", EFFORT: "Doing sums", EYES: "Eyes closed"}
_BANDS = {"theta": (HERTZ[0], ALPHA_HZ[0]), "alpha": ALPHA_HZ, "beta": (ALPHA_HZ[1], HERTZ[-1])}
_PLOT = (780, 256)
_ROWS = 5


def verdict(visit: Visit) -> tuple[str, str]:
    """The result's title and the line below it. Only a visitor who has ruled out luck is told that they had control."""
    test = visit.evidence.test
    if not (visit.cued and test.blocks):
        return "Your brain’s rhythms", ""
    if not visit.has_control:
        return (
            "Thanks for playing!",
            f"{test.right} of {test.blocks} cues were read right, which could still be luck. "
            "Control often takes practice.",
        )
    return (
        "Your closed eyes steered!" if visit.task == EYES else "You were in control!",
        f"{test.right} of {test.blocks} cues were read right. "
        f"Luck alone wins this test for at most 1 visitor in {1 / SIGNIFICANCE:.0f}.",
    )


def draw_result(canvas: Canvas, visit: Visit, age: float) -> None:
    spectra = visit.rhythms.spectra((REST, visit.task))
    score = visit.scored.score
    banner(canvas, *verdict(visit))
    panel(canvas, (56, 168, 844, 372), radius=26)
    _draw_spectra(canvas, spectra, (88, 224), smoothstep(age, 0, 1.2))
    panel(canvas, (920, 168, 304, 372), radius=26)
    Portrait(canvas, (1072, 290), 0.84, 0.38).draw(age)
    canvas.text(f"{round(score * smoothstep(age, 0, 1.2)):,}", (1072, 414), 64, anchor="center", bold=True)
    for index in range(3):
        at = 1002 + 70 * index, 490
        star(canvas, at, 30, theme.RAISED)
        grown = smoothstep(age, 0.5 + 0.3 * index, 0.8 + 0.3 * index)
        if index < visit.scored.stars and grown:
            star(canvas, at, 30 * grown)
    if visit.own:
        chip(canvas, "Your own decoder is erased as you leave", (16, 676), theme.GOOD)
    canvas.paragraph(in_a_sentence(spectra), (140, 548, 1000, 92), 32, centred=True, bold=True)


def draw_leaderboard(canvas: Canvas, entries: Sequence[Entry], own: Entry | None, goodbye: str, age: float) -> None:
    """Draw the best few scores. A visitor who is not among them takes the last row."""
    banner(canvas, "Today’s best", f"You are {own.name}" if own else "")
    rows = list(enumerate(entries, 1))
    below = [row for row in rows[_ROWS:] if row[1] == own][:1]
    for index, (place, entry) in enumerate(rows[: _ROWS - len(below)] + below):
        x, y = 290 + 60 * (1 - smoothstep(age, 0.08 * index, 0.4 + 0.08 * index)), 180 + 78 * index
        ink = theme.NIGHT if entry == own else theme.TEXT
        canvas.rect((x, y, 700, 68), theme.GOLD if entry == own else faded(theme.RAISED, 0.8), 22)
        canvas.text(str(place), (x + 50, y + 34), 36, ink, "center", True, 84)
        canvas.text(entry.name, (x + 104, y + 34), 36, ink, "midleft", entry == own, 400)
        canvas.text(f"{entry.score:,}", (x + 668, y + 34), 36, ink, "midright", True, 150)
    canvas.text(goodbye, (640, 604), 34, theme.ACCENT, "center", True, 1160)


def _draw_spectra(canvas: Canvas, spectra: Mapping[str, Array], corner: tuple[int, int], grown: float) -> None:
    left, top = corner
    width, height = _PLOT
    floor = top + height
    xs = np.interp(HERTZ, HERTZ[[0, -1]], (left, left + width))
    for name, edges in _BANDS.items():
        start, end = np.interp(edges, HERTZ, xs).tolist()
        if edges == ALPHA_HZ:
            canvas.rect((start, top - 36, end - start, height + 36), faded(theme.GOLD, 0.12), 12)
        ink = theme.GOLD if edges == ALPHA_HZ else theme.MUTED
        canvas.text(name, ((start + end) / 2, top - 16), 26, ink, "center", True)
    highest = max((spectrum.max() for spectrum in spectra.values()), default=1.0)
    for index, (name, spectrum) in enumerate(spectra.items()):
        colour = theme.class_colour(index)
        ys = floor - grown * (height - 14) * spectrum / highest
        curve = list(zip(xs.tolist(), ys.tolist(), strict=True))
        if index == 0:
            canvas.polygon([*curve, (left + width, floor), (left, floor)], faded(colour, 0.3))
        canvas.lines(curve, colour, 5)
        y = top + 44 + 44 * index
        canvas.rect((left + width - 236, y - 12 + 9 * index, 36, 24 - 18 * index), colour, 6)
        words = "Eyes open" if name == REST and EYES in spectra else _STATES[name]
        canvas.text(words, (left + width - 186, y), 30, colour, "midleft", True)
    canvas.rect((left, floor, width, 2), theme.LINE)
    for hertz in (5, 10, 15, 20):
        canvas.text(str(hertz), (float(np.interp(hertz, HERTZ, xs)), floor + 32), 24, theme.MUTED, "center")
    canvas.text("waves a second", (left + width, floor + 32), 24, theme.MUTED, "midright")
