"""The virtual robot. It knows nothing but the bytes that it is fed, and keeps the firmware's watchdog."""

import cmath
from typing import NamedTuple

from engine.robot.link.drive import motion, to_efforts
from engine.robot.link.frame import Parser, neutral
from engine.robot.settings import RobotSettings
from engine.robot.virtual.course import BODY_M, Course

WATCHDOG_S = 0.3
_TOP_SPEED_M_PER_S = 1.5
_TOP_TURN_RAD_PER_S = 3.0


class Pose(NamedTuple):
    """The twin's position and heading: metres east and north of the start, and radians to the left of north."""

    x: float = 0.0
    y: float = 0.0
    heading: float = 0.0


class Twin:
    """A simulated robot that moves by the frames that it is fed.

    references: those in force; neutral from when the watchdog runs out until a neutral frame has come.
    course: the walls that it is among, if any.
    metres: the distance travelled.
    frames, moving_frames: how many good frames came, and how many of those were not neutral.
    """

    def __init__(self, settings: RobotSettings) -> None:
        self.references = neutral(settings)
        self.pose = Pose()
        self.metres = 0.0
        self.frames = self.moving_frames = 0
        self.course: Course | None = None
        self.settings = settings
        self._parser = Parser(settings)
        self._now = self._heard_at = 0.0
        self._latched = False

    def start(self, course: Course | None) -> None:
        """Go back to the start, on this course or the open floor."""
        self.pose = Pose()
        self.course = course

    def feed(self, content: bytes, now: float) -> None:
        """Move on to `now`, then take in these bytes, if there are any."""
        self._move(max(0.0, min(now, self._heard_at + WATCHDOG_S) - self._now))
        self._now = now
        if now - self._heard_at > WATCHDOG_S:
            self.references = neutral(self.settings)
            self._latched = self.frames > 0
        for references in self._parser.feed(content):
            self._latched &= references != neutral(self.settings)
            self.references = neutral(self.settings) if self._latched else references
            self._heard_at = now
            self.frames += 1
            self.moving_frames += references != neutral(self.settings)

    def _move(self, seconds: float) -> None:
        speed, turn = motion(to_efforts(self.references, self.settings), self.settings)
        ahead = speed * _TOP_SPEED_M_PER_S * seconds
        turned = turn * _TOP_TURN_RAD_PER_S * seconds
        steps = 1 + int(2 * abs(ahead) / BODY_M)  # so that it cannot jump a wall
        for _ in range(steps):
            x, y, heading = self.pose
            place = complex(x, y) + 1j * cmath.rect(ahead / steps, heading + turned / steps / 2)
            if self.course:
                place = self.course.advance(place, bool(speed or turn), seconds / steps)
            self.pose = Pose(place.real, place.imag, heading + turned / steps)
            self.metres += abs(place - complex(x, y))
