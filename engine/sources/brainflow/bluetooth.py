"""What BrainFlow's log tells about the boards that it reaches through this computer's own Bluetooth."""

import re
from collections.abc import Sequence

from engine.messages import Message

# Left to itself, BrainFlow takes any device whose name begins so.
_ADVERTISED = {
    "muse-2016": ("Muse",),
    "muse-2": ("Muse",),
    "muse-s": ("Muse",),
    "muse-s-athena": ("MuseS",),
    "ganglion-native": ("Ganglion", "Simblee"),
}
_OTHERS = ("brainalive", "aavaa-v3")
_SIGHTING = re.compile(r"\] address (\S+)\n.*\] identifier (.*)")


def addresses_seen(model: str, log: Sequence[str]) -> list[str]:
    """The addresses of the headsets of this model that a scan came across, in order."""
    sightings = _SIGHTING.findall("\n".join(line for line in log if re.search(r"\] (address|identifier) ", line)))
    return list(dict.fromkeys(address for address, name in sightings if name.startswith(_ADVERTISED.get(model, ()))))


def trouble(name: str, model: str, code: str, log: Sequence[str]) -> Message | None:
    """The cause and the remedy, if the board of that name failed to open because of this computer's Bluetooth."""
    if model not in (*_ADVERTISED, *_OTHERS):
        return None
    if code == "UNABLE_TO_OPEN_PORT_ERROR":
        return Message(
            f"{name} could not be opened (this computer has no Bluetooth adapter).",
            "Switch Bluetooth on, or plug in a Bluetooth LE adapter.",
        )
    if any("Failed to init dll_loader" in line for line in log):
        return Message(
            f"{name} could not be opened (BrainFlow's Bluetooth library does not load).",
            "On Linux, install BlueZ and libdbus.",
        )
    if any("bluetooth is disabled" in line for line in log):
        return Message(
            f"{name} could not be opened (Bluetooth seems to be off).",
            "Switch it on, and allow this program to use it.",
        )
    return None
