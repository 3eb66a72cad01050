import logging
import os
import socket
import subprocess
import sys
import threading
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import closing

import numpy as np
import psutil
import pytest

from engine.decoders import CLASSIFIERS
from engine.decoding.registry import DEFAULT_DECODER
from engine.errors import MindpilotError
from engine.messages import Message, Remedy
from engine.runtime.pipeline import Pipeline
from engine.training.holdout import train
from engine.training.plan import Plan
from engine.worker.process import Worker, offload
from tests.conftest import ROOT
from tests.support import jobs
from tests.support.runs import CLASSES

posix = pytest.mark.skipif(sys.platform == "win32", reason="it needs POSIX")


@pytest.fixture(scope="module")
def lasting_worker():
    with closing(Worker()) as worker:
        yield worker


@pytest.fixture
def worker(lasting_worker):
    with lasting_worker.in_use():
        yield lasting_worker


@pytest.fixture
def new_worker():
    with closing(Worker()) as worker, worker.in_use():
        yield worker


@pytest.fixture
def listener():
    with socket.create_server(("127.0.0.1", 0)) as server:
        yield server


@pytest.fixture
def program(tmp_path):
    """Start a script with no main guard, away from the project, in a process group of its own as a shell would."""
    started = []

    def start(body):
        script = tmp_path / "program.py"
        opening = f"""
import os, signal, sys
sys.path.insert(0, {str(ROOT)!r})
from engine.worker.process import Worker, offload
from tests.support import jobs
worker = Worker()
"""
        script.write_text(opening + body, encoding="utf-8")
        env = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        words = [sys.executable, script]
        started.append(subprocess.Popen(words, cwd=tmp_path, env=env, text=True, start_new_session=True, **pipes))
        return started[-1]

    yield start
    for process in started:
        with process:
            process.kill()


def await_end(connection):
    """Until the process at the other end has gone."""
    with connection:
        try:
            assert connection.recv(1) == b""
        except ConnectionResetError:
            assert sys.platform == "win32"


def test_only_a_thread_with_a_worker_in_use_offloads_to_it(worker):
    assert offload(os.getpid) == offload(os.getpid) != os.getpid()
    with ThreadPoolExecutor() as pool:
        assert pool.submit(offload, os.getpid).result() == os.getpid()


def test_two_threads_each_get_their_own_answers(worker):
    def ask(number):
        with worker.in_use():
            return offload(jobs.pid_and, np.sum, np.full(100_000, number))

    pid = offload(os.getpid)
    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(ask, range(8))) == [(pid, 100_000 * number) for number in range(8)]


@pytest.mark.parametrize("decoder", [DEFAULT_DECODER, "csp-lda", "neo-kmeans"])
def test_its_model_decides_the_same_to_the_last_bit(worker, runs, decoder):
    def decisions(model):
        return Pipeline(runs[1].rate, runs[1].channels, model).push(runs[1].read(0, 3000))

    plan = Plan(CLASSES, decoder=decoder)
    here = train(runs[:1], plan)
    pid, there = offload(jobs.pid_and, train, runs[:1], plan)
    assert pid != os.getpid()
    assert there.skill == here.skill
    assert [each.probs for each in decisions(there)] == [each.probs for each in decisions(here)]


def test_an_array_keeps_its_layout(worker):
    whole = np.arange(60.0).reshape(6, 10)
    arrays = [whole, whole.T, whole[:, :3], whole[::-2, 7:1:-1].T, np.broadcast_to(whole[0], (3, 10))]
    pid, copies = offload(jobs.pid_and, jobs.same, arrays)
    assert pid != os.getpid()
    for array, copy in zip(arrays, copies, strict=True):
        assert np.array_equal(copy, array) and copy.strides == array.strides


def test_an_error_and_the_warnings_before_it_come_back_as_values(worker, caplog):
    message = Message("It has no rate.", Remedy("Give --rate.", screen="Check its rate.", button="details"))
    caplog.set_level(logging.INFO, "engine")
    caplog.handler.setLevel(logging.DEBUG)
    with pytest.warns(RuntimeWarning, match="A library's"), pytest.raises(MindpilotError) as raised:
        offload(jobs.complain, message)
    assert raised.value.message == message.after(f"{offload(os.getpid)} failed.")
    assert [(record.name, record.msg) for record in caplog.records] == [("engine.jobs", message)]


def test_a_bug_is_raised_as_itself_and_the_worker_goes_on(worker):
    pid = offload(os.getpid)
    with pytest.raises(ZeroDivisionError):
        offload(divmod, 1, 0)
    assert offload(os.getpid) == pid


def test_what_cannot_be_pickled_is_done_in_place(worker):
    pid = offload(os.getpid)
    assert offload(lambda: os.getpid()) == os.getpid()
    assert offload(jobs.pid_and, threading.Lock)[0] == os.getpid()
    assert offload(os.getpid) == pid


