"""The robot's own thread: it reads its lane, asks the safety rules what to send, and sends it."""

import atexit
import logging
import math
import threading
import time
from collections import deque
from contextlib import suppress
from typing import Any, Self

from engine import clock
from engine.errors import MindpilotError
from engine.robot import frame
from engine.robot.course import Course
from engine.robot.drive import mix, to_efforts
from engine.robot.feed import Feed
from engine.robot.journal import Journal
from engine.robot.link import NO_PROMPT_STOP, VIRTUAL, Link
from engine.robot.safety import FRESH_S, Control, Grant, Safety
from engine.robot.settings import RobotSettings
from engine.robot.setup import RobotSetup
from engine.robot.twin import Twin
from engine.runtime.decision import Decision

log = logging.getLogger(__name__)

EMERGENCY_STOP = "the emergency stop was pressed"
PORT_LOST = "the port was lost"
UNASKED_SIMULATOR = (
    "no source was named, and the simulator drives a real port only when it is asked for; name one with --source"
)
_TICK_S = 0.01
_SLEEP_S = 0.5


class Controller:
    """Sends frames to the robot from now until `close`.

    Its owner must `beat` from the loop that reads the emergency stop.
    Any thread may call it. Its messages are printed by `beat`, so that a terminal that blocks cannot hold up a frame.

    pending: it will arm, once, when it can.
    deaf: why a press of the emergency stop would not reach it, if so. It is then never armed.
    failure: what ended the thread, if anything did.
    """

    def __init__(self, setup: RobotSetup, journal: Journal) -> None:
        assert setup.port is not None
        self.setup, self.settings = setup, setup.settings
        self.safety = Safety(self.settings)
        self.twin = Twin(self.settings)
        self.feed: Feed | None = None
        self.pending: Control | None = "brain" if setup.arm else None
        self.deaf: str | None = None
        self.failure: Exception | None = None
        self.decisions = self.armings = 0
        self._journal = journal
        self._link = Link(setup.port, self.settings)
        self._lock = threading.RLock()
        self._entries: deque[tuple[str, dict[str, Any]]] = deque()
        self._messages: deque[str] = deque()
        self._noted: Control | None = None
        self._fault: str | None = None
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
        return self.safety.armed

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
            self.stop("its settings were changed")
            self.settings = self.safety.settings = self.twin.settings = settings
            if self.feed:
                self.feed.adopt()

    def set_course(self, course: Course | None) -> None:
        with self._lock:
            self.twin.start(course)

    def set_deaf(self, reason: str | None) -> None:
        """Disarm if there is a reason. A wish to arm waits until there is none."""
        with self._lock:
            self.deaf = reason
            if reason:
                self._disarm(reason)

    def follow(self, feed: Feed) -> None:
        """Read a new run. The robot is never armed for one run and driven by another."""
        with self._lock:
            self._disarm("the run ended")
            if self.feed:
                self._past_feeds.append(self.feed)
            self.feed, self._fault = feed, None
            self.safety.think("stop", -math.inf)

    def arm(self, control: Control = "brain", grant: Grant | None = None) -> str | None:
        """None if it is now armed, or else why not."""
        with self._lock:
            self._watch_for_sleep()
            refusal = self._obstacle(control) or self.safety.arm(control, clock.now(), grant)
            if refusal is None:
                self.pending, self._noted = None, control
                self.armings += 1
                self._announce(control, grant)
            return refusal

    def stop(self, reason: str = EMERGENCY_STOP) -> None:
        """Disarm, and forget any wish to arm."""
        with self._lock:
            self.pending = None
            self._disarm(reason)

    def settle(self, reason: str) -> None:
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
            self.safety.beat(clock.now())
            self._note_stop()
        self._tell()

    def hold(self) -> None:
        self.safety.hold(clock.now())

    def steer(self, action: str) -> None:
        """Drive by hand, for as long as this is repeated."""
        self.safety.steer(action, mix(action, self.settings), clock.now())

    def relay(self, references: frame.References) -> None:
        """Drive by the bridge, for as long as this is repeated."""
        self.safety.steer("bridge", to_efforts(references, self.settings), clock.now())

    def summary(self) -> dict[str, Any]:
        """The figures, for JSON."""
        return {
            "port": self.setup.port,
            "decisions": self.decisions,
            "frames": self.twin.frames,
            "moving_frames": self.twin.moving_frames,
            "armings": self.armings,
            "unproven": self.setup.unproven,
            "stopped": self.safety.stopped,
            "twin_metres": round(self.twin.metres, 3),
        }

    def close(self) -> None:
        """The last frame is neutral."""
        self._closing = True
        self.stop("the program ended")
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
                self.stop(PORT_LOST)
                raise MindpilotError(
                    f"The robot's port {self.setup.port} was lost; check its cable, and connect again."
                )
        except Exception as error:
            self.failure = error
            self.stop("there was an error")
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
        feed, wait = self.feed, min(_TICK_S, max(0.0, self._due - clock.now()))
        if feed and not feed.over:
            decisions = feed.take(wait)
        else:
            decisions = []
            time.sleep(wait)
        with self._lock:
            if feed and feed is self.feed:
                self._judge(feed)
                self.safety.think(*feed.wish(clock.now(), self.armed == "brain" and self.safety.listening))
            self._watch_for_sleep()
            if self.pending == "brain" and self.simulated_unasked:
                self.pending = None
                self._messages.append(f"The robot is not armed: {UNASKED_SIMULATOR}.")
            if self.pending and (self.pending == "hand" or self.safety.listening):
                self.arm(self.pending)
            now = clock.now()
            references = self.safety.step(now)
            self._note_stop()
        # A stop does not wait its turn.
        if now >= self._due or references == self._neutral != self._sent:
            period = 1 / self.settings.frames_per_s
            self._due = max(min(self._due, now) + period, now + period / 2)
            self._send(references)
        self._record(decisions)
        self._write_entries()

    def _judge(self, feed: Feed) -> None:
        if feed.swapped():
            self._disarm("the model changed")
        fault = feed.fault
        if fault and fault != self._fault:
            self._disarm(fault)
        self._fault = fault

    def _watch_for_sleep(self) -> None:
        """By the steady clock, everything from before a sleep would still be fresh after it."""
        before, self._uncounted = self._uncounted, clock.uncounted()
        if self._uncounted - before > _SLEEP_S:
            self.stop("the computer slept")
            self._slept_at = clock.now()

    def _obstacle(self, control: Control) -> str | None:
        if not self.linked:
            return PORT_LOST
        if self.deaf:
            return self.deaf
        if clock.now() - self._slept_at <= FRESH_S:  # a key that was pressed before the sleep
            return "the computer has just woken"
        if control == "hand":
            return None
        if self.feed is None or not self.feed.decoder.classes:
            return "no model is running"
        self._judge(self.feed)
        self.safety.no_proof = None if self.setup.unproven else self.feed.no_proof
        return self._fault or self.feed.misfit or self.feed.flaw

    def _disarm(self, reason: str) -> None:
        self.safety.disarm(reason)
        self._note_stop()

    def _note_stop(self) -> None:
        if self._noted and not self.armed:
            self._noted = None
            self._entries.append(("robot-stop", {"reason": self.safety.stopped}))
            self._messages.append(f"Robot disarmed: {self.safety.stopped}.")

    def _announce(self, control: Control, grant: Grant | None) -> None:
        fields: dict[str, Any] = {"control": control, "grant": grant and vars(grant)}
        message = "Robot armed, by hand only."
        if control == "brain" and (feed := self.feed):
            unproven = feed.no_proof is not None
            fields |= {
                "unproven": unproven,
                "map": feed.actions,
                "skill": feed.decoder.skill.summary(),
                "live_proof": feed.pilot.vouches_for(feed.decoder),
                "steer": "pointer" if feed.pointing else "direct",
                "source": feed.origin,
            }
            message = f"Robot armed{', UNPROVEN' * unproven}, for {feed.source_in_words}: {feed.false_starts_in_words}."
        self._entries.append(("robot-arm", fields))
        self._messages.append(f"{message} {NO_PROMPT_STOP}" if self.networked else message)

    def _send(self, references: frame.References) -> None:
        content = frame.encode(references, self.settings)
        if self._link.send(content):
            self._sent = references
            with self._lock:
                self.twin.feed(content, clock.now())
            self._entries.append(("robot-frame", {"references": list(references), "action": self.safety.action}))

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
