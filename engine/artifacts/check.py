"""The one answer to "is the signal usable, and why not?", for every game, session, robot and screen."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal

from engine.artifacts.verdict import MOST_BAD, NO_SIGNAL, ChannelState, ChannelStates
from engine.errors import listing
from engine.messages import Cause, Message
from engine.signals import Blocked

FIRST_VERDICT_S = 3.0
"""Until this long into a run, the electrodes may only seem good because they have not been judged."""

SignalFault = Literal["waiting", "lost", "electrodes"] | Blocked

# For each fault: a headline, the finding and the remedy. Failing electrodes have their own findings and remedies.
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
_MOSTLY: dict[Blocked, tuple[str, str]] = {
    "gap": ("Samples are lost so often that play mostly stands still.", "Check the battery and the connection."),
    "contact": ("Most samples were repeated, or had no contact.", "Press the electrodes on, and check the battery."),
    "muscle": (
        "Muscle or electrical noise hides the EEG most of the time.",
        "Loosen your jaw, brow and neck. If it stays, press the electrodes on and move away from chargers.",
    ),
    "movement": ("Movement hides the EEG most of the time.", "Sit still, tighten the headset, and fix its cables."),
    "eye": ("The eyes hide the EEG most of the time.", "Rest your eyes on the middle of the screen."),
}

MEANINGS: dict[ChannelState, str] = {
    "good": "carries EEG",
    "flat": "carries no signal",
    "railed": "is stuck at the amplifier's limit",
    "noisy": "carries noise that is not EEG",
    "mains": "carries mostly mains hum",
    "unwired": "is not wired, and is set aside",
}
REMEDIES: dict[ChannelState, str] = {
    "good": "",
    "flat": "Check that the lead is plugged in and the channel is switched on.",
    "railed": "Press the electrode onto the skin, and check the reference and ground.",
    "noisy": "Part the hair, add gel or water, and press the electrode onto the skin.",
    "mains": "Check the electrode and the ground, and move away from power cables.",
    "unwired": "If it is meant to be in use, plug its lead in and press the electrode onto the skin.",
}
_FINDINGS: dict[ChannelState, tuple[str, str]] = {
    "flat": ("{} carries no signal.", "Each of {} carries no signal."),
    "railed": ("{} is stuck at the amplifier's limit.", "Each of {} is stuck at the amplifier's limit."),
    "noisy": ("{} carries noise that is not EEG.", "Each of {} carries noise that is not EEG."),
    "mains": ("{} carries mostly mains hum.", "Each of {} carries mostly mains hum."),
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
    finding, remedy: sentences for the player. A usable signal has a remedy too when it could be better.
    mostly_blocked: what has blocked most of the last seconds, whether or not it blocks this moment.
    outlook: a sentence on what failing electrodes mean for play.
    """

    fault: SignalFault | None
    finding: str
    remedy: str = ""
    mostly_blocked: Blocked | None = None
    outlook: str = ""

    @property
    def reason(self) -> str:
        """The finding and its outlook as one sentence, for the terminal."""
        return str(Message(self.finding, self.outlook))

    @property
    def reason_on_screen(self) -> str:
        return f"{self.finding} {self.outlook}".strip()

    @property
    def message(self) -> Message:
        """The reason and the remedy, to log or to explain."""
        return Message(Cause(f"{self.reason} {self.remedy}", screen=f"{self.reason_on_screen} {self.remedy}"))

    @property
    def usable(self) -> bool:
        """Whether a decision made now may be acted on."""
        return self.fault is None

    @property
    def passed(self) -> bool:
        """Whether play would work, though an artifact of the person's may hide the EEG for the moment."""
        return self.worn and not self.mostly_blocked

    @property
    def worn(self) -> bool:
        """Whether the headset is on a head and delivering, however much of the EEG the person's artifacts hide."""
        return self.fault not in ("waiting", "lost", "electrodes", *NO_SIGNAL)

    @property
    def headline(self) -> str:
        return _WORDS[self.fault or self.mostly_blocked][0]


def check_signal(
    states: Mapping[str, ChannelState], blocked: Blocked | None = None, lost: bool = False, lenient: bool = False
) -> Check:
    """Judge a moment by its channels' states, by what blocked its decision, and by whether samples have stopped.

    The pipeline's own `ChannelStates` also tell whether the last seconds were mostly blocked, which fails the check.
    lenient: the player has chosen to go on whatever the electrodes' state, so that is advice and no fault.
    """
    if not states:
        return _worded("waiting")
    if lost or blocked == "gap":
        return _worded("lost" if lost else "gap")
    electrodes = _check_electrodes(states)
    if electrodes.fault and not lenient:
        return electrodes
    if isinstance(states, ChannelStates) and states.mostly_blocked and blocked not in NO_SIGNAL:
        return replace(check_block(states.mostly_blocked, mostly=True), fault=blocked)
    return _worded(blocked) if blocked else replace(electrodes, fault=None)


def check_block(cause: Blocked, mostly: bool = False) -> Check:
    """The verdict on a signal that this blocks: for the moment, or `mostly`."""
    return Check(cause, *_MOSTLY[cause], cause) if mostly else _worded(cause)


def _check_electrodes(states: Mapping[str, ChannelState]) -> Check:
    wired = {name: state for name, state in states.items() if state != "unwired"}
    faulty = {name: state for name, state in wired.items() if state != "good"}
    if not wired:
        return Check("electrodes", *_ON_THE_DESK["flat"])
    if not faulty:
        if len(wired) == len(states):
            return _worded(None)
        return Check(None, f"The signal is good on {listing(list(wired), 4)}; the other inputs are not wired.")
    commonest = Counter(faulty.values()).most_common(1)[0][0]
    if len(faulty) == len(wired) and commonest in _ON_THE_DESK:
        return Check("electrodes", *_ON_THE_DESK[commonest])
    # Hum is notched out and its channel is used, so it is named only when nothing worse is wrong.
    lost = [state for state in faulty.values() if state != "mains"]
    worst = Counter(lost).most_common(1)[0][0] if lost else "mains"
    names = [name for name, state in faulty.items() if state == worst]
    of_one, of_several = _FINDINGS[worst]
    finding = (of_several if len(names) > 1 else of_one).format(listing(names, 4))
    remedy = REMEDIES[worst]
    if not lost:
        return Check(None, finding, remedy, outlook="It is filtered out, and play goes on.")
    if len(lost) <= MOST_BAD * len(wired):
        return Check(None, finding, remedy, outlook="Play goes on with the other channels.")
    return Check("electrodes", finding, remedy, outlook="Too few channels are left.")


def _worded(fault: SignalFault | None) -> Check:
    return Check(fault, *_WORDS[fault][1:])
