import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.errors import MindpilotError
from engine.robot.link.drive import mix, to_references
from engine.robot.link.frame import Parser, crc8, encode
from engine.robot.settings import RobotSettings
from engine.robot.steering.actions import action_map
from engine.robot.virtual.twin import Twin
from tests.support.robot import NEUTRAL, frame

DEFAULTS = RobotSettings()
references = st.tuples(*[st.integers(300, 1000)] * 4)


@pytest.mark.parametrize(("polynomial", "initial", "check"), [(0x07, 0, 0xF4), (0x9B, 0xFF, 0xDA), (0x1D, 0xFD, 0x7E)])
def test_the_crc_gives_the_catalogued_check_values(polynomial, initial, check):
    assert crc8(b"123456789", polynomial, initial) == check


@given(st.lists(st.tuples(st.binary(max_size=14), references), max_size=6), st.integers(1, 30))
def test_every_frame_is_found_among_noise_in_any_chunks(parts, size):
    assert all(encode(sent, DEFAULTS) == frame(*sent) for _, sent in parts)
    stream = b"".join(noise + b"\x7f\x06" + frame(*sent) for noise, sent in parts)
    parser = Parser(DEFAULTS)
    found = [each for start in range(0, len(stream), size) for each in parser.feed(stream[start : start + size])]
    assert found == [sent for _, sent in parts]


@pytest.mark.parametrize(
    ("table", "action", "expected"),
    [
        ({}, "forward", (1000, 1000, 600, 600)),
        ({}, "back", (300, 300, 600, 600)),
        ({}, "left", (300, 1000, 600, 600)),
        ({"drive": "car"}, "forward", (600, 600, 1000, 600)),
        ({"drive": "car"}, "right", (1000, 300, 1000, 600)),
        ({"channels": [4, 3], "reverse": [3]}, "forward", (600, 600, 300, 1000)),
    ],
)
def test_actions_reach_their_channels(table, action, expected):
    settings = RobotSettings.check(table, "test")
    assert to_references(mix(action, settings), settings) == expected


def test_the_twin_drives_an_arc_and_stops_when_frames_do():
    twin = Twin(DEFAULTS)
    for tick in range(100):
        twin.feed(frame(600, 1000, 600, 600), 10 + tick / 100)
    twin.feed(b"noise", 60)
    turned = 1.5 * (0.99 + 0.3)
    assert twin.pose == pytest.approx((-0.5 * (1 - math.cos(turned)), 0.5 * math.sin(turned), turned), abs=0.005)
    assert twin.references == NEUTRAL


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("speed_limt = 0.5", "speed_limit"),
        ("speed_limit = 30", "less than or equal to 1"),
        ("speed_limit = true", "not valid"),
        ("neutral = 200", "between low and high"),
        ("channels = [1, 1]", "left wheel, right wheel"),
        ("baud = 1200", "cannot carry"),
        ("frames_per_s = 2", "greater than or equal to 5"),
    ],
)
def test_a_bad_setting_is_named(tmp_path, text, words):
    (tmp_path / "robot.toml").write_text(text)
    with pytest.raises(MindpilotError, match=words):
        RobotSettings.load(tmp_path / "robot.toml")


def test_names_suggest_the_map_and_a_given_one_leaves_the_rest_stopped():
    assert action_map(("relax", "arithmetic"), None, {}) == {"relax": "stop", "arithmetic": "forward"}
    assert action_map(("relax", "rest"), "rest", {}) == {"relax": "forward", "rest": "stop"}
    assert action_map(("Neutral", "push"), None, {}) == {"Neutral": "stop", "push": "forward"}
    assert action_map(("left", "feet"), None, {"feet": "back"}) == {"left": "stop", "feet": "back"}


@pytest.mark.parametrize("given", [{"rigth": "left"}, {"right": "up"}, {"rest": "forward"}])
def test_a_map_that_cannot_work_is_refused(given):
    with pytest.raises(MindpilotError):
        action_map(("right", "rest"), "rest", given)


@pytest.mark.parametrize(
    "actions",
    [
        {"finger-left": "left", "finger-right": "right"},
        {"RightHand": "right", "lefthand": "left", "both feet": "forward", "Resting state": "stop"},
        {"move_back": "back", "go-left": "left", "no_go": "stop", "LEFT foot": "left"},
        {"2-back": "forward", "bright": "left", "eyes_open": "stop"},
        {"n-back": "forward", "left vs right": "left"},
    ],
)
def test_a_name_that_holds_a_direction_gets_that_direction(actions):
    assert action_map(tuple(actions), None, {}) == actions


def test_after_a_silence_the_twin_waits_for_a_neutral_frame_as_the_firmware_does():
    twin, ahead = Twin(DEFAULTS), (700, 700, 600, 600)
    for now, sent, obeyed in [(1, ahead, ahead), (2, ahead, NEUTRAL), (2.1, NEUTRAL, NEUTRAL), (2.2, ahead, ahead)]:
        twin.feed(frame(*sent), now)
        assert twin.references == obeyed
