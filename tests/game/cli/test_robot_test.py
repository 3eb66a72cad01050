import json
from collections import Counter

import pytest

from engine.robot.steering.pointer import MOVES


@pytest.fixture
def robot_test(cli):
    def run(*flags):
        return json.loads(cli("robot-test", "--headless", "--speed", "max", "--seed", 2, "--json", *flags).stdout)

    return run


def test_real_eyes_closed_alpha_is_proven_steers_and_rests(robot_test, data):
    runs = ",".join(map(str, sorted((data / "emotiv" / "s07").glob("run-*.edf"))))
    source = ("--source", f"splice:{runs}", "--channels", "O1,O2", "--label", "relax=rest,eyes-closed=relax")
    result = robot_test(*source, "--band", "8-12", "--autopilot")
    assert result["proven"] and result["proof_seconds"] < 90 and result["completed"] and result["source"] == "replayed"
    assert Counter(trial["cue"] for trial in result["trials"]) == dict.fromkeys(MOVES, 3) and result["cues"] == 12
    assert result["right"] >= 11 and result["median_seconds"] < 12 and result["false_per_min"] < 0.4


def test_a_person_who_ignores_the_cues_is_not_proven_and_the_test_goes_on(robot_test):
    result = robot_test("--rate", 128, "--channels", "O1", "--band", "8-12", "--seconds", 250)
    assert (result["proven"], result["proof_seconds"], result["completed"]) == (False, 180, False)
    assert result["cues"] >= 1 and result["right"] == 0 and result["false_per_min"] is None
