"""The frame loop: it hands events and decisions to the top scene, and draws it."""

import logging
import sys
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Mapping
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TextIO

import pygame

from engine import clock
from engine.choice import Choice
from engine.files import check_writable, writing
from engine.outlets import GameOutlets, OscOutlet
from engine.right_of_way import right_of_way
from engine.robot.setup import RobotSetup
from engine.runtime.decision import Decision
from engine.sources.base import SourceSpec
from engine.store.profiles import Profile
from engine.training.coach import Coach
from game.acquisition import Acquisition
from game.audio import Audio
from game.background import Background
from game.gamepad import Gamepad
from game.overlays import Figures, Notices, Shortcuts
from game.preload import Preload
from game.robot.switch import RobotSwitch
from game.scene import Layer, Scene
from game.window import FRAMES_PER_S, SIZE, Window

log = logging.getLogger(__name__)

_FRAME_S = 1 / FRAMES_PER_S
_EARLY_S = _FRAME_S / 3  # how much sooner a frame may be drawn for a decision that is waiting
_FROZEN_S = 2.0
_HEARD_BY_THE_ROBOT = (pygame.KEYUP, pygame.WINDOWFOCUSGAINED, pygame.WINDOWFOCUSLOST)


@dataclass(frozen=True)
class Options:
    """The flags of a command with a window."""

    source: SourceSpec = field(default_factory=SourceSpec)
    choice: Choice = field(default_factory=Choice)
    map: Mapping[str, str] = field(default_factory=dict)
    robot: RobotSetup = field(default_factory=RobotSetup)
    headless: bool = False
    autopilot: bool = False
    seconds: float | None = None
    screenshot: Path | None = None
    log: Path | None = None
    lsl_out: str | None = None
    osc_out: str | None = None
    size: tuple[int, int] = SIZE
    full_screen: bool = False

    @property
    def seed(self) -> int:
        return self.source.seed

    @property
    def unattended(self) -> bool:
        """Nobody is expected to press a key, so screens go on by themselves and the program ends."""
        return bool(self.headless or self.autopilot or self.seconds or self.screenshot or self.log)


def console_shot(screenshot: Path) -> Path:
    """Where the picture of the trainer's window goes."""
    return screenshot.with_stem(f"{screenshot.stem}-console")


class SecondWindow(Layer, ABC):
    """The trainer's window, as the frame loop sees it. It handles only the events that it `owns`."""

    @property
    @abstractmethod
    def is_open(self) -> bool: ...

    @abstractmethod
    def open(self) -> None: ...

    @abstractmethod
    def close(self) -> None: ...

    @abstractmethod
    def owns(self, event: pygame.Event) -> bool: ...

    @abstractmethod
    def step(self, decision: Decision) -> None:
        """Called with every decision, after the scene."""

    @abstractmethod
    def refresh(self) -> None:
        """Called once a frame, after the player's window has been shown, and even when headless."""

    @abstractmethod
    def picture(self) -> pygame.Surface: ...


