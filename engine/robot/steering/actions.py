"""Mapping a decoder's classes to the robot's actions."""

import re
from collections.abc import Mapping, Sequence
from typing import Literal, get_args

from engine.errors import MindpilotError, suggest
from engine.messages import Cause
from engine.signals import RESTING

Action = Literal["forward", "back", "left", "right", "stop"]
ACTIONS: tuple[str, ...] = get_args(Action)

_LIMB = "(?:hand|arm|fist|finger|foot|leg)?"
# The first group that a name's words match decides: 'left-foot' goes left, and 'no-go' stops.
_SUGGESTIVE = (
    {"stop": "|".join((*RESTING, "stop|still|neutral|resting|relax(?:ed|ing|ation)|no ?go|eyes open"))},
    {
        "left": f"{_LIMB}left{_LIMB}",
        "right": f"{_LIMB}right{_LIMB}",
        "forward": "forwards?|ahead",
        "back": r"(?<!\d )(?<!\bn )back|backwards?|reverse",  # the n-back is a memory task
    },
    {"forward": "feet|rotation|go"},
)


def action_map(classes: Sequence[str], rest: str | None, given: Mapping[str, str]) -> dict[str, str]:
    """Each class's action. With a map, the classes that it leaves out stop; with none, names suggest the actions."""
    _check(classes, rest, given)
    if given:
        return {name: given.get(name, "stop") for name in classes}
    usual = {name: "stop" if name == rest else _suggested(name) for name in classes}
    if set(usual.values()) == {"stop"} and rest is not None:
        usual = {name: "stop" if name == rest else None for name in classes}  # a band that rewards relaxing
    free = (action for action in ("forward", "left", "right", "back") if action not in usual.values())
    return {name: action or next(free, "stop") for name, action in usual.items()}


def _check(classes: Sequence[str], rest: str | None, given: Mapping[str, str]) -> None:
    for name, action in given.items():
        if name not in classes:
            cause = Cause(
                f"--map names '{name}', which is no class of this model.",
                f"The map of classes to actions names '{name}', which is no class of this model.",
            )
            raise MindpilotError(cause, suggest(name, classes))
        if action not in ACTIONS:
            cause = Cause(
                f"--map names '{action}', which is no action.",
                f"The map of classes to actions names '{action}', which is no action.",
            )
            raise MindpilotError(cause, suggest(action, ACTIONS))
        if name == rest and action != "stop":
            raise MindpilotError(
                f"'{name}' is the rest class, which gives no command.", f"Map another one to {action}."
            )


def _suggested(name: str) -> str | None:
    words = " ".join(re.findall(r"[a-z]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower()))
    for group in _SUGGESTIVE:
        found = [action for action, pattern in group.items() if re.search(rf"\b(?:{pattern})\b", words)]
        if found:
            return found[0] if len(found) == 1 else None
    return None
