"""A serial headset played by another process on a pseudo-terminal, which notes when it sent each sample."""

import multiprocessing
import os
import time
import tty
from typing import Self

from engine.formats.recording import Hints, Recording
from engine.sources.base import SourceSpec

BAUD = 4_000_000
_QUIET_S = 0.3  # silence after the port opens tells the reader that the first line is whole


class Board:
    """Sends the recording in real time, a line a sample, once `start` is called."""

    def __init__(self, recording: Recording) -> None:
        self._rate = recording.rate
        self._ours, self._theirs = os.openpty()
        tty.setraw(self._theirs)
        hints = Hints(recording.rate, recording.channels)
        self.spec = SourceSpec(f"serial:{os.ttyname(self._theirs)}", hints, baud=BAUD)
        rows = recording.read(0, recording.samples).T.tolist()
        self._lines = [(",".join(f"{value:.1f}" for value in row) + "\n").encode() for row in rows]
        context = multiprocessing.get_context("fork")
        self._sent, self._go = context.RawArray("d", recording.samples), context.Event()
        self._process = context.Process(target=self._send, daemon=True)
        self._process.start()

    def start(self) -> None:
        self._go.set()

    def since(self, t: float) -> float:
        """The seconds since the sample that ends at stream time `t` was written to the port."""
        return time.monotonic() - self._sent[round(t * self._rate) - 1]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._process.kill()
        self._process.join()
        os.close(self._ours)
        os.close(self._theirs)

    def _send(self) -> None:
        self._go.wait()
        began = time.monotonic() + _QUIET_S
        for index, line in enumerate(self._lines):
            time.sleep(max(0.0, began + index / self._rate - time.monotonic()))
            self._sent[index] = time.monotonic()
            os.write(self._ours, line)
