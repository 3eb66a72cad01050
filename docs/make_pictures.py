"""Redraw the pictures in docs/images, from the simulated person's play.

python docs/make_pictures.py [games] [trainer] [tutorial]

The tutorial's pictures are taken by following it at real speed, which takes some minutes and needs the extra `dev`.
"""

import math
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np
import pygame
import pytest
from PIL import Image

from engine.sources.base import SourceSpec
from engine.store.profiles import Profile
from game.app import App
from game.console import Console
from game.games.worlds import Challenge
from game.options import Options
from game.overlays import NOTICE_S
from game.scenes.play.scene import PlayScene
from game.scenes.session import start_session
from tests.docs.tutorial import Reader

IMAGES = Path(__file__).parent / "images"
CLIP_SIZE = (640, 360)
FRAME_S = 0.08
COLOURS = 255
GHOST = tuple(20.0 * second for second in range(61))

Moment = Callable[[Any], bool]


def into_cue(rules: Any) -> float:
    return rules.clock - rules.cue.start


# For each game: its world, when its clip starts, how long that is, and the moment after it for the still.
SHOTS: dict[str, tuple[str, Moment, float, Moment]] = {
    "face": (
        "meadow",
        lambda face: face.index and face.ask == "relax" and 0.1 < face.mood < 0.3,
        2.6,
        lambda face: face.mood > 0.88 and face.held > 0.5,
    ),
    "balloon": (
        "peaks",
        lambda balloon: balloon.ask == "relax" and balloon.cue.seconds > 8 and into_cue(balloon) > 2.6,
        1.7,
        lambda balloon: balloon.height > 0.7,
    ),
    "race": (
        "moon",
        lambda race: race.index and race.on_side and 2.3 < into_cue(race) < 2.5,
        1.6,
        lambda race: race.on_side and 3.2 < into_cue(race) < 3.4,
    ),
    "rover": (
        "lagoon",
        lambda rover: rover.speed > 50 and not rover.storm and abs(rover.goal - rover.place) < 130,
        1.7,
        lambda rover: rover.in_beam and not rover.storm and rover.speed > 50,
    ),
}


def image_of(surface: pygame.Surface) -> Image.Image:
    return Image.frombytes("RGB", surface.size, pygame.image.tobytes(surface, "RGB"))


def play_until(scene: PlayScene, moment: Moment) -> None:
    while not moment(scene.rules):
        if decision := scene.app.player.acquisition.next(1):
            scene.step(decision)


def picture(scene: PlayScene, seconds: float) -> Image.Image:
    canvas = scene.app.window.canvas
    scene.draw(canvas, seconds)
    return image_of(canvas.surface)


def settled(scene: PlayScene) -> Image.Image:
    """The picture once the easing has caught up with play that was not drawn."""
    return [picture(scene, 0.25) for _ in range(8)][-1]


def clip(scene: PlayScene, seconds: float) -> list[Image.Image]:
    settled(scene)
    frames, start = [], scene.app.player.acquisition.now
    for index in range(round(seconds / FRAME_S)):
        play_until(scene, lambda _, due=start + index * FRAME_S: scene.app.player.acquisition.now >= due)
        frames.append(picture(scene, FRAME_S).resize(CLIP_SIZE, Image.Resampling.BOX))
    # One palette for the clip, so that what stands still compresses away.
    sample = Image.fromarray(np.vstack(frames[::6])[::2, ::2])
    palette = sample.quantize(COLOURS, Image.Quantize.MAXCOVERAGE, kmeans=3)
    return [frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames]


def draw_games() -> None:
    source, frames = SourceSpec(speed=math.inf, seed=7), []
    for name, (world, start, seconds, still) in SHOTS.items():
        with App(Options(source, headless=True, autopilot=True, seconds=math.inf)) as app:
            app.scenes.push(scene := PlayScene(app, app.player, name, challenge=Challenge(world, ghost=GHOST)))
            while not scene.playing:
                app.frame()
            play_until(scene, start)
            frames += clip(scene, seconds)
            play_until(scene, still)
            settled(scene).save(IMAGES / f"{name}.png", optimize=True)
    frames[0].save(IMAGES / "play.gif", save_all=True, append_images=frames[1:], duration=1000 * FRAME_S, loop=0)


def draw_trainer() -> None:
    """The fourth round of `smr`, after a few changes, at a moment when theta withholds the reward."""
    options = Options(SourceSpec(speed=math.inf, seed=7), headless=True, autopilot=True, size=(1920, 1080))
    with tempfile.TemporaryDirectory() as home:
        os.environ["MINDPILOT_HOME"] = home
        with App(options, Profile.open("Demo")) as app:
            app.console = console = Console(app, app.player)
            app.scenes.push(start_session(app, app.player, "smr"))
            while not app.scenes.top.counts_as_play:
                app.frame()

            def run_until(moment: Callable[[], object]) -> None:
                while not moment():
                    if decision := app.player.acquisition.next(1):
                        app.scenes.top.step(decision)
                        console.step(decision)

            def at(seconds: float, *keys: int) -> None:
                run_until(lambda: app.player.acquisition.now >= seconds)
                for key in keys:
                    console.handle(pygame.Event(pygame.KEYDOWN, key=key))

            at(200, pygame.K_MINUS)
            at(335, pygame.K_RETURN)
            console.handle(pygame.Event(pygame.TEXTINPUT, text="Fidgets less since the last rest"))
            at(340, pygame.K_RETURN)
            at(480, pygame.K_DOWN, pygame.K_LEFT)
            at(560)
            run_until(lambda: [term.met for term in app.player.acquisition.latest.terms] == [True, False, True])
            surface = console.picture()
    image_of(surface).save(IMAGES / "trainer.png", optimize=True)


class Photographer(Reader):
    """Follows the tutorial, and saves the screens that it pictures."""

    def linger(self, seconds: float) -> None:
        end = time.monotonic() + seconds
        while time.monotonic() < end:
            self.look()
            time.sleep(0.03)

    def picture(self, name: str) -> None:
        super().picture(name)
        pointer = self.app.robot.pointer
        while name == "command-test" and not (pointer.fill > 0.5 and pointer.at == self.app.scenes.top.goal):
            self.until("Armed", self.keep_armed)
            self.linger(0.05)
        self.app.frame(NOTICE_S)  # so long a frame ends the notices, which would cover the keys' hints
        self.look()
        (folder := IMAGES / "tutorial").mkdir(exist_ok=True)
        image_of(self.app.window.canvas.surface).save(folder / f"{name}.webp", quality=88, method=6)


def draw_tutorial() -> None:
    with ExitStack() as cleanup:
        patch = cleanup.enter_context(pytest.MonkeyPatch.context())
        patch.setenv("MINDPILOT_HOME", cleanup.enter_context(tempfile.TemporaryDirectory()))

        def spawn(*words: str) -> None:
            process = cleanup.enter_context(subprocess.Popen([sys.executable, "-m", "mindpilot", *words]))
            cleanup.callback(process.terminate)

        Photographer(patch, spawn).follow()


if __name__ == "__main__":
    sets = {"games": draw_games, "trainer": draw_trainer, "tutorial": draw_tutorial}
    for name in sys.argv[1:] or sets:
        sets[name]()
