"""The signal check: channel states in, a pass or fail with its reason and remedy out."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

from engine.artifacts.verdict import ChannelState
from engine.errors import listing

MOST_BAD = 1 / 3
"""Up to this share of the channels can be filled in from the others."""

MEANINGS: dict[ChannelState, str] = {
    "good": "carries EEG",
    "flat": "carries no signal",
    "railed": "is stuck at the amplifier's limit",
    "noisy": "carries noise that is not EEG",
    "mains": "carries mostly mains hum",
}
REMEDIES: dict[ChannelState, str] = {
    "good": "",
    "flat": "check that the lead is plugged in and the channel is switched on",
    "railed": "press the electrode onto the skin, and check the reference and ground",
    "noisy": "part the hair, add gel or water, and press the electrode onto the skin",
    "mains": "check the electrode and the ground, and move away from power cables",
}
_ON_THE_DESK: dict[ChannelState, tuple[str, str]] = {
    "flat": ("No channel carries a signal.", "Check that the headset is on and plugged in, and check --unit."),
    "noisy": ("There is only noise, as when the headset lies on the desk.", "Put the headset on, and check --unit."),
    "mains": ("There is only mains hum, as when the headset lies on the desk.", "Put it on, and check the ground."),
}


@dataclass(frozen=True)
class Check:
    """`reason` and `remedy` are sentences for the player. A pass has a remedy too when a channel is being filled in."""

    passed: bool
    reason: str
    remedy: str = ""


def check_signal(states: Mapping[str, ChannelState]) -> Check:
    """Whether play can go on with these channels."""
    if not states:
        return Check(False, "No signal has come yet.", "Switch the headset on.")
    bad = {name: state for name, state in states.items() if state != "good"}
    if not bad:
        return Check(True, "The signal is good.")
    commonest = Counter(bad.values()).most_common(1)[0][0]
    if len(bad) == len(states) and commonest in _ON_THE_DESK:
        return Check(False, *_ON_THE_DESK[commonest])
    names = [name for name, state in bad.items() if state == commonest]
    reason = f"{'Each of ' if len(names) > 1 else ''}{listing(names, 4)} {MEANINGS[commonest]}"
    remedy = f"{REMEDIES[commonest].capitalize()}."
    if len(bad) <= MOST_BAD * len(states):
        return Check(True, f"{reason}; play goes on with the other channels.", remedy)
    return Check(False, f"{reason}; too few channels are left.", remedy)
