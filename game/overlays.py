"""The overlays of every screen: shortcuts, notices and the F3 figures."""

import logging
from collections import deque
from collections.abc import Callable
from typing import Protocol, runtime_checkable

import numpy as np
import pygame

from engine import clock
from engine.errors import Explanation, MindpilotError, explain
from engine.messages import Button, Message
from engine.runtime.decision import Decision
from engine.sources.intent_keys import intent_at, intent_keys
from game.acquisition import Acquisition
from game.audio import Audio
from game.play.player import Player
from game.stack import Layer, SceneStack
from game.ui import Box, Canvas, Item, panel, shapes, theme
from game.window import Window

NOTICE_S = 7.0
_MOST_NOTICES = 2
_FOOT = 714.0


class Shortcuts(Layer):
    """The keys that work everywhere: F11 and M. A click on a key's hint presses that key.

    On the simulator or a splice, 1 to 9 set the intent and 0 clears it. On the simulator, B blinks and J clenches.
    dispatch: handles an event as if it had come from the keyboard.
    """

    def __init__(
        self,
        window: Window,
        scenes: SceneStack,
        player: Player,
        audio: Audio,
        notices: "Notices",
        dispatch: Callable[[pygame.Event], None],
    ) -> None:
        self._window = window
        self._scenes = scenes
        self._acquisition = player.acquisition
        self._audio = audio
        self._notices = notices
        self._dispatch = dispatch

    def handle(self, event: pygame.Event) -> bool:
        clicked = event.type == pygame.MOUSEBUTTONDOWN and event.button == 1
        key = self._window.canvas.key_at(event.pos) if clicked else None
        if key:
            for kind in (pygame.KEYDOWN, pygame.KEYUP):
                self._dispatch(pygame.Event(kind, key=key, mod=0))
            return True
        if event.type != pygame.KEYDOWN:
            return False
        if event.key == pygame.K_F11:
            self._window.set_full_screen(not self._window.full_screen)
        elif self._scenes.top.typing:
            return False
        elif event.key == pygame.K_m:
            self._audio.set_muted(not self._audio.muted)
            self._notices.add("Sound off. M turns it back on." if self._audio.muted else "Sound on.")
        else:
            return self._direct_the_person(event)
        return True

    def _direct_the_person(self, event: pygame.Event) -> bool:
        acquisition = self._acquisition
        person = acquisition.simulator
        digit = _digit(event)
        task = intent_at(digit or 0, acquisition.intents)
        if person and event.key == pygame.K_b:
            person.blink()
        elif person and event.key == pygame.K_j:
            person.clench()
        elif acquisition.actor and (task or digit == 0):
            acquisition.intend(task)
        else:
            return False
        return True


def thought_hints(acquisition: Acquisition) -> list[tuple[str, str]]:
    """For `hints`: the key of each task, if the source is waiting to be told one."""
    keyed = acquisition.actor and not (acquisition.autopilot or acquisition.idle)
    return [(str(key), task) for task, key in intent_keys(acquisition.intents).items()] if keyed else []


def _digit(event: pygame.Event) -> int | None:
    """The number row goes by its place, because some layouts put other signs on it."""
    place = getattr(event, "scancode", 0)
    if pygame.KSCAN_1 <= place <= pygame.KSCAN_0:
        return (place - pygame.KSCAN_1 + 1) % 10
    name = pygame.key.name(event.key).strip("[]")
    return int(name) if name.isdecimal() else None


@runtime_checkable
class Home(Protocol):
    """A first scene from which every remedy can be reached."""

    def remedy(self, remedy: Button) -> Item:
        """The button for a remedy. It closes the scenes above this one."""


def remedy_for(scenes: SceneStack, remedy: Button | None) -> Item | None:
    home = scenes.first if scenes else None
    return home.remedy(remedy) if remedy and isinstance(home, Home) else None


