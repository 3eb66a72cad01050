"""The editor's pictures of a protocol: its bands along the frequency axis, and its course in time."""

from collections.abc import Sequence

from engine.runtime.band_target import Hertz, rhythm_name
from game.ui import Box, Canvas, theme
from training_protocols.recipe import Recipe
from training_protocols.schedule import Step, schedule
from training_protocols.schema import Protocol

_LANE = 46


def draw_bands(canvas: Canvas, box: Box, recipe: Recipe) -> None:
    """One lane for each kind of band, so that an inhibit band that overlaps the reward is seen to."""
    x, y, width, height = box
    lanes: list[tuple[str, Sequence[Hertz], theme.Colour]] = []
    lanes.append(("Lowered" if recipe.lower else "Raised", [recipe.reward], theme.GOOD))
    if recipe.over:
        lanes.append(("Divided by", [recipe.over], theme.ACCENT))
    lanes.append(("Kept low", recipe.inhibit, theme.WARN))
    top = 10 * max(4, 1 + int(max(band[1] for _, bands, _ in lanes for band in bands) // 10))
    left = x + 100
    per_hertz = (width - 124) / top
    axis = y + height - 40
    for tick in range(0, top + 1, top // 8 if top % 8 == 0 else top // 5):
        at = left + tick * per_hertz
        canvas.line((at, y), (at, axis), theme.RAISED)
        canvas.text(f"{tick} Hz" if tick == top else str(tick), (at, axis + 8), 14, theme.MUTED, "midtop")
    for lane, (name, bands, colour) in enumerate(lanes):
        middle = y + (axis - y) * (lane + 0.58) / len(lanes)
        canvas.text(name, (x, middle), 16, colour, "midleft", True)
        for low, high in bands:
            place = (left + low * per_hertz, middle - _LANE / 2, (high - low) * per_hertz, _LANE)
            canvas.rect(place, theme.faded(colour, 0.85), 6)
            canvas.text(rhythm_name((low, high)), (place[0] + place[2] / 2, place[1] - 4), 14, anchor="midbottom")


def course_of(protocol: Protocol) -> list[tuple[float, theme.Colour | None]]:
    """The seconds of each step, with a colour for those that are recorded."""
    return [(step.seconds, _colour_of(step)) for step in schedule(protocol, 0)]


def _colour_of(step: Step) -> theme.Colour | None:
    if step.kind != "task":
        return None
    return theme.ACCENT if step.stage.use == "baseline" else theme.GOOD


def draw_course(canvas: Canvas, box: Box, course: Sequence[tuple[float, theme.Colour | None]]) -> None:
    x, y, width, height = box
    total = sum(seconds for seconds, _ in course)
    start = 0.0
    for seconds, colour in course:
        if colour:
            canvas.rect((x + width * start / total, y, max(1, width * seconds / total - 1), height - 30), colour, 4)
        start += seconds
    for left, name, colour in ((x, "baseline", theme.ACCENT), (x + 84, "training", theme.GOOD)):
        canvas.text(name, (left, y + height), 16, colour, "bottomleft", True)
    canvas.text(f"{max(1, round(total / 60))} min in all", (x + width, y + height), 16, anchor="bottomright", bold=True)
