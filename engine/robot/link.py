"""The serial link to the robot."""

import time
from contextlib import suppress

from engine.ports import PORT_ERRORS, open_port
from engine.robot.settings import FRAME_BYTES, RobotSettings

VIRTUAL = "sim"

_WRITE_S = 0.25
_MOST_WAITING = 3 * FRAME_BYTES
_USB_LATENCY_S = 0.03


class Link:
    """An open serial port that frames are sent to.

    The port `sim` leads nowhere, which leaves the twin as the only robot.
    up: False once the port counts as lost.
    """

    def __init__(self, name: str, settings: RobotSettings) -> None:
        self.up = True
        self._frame_s = settings.frame_s
        self._port = open_port("loop://" if name == VIRTUAL else name, settings.baud, timeout=0, write_timeout=_WRITE_S)

    def send(self, frame: bytes) -> bool:
        """Send a frame, and return whether it went.

        Frames that pile up would reach the robot late, so that counts as a lost port.
        """
        try:
            self._port.read(1024)  # whatever the robot says is dropped, and reading is how a hang-up shows
            if getattr(self._port, "out_waiting", 0) > _MOST_WAITING:
                self.up = False
                self._port.reset_output_buffer()
            self._port.write(frame)
        except PORT_ERRORS:
            self.up = False
            return False
        return True

    def close(self) -> None:
        time.sleep(2 * self._frame_s + _USB_LATENCY_S)  # for the last frame: flush() can hang on a dead port
        with suppress(*PORT_ERRORS):
            self._port.close()