def test_what_a_job_prints_does_not_disturb_its_answer(worker):
    assert offload(jobs.pid_and, os.write, 1, b"noise") == (offload(os.getpid), 5)


def test_it_trains_a_decoder_that_was_registered_after_it_started(worker, runs, monkeypatch):
    pid = offload(os.getpid)
    monkeypatch.setitem(CLASSIFIERS, "registered", "tests.support.jobs:Registered")
    trained_in, model = offload(jobs.pid_and, train, runs[:1], Plan(CLASSES, decoder="band-registered"))
    assert trained_in == pid and type(model.classifier) is jobs.Registered


def test_a_script_runs_once_and_a_decoder_of_its_own_is_trained(program):
    script = program("""
from engine.decoders import CLASSIFIERS
from engine.sources.simulator import Simulator
from engine.training.holdout import train
from engine.training.plan import Plan

class Mine(jobs.Ridge):
    pass

CLASSIFIERS["mine"] = "__main__:Mine"
run = Simulator(channels=("Fz", "O1")).record([("relax", 8), ("arithmetic", 8)])
with worker.in_use():
    print(offload(os.getpid) != os.getpid(), type(offload(train, [run], Plan(decoder="band-mine")).classifier) is Mine)
""")
    assert script.communicate() == ("True True\n", "")


def test_nothing_of_a_job_stays_in_it(new_worker):
    offload(jobs.watch, np.ones(10), False)
    assert offload(jobs.still_held) == [False] * 2
    with pytest.raises(MindpilotError):
        offload(jobs.watch, np.ones(10), True)
    assert offload(jobs.still_held) == [False] * 4


def test_if_it_dies_the_job_is_done_in_place_and_the_next_has_a_new_one(new_worker):
    first = offload(os.getpid)
    assert offload(jobs.die_unless_in, os.getpid()) == "done"
    second = offload(os.getpid)
    assert second not in (first, os.getpid())
    psutil.Process(second).kill()
    assert offload(abs, -1) == 1
    assert offload(os.getpid) not in (second, os.getpid())


@pytest.mark.parametrize("fault", ["no python", "unknown python", "broken python"])
def test_if_it_cannot_start_the_job_is_done_in_place(new_worker, monkeypatch, tmp_path, fault):
    if fault == "broken python":
        monkeypatch.setenv("PYTHONHOME", str(tmp_path))
    else:
        monkeypatch.setattr(sys, "executable", str(tmp_path / "python") if fault == "no python" else None)
    new_worker.start()
    assert offload(os.getpid) == os.getpid()


def test_a_python_that_prints_as_it_starts_still_serves(new_worker, monkeypatch, tmp_path):
    (tmp_path / "sitecustomize.py").write_text("print('Welcome\\nto the lab', end='', flush=True)", encoding="utf-8")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    assert offload(os.getpid) != os.getpid()


@posix
def test_it_has_a_lower_priority_one_blas_thread_and_none_of_our_ports(new_worker, listener, monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "2")
    listener.set_inheritable(True)
    board, port = os.openpty()
    with os.fdopen(board, "rb", 0), os.fdopen(port, "rb", 0):
        os.set_inheritable(port, True)
        process = psutil.Process(offload(os.getpid))
    assert offload(jobs.blas_threads) == {1}
    assert process.nice() == min(psutil.Process().nice() + 5, 19 if sys.platform == "linux" else 20)
    assert process.num_fds() == 5  # the standard three, which lead nowhere, and its two pipes


def test_closing_ends_it_in_mid_job_and_the_job_is_not_begun_again(new_worker, listener):
    def ask():
        with new_worker.in_use():
            offload(jobs.spin, listener.getsockname()[1])

    with ThreadPoolExecutor() as pool:
        asked = pool.submit(ask)
        connection, _ = listener.accept()
        new_worker.close()
        await_end(connection)
        assert isinstance(asked.exception(), CancelledError)
    with pytest.raises(CancelledError):
        offload(os.getpid)


def test_it_ends_in_mid_job_with_a_program_that_is_killed(program, listener):
    script = program(f"with worker.in_use(): offload(jobs.spin, {listener.getsockname()[1]})")
    connection, _ = listener.accept()
    assert psutil.Process(script.pid).children()
    script.kill()
    await_end(connection)


@posix
def test_ctrl_c_reaches_only_the_program(program):
    script = program("""
signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])
signal.signal(signal.SIGINT, lambda *_: print("interrupted"))
with worker.in_use():
    before = offload(os.getpid)
    os.killpg(os.getpid(), signal.SIGINT)
    print(offload(os.getpid) == before != os.getpid())
""")
    assert script.communicate() == ("interrupted\nTrue\n", "")