class App:
    """The window, its stack of scenes and the frame loop.

    Use it in a `with` block: whatever ends that, the overlays and scenes leave and the source is closed.

    robot_panel: makes the screen that F2 opens.
    console: makes the trainer's window, when that is first opened.
    guest: what a player with no profile has earned, as a profile would keep it. It is never stored.
    coached: who played the last game that learnt, and its coach.
    seconds: the stream time that scenes have played, over all runs.
    result: what the command prints at the end.
    recover: gets any error from a scene or the DSP thread, once every scene has left. None lets it end the program.
    """

    def __init__(
        self,
        options: Options,
        profile: Profile | None = None,
        robot_panel: "Callable[[App], Scene] | None" = None,
        console: "Callable[[App], SecondWindow] | None" = None,
    ) -> None:
        self.options = options
        self.profile = profile
        self.acquisition = Acquisition(options.source, options.autopilot, options.unattended)
        self.guest: dict[str, Any] = {}
        self.coached: tuple[Hashable, Coach | None] = None, None
        self.seconds = 0.0
        self.result: dict[str, Any] = {}
        self.recover: Callable[[Exception], None] | None = None
        self.scenes: list[Scene] = []
        self.console: SecondWindow | None = None
        self._make_console = console
        self._preload = Preload()
        self.background = Background(lambda: options.headless or self.acquisition.in_step)
        self._log: TextIO | None = None
        self._quitting = self._shot = False
        self._ended_run: object = None
        if options.screenshot:
            check_writable(options.screenshot)
        if options.lsl_out:
            outlets = GameOutlets(options.lsl_out)
            self.acquisition.run_listeners.append(outlets.follow)
            self.acquisition.cue_listeners.append(outlets.cue)
        with ExitStack() as cleanup:
            cleanup.callback(self._preload.wait)
            if options.osc_out:
                osc = OscOutlet(options.osc_out)
                cleanup.callback(osc.close)
                self.acquisition.run_listeners.append(osc.follow)
                self.acquisition.cue_listeners.append(osc.cue)
            if options.log:
                with writing(options.log):
                    self._log = cleanup.enter_context(options.log.open("w", encoding="utf-8", buffering=1))
            self.window = Window(options.size, options.headless, options.full_screen)
            cleanup.callback(self.window.close)
            self._notices, self.figures = Notices(self), Figures(self)  # before the audio, whose warning it shows
            self.audio = Audio(enabled=not options.headless)
            cleanup.callback(self.audio.close)
            cleanup.callback(self.acquisition.close)
            self.gamepad = Gamepad(self, enabled=not options.headless)
            self.robot = RobotSwitch(self, options.robot, robot_panel)
            self.overlays: list[Layer] = [Shortcuts(self), self._notices, self.figures, self.gamepad, self.robot]
            # Drawing and decoding give up the GIL dozens of times a frame, and would wait 5 ms each time for it.
            cleanup.callback(sys.setswitchinterval, sys.getswitchinterval())
            sys.setswitchinterval(0.0001)
            self._cleanup = cleanup.pop_all()

    def __enter__(self) -> "App":
        return self

    def __exit__(self, *_: object) -> None:
        # Last in, first out, and each runs whatever the others raise: the robot stops before anything is saved.
        for layer in [*filter(None, [self.console]), *self.scenes, *self.overlays]:
            self._cleanup.callback(layer.leave)
        self._cleanup.close()

    @property
    def scene(self) -> Scene:
        return self.scenes[-1]

    @property
    def running(self) -> bool:
        return bool(self.scenes) and not self._quitting

    @property
    def console_is_open(self) -> bool:
        return self.console is not None and self.console.is_open

    def open_console(self) -> None:
        """Open the trainer's window. After it has been closed, F4 does too."""
        if self.console is None and self._make_console:
            self.console = self._make_console(self)
        if self.console:
            self.console.open()

    def close_console(self) -> None:
        if self.console:
            self.console.close()

    def push(self, scene: Scene) -> None:
        if self.scenes:
            self._preload.finish()
        self.scenes.append(scene)
        scene.enter()

    def pop(self) -> None:
        """Popping the only scene quits."""
        if len(self.scenes) == 1:
            return self.quit()
        self.scenes.pop().leave()
        return self.scene.resume()

    def replace(self, scene: Scene) -> None:
        self.scenes.pop().leave()
        self.push(scene)

    def quit(self) -> None:
        self._quitting = True

    def notice(self, text: str) -> None:
        """A line that shows for a few seconds, over any scene. Logged warnings do too."""
        self._notices.add(text)

    def in_background(
        self, work: Callable[[], Any], then: Callable[[Any], None], failed: Callable[[Exception], None] | None = None
    ) -> None:
        """Run `work` off this thread and the DSP thread, then hand its result to `then` here. A sped-up run waits."""
        self._preload.finish()
        self.background.start(work, then, failed)

    def was_missed(self, decision: Decision) -> bool:
        """Whether it came while the window was frozen, as Windows does to one that is dragged: nobody saw its cue."""
        watched = not (self.options.unattended or self.acquisition.in_step)
        return watched and clock.now() - decision.arrived > _FROZEN_S

    def screenshot(self) -> None:
        """Save the top scene to --screenshot, and the trainer's window beside it. By default, the last frame."""
        if self.options.screenshot:
            for _ in range(12 if self.options.headless else 1):  # let the easing catch up with the undrawn run
                self._draw(0.1 if self.options.headless else 0.0)
            self.window.save(self.options.screenshot)
            self._shot = True
            if self.console and self.console.is_open:
                path = console_shot(self.options.screenshot)
                with writing(path), path.open("wb") as file:
                    pygame.image.save(self.console.picture(), file, "png")

    def run(self, first: Scene) -> None:
        self.push(first)
        due = last = time.perf_counter()  # on Windows, `monotonic` ticks only about once a frame
        while self.running:
            now = time.perf_counter()
            self.frame(min(now - last, 0.25))
            last, due = now, max(due + _FRAME_S, time.perf_counter() - _FRAME_S)
            if not (self.options.headless and self.acquisition.in_step):
                time.sleep(max(0.0, due - _EARLY_S - time.perf_counter()))
                self.acquisition.wait(max(0.0, due - time.perf_counter()))
                due = min(due, time.perf_counter())
        if not self._shot and self.scenes:
            self.screenshot()

    def frame(self, dt: float = _FRAME_S) -> None:
        try:
            for event in self.gamepad.events():
                if self.running:
                    self.dispatch(event)
            self.background.finish(_FRAME_S if self.options.headless and self.acquisition.in_step else 0.0)
            self._read_decisions()
            for layer in [*self.overlays, *self.scenes[-1:]]:
                layer.update()
            if self.running and not self.options.headless:
                with right_of_way():
                    self._draw(dt)
                    pygame.display.flip()
                self.figures.shown()
                self._preload.begin()
            if self.running and self.console:
                with right_of_way():
                    self.console.refresh()
        except Exception as error:
            if self.recover is None:
                raise
            self._unwind()
            self.recover(error)

    def dispatch(self, event: pygame.Event) -> None:
        """Hand an event to the trainer's window, or to the overlays and then the top scene."""
        pressed = event.key if event.type == pygame.KEYDOWN else None
        if self.console and self.console.owns(event):
            # The stop comes first, even in the middle of a note. No other key there reaches the robot, so none can arm.
            if pressed == pygame.K_SPACE or event.type in _HEARD_BY_THE_ROBOT:
                self.robot.handle(event)
            self.console.handle(event)
        elif event.type in (pygame.QUIT, pygame.WINDOWCLOSE):  # with two windows, closing this one sends no QUIT
            self.quit()
        elif pressed == pygame.K_F4 and self.console:
            self.console.open()
        elif not any(layer.handle(event) for layer in reversed(self.overlays)):
            self.scene.handle(event)

    def _read_decisions(self) -> None:
        deadline = time.perf_counter() + _FRAME_S / 2
        while self.running and not (self.background.busy and self.acquisition.in_step):
            left = deadline - time.perf_counter() if self.acquisition.in_step else 0.0
            before = self.acquisition.now
            if left < 0 or (decision := self.acquisition.next(left)) is None:
                break
            self._step(decision, decision.t - before)
        if self.running and self.acquisition.ended and self._ended_run is not self.acquisition.thread:
            self._ended_run = self.acquisition.thread
            self.scene.source_ended()
        if (
            self.options.unattended
            and self.acquisition.ended
            and self._ended_run is self.acquisition.thread
            and not self.background.busy
        ):
            self.quit()

    def _step(self, decision: Decision, elapsed: float) -> None:
        playing = self.scene.counts_as_play and not self.acquisition.idle
        if playing:
            self.seconds += elapsed
            if self._log and self.options.log:
                with writing(self.options.log):
                    self._log.write(decision.to_json() + "\n")
        self.figures.read(decision)
        run = self.acquisition.thread
        self.scene.step(decision)
        if self.console and self.acquisition.thread is run:
            self.console.step(decision)
        if playing and self.options.seconds and self.seconds >= self.options.seconds - 1e-6:
            self.quit()

    def _draw(self, dt: float) -> None:
        canvas = self.window.canvas
        canvas.clear()
        for layer in [self.scene, *self.overlays]:
            layer.draw(canvas, dt)

    def _unwind(self) -> None:
        self.robot.stop("there was an error")
        self.background.forget()
        while self.scenes:
            try:
                self.scenes.pop().leave()
            except Exception:
                log.exception("A screen could not be closed cleanly.")
        self.acquisition.close()  # last: a scene that asked for the source as it left would open it again
