import gc
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from assets import ASSETS
from tests.robot.bench import Board, Wire


@pytest.fixture(autouse=True)
def no_collections():
    """On a loaded machine, collecting all that the tests have imported takes long enough to disarm the robot."""
    gc.disable()
    yield
    gc.enable()


@pytest.fixture
def wire():
    wire = Wire()
    yield wire
    wire.unplug()


@pytest.fixture(scope="session")
def host_firmware(tmp_path_factory):
    if sys.platform != "linux" or not shutil.which("g++"):
        pytest.skip("the sketch runs on the host only with g++, and on Linux, where it shares Python's clock")
    host, program = Path(__file__).parent / "host", tmp_path_factory.mktemp("firmware") / "robot"
    includes = [f"-I{host}", f"-I{ASSETS / 'firmware' / 'mindpilot_robot'}"]
    subprocess.run(["g++", "-std=c++17", "-Wall", "-Werror", *includes, host / "main.cpp", "-o", program], check=True)
    return program


@pytest.fixture
def board(host_firmware):
    board = Board(host_firmware)
    yield board
    board.close()
