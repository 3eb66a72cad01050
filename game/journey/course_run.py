"""A drive of the virtual robot's course on the sample clock, with a guide who calls each move."""

import cmath
import math

from engine.robot.link.drive import mix, to_references
from engine.robot.link.frame import encode
from engine.robot.settings import RobotSettings
from engine.robot.virtual.course import GOAL, Course
from engine.robot.virtual.twin import Twin

LONGEST_S = 360.0
BRISK_S = 180.0
_SETTINGS = RobotSettings()
_POWER = {"forward": 0.26, "back": 0.2, "left": 0.2, "right": 0.2}
_WALLS_X = (0.9, 2.7)
_PAST_FIRST, _PAST_SECOND = complex(1.3, 2.3), complex(3.2, 0.4)
_CLEAR_OF_FIRST_Y, _CLEAR_OF_SECOND_Y = 1.7, 0.9
_ON_COURSE, _OFF_COURSE = 0.5, 0.8  # radians


class CourseRun:
    """The twin on its course. It has no port, so nothing here can reach a real robot.

    goal: the move that the guide calls for.
    walls: how many of the two it has been round.
    """

    def __init__(self) -> None:
        self.course, self.twin = Course(), Twin(_SETTINGS)
        self.twin.start(self.course)
        self.seconds, self.walls, self.goal = 0.0, 0, "forward"

    @property
    def done(self) -> bool:
        return self.course.finished or self.seconds >= LONGEST_S

    @property
    def stars(self) -> int:
        if self.course.finished:
            return 3 if self.seconds <= BRISK_S else 2
        return min(1, self.walls)

    def step(self, dt: float, action: str) -> None:
        self.seconds += dt
        efforts = tuple(_POWER.get(action, 0.0) * effort for effort in mix(action, _SETTINGS))
        self.twin.feed(encode(to_references(efforts, _SETTINGS), _SETTINGS), self.seconds)
        x, y, heading = self.twin.pose
        self.walls = max(self.walls, sum(x > wall for wall in _WALLS_X))
        off = math.remainder(cmath.phase((_aim(x, y) - complex(x, y)) / 1j) - heading, math.tau)
        if abs(off) < _ON_COURSE:
            self.goal = "forward"
        elif abs(off) > _OFF_COURSE:
            self.goal = "left" if off > 0 else "right"


def _aim(x: float, y: float) -> complex:
    """Where to make for from here."""
    if x < _WALLS_X[0]:
        return _PAST_FIRST if y > _CLEAR_OF_FIRST_Y else complex(0.4, _PAST_FIRST.imag)
    if x < _WALLS_X[1]:
        return _PAST_SECOND if y < _CLEAR_OF_SECOND_Y else complex(2.2, _PAST_SECOND.imag)
    return GOAL if x > _PAST_SECOND.real - 0.2 or y > _CLEAR_OF_SECOND_Y else complex(3.6, 1.0)
