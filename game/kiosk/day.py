"""The kiosk's state between visits: the tally, the locked window, finding the headset, and recovery from faults."""

import logging
import random
import threading
from collections import Counter
from collections.abc import Callable
from functools import partial
from statistics import median

import pygame

from engine import clock
from engine.decoding.prior import Prior
from engine.errors import MindpilotError, explain
from engine.messages import Remedy
from engine.sources import kind_of, split_source
from engine.sources.base import Kind, Source, SourceSpec
from engine.store.headset import open_headset
from game.app import App
from game.kiosk.control import EYES
from game.kiosk.crowd import Crowd
from game.kiosk.flow import Visit
from game.kiosk.scores import Entry, Leaderboard
from game.kiosk.settings import KioskSettings
from game.play.player import Player
from game.scene import Scene
from game.stack import Layer
from game.ui import Canvas, theme

log = logging.getLogger(__name__)

RETRY_S = 2.0
_COUNTED = ("started", "visitors", "left_early", "alpha_rounds", "drives", "recordings", "recoveries")
_COUNTED_OF_CONTROL = ("in_control", "in_control_by_eyes", "own_decoders", "encores")
_OPERATORS_KEYS = (pygame.K_F11, pygame.K_F3, pygame.K_m)


def is_chord(event: pygame.Event, key: int) -> bool:
    """The operator's keys are all Ctrl+Shift and one more."""
    if event.type != pygame.KEYDOWN or event.key != key:
        return False
    held = getattr(event, "mod", 0)
    return bool(held & pygame.KMOD_CTRL and held & pygame.KMOD_SHIFT)


class Day(Layer):
    """One day of the kiosk. It is an overlay, so that it outlives a scene that crashes; `open` gives the first scene.

    silence: the wall time that this frame took if no signal is coming, or else 0.
    replays: the source is a plain replay, which cannot follow cues as a splice does.
    once: there is one recording to play and nobody to watch, so the day ends with the visit.
    prior: one to use in place of the shipped one, for a test on people that it learnt from.
    waits, lengths: each visitor's seconds from their start to their first round, and to their result.
    """

    def __init__(
        self,
        app: App,
        player: Player,
        settings: KioskSettings,
        logo: pygame.Surface | None = None,
        prior: Prior | None = None,
    ) -> None:
        self.player = player
        self.app = app
        if app.robot.steer != "direct":
            settings = settings.model_copy(update={"robot": settings.robot.by_pointer()})
        self.settings = settings
        self.logo = logo
        self.prior = prior
        self._spec = player.acquisition.spec
        self.kind = kind_of(self._spec.text)
        self.replays = split_source(self._spec.text)[0] == "replay"
        self.once = self.kind == "replayed" and app.options.headless and not app.options.seconds
        self.board = Leaderboard(f"{settings.game}/{settings.times.play:g}/{self.kind}")
        self.crowd = Crowd(player.acquisition)
        self.rng = random.Random(self._spec.seed)
        self.counts: Counter[str] = Counter()
        self.waits: list[float] = []
        self.lengths: list[float] = []
        self.silence = 0.0
        self.search: _Search | None = None
        self._frame_at = clock.now()
        self._last_fault = ""
        self._headset = self._identity(player.acquisition.source) if player.acquisition.connected else None

    @property
    def origin(self) -> Kind:
        return self.player.acquisition.origin

    def open(self, make_scene: "Callable[[Day], Scene]") -> Scene:
        """`make_scene` gives the scene that serves the visitors: now, and anew after each fault."""
        app = self.app
        if self.kind != "live":
            self.player.acquisition.connect(self._spec)  # a file that is wrong now will not be right later
        elif self._spec.speed != 1:
            raise MindpilotError(
                "A headset cannot be sped up.",
                Remedy("Leave out --speed, or use sim or a replay.", screen="Use the simulator or a recording."),
            )
        app.add_overlay(self)
        app.robot.lock()
        app.recover_with(None if self.once else partial(self._recover, make_scene))
        pygame.event.set_blocked(pygame.QUIT)
        if not app.options.headless:
            log.warning("Ctrl+Shift+Q leaves the kiosk.")
            pygame.mouse.set_visible(self.settings.record or app.robot.connected)
        return make_scene(self)

    def handle(self, event: pygame.Event) -> bool:
        if is_chord(event, pygame.K_q):
            self.app.quit()
            return True
        if event.type == pygame.KEYDOWN and event.key in _OPERATORS_KEYS and not is_chord(event, event.key):
            self.app.scenes.top.handle(event)
            return True
        return False

    def update(self) -> None:
        app = self.app
        before = self._frame_at
        self._frame_at = clock.now()
        acquisition = self.player.acquisition
        self.silence = self._frame_at - before if acquisition.lost or not acquisition.connected else 0.0
        app.count_seconds(self.silence)
        if acquisition.connected or isinstance(app.scenes.top, _Pause):
            return
        self.search = self.search or _Search(acquisition.spec, self._is_ours)
        if self.search.found:
            spec, source = self.search.found
            self.search = None
            self._headset = self._identity(source)
            acquisition.adopt(spec, source)

    def leave(self) -> None:
        pygame.event.set_allowed(pygame.QUIT)
        if self.search:
            self.search.cancel()
        figures = {
            **{name: self.counts[name] for name in _COUNTED + _COUNTED_OF_CONTROL},
            "seconds_to_play": round(median(self.waits), 1) if self.waits else None,
            "seconds_to_result": round(median(self.lengths), 1) if self.lengths else None,
            "seconds": round(self.app.seconds, 3),
            "source": self.origin,
            "game": self.settings.game,
            "best": [entry._asdict() for entry in self.board.entries[:5]],
        }
        self.app.report(figures)

    def count(self, **counts: int) -> None:
        """Add to the day's tally."""
        self.counts.update(counts)

    def note_wait(self, seconds: float) -> None:
        """A visitor's first round has begun, so long after their start."""
        self.waits.append(seconds)

    def note_result(self, visit: Visit) -> Entry:
        """A visitor has played to the end. Returns their line on the leaderboard."""
        by_eyes = visit.has_control and visit.task == EYES
        self.count(visitors=1, in_control=visit.has_control, in_control_by_eyes=by_eyes, own_decoders=visit.own)
        self.lengths.append(visit.age)
        return self.board.add(visit.scored.score, self.rng)

    def stop_recording(self, error: MindpilotError) -> None:
        """A full disk must not spoil one visit after another."""
        if self.settings.record:
            self.settings = self.settings.model_copy(update={"record": False})
            log.warning(error.message.after("Recording is off until the kiosk is started again."))

    def _identity(self, source: Source) -> str:
        """The operator may have said that the headset's program makes up a new id at each start."""
        return source.name if self._spec.options.get("reconnect") == "name" else source.identity

    def _is_ours(self, source: Source) -> bool:
        return self._headset in (None, self._identity(source))

    def _recover(self, make_scene: "Callable[[Day], Scene]", error: Exception) -> None:
        self.counts["recoveries"] += 1
        if repr(error) != self._last_fault:  # one that comes back all night must not fill the disk
            self._last_fault = repr(error)
            log.info("The kiosk starts again: %s", error, exc_info=not isinstance(error, MindpilotError) and error)
        self.app.scenes.push(_Pause(self, make_scene))


