import shutil
import signal
import subprocess
import time
from pathlib import Path

import pytest

from assets import ASSETS
from tests.robot.bench import NEUTRAL, OFF, frame, until

AHEAD = frame(1000, 300, 800, 600)
AHEAD_POWER = (255, -255, 127, 0)


def get_going(board):
    board.send(frame(*NEUTRAL))
    until(lambda: board.power == AHEAD_POWER, lambda: board.send(AHEAD))


def keep_sending(board, content, seconds=0.25):
    for _ in range(round(seconds / 0.05)):
        board.send(content)
        time.sleep(0.05)


def test_it_builds_for_an_uno(tmp_path):
    if not (shutil.which("avr-g++") and Path("/usr/share/arduino/hardware/arduino/avr").is_dir()):
        pytest.skip("gcc-avr and arduino-core-avr are not installed")
    subprocess.run(["bash", ASSETS / "firmware" / "build-uno", tmp_path], check=True)
    assert (tmp_path / "mindpilot_robot.hex").read_text().endswith(":00000001FF\n")


def test_it_finds_its_place_after_noise(board):
    board.send(frame(*NEUTRAL))
    until(lambda: board.power == AHEAD_POWER, lambda: board.send(b"boot\r\n\x7f\x7f\x06" + AHEAD[:6] + AHEAD))


def test_bad_frames_move_nothing_and_do_not_feed_the_watchdog(board):
    get_going(board)
    flipped = [AHEAD[:place] + bytes([AHEAD[place] ^ 1]) + AHEAD[place + 1 :] for place in range(11)]
    bad = b"".join([*flipped, frame(1001, 600, 600, 600), frame(700, 700, 700, 299)])
    until(lambda: board.power == OFF, lambda: board.send(bad), seconds=5)
    assert {power for _, power in board.history} == {OFF, AHEAD_POWER}


def test_it_goes_neutral_after_300_ms_of_silence(board):
    get_going(board)
    sent = time.monotonic()
    board.send(frame(700, 600, 600, 600))
    until(lambda: board.power == OFF and board.history[-2][1] != AHEAD_POWER)
    assert sent + 0.29 < board.history[-1][0] < board.history[-2][0] + 0.5


def test_after_a_reset_or_the_stop_pin_it_waits_for_a_neutral_frame(board):
    keep_sending(board, AHEAD)
    assert len(board.history) == 1
    get_going(board)
    board.process.send_signal(signal.SIGUSR1)
    until(lambda: board.power == OFF, lambda: board.send(AHEAD))
    keep_sending(board, frame(*NEUTRAL) + AHEAD)
    time.sleep(0.1)
    board.process.send_signal(signal.SIGUSR1)
    keep_sending(board, AHEAD)
    assert board.power == OFF
    get_going(board)
