"""The link to the robot: a serial port, or what pyserial makes of a URL."""

import socket
import struct
import sys
import time
from contextlib import suppress

from engine.ports import PORT_ERRORS, open_port
from engine.robot.settings import FRAME_BYTES, RobotSettings

VIRTUAL = "sim"

_WRITE_S = 0.25
_MOST_WAITING = 3 * FRAME_BYTES
_LONGEST_UNACKNOWLEDGED_S = 0.4
_USB_LATENCY_S = 0.03
_NETWORK_URLS = ("socket://", "rfc2217://")


class Link:
    """An open port that frames are sent to.

    The port `sim` leads nowhere, which leaves the twin as the only robot.
    up: False once the port counts as lost.
    networked: frames can pile up at the far end, unseen.
    """

    def __init__(self, name: str, settings: RobotSettings) -> None:
        self.up = True
        self.networked = name.lower().startswith(_NETWORK_URLS)
        self._frame_s = settings.frame_s
        self._most_unacknowledged = max(_MOST_WAITING, _LONGEST_UNACKNOWLEDGED_S * settings.frames_per_s * FRAME_BYTES)
        self._port = open_port("loop://" if name == VIRTUAL else name, settings.baud, timeout=0, write_timeout=_WRITE_S)
        self._socket = None
        if name.lower().startswith("socket://"):
            self._socket = socket.fromfd(self._port.fileno(), socket.AF_INET, socket.SOCK_STREAM)
            self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # or a stop waits for the last reply

    def send(self, frame: bytes) -> bool:
        """Send a frame, and return whether it went.

        Frames that pile up would reach the robot late, so that counts as a lost port, and they are thrown away.
        """
        try:
            self._port.read(1024)  # whatever the robot says is dropped, and reading is how a hang-up shows
            if getattr(self._port, "out_waiting", 0) > _MOST_WAITING:
                self.up = False
                self._port.reset_output_buffer()
            elif self._socket and _unacknowledged(self._socket) > self._most_unacknowledged:
                self.up = False
                self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
            self._port.write(frame)
        except PORT_ERRORS:
            self.up = False
            return False
        return True

    def close(self) -> None:
        time.sleep(2 * self._frame_s + _USB_LATENCY_S)  # for the last frame: flush() can hang on a dead port
        if self._socket:
            self._socket.close()
        with suppress(*PORT_ERRORS):
            self._port.close()


def _unacknowledged(connection: socket.socket) -> int:
    """The bytes that the far end has yet to take. Only Linux tells."""
    if sys.platform != "linux":
        return 0
    import fcntl
    import termios

    return int.from_bytes(fcntl.ioctl(connection, termios.TIOCOUTQ, bytes(4)), sys.byteorder)
