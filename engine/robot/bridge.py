"""Semin's bridge: another program on this computer sends four references a line, and gets 'ok' or 'error: ...'."""

import os
import re
import socketserver
import threading
from contextlib import suppress

from engine.errors import MindpilotError
from engine.messages import Remedy
from engine.robot.controller import Controller
from engine.robot.link.frame import in_range
from engine.robot.settings import CHANNELS

LONGEST_LINE = 128
_IDLE_S = 600.0


class Bridge(socketserver.ThreadingTCPServer):
    """The bridge's TCP server. It serves on 127.0.0.1 until the end of its `with` block. Port 0 picks a free one."""

    daemon_threads = True
    allow_reuse_address = os.name == "posix"  # on Windows it would let two servers share the port

    def __init__(self, controller: Controller, port: int) -> None:
        try:
            super().__init__(("127.0.0.1", port), _Client)
        except OSError as error:
            raise MindpilotError(
                f"The bridge cannot listen on port {port} ({error.strerror}).",
                Remedy("Give --bridge another, or 0 for any."),
            ) from error
        self.port = self.server_address[1]
        self._controller = controller
        threading.Thread(target=self.serve_forever, args=(0.05,), name="bridge", daemon=True).start()

    def __exit__(self, *_: object) -> None:
        self.shutdown()
        self.server_close()

    def refusal(self, line: bytes) -> str | None:
        """Act on a line, or say why not."""
        settings = self._controller.settings
        if len(line) > LONGEST_LINE:
            return f"the line is over {LONGEST_LINE} bytes"
        words = line.split()
        if not line.endswith(b"\n") or len(words) != CHANNELS or not all(word.isdigit() for word in words):
            return f"a line is {CHANNELS} whole numbers with spaces between, then a line feed"
        references = tuple(map(int, words))
        if not in_range(references, settings):
            return f"references run from {settings.low} to {settings.high}"
        if not self._controller.armed:
            return "the robot is disarmed"
        self._controller.relay(references)
        return None


class _Client(socketserver.StreamRequestHandler):
    server: Bridge
    timeout = _IDLE_S
    disable_nagle_algorithm = True

    def handle(self) -> None:
        with suppress(OSError):
            while line := self.rfile.readline(LONGEST_LINE + 1):
                refusal = self.server.refusal(line)
                self.wfile.write(f"error: {refusal}\n".encode() if refusal else b"ok\n")
                # Any web page can make a browser post to this port, with references in the body.
                if re.match(rb"[A-Z]+ /", line):
                    return
                while line and not line.endswith(b"\n"):
                    line = self.rfile.readline(4096)
