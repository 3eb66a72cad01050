import cmath

import pytest

from engine.robot.settings import RobotSettings
from engine.robot.virtual.course import BODY_M, GOAL, Course
from engine.robot.virtual.twin import Pose, Twin
from tests.support.robot import NEUTRAL, frame


class Driver:
    def __init__(self):
        self.twin, self.course, self.now = Twin(RobotSettings()), Course(), 0.0
        self.twin.start(self.course)

    def send(self, references, seconds, every=0.05):
        for _ in range(round(seconds / every)):
            self.twin.feed(frame(*references), self.now)
            self.now += every

    def go_to(self, place):
        x, y, _ = self.twin.pose
        metres, angle = cmath.polar((place - complex(x, y)) / 1j)
        self.twin.pose = Pose(x, y, angle)
        self.send((1000, 1000, 600, 600), metres / 1.5)


def test_the_clock_runs_from_the_first_movement_to_the_goal():
    driver, corners = Driver(), [2.4j, 1.8 + 2.4j, 1.8 + 0.2j, 3.6 + 0.2j, GOAL]
    driver.send(NEUTRAL, 5)
    for corner in corners:
        assert not driver.course.finished
        driver.go_to(corner)
    driver.send(NEUTRAL, 5)
    assert driver.course.finished and driver.course.bumps == 0
    assert driver.course.seconds == pytest.approx((2.4 + 1.8 + 2.2 + 1.8 + 2.4 - 0.6) / 1.5, abs=0.15)


def test_a_wall_stops_it_even_at_full_speed_and_few_frames_and_pushing_on_is_one_bump():
    driver = Driver()
    driver.twin.pose = Pose(0, 0, -cmath.pi / 2)
    driver.send((1000, 1000, 600, 600), 6, every=0.25)
    assert driver.twin.pose.x == pytest.approx(0.9 - BODY_M) and driver.course.bumps == 1
    driver.send((300, 300, 600, 600), 0.2)
    driver.send((1000, 1000, 600, 600), 1)
    assert driver.course.bumps == 2 and not driver.course.finished
