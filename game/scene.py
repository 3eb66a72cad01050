"""The base classes of screens."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import NamedTuple

import pygame

from engine.runtime.decision import Decision
from engine.store.session_writer import SessionWriter
from game.app import App
from game.play.player import Player
from game.stack import BaseScene
from game.ui import Menu, is_back


class Scene(BaseScene):
    """A screen of this app. By itself it serves no player, as a dialogue does not."""

    def __init__(self, app: App) -> None:
        self.app = app


class PlayerScene(Scene):
    """A screen that serves one player, and gets only that player's decisions."""

    def __init__(self, app: App, player: Player) -> None:
        super().__init__(app)
        self.player = player

    def on_decision(self, player: Player, decision: Decision) -> None:
        if player is self.player:
            self.step(decision)

    def on_source_end(self, player: Player) -> None:
        if player is self.player:
            self.source_ended()

    def step(self, decision: Decision) -> None:
        """Called with each of the player's decisions. Play goes by `decision.t`, so any speed gives the same run."""

    def source_ended(self) -> None:
        """Called when the player's replay has ended."""


class PlannedBlock(NamedTuple):
    """A block on a protocol's timeline, which runs from 0 to 1."""

    start: float
    end: float
    resting: bool


@dataclass(frozen=True)
class Place:
    """How far a game or a protocol has got, for the trainer's window.

    part: the round or block that is running, in words.
    progress: from 0 to 1, through the round or through the whole protocol.
    training: feedback is being given.
    resting: the person is resting for a baseline.
    baseline: a band's mean in the baseline before training, once that is known.
    blocks: a protocol's plan.
    """

    title: str
    part: str
    progress: float
    seconds_left: float | None = None
    paused: bool = False
    training: bool = True
    resting: bool = False
    baseline: float | None = None
    blocks: tuple[PlannedBlock, ...] = ()


class SupervisedScene(PlayerScene, ABC):
    """A game or a protocol, which the trainer's window follows and steers. That window notes its own changes.

    blind: it is part of a blinded study, so that window shows nothing that could tell the arm.
    """

    blind = False

    @property
    @abstractmethod
    def place(self) -> Place | None:
        """None until it has begun."""

    @property
    @abstractmethod
    def writer(self) -> SessionWriter | None:
        """None if nothing is being recorded."""

    @abstractmethod
    def set_paused(self, paused: bool) -> bool:
        """Pause or go on. False if that is not possible now."""

    @abstractmethod
    def skip(self) -> bool:
        """Leave out the rest of this block or round. False if that is not possible now."""


class MenuScene(PlayerScene):
    """A screen that Esc closes, and whose `menu` gets every other event."""

    menu: Menu

    def handle(self, event: pygame.Event) -> bool:
        if is_back(event):
            self.app.scenes.pop()
            return True
        return self.menu.handle(event)
