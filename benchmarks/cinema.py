"""Print the cinema's rows of docs/speed.md. It needs Linux with Xvfb and PortAudio, and three quiet minutes.

    python benchmarks/cinema.py [film aurora music] [--seconds 60] [--film 1280x720] [--window 1280x720]

`film` and `aurora` play on a display of their own, with the trainer's window open, and with the sound sent by ALSA
to a pipe that is read at the pace of a real device. `film` exits with status 1 if under 99% of its frames are on time.
"""

import argparse
import sys
import time
from pathlib import Path

import numpy as np
from parts.desk import display_and_speaker
from parts.timing import Rows, command_line, print_table, share_on_time, undisturbed
from scipy import ndimage, signal

sys.path.append(str(Path(__file__).parents[1]))  # for the tests' film maker

from engine.decoding.band import Band
from engine.sources.base import SourceSpec
from game.audio.ensemble import Ensemble
from game.audio.synth import RATE, hertz

FILM_RATE = 30
WARM_UP_S = 2.0
PASSAGE_S = 16
missed: list[str] = []


def make_film(path: Path, seconds: float, size: tuple[int, int]) -> Path:
    """H.264 with B-frames and AAC: two textures that slide over each other, so that every frame costs real work."""
    from tests.support.media import make_medium

    noise = np.random.default_rng(0).standard_normal((2, size[1], size[0], 3), np.float32)
    layers = [
        ndimage.gaussian_filter(each, (blur, blur, 0), mode="wrap") for each, blur in zip(noise, (12, 2), strict=True)
    ]
    coarse, fine = (np.clip(64 + 28 * layer / layer.std(), 0, 127).astype(np.uint8) for layer in layers)

    def paint(t: float, _: object) -> np.ndarray:
        return np.roll(coarse, round(90 * t), axis=1) + np.roll(fine, round(60 * t), axis=0)

    options = {"preset": "veryfast", "g": "120", "b": str(round(5.4 * size[0] * size[1]))}  # 5 Mbit/s at 720p
    return make_medium(path, seconds, "aac", 44_100, film="libx264", size=size, paint=paint, options=options)


def watch(args: argparse.Namespace, path: Path | None) -> Rows:
    from game.app import App
    from game.console import Console
    from game.games.cinema.medium import open_medium
    from game.options import Options
    from game.overlays import Figures
    from game.scenes.play.cinema import game_scene

    rows, drawing = [], []

    class Stopwatch(Figures):
        def shown(self) -> None:
            if show.position > WARM_UP_S if path else scene.begun and scene.rules.clock > WARM_UP_S:
                clocks = time.perf_counter(), time.process_time(), time.thread_time()
                rows.append((*clocks, show.position, show.shown.at if show.shown else 0))
                if clocks[0] - rows[0][0] >= args.seconds:
                    app.quit()

    options = Options(SourceSpec(seed=1), autopilot=True, size=args.window)
    with App(options, console=Console) as app:
        app.figures = Stopwatch(app.player.acquisition)
        app.player.acquisition.connect(options.source)
        app.open_console()
        scene = game_scene(app, app.player, "cinema", path and open_medium(path), decoder=Band((8, 12), ("O1", "O2")))
        show, draw = scene.show, scene.show.draw

        def timed_draw(*arguments: object) -> None:
            began = time.thread_time()
            draw(*arguments)
            drawing.append(time.thread_time() - began)

        show.draw = timed_draw
        app.run(scene)
        assert app.audio.audible, "there was no sound"
    wall, process, thread, position, shown = np.transpose(rows)
    name, seconds = "film" if path else "aurora", wall[-1] - wall[0]
    on_time = [share_on_time(np.diff(wall))]
    yield f"{name}: screen frames on time", f"{on_time[0]:.1%}, at {(len(wall) - 1) / seconds:.1f} a second"
    if path:
        numbers, first = np.unique(np.round(shown * FILM_RATE), return_index=True)
        due = np.floor(position[-1] * FILM_RATE) - numbers[0]
        on_time.append(np.sum((position - shown)[first[1:]] < 1 / FILM_RATE) / due)
        yield "film: its own frames shown before the next is due", f"{on_time[1]:.1%} of {due:.0f}"
        yield "film: its clock against the wall's", f"{1000 * (position[-1] - position[0] - seconds):+.0f} ms"
        missed[:] = [name] * int(min(on_time) < 0.99)
    each, picture = 1000 * np.diff(thread), 1000 * np.mean(drawing)
    cpu = f"mean {each.mean():.1f} ms ({picture:.1f} for the picture), p99 {np.quantile(each, 0.99):.1f} ms"
    yield f"{name}: the drawing thread's CPU per frame", cpu
    yield f"{name}: the whole program's CPU", f"{(process[-1] - process[0]) / seconds:.0%} of a core"


def film(args: argparse.Namespace) -> Rows:
    path = make_film(args.folder / "film.mp4", args.seconds + WARM_UP_S + 3, args.film)
    yield from undisturbed(lambda: list(watch(args, path)))


def aurora(args: argparse.Namespace) -> Rows:
    yield from undisturbed(lambda: list(watch(args, None)))


def semitones(seed: int, seconds: int) -> np.ndarray:
    """The calm music's loudness at each semitone, four times a second, less its usual loudness there."""
    ensemble, rows = Ensemble(seed), []
    edges = np.round([hertz(pitch - 0.5) / 4 for pitch in range(45, 97)]).astype(int)
    for _ in range(4 * seconds):
        ensemble.prepare()
        _, power = signal.periodogram(ensemble.take(RATE // 4).sum(axis=(0, 2)), window="hann")
        rows.append(np.add.reduceat(power, edges)[:-1] ** 0.3)
    return rows - np.mean(rows, axis=0)


def likeness(one: np.ndarray, other: np.ndarray, earlier: bool) -> float:
    """The highest correlation of any passage of `one` with any of `other`, or with any that ended before it."""
    views = [np.lib.stride_tricks.sliding_window_view(each, 4 * PASSAGE_S, axis=0) for each in (one, other)]
    a, b = (view.reshape(len(view), -1).astype(np.float32) for view in views)
    alike = (a / np.linalg.norm(a, axis=1)[:, None]) @ (b / np.linalg.norm(b, axis=1)[:, None]).T
    return float((np.tril(alike, -4 * PASSAGE_S) if earlier else alike).max())


def music(args: argparse.Namespace) -> Rows:
    began, seconds = time.process_time(), 1200
    piece = semitones(1, seconds)
    yield "music: CPU to compose and play it", f"{(time.process_time() - began) / seconds:.1%} of a core"
    loop = np.tile(piece[: 4 * 32], (4, 1))
    yield f"music: the two most alike {PASSAGE_S} s of 20 minutes", f"correlation {likeness(piece, piece, True):.2f}"
    yield (
        "music: the same against 10 minutes of another piece",
        f"{likeness(piece, semitones(2, seconds // 2), False):.2f}",
    )
    yield "music: the same for 32 s of it, looped", f"{likeness(loop, loop, True):.2f}"


def main() -> None:
    def size(text: str) -> tuple[int, ...]:
        return tuple(map(int, text.split("x")))

    parser = command_line(__doc__, [film, aurora, music], seconds=60)
    parser.add_argument("--film", type=size, default=(1280, 720), metavar="WxH")
    parser.add_argument("--window", type=size, default=(1280, 720), metavar="WxH")
    args = parser.parse_args()
    with display_and_speaker() as args.folder:
        print_table(args)
    sys.exit(bool(missed))


if __name__ == "__main__":
    main()