class Notices(Layer):
    """Lines that show for a few seconds, in a player's words. Every logged warning is one.

    Between games and sessions, a notice has a button for its remedy. A scene that `mends` that dismisses it.
    """

    def __init__(self, window: Window, scenes: SceneStack, shown: bool) -> None:
        self._window = window
        self._scenes = scenes
        self._shown = shown
        self._left_s: dict[Explanation, float] = {}
        self._buttons: dict[Box, Explanation] = {}
        self._arrived: deque[Explanation] = deque(maxlen=_MOST_NOTICES)  # from any thread
        self._handler = _Forward(self)
        logging.getLogger().addHandler(self._handler)

    def add(self, notice: Message | MindpilotError | str) -> None:
        if self._shown:  # with no window it is never seen here: it went to the terminal
            self._arrived.append(explain(notice))

    def handle(self, event: pygame.Event) -> bool:
        if event.type != pygame.MOUSEBUTTONDOWN or event.button != 1:
            return False
        at = self._window.canvas.to_logical(event.pos)
        for box, notice in self._buttons.items():
            button = self._button(notice)
            if button and shapes.inside(at, box):
                self._left_s.pop(notice, None)
                button.action()
                return True
        return False

    def draw(self, canvas: Canvas, dt: float) -> None:
        """Over the row of key hints, clear of every button. Time counts only while it is on show."""
        while self._arrived:
            notice = self._arrived.popleft()
            self._left_s.pop(notice, None)
            self._left_s[notice] = NOTICE_S
        self._left_s = {key: left - dt for key, left in list(self._left_s.items())[-_MOST_NOTICES:] if left > 0}
        mends = self._scenes.top.mends
        if mends:
            self._left_s = {notice: left for notice, left in self._left_s.items() if notice.remedy != mends}
        self._buttons = {}
        beside_strip = canvas.foot_width < theme.WIDTH
        middle = 424 if beside_strip else 640
        room = 832 if beside_strip else 1200
        bottom = _FOOT
        for notice in reversed(self._left_s):
            text = notice.words
            button = self._button(notice)
            taken = canvas.measure(button.label, 15, True) + 36 if button else 0
            length = canvas.measure(text, 16) + 40 + taken
            width = min(max(length, 680), room)
            height = 40 if length <= room else 58
            box = (middle - width / 2, bottom - height, width, height)
            panel(canvas, box, 1, 14)
            canvas.rect(box, theme.faded(theme.WARN, 0.7), 14, 1)
            ink = theme.TEXT if bottom == _FOOT else theme.MUTED
            canvas.paragraph(text, (box[0] + 12, box[1] + 8, width - 24 - taken, height - 12), 16, ink, centred=True)
            if button:
                place = (box[0] + width - taken, box[1] + height / 2 - 15, taken - 6, 30)
                canvas.rect(place, theme.ACCENT, 10)
                canvas.text(button.label, shapes.middle(place), 15, theme.NIGHT, "center", True)
                self._buttons[place] = notice
            bottom -= height + 4

    def leave(self) -> None:
        logging.getLogger().removeHandler(self._handler)

    def _button(self, notice: Explanation) -> Item | None:
        busy = any(scene.counts_as_play or scene.is_a_game or scene.drives_robot for scene in self._scenes)
        return None if busy else remedy_for(self._scenes, notice.remedy)


class _Forward(logging.Handler):
    def __init__(self, notices: Notices) -> None:
        super().__init__(logging.WARNING)
        self._notices = notices

    def emit(self, record: logging.LogRecord) -> None:
        is_value = isinstance(record.msg, Message | MindpilotError)
        self._notices.add(record.msg if is_value else record.getMessage())


class Figures(Layer):
    """The F3 panel: frame rate, the delay from a sample to the frame that shows it, and what was dropped."""

    def __init__(self, acquisition: Acquisition) -> None:
        self._acquisition = acquisition
        self.visible = False
        self.frames: deque[float] = deque(maxlen=180)
        self.delays: deque[float] = deque(maxlen=160)
        self._unshown: float | None = None

    def read(self, decision: Decision) -> None:
        self._unshown = decision.arrived

    def shown(self) -> None:
        self.frames.append(clock.now())
        if self._unshown is not None:
            self.delays.append(self.frames[-1] - self._unshown)
            self._unshown = None

    def handle(self, event: pygame.Event) -> bool:
        pressed = event.type == pygame.KEYDOWN and event.key == pygame.K_F3
        if pressed:
            self.visible = not self.visible
        return pressed

    def draw(self, canvas: Canvas, dt: float) -> None:
        if not self.visible or len(self.frames) < 2:
            return
        acquisition = self._acquisition
        rows = {
            "frames a second": f"{(len(self.frames) - 1) / max(1e-3, self.frames[-1] - self.frames[0]):.0f}",
            "sample to frame": f"{1000 * np.median(self.delays):.0f} ms" if self.delays else "-",
            "slowest lately": f"{1000 * max(self.delays):.0f} ms" if self.delays else "-",
            "samples lost": str(acquisition.thread.pipeline.lost_samples if acquisition.thread else 0),
            "decisions dropped": str(acquisition.dropped),
        }
        panel(canvas, (16, 250, 240, 20 + 24 * len(rows)), 0.95, 12)
        for line, (name, value) in enumerate(rows.items()):
            canvas.text(name, (30, 260 + 24 * line), theme.SMALL, theme.MUTED)
            canvas.text(value, (242, 260 + 24 * line), theme.SMALL, anchor="topright", bold=True)
