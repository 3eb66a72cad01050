"""Drawing sums, puzzles and the fixation cross."""

from game.ui import Canvas, Point, panel, theme
from training_protocols.tasks import BLANK, Problem

CENTRE: Point = (640, 350)


def draw_cross(canvas: Canvas, t: float = 0, seed: int = 0) -> None:
    x, y = CENTRE
    canvas.glow(CENTRE, 150, theme.ACCENT, 0.16)
    canvas.rect((x - 30, y - 3, 60, 6), theme.TEXT, 3)
    canvas.rect((x - 3, y - 30, 6, 60), theme.TEXT, 3)


def draw_problem(canvas: Canvas, problem: Problem) -> None:
    """Draw a problem on a blackboard."""
    x, y = CENTRE
    canvas.glow((x, y + 190), (520, 50), (0, 0, 0), 0.6)
    canvas.rect((x - 454, y - 164, 908, 328), (138, 98, 66), 22)
    canvas.rect((x - 440, y - 150, 880, 300), (22, 52, 56), 12)
    with canvas.clipped((x - 440, y - 150, 880, 300)):
        canvas.glow((x - 160, y - 50), (420, 200), theme.WHITE, 0.07)
    canvas.rect((x + 290, y + 141, 64, 9), theme.TEXT, 4)
    _draw_question(canvas, problem.question, (x, y - 24), 76)
    canvas.text(problem.hint, (x, y + 84), 22, (176, 208, 204), "center", fit=820)


def draw_problem_strip(canvas: Canvas, problem: Problem, y: float) -> None:
    """Draw a problem in a small strip, for when feedback has the screen."""
    panel(canvas, (300, y - 46, 680, 92))
    _draw_question(canvas, problem.question, (640, y - 12), 40)
    canvas.text(problem.hint, (640, y + 27), theme.SMALL, theme.MUTED, "center", fit=640)


def _draw_question(canvas: Canvas, question: str, at: Point, size: float) -> None:
    if BLANK not in question:
        canvas.text(question, at, size, anchor="center", bold=True, fit=820)
        return
    parts, pitch = question.split(), size * 0.92
    for index, part in enumerate(parts):
        x = at[0] + (index - (len(parts) - 1) / 2 + (0.1 if index == len(parts) - 1 else -0.2)) * pitch
        if part == BLANK:
            canvas.rect((x - size * 0.38, at[1] - size * 0.38, size * 0.76, size * 0.76), theme.GOLD, size / 7, 3)
        else:
            canvas.text(part, (x, at[1]), size, anchor="center", bold=True)
