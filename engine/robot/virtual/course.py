"""A small timed course for the virtual robot: three corridors between walls, and a goal.

Places are complex numbers, in metres east and north of the start.
"""

Wall = tuple[complex, complex]

WIDTH_M, LENGTH_M = 5.4, 4.2
SOUTH_WEST = complex(-0.9, -0.8)
BODY_M = 0.24
GOAL = complex(3.6, 2.6)
GOAL_M = 0.6
WALLS: tuple[Wall, ...] = tuple(
    (SOUTH_WEST + complex(*start), SOUTH_WEST + complex(*end))
    for start, end in (
        ((0, 0), (WIDTH_M, 0)),
        ((WIDTH_M, 0), (WIDTH_M, LENGTH_M)),
        ((WIDTH_M, LENGTH_M), (0, LENGTH_M)),
        ((0, LENGTH_M), (0, 0)),
        ((1.8, 0), (1.8, 2.2)),
        ((3.6, LENGTH_M), (3.6, 2.0)),
    )
)
_CLEAR_M = 0.05  # how far it must back away from a wall before the next touch is a new bump


class Course:
    """One run of the course. The clock starts with the first movement, and stops in the goal."""

    def __init__(self) -> None:
        self.seconds = 0.0
        self.bumps = 0
        self.started = self.finished = False
        self._touching = False

    def advance(self, wanted: complex, moving: bool, seconds: float) -> complex:
        """Where a robot that makes for `wanted` ends up: it slides along walls. Keep steps below its size."""
        place = wanted
        for wall in WALLS:
            away = place - _nearest(wall, place)
            if 0 < abs(away) < BODY_M:
                place += away * (BODY_M / abs(away) - 1)
        self.started |= moving
        if self.started and not self.finished:
            self.seconds += seconds
            self.bumps += place != wanted and not self._touching
            self.finished = abs(place - GOAL) <= GOAL_M
        near = any(abs(place - _nearest(wall, place)) < BODY_M + _CLEAR_M for wall in WALLS)
        self._touching = place != wanted or (self._touching and near)
        return place


def _nearest(wall: Wall, place: complex) -> complex:
    start, end = wall
    return start + (end - start) * min(1.0, max(0.0, ((place - start) / (end - start)).real))
