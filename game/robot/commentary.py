"""The pointer and the live proof in a terminal."""

import logging
import sys

from engine.robot.steering.live_proof import LiveProof
from engine.robot.steering.pilot import Pilot
from engine.robot.steering.pointer import MOVES, Pointer

log = logging.getLogger(__name__)

_BAR = 12
_WIDTH = 72
_NEXT = {
    "signal": "Most of the signal was blocked; check the electrodes, sit still, and press P to try again.",
    "control": "Press P to try again, or train first, or try closed eyes with --walk-up 30 --task eyes-closed.",
}


class Commentary:
    """Keeps one line of a terminal up to date. Without a terminal, each cue and each move is a line of the log."""

    def __init__(self, pilot: Pilot) -> None:
        self._pilot = pilot
        self._live = sys.stderr.isatty()
        self._line = ""
        self._told: LiveProof | None = None

    def follow(self, armed: bool) -> None:
        attempt = self._pilot.attempt
        pointer = self._pilot.pointer
        if attempt and not attempt.done:
            self._show(self._proof_line(attempt))
        elif attempt and attempt is not self._told:
            self._told = attempt
            self._show("")
            _tell_verdict(attempt)
        elif pointer and armed:
            self._show(self._pointer_line(pointer))
        else:
            self._show("")

    def close(self) -> None:
        self._show("")

    def _proof_line(self, attempt: LiveProof) -> str:
        cue = attempt.cue.upper() if attempt.cue else "GET READY, AND REST"
        if not self._live:
            return f"Proof: {cue}"
        if attempt.passed:
            return f"Proof: {cue}   proven; go on to fit the steering"
        return f"Proof: {cue}   evidence {_bar(attempt.test.progress)}"

    def _pointer_line(self, pointer: Pointer) -> str:
        if self._live:
            return _dial(pointer)
        return f"Move: {pointer.move}" if pointer.move else ""

    def _show(self, line: str) -> None:
        if line != self._line and self._live:
            print(line.ljust(_WIDTH), end="\r", file=sys.stderr, flush=True)
        elif line != self._line and line:
            log.info(line)
        self._line = line


def _tell_verdict(attempt: LiveProof) -> None:
    if attempt.passed:
        log.warning("Control is proven, after %.0f s.", attempt.summary()["proof_seconds"])
    else:
        log.warning("Control is not proven. %s", _NEXT[attempt.trouble])


def _bar(share: float) -> str:
    return f"[{'#' * round(_BAR * share):.<{_BAR}}]"


def _dial(pointer: Pointer) -> str:
    going = pointer.stage not in ("measuring", "waiting")
    moves = " ".join(f">{move.upper()}<" if going and move == pointer.at else f" {move} " for move in MOVES)
    if pointer.move:
        state = "MOVING"
    elif going:
        state = ""
    else:
        state = "relax"
    return f"{moves}  {_bar(pointer.fill)}  {state}"
