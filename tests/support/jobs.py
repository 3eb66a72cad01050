"""Jobs for the worker process, which has to be able to import them."""

import logging
import os
import signal
import socket
import warnings
import weakref

import numpy as np
from threadpoolctl import threadpool_info

from engine.classifiers.ridge import Ridge
from engine.errors import MindpilotError

log = logging.getLogger("engine.jobs")
_seen = []


class Registered(Ridge):
    """A classifier that is in no registry until a test puts it there."""


def same(value):
    return value


def pid_and(function, *arguments):
    return os.getpid(), function(*arguments)


def complain(message):
    log.debug("A detail.")
    log.warning(message)
    warnings.warn("A library's warning.", RuntimeWarning, stacklevel=1)
    raise MindpilotError(message.after(f"{os.getpid()} failed."))


def die_unless_in(pid):
    if os.getpid() != pid:
        os.kill(os.getpid(), signal.SIGTERM)
    return "done"


def blas_threads():
    return {library["num_threads"] for library in threadpool_info()}


def spin(port):
    """Work for ever, connected to the test, which so learns when the job has begun and when its process has ended."""
    with socket.create_connection(("127.0.0.1", port)):
        while True:
            sum(range(1000))


def watch(eeg, fails):
    """Note the array and the result, and leave them in a cycle."""
    result = np.square(eeg)
    _seen.extend([weakref.ref(eeg), weakref.ref(result)])
    cycle = [eeg, result]
    cycle.append(cycle)
    if fails:
        raise MindpilotError("It failed.")
    return result


def still_held():
    return [reference() is not None for reference in _seen]
