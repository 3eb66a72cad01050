"""The one answer to "is the signal usable, and why not?", for every game, session, robot and screen."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from engine.artifacts.verdict import NO_SIGNAL, ChannelState
from engine.errors import listing
from engine.signals import Blocked

MOST_BAD = 1 / 3
"""Up to this share of the channels can be filled in from the others."""

FIRST_VERDICT_S = 3.0
"""Until this long into a run, the electrodes may only seem good because they have not been judged."""

SignalFault = Literal["waiting", "lost", "electrodes"] | Blocked

# For each fault: a headline, the reason and the remedy. Failing electrodes have their own reasons and remedies.
_WORDS: dict[SignalFault | None, tuple[str, str, str]] = {
    None: ("Signal good", "The signal is good.", ""),
    "waiting": ("No signal yet", "No signal has come yet.", "Switch the headset on, and check that it is connected."),
    "lost": ("Signal lost", "No signal is coming.", "Check that the headset is on and connected."),
    "electrodes": ("Poor signal", "", ""),
    "gap": ("Samples were lost", "Samples are being lost.", "Move closer to the receiver, or check the cable."),
    "contact": (
        "Poor contact",
        "The signal is stuck or has no contact.",
        "Press the electrodes on, and check the battery.",
    ),
    "muscle": ("Muscle tension", "Muscle hides the EEG.", "Loosen your jaw, brow and neck."),
    "movement": ("Movement", "Movement hides the EEG.", "Sit still for a moment."),
    "eye": ("Eye movement", "The eyes hide the EEG.", "Rest your eyes on the middle of the screen."),
}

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
    "flat": ("No channel carries a signal.", "Switch the headset on, plug it in, and check its unit."),
    "noisy": ("There is only noise, as when the headset lies on the desk.", "Put the headset on, and check its unit."),
    "mains": ("There is only mains hum, as when the headset lies on the desk.", "Put it on, and check the ground."),
}


@dataclass(frozen=True)
class Check:
    """The verdict on the signal at one moment.

    fault: what makes it unusable, if anything does.
    reason, remedy: sentences for the player. A usable signal has a remedy too when a channel is being filled in.
    """

    fault: SignalFault | None
    reason: str
    remedy: str = ""

    @property
    def usable(self) -> bool:
        """Whether a decision made now may be acted on."""
        return self.fault is None

    @property
    def passed(self) -> bool:
        """Whether the headset is delivering EEG, though an artifact of the person's may hide it for the moment."""
        return self.fault not in ("waiting", "lost", "electrodes", *NO_SIGNAL)

    @property
    def headline(self) -> str:
        return _WORDS[self.fault][0]


def check_signal(
    states: Mapping[str, ChannelState], blocked: Blocked | None = None, lost: bool = False, lenient: bool = False
) -> Check:
    """Judge a moment by its channels' states, by what blocked its decision, and by whether samples have stopped.

    lenient: the player has chosen to go on whatever the electrodes' state, so that is advice and no fault.
    """
    if not states:
        return _worded("waiting")
    if lost or blocked == "gap":
        return _worded("lost" if lost else "gap")
    electrodes = _check_electrodes(states)
    if electrodes.fault and not lenient:
        return electrodes
    return _worded(blocked) if blocked else Check(None, electrodes.reason, electrodes.remedy)


def _check_electrodes(states: Mapping[str, ChannelState]) -> Check:
    bad = {name: state for name, state in states.items() if state != "good"}
    if not bad:
        return _worded(None)
    commonest = Counter(bad.values()).most_common(1)[0][0]
    if len(bad) == len(states) and commonest in _ON_THE_DESK:
        return Check("electrodes", *_ON_THE_DESK[commonest])
    names = [name for name, state in bad.items() if state == commonest]
    reason = f"{'Each of ' if len(names) > 1 else ''}{listing(names, 4)} {MEANINGS[commonest]}"
    remedy = f"{REMEDIES[commonest].capitalize()}."
    if len(bad) <= MOST_BAD * len(states):
        return Check(None, f"{reason}; play goes on with the other channels.", remedy)
    return Check("electrodes", f"{reason}; too few channels are left.", remedy)


def _worded(fault: SignalFault | None) -> Check:
    return Check(fault, *_WORDS[fault][1:])
