"""Operating the robot by keys in a terminal."""

import logging
import os
import re
import sys
from collections.abc import Callable
from contextlib import ExitStack, suppress
from typing import Self

from engine.messages import Message
from engine.robot import wording
from engine.robot.controller import Controller
from engine.robot.reasons import MissingProof, Obstacle, Refusal, Stop
from engine.robot.safety import Control

log = logging.getLogger(__name__)

KEYS_HELP = (
    "Space stops. A arms, H arms by hand only, P proves control, the arrows drive, G is the key to hold, Ctrl-C quits."
)

_ARROWS = {"A": "forward", "B": "back", "C": "right", "D": "left"}
# An arrow or F1 can end in the very letter that arms, and can arrive in pieces.
_KEY = re.compile(r"\x1b[\[O][\[\d;]*[A-Za-z~]|.", re.DOTALL)
_UNFINISHED = re.compile(r"(?:\x1b(?:[\[O][\[\d;]{0,16})?)?\Z")


class TerminalKeys:
    """Reads the robot's keys from standard input.

    Inside its `with` block, keys arrive without Enter. Input that is no terminal can stop the robot, and no more.
    So can whatever was typed before the first `operate`.
    """

    def __init__(self) -> None:
        self.interactive = False
        self._read: Callable[[], str] = str
        self._heard: Callable[[], bool] = lambda: True
        self._unfinished = ""
        self._typed_ahead = True
        self._cleanup = ExitStack()

    def __enter__(self) -> Self:
        with suppress(AttributeError, OSError, ValueError):  # there is no standard input
            self._open(sys.stdin.fileno())
        return self

    def __exit__(self, *_: object) -> None:
        self._cleanup.close()

    def operate(self, controller: Controller, other: Callable[[str], object] = lambda key: None) -> None:
        """Act on the keys that were pressed since the last call. `other` gets those that mean nothing here."""
        typed = self._unfinished + self._read()
        self._unfinished = _UNFINISHED.findall(typed)[0]
        ahead = self._typed_ahead
        self._typed_ahead = False
        if " " in typed:
            controller.stop()
        elif self.interactive and not self._heard():
            controller.stop(Stop.TERMINAL_LOST_KEYBOARD)
        elif self.interactive and not ahead:
            for key in _KEY.findall(typed.removesuffix(self._unfinished)):
                _act(key, controller, other)

    if sys.platform == "win32":

        def _open(self, descriptor: int) -> None:
            import msvcrt

            arrows = {"H": "\x1b[A", "P": "\x1b[B", "M": "\x1b[C", "K": "\x1b[D"}

            def read() -> str:
                typed = ""
                while msvcrt.kbhit():
                    key = msvcrt.getwch()
                    typed += arrows.get(msvcrt.getwch(), "") if key in "\x00\xe0" else key
                return typed

            self._read = read
            self.interactive = os.isatty(descriptor)

    else:

        def _open(self, descriptor: int) -> None:
            import select
            import termios
            import tty

            def restore(before: list) -> None:
                with suppress(termios.error):  # the terminal has been closed
                    termios.tcsetattr(descriptor, termios.TCSANOW, before)

            def read() -> str:
                with suppress(OSError):
                    if not _in_background(descriptor) and select.select([descriptor], [], [], 0)[0]:
                        return os.read(descriptor, 4096).decode(errors="replace")
                return ""

            if os.isatty(descriptor) and not _in_background(descriptor):
                self._cleanup.callback(restore, termios.tcgetattr(descriptor))
                tty.setcbreak(descriptor, termios.TCSANOW)  # no flush: a space that was typed ahead must be heard
                self.interactive = True
                self._heard = lambda: os.isatty(descriptor) and not _in_background(descriptor)
            self._read = read


if sys.platform != "win32":

    def _in_background(descriptor: int) -> bool:
        """A background job that touches its terminal is suspended."""
        with suppress(OSError):
            return os.tcgetpgrp(descriptor) != os.getpgrp()
        return False


def _act(key: str, controller: Controller, other: Callable[[str], object]) -> None:
    if len(key) > 1 and key[-1] in _ARROWS:
        controller.hold()
        controller.steer(_ARROWS[key[-1]])
    elif key.lower() == "g":
        controller.hold()
    elif key.lower() in ("a", "h"):
        _arm(controller, "brain" if key.lower() == "a" else "hand")
    else:
        other(key)


def _arm(controller: Controller, control: Control) -> None:
    refusal: Refusal | None
    if control == "brain" and controller.simulated_unasked:
        refusal = Obstacle.UNASKED_SIMULATOR
    else:
        refusal = controller.arm(control)
    if isinstance(refusal, MissingProof):
        log.warning(Message(wording.cannot_arm(refusal).cause, "Press P to prove control now."))
    elif refusal:
        log.warning(wording.cannot_arm(refusal))
