"""Decisions and cues as OSC messages, for Unity, Godot, TouchDesigner, Max and the like."""

import logging
import re
import socket
import threading
from contextlib import suppress

from pythonosc.osc_message_builder import OscMessageBuilder

from engine.errors import MindpilotError, printable
from engine.messages import Message
from engine.outlets.lsl import CUE_END
from engine.runtime.decision import Decision
from engine.runtime.queue import Lane
from engine.runtime.thread import DspThread
from engine.sources.osc.address import host_and_port

log = logging.getLogger(__name__)

_ROOT = "/mindpilot"
_NOT_IN_AN_ADDRESS = re.compile(r"[^!-~]|[#*,/?\[\]{}]")
_LOOK_EVERY_S = 0.05


class OscOutlet:
    """Sends to `[HOST:]PORT` over UDP, one value in each message and no bundles, which every receiver understands.

    A receiver keeps the last value that it got. So when the signal is lost or the run ends, the command is taken back.
    """

    def __init__(self, address: str) -> None:
        host, port = host_and_port(address, "127.0.0.1")
        try:
            self._target = socket.gethostbyname(host), port
        except (OSError, UnicodeError) as error:
            raise MindpilotError(
                f"There is no computer called {host} to send OSC to.", "Give its IP address."
            ) from error
        self._socket = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        self._socket.setblocking(False)
        self._lock = threading.Lock()
        self._sender: threading.Thread | None = None
        self._classes: tuple[str, ...] = ()
        self._cued: str | None = None
        self._sending = self._warned = False

    def follow(self, thread: DspThread) -> None:
        """Send this run's decisions, from a lane and a thread of their own."""
        arguments = (thread, thread.queue.lane(), self._sender)
        self._sender = threading.Thread(target=self._relay, args=arguments, name="osc-out", daemon=True)
        self._sender.start()

    def send(self, decision: Decision) -> None:
        with self._lock:
            self._sending, self._classes = True, tuple(decision.probs or self._classes)
            self._put("time", float(decision.t))
            self._put("level", float(decision.level))
            self._put("state", decision.state or "")
            for name, probability in (decision.probs or {}).items():
                self._put(f"prob/{_in_address(name)}", float(probability))
            if decision.amplitude is not None:
                self._put("amplitude", float(decision.amplitude))
            self._put_command(decision.command, decision.blocked or "")
            self._put("decision", decision.to_json())

    def withdraw(self) -> None:
        """Say, once, that decisions have stopped and no command holds."""
        with self._lock:
            if self._sending:
                self._sending = False
                self._put_command(None, "lost")

    def cue(self, label: str | None) -> None:
        if label != self._cued:
            self._cued = label
            self._put("cue", label or CUE_END)

    def close(self) -> None:
        self.withdraw()
        with self._lock:
            self._socket.close()

    def _relay(self, thread: DspThread, lane: Lane, earlier: threading.Thread | None) -> None:
        if earlier:
            earlier.join()  # the last word of the run before must not land among this one's
        with suppress(Exception):  # whatever ends the pipeline is reported by the reader that owns it
            while not lane.ended:
                for decision in lane.take(_LOOK_EVERY_S):
                    self.send(decision)
                if thread.lost:
                    self.withdraw()
        self.withdraw()

    def _put_command(self, command: str | None, blocked: str) -> None:
        self._put("command", command or "")
        for name in self._classes:
            self._put(f"held/{_in_address(name)}", int(name == command))
        self._put("blocked", blocked)
        self._put("usable", int(not blocked))

    def _put(self, path: str, value: float | str) -> None:
        message = OscMessageBuilder(f"{_ROOT}/{path}")
        message.add_arg(printable(value) if isinstance(value, str) else value)
        try:
            self._socket.sendto(message.build().dgram, self._target)
        except OSError as error:
            if not self._warned and self._socket.fileno() >= 0:
                self._warned = True
                log.warning(
                    Message(f"OSC cannot be sent to {self._target[0]} ({error.strerror}).", "Check the network.")
                )


def _in_address(name: str) -> str:
    return _NOT_IN_AN_ADDRESS.sub("_", name)
