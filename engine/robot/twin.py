"""The virtual robot. It knows nothing but the bytes that it is fed, and keeps the firmware's watchdog."""

import math
from typing import NamedTuple

from engine.robot.drive import motion, to_efforts
from engine.robot.frame import Parser, neutral
from engine.robot.settings import RobotSettings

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

    references: those in force; neutral once the watchdog has run out.
    metres: the distance travelled.
    frames, moving_frames: how many good frames came, and how many of those were not neutral.
    """

    def __init__(self, settings: RobotSettings) -> None:
        self.references = neutral(settings)
        self.pose = Pose()
        self.metres = 0.0
        self.frames = self.moving_frames = 0
        self._settings = settings
        self._parser = Parser(settings)
        self._now = self._heard_at = 0.0

    def feed(self, content: bytes, now: float) -> None:
        """Move on to `now`, then take in these bytes, if there are any."""
        self._move(max(0.0, min(now, self._heard_at + WATCHDOG_S) - self._now))
        self._now = now
        if now - self._heard_at > WATCHDOG_S:
            self.references = neutral(self._settings)
        for references in self._parser.feed(content):
            self.references, self._heard_at = references, now
            self.frames += 1
            self.moving_frames += references != neutral(self._settings)

    def _move(self, seconds: float) -> None:
        speed, turn = motion(to_efforts(self.references, self._settings), self._settings)
        ahead, turned = speed * _TOP_SPEED_M_PER_S * seconds, turn * _TOP_TURN_RAD_PER_S * seconds
        x, y, heading = self.pose
        midway = heading + turned / 2
        self.pose = Pose(x - ahead * math.sin(midway), y + ahead * math.cos(midway), heading + turned)
        self.metres += abs(ahead)
