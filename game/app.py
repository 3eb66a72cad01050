"""The frame loop: it hands events and each player's decisions to the top scene, and draws it."""

import logging
import sys
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Any, TextIO

import pygame

from engine import clock
from engine.files import check_writable, writing
from engine.messages import Message
from engine.outlets import GameOutlets, OscOutlet
from engine.robot.reasons import Stop
from engine.runtime.decision import Decision
from engine.runtime.thread import DspThread
from engine.sources.base import SourceSpec
from engine.store.profiles import Profile
from game.acquisition import Acquisition
from game.audio import Audio
from game.background import Background
from game.gamepad import Gamepad
from game.options import Options
from game.overlays import Figures, Notices, Shortcuts
from game.play.player import Player
from game.preload import Preload
from game.robot.switch import RobotSwitch
from game.stack import BaseScene, Layer, SceneStack
from game.window import FRAMES_PER_S, Window

log = logging.getLogger(__name__)

_FRAME_S = 1 / FRAMES_PER_S
_EARLY_S = _FRAME_S / 3  # how much sooner a frame may be drawn for a decision that is waiting
_FROZEN_S = 2.0
_HEARD_BY_THE_ROBOT = (pygame.KEYUP, pygame.WINDOWFOCUSGAINED, pygame.WINDOWFOCUSLOST)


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
        """Called with every decision of the first player, after the scene."""

    @abstractmethod
    def refresh(self) -> None:
        """Called once a frame, after the player's window has been shown, and even when headless."""

    @abstractmethod
    def picture(self) -> pygame.Surface: ...


