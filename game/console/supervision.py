"""What a trainer sees of one player's run, and can do to it. It draws nothing."""

from typing import Any

from engine.runtime.decision import Decision
from engine.runtime.thread import DspThread
from engine.store.session_writer import SessionWriter
from game.console.monitor import Monitor
from game.play.player import Player
from game.scene import Place, SupervisedScene
from game.stack import SceneStack
from training_protocols.trainer import BandControls


class Supervision:
    """Follows a player from run to run, steers the scene that they are in, and notes each change in its record.

    monitor: of the last run that was a game, a protocol or a signal check.
    profile: whose run that was, or None for a guest's.
    """

    def __init__(self, player: Player, scenes: SceneStack) -> None:
        self._player = player
        self._scenes = scenes
        self.acquisition = player.acquisition
        self.monitor: Monitor | None = None
        self.profile = player.stored_profile

    @property
    def scene(self) -> SupervisedScene | None:
        """The game or protocol that can be steered, which is one that no other screen covers."""
        top = self._scenes.top if self._scenes else None
        return top if isinstance(top, SupervisedScene) else None

    @property
    def place(self) -> Place | None:
        """How far that scene has got."""
        return self.scene.place if self.scene else None

    @property
    def writer(self) -> SessionWriter | None:
        """Where changes and notes go, even after the end of the run."""
        return self.monitor.writer if self.monitor else None

    @property
    def controls(self) -> BandControls | None:
        """None unless a band is being trained openly."""
        if self.monitor is None or self.monitor.band is None or self.acquisition.idle:
            return None
        return BandControls(self.monitor.band, self._note)

    def follow(self, run: DspThread) -> None:
        """Turn from the last run to a new one."""
        blind = any(scene.blind for scene in self._scenes if isinstance(scene, SupervisedScene))
        self.monitor = Monitor(run, blind)
        self.profile = self._player.stored_profile

    def step(self, decision: Decision) -> None:
        if self.monitor is None or self.acquisition.idle:
            return
        writer = self.scene.writer if self.scene else None
        self.monitor.read(decision, self.acquisition.decoder, self.place, writer)

    def toggle_pause(self) -> None:
        place = self.place
        if self.scene and place and self.scene.set_paused(not place.paused):
            self._note("resume" if place.paused else "pause", why="trainer")

    def skip(self) -> None:
        place = self.place
        if self.scene and place and self.scene.skip():
            self._note("skip", part=place.part)

    def _note(self, kind: str, **fields: Any) -> None:
        if self.writer:
            self.writer.note_change(kind, **fields)