class _Pause(Scene):
    """After a fault. It draws next to nothing, so that it cannot fail too, and keeps a lasting fault from spinning."""

    def __init__(self, day: Day, make_scene: Callable[[Day], Scene]) -> None:
        super().__init__(day.app)
        self._day = day
        self._make_scene = make_scene
        self._left_s = RETRY_S

    def update(self) -> None:
        self._left_s -= self._day.silence
        if self._left_s <= 0:
            self.app.scenes.replace(self._make_scene(self._day))

    def draw(self, canvas: Canvas, dt: float) -> None:
        canvas.text("Back in a moment", (640, 360), 56, theme.TEXT, "center", True)


class _Search:
    """Tries to open a source until it answers, and `is_ours`. trouble: why the last try failed."""

    def __init__(self, spec: SourceSpec, is_ours: Callable[[Source], bool]) -> None:
        self._is_ours = is_ours
        self.found: tuple[SourceSpec, Source] | None = None
        self.trouble = ""
        self._cancelled = threading.Event()
        threading.Thread(target=self._run, args=(spec,), name="headset search", daemon=True).start()

    def cancel(self) -> None:
        self._cancelled.set()
        if self.found:
            self.found[1].close()

    def _run(self, spec: SourceSpec) -> None:
        while not (self.found or self._cancelled.is_set()):
            try:
                self.found = self._open(spec)
            except Exception as error:  # whatever a driver raises, the next try may work
                trouble = explain(error).words
                if trouble != self.trouble:
                    self.trouble = trouble
                    log.info("Waiting for the headset. %s", error)
                self._cancelled.wait(RETRY_S)
        if self._cancelled.is_set():
            self.cancel()

    def _open(self, spec: SourceSpec) -> tuple[SourceSpec, Source]:
        spec, source = open_headset(spec)
        if not self._is_ours(source):
            source.close()
            raise MindpilotError("Another headset answers in its place.", "Switch ours on, or start the kiosk again.")
        return spec, source