class App:
    """The window, its stack of scenes, its players and the frame loop.

    Use it in a `with` block: whatever ends that, the overlays and scenes leave and every source is closed.

    profile: the first player's.
    robot_panel: makes the screen that F2 opens.
    console: makes the trainer's window, when that is first opened.
    player: the first of `players`. The robot, the trainer's window, the outlets and --log follow only this one.
    seconds: the stream time that scenes have played, over all of the first player's runs.
    result: what the command prints at the end.
    """

    def __init__(
        self,
        options: Options,
        profile: Profile | None = None,
        robot_panel: "Callable[[App, Player], BaseScene] | None" = None,
        console: "Callable[[App, Player], SecondWindow] | None" = None,
    ) -> None:
        self.options = options
        self.players: list[Player] = []
        self.player = self.add_player(options.source, profile)
        self.seconds = 0.0
        self.result: dict[str, Any] = {}
        self.console: SecondWindow | None = None
        self._preload = Preload()
        self.scenes = SceneStack(self._preload.finish, self.quit)
        self.background = Background(lambda: options.headless or self._in_step)
        self._make_console = console
        self.recover: Callable[[Exception], None] | None = None
        self._log: TextIO | None = None
        self._quitting = False
        self._shot = False
        self._ended_runs: dict[Player, DspThread | None] = {}
        if options.screenshot:
            check_writable(options.screenshot)
        with ExitStack() as cleanup:
            cleanup.callback(self._preload.wait)
            cleanup.callback(self.background.close)
            self._open_outputs(cleanup)
            self.window = Window(options.size, options.headless, options.full_screen)
            cleanup.callback(self.window.close)
            # Before the audio, whose warning it shows.
            self._notices = Notices(self.window, self.scenes, shown=not options.headless)
            self.audio = Audio(enabled=not options.headless)
            cleanup.callback(self.audio.close)
            cleanup.callback(self._close_sources)
            make_panel = partial(robot_panel, self, self.player) if robot_panel else None
            self.robot = RobotSwitch(self, self.player, make_panel)
            self.gamepad = Gamepad(self.window, self.scenes, self.player, self.robot, enabled=not options.headless)
            self.figures = Figures(self.player.acquisition)
            shortcuts = Shortcuts(self.window, self.scenes, self.player, self.audio, self._notices, self.dispatch)
            self.overlays: list[Layer] = [shortcuts, self._notices, self.figures, self.gamepad, self.robot]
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
    def running(self) -> bool:
        return bool(self.scenes) and not self._quitting

    @property
    def time_is_up(self) -> bool:
        """Whether --seconds have been played."""
        return bool(self.options.seconds and self.seconds >= self.options.seconds - 1e-6)

    @property
    def console_is_open(self) -> bool:
        return self.console is not None and self.console.is_open

    def add_player(self, source: SourceSpec, profile: Profile | None = None) -> Player:
        """A player with a headset of their own, which is opened at its first use."""
        player = Player(Acquisition(source, self.options.autopilot, self.options.unattended), profile)
        self.players.append(player)
        return player

    def add_overlay(self, overlay: Layer) -> None:
        """It stays until the program ends, whatever becomes of the scenes."""
        self.overlays.append(overlay)

    def open_console(self) -> None:
        """Open the trainer's window. After it has been closed, F4 does too."""
        if self.console is None and self._make_console:
            self.console = self._make_console(self, self.player)
        if self.console:
            self.console.open()

    def close_console(self) -> None:
        if self.console:
            self.console.close()

    def quit(self) -> None:
        self._quitting = True

    def recover_with(self, recover: Callable[[Exception], None] | None) -> None:
        """It gets any error from a scene or a DSP thread, once every scene has left. None lets that end the program."""
        self.recover = recover

    def report(self, figures: Mapping[str, Any]) -> None:
        """Add to what the command prints at the end."""
        self.result.update(figures)

    def report_only(self, figures: Mapping[str, Any]) -> None:
        """Have the command print these at the end, and nothing that was reported before."""
        self.result = dict(figures)

    def count_seconds(self, seconds: float) -> None:
        """Count time towards --seconds, and quit when that is up."""
        self.seconds += seconds
        if self.time_is_up:
            self.quit()

    def notice(self, notice: Message | str) -> None:
        """A line that shows for a few seconds, over any scene. Logged warnings do too."""
        self._notices.add(notice)

    def in_background(
        self, work: Callable[[], Any], then: Callable[[Any], None], failed: Callable[[Exception], None] | None = None
    ) -> None:
        """Run `work` off this thread and the DSP thread, then hand its result to `then` here. A sped-up run waits."""
        self._preload.finish()
        self.background.start(work, then, failed)

    def was_missed(self, player: Player, decision: Decision) -> bool:
        """Whether it came while the window was frozen, as Windows does to one that is dragged: nobody saw its cue."""
        watched = not (self.options.unattended or player.acquisition.in_step)
        return watched and clock.now() - decision.arrived > _FROZEN_S

    def screenshot(self) -> None:
        """Save the top scene to --screenshot, and the trainer's window beside it. By default, the last frame."""
        if not self.options.screenshot:
            return
        for _ in range(12 if self.options.headless else 1):  # let the easing catch up with the undrawn run
            self._draw(0.1 if self.options.headless else 0.0)
        self.window.save(self.options.screenshot)
        self._shot = True
        if self.console and self.console.is_open:
            path = console_shot(self.options.screenshot)
            with writing(path), path.open("wb") as file:
                pygame.image.save(self.console.picture(), file, "png")

    def run(self, first: BaseScene) -> None:
        self.scenes.push(first)
        due = last = time.perf_counter()  # on Windows, `monotonic` ticks only about once a frame
        while self.running:
            now = time.perf_counter()
            self.frame(min(now - last, 0.25))
            last = now
            due = max(due + _FRAME_S, time.perf_counter() - _FRAME_S)
            if not self._flat_out:
                time.sleep(max(0.0, due - _EARLY_S - time.perf_counter()))
                self.player.acquisition.wait(max(0.0, due - time.perf_counter()))
                due = min(due, time.perf_counter())
        if not self._shot and self.scenes:
            self.screenshot()

    def frame(self, dt: float = _FRAME_S) -> None:
        try:
            for event in self.gamepad.events():
                if self.running:
                    self.dispatch(event)
            self.background.finish(_FRAME_S if self._flat_out else 0.0)
            self._read_decisions()
            self._notice_ends()
            for layer in [*self.overlays, *list(self.scenes)[-1:]]:
                layer.update()
            if self.running and not self.options.headless:
                self._draw(dt)
                pygame.display.flip()
                self.figures.shown()
                self._preload.begin()
                if self.options.source.speed == 1:  # a sped-up run trains in place
                    self.background.warm_up()
            if self.running and self.console:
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
            self.scenes.top.handle(event)

    @property
    def _in_step(self) -> bool:
        """Whether a sped-up source waits for the game."""
        return any(player.acquisition.in_step for player in self.players)

    @property
    def _flat_out(self) -> bool:
        """Whether there is neither a screen nor a source to keep time for."""
        return self.options.headless and self._in_step

    def _open_outputs(self, cleanup: ExitStack) -> None:
        options = self.options
        acquisition = self.player.acquisition
        if options.lsl_out:
            outlets = GameOutlets(options.lsl_out)
            acquisition.run_listeners.append(outlets.follow)
            acquisition.cue_listeners.append(outlets.cue)
        if options.osc_out:
            osc = OscOutlet(options.osc_out)
            cleanup.callback(osc.close)
            acquisition.run_listeners.append(osc.follow)
            acquisition.cue_listeners.append(osc.cue)
        if options.log:
            with writing(options.log):
                self._log = cleanup.enter_context(options.log.open("w", encoding="utf-8", buffering=1))

    def _read_decisions(self) -> None:
        deadline = time.perf_counter() + _FRAME_S / 2
        while self.running and not (self.background.busy and self._in_step):
            if not self._read_next(deadline):
                break

    def _read_next(self, deadline: float) -> bool:
        """Hand over one decision, from the player who is furthest behind, so that sped-up sources keep abreast."""
        for player in sorted(self.players, key=lambda player: player.acquisition.now):
            acquisition = player.acquisition
            patience_s = deadline - time.perf_counter() if acquisition.in_step else 0.0
            if patience_s < 0:
                return False
            before = acquisition.now
            decision = acquisition.next(patience_s)
            if decision is None:
                continue
            if player is self.player:
                self._step_first_player(decision, decision.t - before)
            else:
                self.scenes.top.on_decision(player, decision)
            return True
        return False

    def _step_first_player(self, decision: Decision, elapsed: float) -> None:
        acquisition = self.player.acquisition
        playing = self.scenes.top.counts_as_play and not acquisition.idle
        if playing:
            self.count_seconds(elapsed)
            if self._log and self.options.log:
                with writing(self.options.log):
                    self._log.write(decision.to_json() + "\n")
        self.figures.read(decision)
        run = acquisition.thread
        self.scenes.top.on_decision(self.player, decision)
        if self.console and acquisition.thread is run:
            self.console.step(decision)

    def _notice_ends(self) -> None:
        """Tell the scene of each replay that has ended, once. An unattended program ends with the last of them."""
        for player in self.players:
            if self.running and player.acquisition.ended and not self._has_ended(player):
                self._ended_runs[player] = player.acquisition.thread
                self.scenes.top.on_source_end(player)
        if self.options.unattended and all(map(self._has_ended, self.players)) and not self.background.busy:
            self.quit()

    def _has_ended(self, player: Player) -> bool:
        return player.acquisition.ended and self._ended_runs.get(player) is player.acquisition.thread

    def _draw(self, dt: float) -> None:
        canvas = self.window.canvas
        canvas.clear()
        for layer in [self.scenes.top, *self.overlays]:
            layer.draw(canvas, dt)

    def _unwind(self) -> None:
        self.robot.stop(Stop.ERROR)
        self.background.forget()
        while self.scenes:
            try:
                self.scenes.dismiss()
            except Exception:
                log.exception("A screen could not be closed cleanly.")
        self._close_sources()  # last: a scene that asked for its source as it left would open it again

    def _close_sources(self) -> None:
        with ExitStack() as closing:
            for player in self.players:
                closing.callback(player.acquisition.close)
