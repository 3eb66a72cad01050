"""The program's side of the worker: starting it, handing it a job, and ending it.

It is a plain subprocess. A pool of `multiprocessing` would run the main script again, be waited for at exit, and
outlive a program that is killed.
"""

import logging
import os
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import Any, TypeVar, TypeVarTuple

from engine.worker.job import Answer, Job
from engine.worker.wire import READY, Packed, pack, receive, send, unpack

log = logging.getLogger(__name__)

Result = TypeVar("Result")
Arguments = TypeVarTuple("Arguments")

_MAIN = "import sys; sys.path[:] = sys.argv[1:]; from engine.worker.serving import serve; serve()"
_ONE_THREAD = dict.fromkeys(
    ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
_NICER_BY = 5  # it yields to the game, and still gets a quarter of a core that something else keeps busy

_in_use: ContextVar["Worker | None"] = ContextVar("worker", default=None)


def offload(function: Callable[[*Arguments], Result], *arguments: *Arguments) -> Result:
    """`function(*arguments)`: in the worker if this thread has one `in_use`, and otherwise here.

    The function must be a module's own, and must change nothing. It gets copies, and may be run a second time.
    """
    worker = _in_use.get()
    answer = worker.ask(Job(function, arguments)) if worker else None
    if answer is None:
        return function(*arguments)
    return answer.deliver()


class Worker:
    """One process of lower priority, which does one job at a time. If it dies, the next job starts another."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._ready = False
        self._closed = False
        self._turn = threading.Lock()  # held by whoever uses the pipes
        self._life = threading.Lock()  # held briefly, to start or kill the process

    @contextmanager
    def in_use(self) -> Iterator[None]:
        """Inside it, what this thread offloads is done by the worker."""
        token = _in_use.set(self)
        try:
            yield
        finally:
            _in_use.reset(token)

    def start(self) -> None:
        """Have it load its libraries ahead of the first job. It does not wait for that."""
        with self._life:
            if self._process or self._closed:
                return
            try:
                self._process = _launch()
            except OSError as error:
                log.debug("The worker process could not be started: %s", error)

    def ask(self, job: Job) -> Answer | None:
        """Wait for the job's answer. None if the worker could not give one, and `CancelledError` once it is closed.

        A fault that is no `MindpilotError` gives None too. It may be the worker's alone, such as a class that only the
        program's main script has. If it is not, the caller meets it again, with its whole traceback.
        """
        try:
            answer = unpack(self._exchange(pack(job)))
        except Exception as error:
            answer = repr(error)
        if self._closed:
            raise CancelledError
        if isinstance(answer, Answer):
            return answer
        log.debug("The worker process could not do a job: %s", answer)
        return None

    def close(self) -> None:
        """End it at once, and with it any job."""
        with self._life:
            self._closed = True
            if self._process:
                self._process.kill()
        with self._turn:
            self._discard()

    def _exchange(self, job: Packed) -> Packed:
        with self._turn:
            if self._process and self._process.poll() is not None:
                self._discard()
            self.start()
            process = self._process
            if process is None:
                raise ChildProcessError("it is not running")
            assert process.stdin and process.stdout
            try:
                self._ready = self._ready or any(line.endswith(READY) for line in process.stdout)
                send(job, process.stdin)
                return receive(process.stdout)
            except BaseException:
                self._discard()  # half a value may be left in a pipe
                raise

    def _discard(self) -> None:
        with self._life:
            process = self._process
            self._process = None
            self._ready = False
        if process:
            # Leaving the block closes the pipes, which may have broken, and reaps the process.
            with suppress(OSError), process:
                process.kill()


def _launch() -> subprocess.Popen[bytes]:
    """It inherits its two pipes and nothing else. In a process group of its own, it does not hear Ctrl-C."""
    if not sys.executable or getattr(sys, "frozen", False):
        raise FileNotFoundError("this program has no Python of its own to start")
    apart: dict[str, Any]
    if sys.platform == "win32":
        flags = subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW
        apart = {"creationflags": flags | subprocess.BELOW_NORMAL_PRIORITY_CLASS}
    else:
        # Not a new session: Linux shares the processor equally between sessions, whatever their niceness.
        apart = {"process_group": 0}
    process = subprocess.Popen(
        [sys.executable, "-c", _MAIN, *map(str, sys.path)],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | _ONE_THREAD,
        **apart,
    )
    if sys.platform != "win32":
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, process.pid, os.getpriority(os.PRIO_PROCESS, 0) + _NICER_BY)
    return process
