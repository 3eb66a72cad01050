"""`python -m tests.support.stepped SOCKET ARGUMENTS` is mindpilot itself, on the clock of the test that started it.

At each heartbeat it waits for a line with the time on the inherited socket, and answers once the robot has caught up.
"""

import signal
import socket
import sys

import pytest

from engine.robot.controller import Controller
from game.cli import main
from tests.support.clock import install

if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell's background job inherits it ignored
    clock, beat = install(pytest.MonkeyPatch()), Controller.beat
    with socket.socket(fileno=int(sys.argv[1])) as test, test.makefile("rb") as times:

        def beat_when_told(controller):
            clock.now = float(times.readline())
            beat(controller)
            clock.catch_up()
            test.sendall(b".")

        Controller.beat = beat_when_told
        sys.exit(main(sys.argv[2:]))
