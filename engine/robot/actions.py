"""Mapping a decoder's classes to the robot's actions."""

from collections.abc import Mapping, Sequence

from engine.errors import MindpilotError, suggestion
from engine.signals import RESTING

ACTIONS = ("forward", "back", "left", "right", "stop")

_USUAL = {
    **{action: action for action in ACTIONS},
    **dict.fromkeys((*RESTING, "still", "neutral", "no-go", "nogo"), "stop"),
    **dict.fromkeys(("feet", "rotation", "go"), "forward"),
    "left-hand": "left",
    "right-hand": "right",
}


def action_map(classes: Sequence[str], rest: str | None, given: Mapping[str, str]) -> dict[str, str]:
    """Each class's action. With a map, the classes that it leaves out stop; with none, names suggest the actions."""
    for name, action in given.items():
        if name not in classes:
            raise MindpilotError(f"--map names '{name}', which is no class of this model; {suggestion(name, classes)}.")
        if action not in ACTIONS:
            raise MindpilotError(f"--map names '{action}', which is no action; {suggestion(action, ACTIONS)}.")
        if name == rest and action != "stop":
            raise MindpilotError(f"'{name}' is the rest class, which gives no command; map another one to {action}.")
    if given:
        return {name: given.get(name, "stop") for name in classes}
    usual = {name: "stop" if name == rest else _USUAL.get(name.lower()) for name in classes}
    if set(usual.values()) == {"stop"} and rest is not None:
        usual = {name: "stop" if name == rest else None for name in classes}  # a band that rewards relaxing
    free = (action for action in ("forward", "left", "right", "back") if action not in usual.values())
    return {name: action or next(free, "stop") for name, action in usual.items()}
