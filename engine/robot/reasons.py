"""Why the robot stopped, or will not arm, as values. `wording` has their sentences."""

from dataclasses import dataclass
from enum import Enum, auto

from engine.messages import Message
from engine.signals import Blocked
from engine.statistics.skill import Skill


class Stop(Enum):
    """Why the robot was disarmed. While its cause lasts, that also keeps it from arming."""

    EMERGENCY = auto()

    PORT_LOST = auto()
    SIGNAL_LOST = auto()
    DECODER_FAILED = auto()
    ERROR = auto()
    FROZEN = auto()
    SLEPT = auto()
    WINDOW_LOST_KEYBOARD = auto()
    TERMINAL_LOST_KEYBOARD = auto()
    GAMEPAD_LOST = auto()

    MODEL_CHANGED = auto()
    SETTINGS_CHANGED = auto()
    SETTINGS_OPENED = auto()
    CHOOSING_PORT = auto()
    PANEL_CLOSED = auto()

    PROOF_BEGAN = auto()
    KIOSK_BEGAN = auto()
    JOURNEY_STAGE_BEGAN = auto()

    TIME_UP = auto()
    COURSE_FINISHED = auto()
    COMMAND_TEST_ENDED = auto()
    REST_TEST_ENDED = auto()
    FULL_TEST_ENDED = auto()
    VISIT_ENDED = auto()
    SESSION_ENDED = auto()
    RUN_ENDED = auto()
    PROGRAM_ENDED = auto()


class Obstacle(Enum):
    """What keeps the robot from arming, but does not disarm it."""

    NO_PORT = auto()
    SPACE_HELD = auto()
    SHOULDERS_NOT_HELD = auto()
    JUST_WOKEN = auto()
    NO_RUN = auto()
    NO_MODEL = auto()
    NO_DECISIONS = auto()
    UNASKED_SIMULATOR = auto()


class Flaw(Enum):
    """Why the signal is not good enough to arm on."""

    WARMING_UP = auto()
    LATE = auto()
    CHECK_FAILS = auto()


@dataclass(frozen=True)
class BlockedSignal:
    """The signal is not good enough to arm on, because an artifact blocks it."""

    by: Blocked


@dataclass(frozen=True)
class MissingProof:
    """The decoder has not earned control of a robot. `skill` is how it did in its stored test."""

    skill: Skill


@dataclass(frozen=True)
class Misfit:
    """The map of classes to actions does not fit the decoder. `message` is that of the map's own check."""

    message: Message


Refusal = Stop | Obstacle | Flaw | BlockedSignal | MissingProof | Misfit
"""Why the robot will not arm."""
