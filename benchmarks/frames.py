"""Print the rows of docs/speed.md that need a window. It needs Linux with Xvfb and PortAudio, and eight quiet minutes.

python benchmarks/frames.py [games swap start] [--seconds 60] [--games face rover]
"""

import argparse
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import numpy as np
from parts.board import Board
from parts.desk import display_and_speaker
from parts.timing import (
    WARM_UP_S,
    Rows,
    command_line,
    model_for,
    print_table,
    share_on_time,
    simulated,
    spread,
    undisturbed,
)
from threadpoolctl import threadpool_limits

from engine.decoding.model import Model
from engine.runtime.decision import Decision
from engine.signals import TWO_STATES
from engine.training.coach import Coach
from engine.training.plan import Plan
from game.app import App
from game.games import NAMES
from game.options import Options
from game.overlays import Figures
from game.scenes.play.cinema import game_scene

CHANNELS = 32
STARTS = 7


class Stopwatch(Figures):
    """Times each decision from its last sample to its frame, and each frame from the one before."""

    def __init__(self, app: App, board: Board, seconds: float) -> None:
        super().__init__(app.player.acquisition)
        self.app = app
        self.board, self.wanted = board, seconds * Model.pace
        self.unshown, self.lags, self.flips = [], [], []

    def read(self, decision: Decision) -> None:
        if not self.app.player.acquisition.idle and decision.t > WARM_UP_S:
            self.unshown.append(decision.t)

    def shown(self) -> None:
        if not self.app.player.acquisition.idle:
            self.board.start()
        self.lags.extend(map(self.board.since, self.unshown))
        self.unshown.clear()
        if self.lags:
            self.flips.append(time.monotonic())
        if len(self.lags) >= self.wanted:
            self.app.quit()

    def in_words(self) -> str:
        return f"{spread(self.lags)}; {share_on_time(np.diff(self.flips)):.1%} of frames on time"


class Retraining(Stopwatch):
    """Also trains a model and swaps it in, as a game does after a round, but over and over and in mid-play."""

    swaps, training = 0, False

    def __init__(self, app: App, board: Board, seconds: float) -> None:
        super().__init__(app, board, seconds)
        laps = [simulated(CHANNELS, 60, seed=seed) for seed in range(3)]
        self.coach = Coach(Plan(TWO_STATES), laps[0].rate, laps[0].channels, earlier=laps)

    def shown(self) -> None:
        super().shown()
        if self.lags and not self.training:
            self.training = True
            self.app.in_background(self.retrain, self.retrained)

    def retrain(self) -> None:
        self.coach.retrain()
        if self.app.running:
            self.app.player.acquisition.swap(self.coach.candidate)

    def retrained(self, _: None) -> None:
        self.swaps, self.training = self.swaps + 1, False

    def in_words(self) -> str:
        return f"{super().in_words()}; {self.swaps} swaps"


def play(game: str, seconds: float, kind: type[Stopwatch]) -> str:
    model, run = model_for(CHANNELS), simulated(CHANNELS, WARM_UP_S + seconds + 5)
    with Board(run) as board, App(Options(board.spec, seconds=1e6)) as app:
        app.figures = stopwatch = kind(app, board, seconds)
        app.player.acquisition.connect(board.spec)
        app.run(game_scene(app, app.player, game, None, decoder=model, seconds=seconds + 10))
        assert app.audio.audible, "there was no sound"
    return stopwatch.in_words()


def games(args: argparse.Namespace) -> Rows:
    for game in args.games:
        yield f"`{game}`", undisturbed(partial(play, game, args.seconds, Stopwatch))


def swap(args: argparse.Namespace) -> Rows:
    yield "`race`, while models are swapped in", undisturbed(partial(play, "race", args.seconds, Retraining))


def start(args: argparse.Namespace) -> Rows:
    """Each start is a new process, as the player `Timed`, who has done the quick start on the simulator."""
    lesson = ["session", "quick-start", "--autopilot", "--headless", "--speed", "max"]
    subprocess.run([sys.executable, "-m", "mindpilot", *lesson, "--profile", "Timed"], check=True, capture_output=True)
    for words in (["menu"], *(["play", game] for game in args.games)):
        command = [sys.executable, str(Path(__file__).with_name("first_frame.py")), *words, "--profile", "Timed"]
        waits = []
        for _ in range(STARTS):
            began = time.monotonic()
            waits.append(float(subprocess.run(command, check=True, capture_output=True).stdout) - began)
        yield f"`mindpilot {' '.join(words)}`", f"median {np.median(waits):.2f} s, slowest {max(waits):.2f} s"


def main() -> None:
    parser = command_line(__doc__, [games, swap, start], seconds=60)
    parser.add_argument("--games", nargs="+", choices=NAMES, default=NAMES)
    args = parser.parse_args()
    with threadpool_limits(1), display_and_speaker():
        print_table(args)


if __name__ == "__main__":
    main()
