"""The safety rules that decide whether and how the robot may move, with no thread, port or clock of their own."""

import math
from dataclasses import dataclass
from typing import Literal

from engine.robot.link.drive import STILL, Efforts, approach, mix, to_references
from engine.robot.link.frame import References
from engine.robot.reasons import MissingProof, Obstacle, Refusal, Stop
from engine.robot.settings import RobotSettings
from engine.statistics.skill import Skill

Control = Literal["brain", "hand"]

FRESH_S = 0.4
"""How long a decision, a held key or a heartbeat counts. It leaves 0.1 s of the half second to get a frame out."""

_LONGEST_STEP_S = 0.05  # time in which nothing was sent must not count towards the ramp


@dataclass(frozen=True)
class Grant:
    """An operator's permission for one short, slow drive, in place of the proof of skill."""

    seconds: float = 20.0
    speed_limit: float = 0.15


@dataclass(frozen=True)
class _Wish:
    name: str = "stop"
    efforts: Efforts = STILL
    at: float = -math.inf


class Safety:
    """The state machine that arms, disarms and limits the robot.

    Everything that lets the robot move runs out unless it is renewed. Times are seconds on one steady clock.
    armed: who may move it. The hand (keys, buttons, the bridge) may in both cases, and overrides the brain.
    listening: whether the switch lets decisions through.
    no_proof: why the model has not earned control, if it has not.
    stopped: why it was last disarmed.
    action: what it is doing.
    """

    def __init__(self, settings: RobotSettings) -> None:
        self.settings = settings
        self.armed: Control | None = None
        self.listening = True
        self.no_proof: MissingProof | None = MissingProof(Skill())
        self.stopped: Stop | None = None
        self.action = "stop"
        self.deadline = math.inf
        self._limit = settings.speed_limit
        self._brain = self._hand = _Wish()
        self._efforts = STILL
        self._beat_at = self._held_at = self._stepped_at = -math.inf

    def arm(self, control: Control, now: float, grant: Grant | None = None) -> Refusal | None:
        """Try to arm. Returns None if it is now armed, or else why not."""
        if now - self._beat_at > FRESH_S:
            return Stop.FROZEN
        if control == "brain" and self.no_proof and not grant:
            return self.no_proof
        if control == "brain" and now - self._brain.at > FRESH_S:
            return Obstacle.NO_DECISIONS
        self.armed = control
        self._hand = _Wish()
        self._stepped_at = now
        self.deadline = now + grant.seconds if grant else math.inf
        self._limit = min(self.settings.speed_limit, grant.speed_limit if grant else 1.0)
        return None

    def disarm(self, reason: Stop) -> None:
        if self.armed:
            self.stopped = reason  # first, so that no thread finds it disarmed for no reason
            self.armed = None
            self.action = "stop"
            self._efforts = STILL

    def beat(self, now: float) -> None:
        """Note a heartbeat of the loop that reads the emergency stop. A late one does not excuse the silence before."""
        self._watch(now)
        self._beat_at = now

    def hold(self, now: float) -> None:
        """Note that the operator's hold-to-move key is down."""
        self._held_at = now

    def think(self, action: str, arrived: float) -> None:
        self._brain = _Wish(action, mix(action, self.settings), arrived)

    def steer(self, name: str, efforts: Efforts, now: float) -> None:
        self._hand = _Wish(name, efforts, now)

    def step(self, now: float) -> References:
        """Advance to `now`, and return the references to send."""
        self._watch(now)
        wish = self._wish(now)
        seconds = min(now - self._stepped_at, _LONGEST_STEP_S)
        self._stepped_at = now
        self.action = wish.name
        self._efforts = approach(self._efforts, wish.efforts, seconds, self._limit, self.settings)
        return to_references(self._efforts, self.settings)

    def _watch(self, now: float) -> None:
        if now - self._beat_at > FRESH_S:
            self.disarm(Stop.FROZEN)
        if now >= self.deadline:
            self.disarm(Stop.TIME_UP)

    def _wish(self, now: float) -> _Wish:
        if not self.armed or (self.settings.hold_to_move and now - self._held_at > FRESH_S):
            return _Wish()
        if now - self._hand.at <= FRESH_S:
            return self._hand
        if self.armed == "brain" and self.listening and now - self._brain.at <= FRESH_S:
            return self._brain
        return _Wish()
