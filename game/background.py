"""Work that must hold up neither a frame nor a decision."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import nullcontext
from dataclasses import dataclass
from typing import Any

from engine.worker.process import Worker


@dataclass(frozen=True)
class _Job:
    future: Future[Any]
    then: Callable[[Any], None]
    failed: Callable[[Exception], None] | None


class Background:
    """Runs jobs off the game's thread and the DSP thread, and hands their results to the game's thread.

    hurried: whether nobody is watching the frames now. If somebody is, a job's training is done by the worker process.
    """

    def __init__(self, hurried: Callable[[], bool]) -> None:
        self._hurried = hurried
        self._jobs: list[_Job] = []
        self._worker = Worker()
        self._warmed_up = False

    @property
    def busy(self) -> bool:
        return bool(self._jobs)

    def warm_up(self) -> None:
        """Start the worker process, once, so that it has loaded its libraries before the first training."""
        if not self._warmed_up:
            self._warmed_up = True
            self._worker.start()

    def start(
        self, work: Callable[[], Any], then: Callable[[Any], None], failed: Callable[[Exception], None] | None = None
    ) -> None:
        """Run `work`. `finish` later hands its result to `then`, or its error to `failed`, or else raises that."""
        future: Future[Any] = Future()
        hurried = self._hurried()

        def run() -> None:
            try:
                with nullcontext() if hurried else self._worker.in_use():
                    future.set_result(work())
            except Exception as error:
                future.set_exception(error)

        self._jobs.append(_Job(future, then, failed))
        # A daemon, unlike a pool's worker: quitting must not wait for a headset that never answers.
        threading.Thread(target=run, name="background", daemon=True).start()

    def finish(self, patience_s: float = 0.0) -> None:
        """Hand over the results of the jobs that are done, after waiting up to so long for the oldest."""
        if self._jobs and patience_s:
            wait([self._jobs[0].future], patience_s)
        for job in [job for job in self._jobs if job.future.done()]:
            self._jobs.remove(job)
            error = job.future.exception()
            if job.failed and isinstance(error, Exception):
                job.failed(error)
            else:
                job.then(job.future.result())

    def forget(self) -> None:
        """Let the jobs run on, and hand their results to nobody."""
        self._jobs.clear()

    def close(self) -> None:
        """End the worker process, without waiting for its training."""
        self._worker.close()
