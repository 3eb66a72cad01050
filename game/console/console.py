"""The trainer's window at work: it follows each run, takes the trainer's input, and draws a little in every frame."""

import time
from collections import deque

import pygame

from engine.runtime.decision import Decision
from engine.runtime.thread import DspThread
from game.app import App, SecondWindow
from game.console.eeg import Electrodes, Spectrum, Traces
from game.console.feedback import FeedbackPanel
from game.console.header import Header, KeyRow
from game.console.notes import NotesPanel
from game.console.panel import Panel
from game.console.supervision import Supervision
from game.console.trend import TrendPanel
from game.console.window import ConsoleWindow
from game.play.player import Player
from game.ui import Canvas, Point, is_confirm

PICTURES_PER_S = 20
_SLICE_S = 0.0015  # of one frame of the player's window; the panel that passes it is the frame's last


class Console(SecondWindow):
    """The trainer's window. Once it has been opened it follows every run, so closing it loses nothing."""

    def __init__(self, app: App, player: Player) -> None:
        self.window = ConsoleWindow(app.options.size, app.options.headless)
        self.supervision = Supervision(player, app.scenes)
        self.feedback = FeedbackPanel(self.supervision)
        self.notes = NotesPanel(self.supervision)
        self.panels: list[Panel] = [
            self.feedback,
            self.notes,
            Header(self.supervision, app.robot),
            Traces(self.supervision),
            Spectrum(self.supervision),
            Electrodes(self.supervision),
            TrendPanel(self.supervision),
            KeyRow(self.supervision, app.robot, self.notes),
        ]
        self._pointer: Point | None = None
        self._drawn_on: Canvas | None = None
        self._drawn_at: dict[Panel, float] = {}
        self._to_draw: deque[Panel] = deque()
        self._next_picture = 0.0
        player.acquisition.run_listeners.append(self._follow)
        if player.acquisition.thread:
            self._follow(player.acquisition.thread)

    @property
    def is_open(self) -> bool:
        return self.window.visible

    def open(self) -> None:
        self._drawn_on = None
        self.window.show()

    def close(self) -> None:
        self._finish_input()
        self.window.hide()

    def leave(self) -> None:
        self._finish_input()
        self.window.destroy()

    def owns(self, event: pygame.Event) -> bool:
        return self.window.owns(event)

    def handle(self, event: pygame.Event) -> bool:
        if event.type == pygame.MOUSEMOTION:
            self._pointer = self.window.canvas.to_logical(event.pos)
            self.feedback.drag(self._pointer)
            return True
        if event.type == pygame.WINDOWCLOSE:
            self.close()
        elif event.type == pygame.MOUSEBUTTONDOWN and event.button == 1:
            self._pointer = self.window.canvas.to_logical(event.pos)
            for panel in self.panels:
                panel.click(self._pointer)
        elif event.type in (pygame.MOUSEBUTTONUP, pygame.WINDOWFOCUSLOST):
            self.feedback.let_go()
        elif event.type == pygame.WINDOWLEAVE:
            self._pointer = None
        elif event.type == pygame.KEYDOWN and event.key == pygame.K_F11:
            self.window.toggle_full_screen()
        elif self.notes.typing:
            self.notes.type(event)
        elif event.type == pygame.KEYDOWN:
            self._press(event)
        self._drawn_at.clear()
        return True

    def step(self, decision: Decision) -> None:
        self.supervision.step(decision)

    def refresh(self) -> None:
        """Draw the panels that are due, for a slice of this frame, and show the picture once they all are."""
        now = time.perf_counter()
        if not self.is_open or not (self._to_draw or now >= self._next_picture):
            return
        canvas = self.window.canvas
        if canvas is not self._drawn_on:
            canvas.clear()
            self._drawn_on = canvas
            self._drawn_at.clear()
            self._to_draw.clear()
        if not self._to_draw:
            self._next_picture = now + 1 / PICTURES_PER_S - _SLICE_S
            self._to_draw += (each for each in self.panels if now - self._drawn_at.get(each, -1e9) >= each.every_s)
        while self._to_draw and time.perf_counter() - now < _SLICE_S:
            panel = self._to_draw.popleft()
            panel.draw(canvas, self._pointer)
            self._drawn_at[panel] = now
        if not self._to_draw:
            self.window.present()

    def picture(self) -> pygame.Surface:
        """The whole window, drawn afresh."""
        canvas = self.window.canvas
        canvas.clear()
        for panel in self.panels:
            panel.draw(canvas, self._pointer)
        return self.window.surface

    def _follow(self, thread: DspThread) -> None:
        """A headset is still read between runs, and the last run stays on show meanwhile."""
        if not self.supervision.acquisition.idle:
            self._finish_input()
            self.supervision.follow(thread)
            self._drawn_at.clear()

    def _press(self, event: pygame.Event) -> None:
        if is_confirm(event):
            self.notes.begin()
        elif event.key == pygame.K_p:
            self.supervision.toggle_pause()
        elif event.key == pygame.K_PAGEDOWN:
            self.supervision.skip()
        else:
            self.feedback.press(event.key)

    def _finish_input(self) -> None:
        self.feedback.let_go()
        self.notes.keep()
