"""Print the rows of docs/speed.md that need no window. It needs pseudo-terminals, and three quiet minutes.

python benchmarks/speed.py [cpu serial live training length] [--seconds 20]
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from parts.board import BAUD, Board
from parts.peers import PEERS, LibraryLoop, NumpyLoop, Peer
from parts.timing import WARM_UP_S, Rows, command_line, model_for, print_table, simulated, spread
from threadpoolctl import threadpool_limits

from engine.choice import Choice
from engine.decoding.model import Model
from engine.formats.recording import Recording
from engine.runtime.pipeline import Pipeline
from engine.signals import TWO_STATES
from engine.store.models import save_model
from engine.stream import DecisionStream
from engine.training.holdout import train
from engine.training.plan import Plan


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    """Its CPU time in seconds, and its result."""
    began, result = time.process_time(), work()
    return time.process_time() - began, result


def cpu(args: argparse.Namespace) -> Rows:
    """Each takes a second of hops in turn, so that all meet the same machine. Blocked seconds do not count."""
    for channels in (64, 32, 8):
        run, lesson = simulated(channels, args.seconds), simulated(channels, 20, seed=0)
        pipeline, loops = Pipeline(run.rate, run.channels, model_for(channels)), {}
        for name in PEERS:
            peer = Peer(name, run.rate)
            peer.fit([peer.observe(lesson)], TWO_STATES)
            loops[f"{name}, in plain numpy"] = NumpyLoop(peer, channels)
            loops[f"{name}, through the libraries"] = LibraryLoop(peer, channels)
        times = []
        for second in run.pieces(1):
            hops = np.split(second, Model.pace, axis=1)
            spent, decisions = timed(partial(push_all, pipeline, hops))
            theirs, answers = zip(*(timed(partial(push_all, loop, hops)) for loop in loops.values()), strict=True)
            if all(decision.probs for (decision,) in decisions):
                times.append([spent, *theirs])
                assert np.allclose(answers[::2], answers[1::2]), "a peer's two loops disagree"
        ours, *others = 1000 * np.median(times, axis=0) / Model.pace
        yield f"CPU per decision, {channels} channels: mindpilot", f"{ours:.2f} ms"
        for name, ms in zip(loops, others, strict=True):
            yield f"CPU per decision, {channels} channels: {name}", f"{ms:.2f} ms ({ms / ours:.1f}×)"


def push_all(decoder: Pipeline | LibraryLoop, hops: list[np.ndarray]) -> list[Any]:
    return [decoder.push(hop) for hop in hops]


def serial(args: argparse.Namespace) -> Rows:
    run = simulated(32, WARM_UP_S + args.seconds + 1)
    with tempfile.TemporaryDirectory() as folder, Board(run) as board:
        save_model(model_for(32), model := Path(folder) / "model.npz")
        flags = {"model": model, "rate": run.rate, "channels": ",".join(run.channels), "baud": BAUD}
        words = [f"--{name}={value}" for name, value in (flags | {"seconds": WARM_UP_S + args.seconds}).items()]
        command = [sys.executable, "-m", "game", "decode", board.spec.text, *words]
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
            if "Waiting" not in (said := process.stderr.readline()):
                process.kill()
                raise SystemExit(said)
            board.start()
            delays = [board.since(t) for line in process.stdout if (t := json.loads(line)["t"]) > WARM_UP_S]
    yield "last sample at the serial port to standard output, 32 channels", spread(delays)


def live(args: argparse.Namespace) -> Rows:
    choice, marks = Choice(model_for(64)), []
    with (
        Board(simulated(64, WARM_UP_S + args.seconds + 1, 1000)) as board,
        DecisionStream(board.spec, choice) as stream,
    ):
        stream.poll()
        board.start()
        for decision in stream:
            if decision.t >= WARM_UP_S:
                marks.append((time.process_time(), decision.t))
            if decision.t >= WARM_UP_S + args.seconds:
                break
    used, passed = np.subtract(marks[-1], marks[0])
    yield "64 channels at 1000 Hz, live, as serial text", f"{used / passed:.1%} of a core"


def training(args: argparse.Namespace) -> Rows:
    run = simulated(32, 300)
    yield "training on five minutes of 32 channels", f"{timed(lambda: train([run], Plan(TWO_STATES)))[0]:.1f} s"


def length(args: argparse.Namespace) -> Rows:
    short, model = simulated(32, args.seconds), model_for(32)
    eeg = short.read(0, short.samples)
    long = replace(short, samples=10 * short.samples, read=lambda a, b: eeg.take(range(a, b), axis=1, mode="wrap"))

    def decode(run: Recording) -> None:
        pipeline = Pipeline(run.rate, run.channels, model)
        for piece in run.pieces():
            pipeline.push(piece)

    def peak(run: Recording) -> int:
        tracemalloc.start()
        decode(run)
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    slower, larger = timed(lambda: decode(long))[0] / timed(lambda: decode(short))[0], peak(long) / peak(short)
    yield "decoding a recording ten times as long", f"{slower:.1f} times the time, {larger:.2f} times the memory"


if __name__ == "__main__":
    with threadpool_limits(1):
        print_table(command_line(__doc__, [cpu, serial, live, training, length], seconds=20).parse_args())
