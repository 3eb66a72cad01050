"""What the timing scripts share: their command line, their table, and the simulated EEG that they run on."""

import argparse
import sys
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import TypeVar

import numpy as np

from engine.decoding.model import Model
from engine.formats.recording import Recording
from engine.signals import TWO_STATES
from engine.sources.simulator import Simulator
from engine.training.holdout import train
from engine.training.plan import Plan
from game.window import FRAMES_PER_S

CAP = (
    *(f"{row}{place}" for place in "z123456" for row in ("AF", "F", "FC", "C", "CP", "P", "PO")),
    *(f"{row}{place}" for place in "78" for row in ("AF", "F", "FT", "T", "TP", "P", "PO")),
    "Oz",
)
RATE_HZ = 256.0
WARM_UP_S = 3.0
_TRIES, _MOST_WITHHELD = 3, 0.04
Result = TypeVar("Result")
Rows = Iterator[tuple[str, str]]
Measure = Callable[[argparse.Namespace], Rows]


def simulated(channels: int, seconds: float, rate: float = RATE_HZ, seed: int = 1) -> Recording:
    blocks = [(TWO_STATES[index % 2], 5.0) for index in range(int(np.ceil(seconds / 5)))]
    return Simulator(rate=rate, channels=CAP[-channels:], seed=seed).record(blocks)


@cache
def model_for(channels: int) -> Model:
    return train([simulated(channels, 60, seed=0)], Plan(TWO_STATES))


def spread(delays: Sequence[float]) -> str:
    return "median {:.1f} ms, p99 {:.1f} ms".format(*1000 * np.quantile(delays, [0.5, 0.99]))


def share_on_time(intervals: Sequence[float]) -> float:
    """Of the frames that came after these intervals, in seconds."""
    return float(np.mean(np.array(intervals) < 1.5 / FRAMES_PER_S))


def undisturbed(work: Callable[[], Result]) -> Result:
    """The result of a run that a virtual machine's host left alone, or else of the last try."""
    for _ in range(_TRIES):
        before, result = _ticks(), work()
        ticks = _ticks() - before
        if (share := ticks[-1] / max(1, ticks.sum())) <= _MOST_WITHHELD:
            break
        print(f"The host withheld {share:.1%} of the CPU time, so this does not count: {result}", file=sys.stderr)
    return result


def _ticks() -> np.ndarray:
    """What the processors have spent their time on, with Linux's "steal" last. Zeros on another system."""
    stat = Path("/proc/stat")
    return np.array(stat.read_text(encoding="ascii").split()[1:9], int) if stat.exists() else np.zeros(8)


def command_line(about: str, measures: Sequence[Measure], seconds: float) -> argparse.ArgumentParser:
    """A parser whose `measures` are the functions that were named, or all of them."""
    named = {measure.__name__: measure for measure in measures}

    def measure(name: str) -> Measure:
        if name not in named:
            raise argparse.ArgumentTypeError(f"there is no measure {name}; choose from {', '.join(named)}")
        return named[name]

    parser = argparse.ArgumentParser(description=about, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("measures", nargs="*", type=measure, default=measures, help=", ".join(named))
    parser.add_argument("--seconds", type=float, default=seconds, help="of EEG for each measure")
    return parser


def print_table(args: argparse.Namespace) -> None:
    print("| measure | result |\n| --- | --- |")
    for measure in args.measures:
        for row in measure(args):
            print("| {} | {} |".format(*row), flush=True)
