"""The robot's own thread: it reads its lane, asks the safety rules what to send, and sends it."""

import atexit
import logging
import math
import threading
import time
from collections import deque
from contextlib import suppress
from dataclasses import asdict
from typing import Any, Self

from engine import clock
from engine.errors import MindpilotError
from engine.messages import Message
from engine.robot import wording
from engine.robot.feed import Feed
from engine.robot.journal import Journal
from engine.robot.link import frame
from engine.robot.link.drive import mix, to_efforts
from engine.robot.link.port import VIRTUAL, Link
from engine.robot.reasons import Obstacle, Refusal, Stop
from engine.robot.safety import FRESH_S, Control, Grant, Safety
from engine.robot.settings import RobotSettings
from engine.robot.setup import RobotSetup
from engine.robot.virtual.course import Course
from engine.robot.virtual.twin import Twin
from engine.runtime.decision import Decision

log = logging.getLogger(__name__)

_TICK_S = 0.01
_SLEEP_S = 0.5


class Controller:
    """Sends frames to the robot from now until `close`.

    Its owner must `beat` from the loop that reads the emergency stop.
    Any thread may call it. Its messages are printed by `beat`, so that a terminal that blocks cannot hold up a frame.
    Every way to arm ends in `arm`, and every way to disarm in `Safety.disarm`.

    pending: it will arm, once, when it can.
    has_keyboard: whether a press of the emergency stop would reach it. Without that it is never armed.
    failure: what ended the thread, if anything did.
    """

    def __init__(self, setup: RobotSetup, journal: Journal) -> None:
        assert setup.port is not None
        self.setup = setup
        self.settings = setup.settings
        self._safety = Safety(self.settings)
        self.twin = Twin(self.settings)
        self.feed: Feed | None = None
        self.pending: Control | None = "brain" if setup.arm else None
        self.has_keyboard = True
        self.failure: Exception | None = None
        self.decisions = self.armings = 0
        self._journal = journal
        self._link = Link(setup.port, self.settings)
        self._lock = threading.RLock()
        self._entries: deque[tuple[str, dict[str, Any]]] = deque()
        self._messages: deque[Message | str] = deque()
        self._noted: Control | None = None
        self._fault: Stop | None = None
        self._past_feeds: deque[Feed] = deque()
        self._neutral = self._sent = frame.neutral(self.settings)
        self._due = self._slept_at = -math.inf
        self._uncounted = clock.uncounted()
        self._closing = self._ended = False
        self._ticked = threading.Event()
        self._thread = threading.Thread(target=self._run, name="robot", daemon=True)
        self._thread.start()
        atexit.register(self.close)

    @property
    def armed(self) -> Control | None:
        return self._safety.armed

    @property
    def stopped(self) -> Stop | None:
        """Why it was last disarmed."""
        return self._safety.stopped

    @property
    def action(self) -> str:
        """What it is doing."""
        return self._safety.action

    @property
    def listening(self) -> bool:
        """Whether decisions are let through."""
        return self._safety.listening

    @property
    def linked(self) -> bool:
        return self._link.up and self.failure is None and not self._closing

    @property
    def virtual(self) -> bool:
        return self.setup.port == VIRTUAL

    @property
    def networked(self) -> bool:
        return self._link.networked

    @property
    def simulated_unasked(self) -> bool:
        """Whether a real robot would be driven by the simulator only because no source was named."""
        return (
            not (self.virtual or self.setup.source_named) and self.feed is not None and self.feed.origin == "simulated"
        )

    def reconfigure(self, settings: RobotSettings) -> None:
        """Disarm, and take up another drive, wiring or limit, and the pilot's present steering and map."""
        with self._lock:
            self.stop(Stop.SETTINGS_CHANGED)
            self.settings = self._safety.settings = self.twin.settings = settings
            if self.feed:
                self.feed.adopt()

    def set_course(self, course: Course | None) -> None:
        with self._lock:
            self.twin.start(course)

    def set_has_keyboard(self, has_keyboard: bool) -> None:
        """Losing the keyboard disarms it. A wish to arm waits until the keyboard is back."""
        with self._lock:
            self.has_keyboard = has_keyboard
            if not has_keyboard:
                self._disarm(Stop.WINDOW_LOST_KEYBOARD)

    def set_listening(self, listening: bool) -> None:
        """Let decisions through, or hold them back. It stays armed either way."""
        self._safety.listening = listening

    def follow(self, feed: Feed) -> None:
        """Read a new run. The robot is never armed for one run and driven by another."""
        with self._lock:
            self._disarm(Stop.RUN_ENDED)
            if self.feed:
                self._past_feeds.append(self.feed)
            self.feed = feed
            self._fault = None
            self._safety.think("stop", -math.inf)

    def arm(self, control: Control = "brain", grant: Grant | None = None) -> Refusal | None:
        """None if it is now armed, or else why not."""
        with self._lock:
            self._watch_for_sleep()
            refusal = self._obstacle(control) or self._safety.arm(control, clock.now(), grant)
            if refusal is None:
                self.pending = None
                self._noted = control
                self.armings += 1
                self._announce(control, grant)
            return refusal

    def arm_when_ready(self, control: Control) -> None:
        """Arm once, as soon as nothing stands in the way. A `stop` cancels the wish."""
        with self._lock:
            self.pending = control

    def stop(self, reason: Stop = Stop.EMERGENCY) -> None:
        """Disarm, and forget any wish to arm."""
        with self._lock:
            self.pending = None
            self._disarm(reason)

    def settle(self, reason: Stop) -> None:
        """Disarm, and wait until the stop has been sent and logged."""
        with self._lock:
            self._disarm(reason)
        self.await_tick()

    def await_tick(self, patience_s: float = 0.5) -> None:
        """Wait until the robot's thread has acted on all that it has been told so far."""
        for _ in range(2):  # the first tick may have begun before now
            self._ticked.clear()
            self._ticked.wait(0 if self._ended else patience_s)

    def beat(self) -> None:
        with self._lock:
            self._watch_for_sleep()
            self._safety.beat(clock.now())
            self._note_stop()
        self._tell()

    def hold(self) -> None:
        self._safety.hold(clock.now())

    def steer(self, action: str) -> None:
        """Drive by hand, for as long as this is repeated."""
        self._safety.steer(action, mix(action, self.settings), clock.now())

    def relay(self, references: frame.References) -> None:
        """Drive by the bridge, for as long as this is repeated."""
        self._safety.steer("bridge", to_efforts(references, self.settings), clock.now())

    def summary(self) -> dict[str, Any]:
        """The figures, for JSON."""
        return {
            "port": self.setup.port,
            "decisions": self.decisions,
            "frames": self.twin.frames,
            "moving_frames": self.twin.moving_frames,
            "armings": self.armings,
            "unproven": self.setup.unproven,
            "stopped": wording.clause(self.stopped) if self.stopped else None,
            "twin_metres": round(self.twin.metres, 3),
        }

    def close(self) -> None:
        """The last frame is neutral."""
        self._closing = True
        self.stop(Stop.PROGRAM_ENDED)
        self._thread.join(timeout=3)
        atexit.unregister(self.close)
        self._tell()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _run(self) -> None:
        try:
            while not self._closing and self._link.up:
                self._tick()
                self._ticked.set()
            if not self._link.up:
                self.stop(Stop.PORT_LOST)
                raise MindpilotError(
                    f"The robot's port {self.setup.port} was lost.", "Check its cable, and connect again."
                )
        except Exception as error:
            self.failure = error
            self.stop(Stop.ERROR)
        finally:
            self._send(self._neutral)
            with suppress(Exception):  # it may be the log that failed
                self._catch_up(self.feed)
                self._write_entries()
            self._ended = True
            self._ticked.set()
            self._link.close()

    def _tick(self) -> None:
        while self._past_feeds:
            self._catch_up(self._past_feeds.popleft())
        feed = self.feed
        wait = min(_TICK_S, max(0.0, self._due - clock.now()))
        if feed and not feed.over:
            decisions = feed.take(wait)
        else:
            decisions = []
            time.sleep(wait)
        with self._lock:
            if feed and feed is self.feed:
                self._judge(feed)
                self._safety.think(*feed.wish(clock.now(), self.armed == "brain" and self.listening))
            self._watch_for_sleep()
            self._arm_if_pending()
            now = clock.now()
            references = self._safety.step(now)
            self._note_stop()
        # A stop does not wait its turn.
        if now >= self._due or references == self._neutral != self._sent:
            period = 1 / self.settings.frames_per_s
            self._due = max(min(self._due, now) + period, now + period / 2)
            self._send(references)
        self._record(decisions)
        self._write_entries()

    def _arm_if_pending(self) -> None:
        if self.pending == "brain" and self.simulated_unasked:
            self.pending = None
            self._messages.append(wording.will_not_arm(Obstacle.UNASKED_SIMULATOR))
        if self.pending and (self.pending == "hand" or self.listening):
            self.arm(self.pending)

    def _judge(self, feed: Feed) -> None:
        if feed.swapped():
            self._disarm(Stop.MODEL_CHANGED)
        fault = feed.fault
        if fault and fault != self._fault:
            self._disarm(fault)
        self._fault = fault

    def _watch_for_sleep(self) -> None:
        """By the steady clock, everything from before a sleep would still be fresh after it."""
        before = self._uncounted
        self._uncounted = clock.uncounted()
        if self._uncounted - before > _SLEEP_S:
            self.stop(Stop.SLEPT)
            self._slept_at = clock.now()

    def _obstacle(self, control: Control) -> Refusal | None:
        if not self.linked:
            return Stop.PORT_LOST
        if not self.has_keyboard:
            return Stop.WINDOW_LOST_KEYBOARD
        if clock.now() - self._slept_at <= FRESH_S:  # a key that was pressed before the sleep
            return Obstacle.JUST_WOKEN
        if control == "hand":
            return None
        if self.feed is None or not self.feed.decoder.classes:
            return Obstacle.NO_MODEL
        self._judge(self.feed)
        self._safety.no_proof = None if self.setup.unproven else self.feed.no_proof
        return self._fault or self.feed.misfit or self.feed.flaw

    def _disarm(self, reason: Stop) -> None:
        self._safety.disarm(reason)
        self._note_stop()

    def _note_stop(self) -> None:
        if self._noted and not self.armed:
            assert self.stopped is not None
            self._noted = None
            self._entries.append(("robot-stop", {"reason": wording.clause(self.stopped)}))
            self._messages.append(wording.disarmed(self.stopped))

    def _announce(self, control: Control, grant: Grant | None) -> None:
        fields: dict[str, Any] = {"control": control, "grant": asdict(grant) if grant else None}
        news = wording.ARMED_BY_HAND
        feed = self.feed
        if control == "brain" and feed:
            fields |= {
                "unproven": feed.no_proof is not None,
                "map": feed.actions,
                "skill": feed.decoder.skill.summary(),
                "live_proof": feed.proven_live,
                "steer": "pointer" if feed.pointing else "direct",
                "source": feed.origin,
            }
            news = wording.armed_for_the_brain(feed)
        self._entries.append(("robot-arm", fields))
        self._messages.append(f"{news} {wording.NO_PROMPT_STOP}" if self.networked else news)

    def _send(self, references: frame.References) -> None:
        content = frame.encode(references, self.settings)
        if self._link.send(content):
            self._sent = references
            with self._lock:
                self.twin.feed(content, clock.now())
            self._entries.append(("robot-frame", {"references": list(references), "action": self.action}))

    def _catch_up(self, feed: Feed | None) -> None:
        """Log the last decisions of a run that is over. They move nothing."""
        if feed and not feed.over:
            self._record(feed.take(0.0))

    def _record(self, decisions: list[Decision]) -> None:
        self.decisions += len(decisions)
        for decision in decisions:
            self._journal.read(decision)

    def _write_entries(self) -> None:
        latest = self.feed.latest if self.feed else None
        while self._entries:
            kind, fields = self._entries.popleft()
            self._journal.note(kind, t=round(latest.t, 6) if latest else 0.0, **fields)

    def _tell(self) -> None:
        while self._messages:
            log.warning(self._messages.popleft())
