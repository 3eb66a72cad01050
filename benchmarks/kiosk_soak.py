"""A kiosk's day on the simulator, with a fault thrown in every few minutes: do memory and threads stay level?

python benchmarks/kiosk_soak.py [HOURS]

The headset has four channels at 128 Hz. Recording is on, a virtual robot is connected, the real sound device is used
(muted), and frames are drawn now and then. It exits with 1 if an error other than the injected ones
came up, or if memory or threads grew after the first half hour. Linux and macOS.
"""

import json
import logging
import math
import os
import random
import subprocess
import sys
import tempfile
import threading
import time
from collections import Counter
from collections.abc import Callable
from functools import partial
from itertools import cycle
from statistics import median

from engine.formats.recording import Hints
from engine.robot.setup import RobotSetup
from engine.sources.base import SourceSpec
from engine.sources.simulator import Simulator
from game.app import App
from game.audio import Audio
from game.kiosk.day import Day
from game.kiosk.scene import Kiosk
from game.kiosk.settings import KioskSettings
from game.options import Options
from game.stack import Layer

HEADSET = Hints(128, ("F3", "F4", "O1", "O2"))
BETWEEN_FAULTS_S = (90, 390)
DRAW_EVERY_S = (0.5, 15)  # at first often, to fill the bounded picture cache as a real window soon does
MEASURE_EVERY_S = 60
PERIOD_S = 1800
MOST_GROWTH = 0.05


class Injected(Exception):
    pass


def fail(*_: object) -> None:
    raise Injected


def faults(app: App) -> dict[str, Callable[[Simulator], object]]:
    def spoil(kind: str, seconds: float, channel: str | None = None) -> Callable[[Simulator], object]:
        return partial(Simulator.fault, kind=kind, seconds=seconds, channel=channel)

    return {
        "the stream stops and comes back": spoil("stall", 1),
        "packets are lost": spoil("gap", 0.1),
        "half a minute is lost": spoil("gap", 30),
        "a chunk repeats": spoil("repeat", 6),
        "the headset is on the desk": spoil("desk", 40),
        "a 60 mV offset": spoil("offset", 60),
        "an electrode rails": spoil("railed", 60, "F3"),
        "an electrode goes flat": spoil("flat", 60, "O1"),
        "an electrode gives NaN": spoil("nan", 60, "O2"),
        "all electrodes go flat": spoil("flat", 20),
        "a long clench": lambda simulator: simulator.clench(seconds=8),
        "the frame loop freezes": lambda _: time.sleep(3),
        "the driver crashes": lambda simulator: setattr(simulator, "read", fail),
        "a scene crashes": lambda _: setattr(app.scenes.top, "step", fail),
    }


def resident_mb() -> float:
    return int(subprocess.check_output(["ps", "-o", "rss=", "-p", str(os.getpid())])) / 1024


class Soak(Layer):
    def __init__(self, app: App) -> None:
        self.app = app
        self.injected: Counter[str] = Counter()
        self.errors: list[str] = []
        self.measures: dict[int, list[tuple[float, int]]] = {}
        self._faults, self._rng = cycle(faults(app).items()), random.Random(0)
        self._fault_at, self._draw_at, self._measure_at = 60.0, 0.0, 0.0
        self._recover = app.recover
        app.recover_with(self._note_error)

    def update(self) -> None:
        app, now = self.app, self.app.seconds
        if now >= self._fault_at and (simulator := app.player.acquisition.simulator):
            self._fault_at = now + self._rng.uniform(*BETWEEN_FAULTS_S)
            name, inject = next(self._faults)
            self.injected[name] += 1
            inject(simulator)
        if now >= self._draw_at:
            self._draw_at = now + DRAW_EVERY_S[now >= PERIOD_S]
            for layer in (app.scenes.top, app.robot):
                layer.draw(app.window.canvas, 0.25)
        if now >= self._measure_at and app.running:
            self._measure_at += MEASURE_EVERY_S
            if (period := int(now // PERIOD_S)) not in self.measures:
                cached = 4 * app.window.canvas.cache.pixels / 2**20
                print(f"{now / 3600:.1f} h: {resident_mb():.0f} MB, of which pictures {cached:.0f}", file=sys.stderr)
            self.measures.setdefault(period, []).append((resident_mb(), threading.active_count()))

    def _note_error(self, error: Exception) -> None:
        if not isinstance(error, Injected):
            logging.exception("An error that was not injected", exc_info=error)
            self.errors.append(repr(error))
        self._recover(error)


def main(hours: float) -> int:
    logging.basicConfig(level=logging.ERROR)
    source = SourceSpec(hints=HEADSET, speed=math.inf, seed=1)
    options = Options(source, robot=RobotSetup("sim"), headless=True, autopilot=True, seconds=3600 * hours)
    with tempfile.TemporaryDirectory() as os.environ["MINDPILOT_HOME"], App(options) as app:
        app.audio = Audio()
        app.audio.set_muted(True)
        first = Day(app, app.player, KioskSettings(record=True)).open(Kiosk)
        app.add_overlay(soak := Soak(app))
        app.run(first)
        app.audio.close()
    memory = [round(median(mb for mb, _ in period), 1) for period in soak.measures.values()]
    threads = [max(count for _, count in period) for period in soak.measures.values()]
    usual = [median(count for _, count in period) for period in soak.measures.values()]
    level = len(memory) > 2 and max(memory[1:]) <= (1 + MOST_GROWTH) * memory[1] and max(usual[1:]) <= threads[0]
    figures = {"median_mb_each_half_hour": memory, "most_threads_each_half_hour": threads, "level": level}
    tally = {name: value for name, value in app.result.items() if name not in ("best", "robot")}
    spent = {"cpu_s": round(time.process_time())}
    print(json.dumps({**tally, "injected": soak.injected, "other_errors": soak.errors, **figures, **spent}))
    return int(bool(soak.errors) or (len(memory) > 2 and not level))


if __name__ == "__main__":
    sys.exit(main(float(sys.argv[1]) if sys.argv[1:] else 8))
