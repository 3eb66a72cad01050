"""The worker's own side: it answers one job after another, and ends when the program does."""

import gc
import importlib
import os
import sys
import threading
import traceback
from queue import SimpleQueue
from typing import IO

from engine.worker.wire import READY, Packed, pack, receive, send, unpack

_LOADED_AHEAD = ("scipy.signal", "engine.worker.job", "engine.training.holdout")


def serve() -> None:
    """Jobs come on standard input, and answers go to standard output."""
    requests, answers = _take_pipes()
    jobs: SimpleQueue[Packed] = SimpleQueue()
    threading.Thread(target=_listen, args=(requests, jobs), daemon=True).start()
    answers.write(READY)
    answers.flush()
    for module in _LOADED_AHEAD:
        importlib.import_module(module)
    while True:
        send(_answer(jobs.get()), answers)
        gc.collect()  # nothing of a person's EEG may stay, not even in a cycle


def _take_pipes() -> tuple[IO[bytes], IO[bytes]]:
    """Move them off the standard streams, so that nothing that a job prints or reads can disturb them."""
    requests = os.fdopen(os.dup(sys.stdin.fileno()), "rb")
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, sys.stdin.fileno())
    os.dup2(nowhere, sys.stdout.fileno())
    os.close(nowhere)
    return requests, answers


def _listen(requests: IO[bytes], jobs: SimpleQueue[Packed]) -> None:
    """The pipe closes however the program ends, even if it is killed. The worker then ends too, even in mid-job."""
    try:
        while True:
            jobs.put(receive(requests))
    finally:
        os._exit(0)


def _answer(job: Packed) -> Packed:
    """The job's `Answer`, or else the traceback of why there is none."""
    try:
        return pack(unpack(job).run())
    except Exception:
        return pack(traceback.format_exc())
