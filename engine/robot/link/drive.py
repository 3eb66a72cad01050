"""From an action to each channel's effort (-1 to 1, with 0 for neutral), and between efforts and references."""

import math

from engine.robot.link.frame import References
from engine.robot.settings import CHANNELS, RobotSettings

Efforts = tuple[float, ...]

STILL: Efforts = (0.0,) * CHANNELS

# In the order of settings.OUTPUTS. A car cannot turn on the spot, so it turns while it goes forward.
_MIXES: dict[str, dict[str, tuple[int, ...]]] = {
    "tank": {"forward": (1, 1), "back": (-1, -1), "left": (-1, 1), "right": (1, -1), "stop": (0, 0)},
    "car": {"forward": (0, 0, 1), "back": (0, 0, -1), "left": (-1, 1, 1), "right": (1, -1, 1), "stop": (0, 0, 0)},
}


def mix(action: str, settings: RobotSettings) -> Efforts:
    """Each channel's effort for an action at full power."""
    efforts = list(STILL)
    for place, effort in zip(settings.wiring, _MIXES[settings.drive][action], strict=True):
        efforts[place] = effort * _polarity(place, settings)
    return tuple(efforts)


def motion(efforts: Efforts, settings: RobotSettings) -> tuple[float, float]:
    """What efforts do to the body: its speed ahead and its rate of turn to the left, each from -1 to 1."""
    outputs = [efforts[place] * _polarity(place, settings) for place in settings.wiring]
    if settings.drive == "tank":
        left, right = outputs
        return (left + right) / 2, (right - left) / 2
    front, rear, motor = outputs
    return motor, motor * (rear - front) / 2


def approach(present: Efforts, wanted: Efforts, seconds: float, limit: float, settings: RobotSettings) -> Efforts:
    """The efforts `seconds` later. A motor gains power gently, up to `limit`, and sheds it at once."""
    steering = settings.wiring[:2] if settings.drive == "car" else ()
    efforts = []
    for place, (was, goal) in enumerate(zip(present, wanted, strict=True)):
        most = 1.0 if place in steering else limit
        gain = most * seconds / settings.ramp_s if settings.ramp_s else most
        kept = abs(was) if was * goal > 0 else 0.0
        efforts.append(math.copysign(min(abs(goal), most, kept + gain), goal))
    return tuple(efforts)


def to_references(efforts: Efforts, settings: RobotSettings) -> References:
    return tuple(settings.neutral + round(effort * _span(effort, settings)) for effort in efforts)


def to_efforts(references: References, settings: RobotSettings) -> Efforts:
    offsets = [reference - settings.neutral for reference in references]
    return tuple(offset / _span(offset, settings) for offset in offsets)


def _span(side: float, settings: RobotSettings) -> int:
    return settings.high - settings.neutral if side > 0 else settings.neutral - settings.low


def _polarity(place: int, settings: RobotSettings) -> int:
    return -1 if place + 1 in settings.reverse else 1
