"""Which electrode stands in for one that a headset lacks, and whether it is near enough to see the same rhythm."""

import math
from collections.abc import Sequence
from enum import Enum
from typing import NamedTuple

from engine import remedies
from engine.electrodes import canonical, nearest, position
from engine.errors import MindpilotError, listing
from engine.messages import Remedy

NEAR_DEGREES = 41.0  # one step of the 10-20 system, as from C4 to Cz or to P4
_OCCIPITAL_TO_EAR_DEGREES = 60.0
_CM_PER_DEGREE = 0.16  # on a head that is 57 cm round


class Region(Enum):
    """A part of the head. Its value says where an electrode on it sits, in a player's words."""

    FOREHEAD = "on the forehead"
    BACK = "at the back of the head"
    LEFT_EAR = "behind the left ear"
    RIGHT_EAR = "behind the right ear"
    LEFT_SIDE = "on the left side of the head"
    RIGHT_SIDE = "on the right side of the head"
    TOWARDS_FRONT = "towards the front of the head"
    TOWARDS_BACK = "towards the back of the head"
    TOP = "on top of the head"
    TOP_LEFT = "on top of the head, to the left"
    TOP_RIGHT = "on top of the head, to the right"

    def __str__(self) -> str:
        return self.value


_BACK_AND_EAR = ({Region.BACK, Region.LEFT_EAR}, {Region.BACK, Region.RIGHT_EAR})


class StandIn(NamedTuple):
    """An electrode that the headset lacks, and the nearest that it has."""

    wanted: str
    found: str

    @property
    def near(self) -> bool:
        return is_near(self.wanted, self.found)

    def in_words(self) -> str:
        away = _CM_PER_DEGREE * degrees_apart(self.wanted, self.found)
        return (
            f"This headset has no {self.wanted}. "
            f"The nearest is {self.found}, {region_of(self.found)}, about {away:.0f} cm away."
        )


def stand_ins(wanted: Sequence[str], channels: Sequence[str]) -> list[StandIn]:
    """One for each wanted electrode that is not among the channels."""
    present, found = set(map(canonical, channels)), []
    for name in wanted:
        if canonical(name) not in present:
            if (other := nearest(name, channels)) is None:
                raise MindpilotError(f"The signal has no channel {name}.", _remedy_for_lack_of(name, channels))
            found.append(StandIn(canonical(name), canonical(other)))
    return found


def _remedy_for_lack_of(name: str, channels: Sequence[str]) -> Remedy:
    if position(name) is None:
        return remedies.sites(f"Choose from {listing(channels)} with --at.")
    return Remedy(  # so it is the headset's channels that have no known place
        f"Name its electrodes with --channels, or choose from {listing(channels)} with --at.",
        screen="Name its electrodes under Headset, or choose other sites for the protocol under Train.",
        button="electrodes",
    )


def degrees_apart(one: str, other: str) -> float:
    """The angle between two electrodes, seen from the middle of the head; infinite if either has no known place."""
    if canonical(one) == canonical(other):
        return 0.0
    a, b = position(one), position(other)
    return math.inf if a is None or b is None else math.degrees(math.acos(max(-1.0, min(1.0, float(a @ b)))))


def is_near(one: str, other: str) -> bool:
    """Whether they see the same rhythm. The one at the back of the head is wide enough to reach behind the ears."""
    regions = {region_of(one), region_of(other)}
    reach = _OCCIPITAL_TO_EAR_DEGREES if regions in _BACK_AND_EAR else NEAR_DEGREES
    return degrees_apart(one, other) <= reach


def region_of(name: str) -> Region | None:
    """The part of the head on which an electrode sits, or None if its place is unknown."""
    place = position(name)
    if place is None:
        return None
    right, forward, up = place
    if forward > 0.7:
        return Region.FOREHEAD
    if forward < -0.7:
        return Region.BACK
    if up < 0.1 and forward < 0.1:
        return Region.RIGHT_EAR if right > 0 else Region.LEFT_EAR
    if abs(right) > 0.7:
        return Region.RIGHT_SIDE if right > 0 else Region.LEFT_SIDE
    if abs(forward) > 0.4:
        return Region.TOWARDS_FRONT if forward > 0 else Region.TOWARDS_BACK
    if abs(right) > 0.2:
        return Region.TOP_RIGHT if right > 0 else Region.TOP_LEFT
    return Region.TOP
