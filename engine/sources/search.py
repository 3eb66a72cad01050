"""Looking for headsets. No port is opened or listened on, and Bluetooth is not scanned."""

import time
from dataclasses import dataclass, replace
from typing import Any

from engine.errors import MindpilotError, listing
from engine.formats.roles import role_of
from engine.lsl import library
from engine.messages import Message
from engine.ports import found_ports
from engine.signals import MIN_RATE_HZ
from engine.sources.base import SourceSpec
from engine.sources.osc.address import MIND_MONITOR_PORT

_LISTEN_S = 1.2
_BLUETOOTH_BOARDS = {
    "Muse 2": "muse-2",
    "Muse S": "muse-s",
    "Muse S Athena": "muse-s-athena",
    "Muse 2016": "muse-2016",
    "OpenBCI Ganglion": "ganglion-native",
}


@dataclass(frozen=True)
class Candidate:
    """A headset that the user can choose.

    ready: whether its spec is complete, or only a start for the user to fill in.
    """

    title: str
    detail: str
    spec: SourceSpec
    ready: bool = True


@dataclass(frozen=True)
class Attempt:
    """The result of searching one place: its outcome, and what to do if the headset should have been there.

    remedy: where the place could not be searched, the message that says why.
    """

    place: str
    outcome: str
    remedy: Message | str = ""
    found: tuple[Candidate, ...] = ()
    offered: tuple[Candidate, ...] = ()  # what can only be looked for by name
    works: bool = True


def search() -> list[Attempt]:
    """Search LSL, serial ports, NI cards and BrainFlow, and offer a phone. It takes a second or two."""
    return [_lsl_streams(), _serial_ports(), _daq_cards(), _brainflow_boards(), _phone()]


def _lsl_streams() -> Attempt:
    from engine.sources.lsl.find import signal_streams, without_companions

    place = "LSL streams"
    try:
        resolver = library().ContinuousResolver()
    except MindpilotError as error:
        return Attempt(place, "Not searched.", error.message, works=False)
    time.sleep(_LISTEN_S)
    streams = [info for info in without_companions(signal_streams(resolver)) if info.nominal_srate() >= MIN_RATE_HZ]
    streams.sort(key=lambda info: (info.type().upper() != "EEG", info.name(), info.source_id()))
    names = [info.name() for info in streams]
    found = tuple(
        _lsl_candidate(info, names.count(info.name()) > 1) for info in streams if role_of(info.type()) != "trigger"
    )
    return _attempt(place, found, "Start the headset's own program, on this network, and turn on its LSL output.")


def _lsl_candidate(info: Any, has_namesakes: bool) -> Candidate:
    by_id = has_namesakes and info.source_id()
    return Candidate(
        f"{info.name()} ({info.source_id()})" if by_id else info.name(),
        f"LSL {info.type()} from {info.hostname()}: {info.channel_count()} channels, {info.nominal_srate():g} Hz",
        SourceSpec(f"lsl:{by_id or info.name()}"),
    )


def _serial_ports() -> Attempt:
    """List the serial ports. One that has no description is most likely built in, with nothing on it."""
    ports = [Candidate(port, about, SourceSpec(f"serial:{port}"), ready=False) for port, about in found_ports().items()]
    plugged = tuple(port for port in ports if port.detail)
    built_in = tuple(replace(port, detail="Built-in serial port") for port in ports if not port.detail)
    attempt = _attempt("Serial ports", plugged, "Plug the board in with a data cable, and install its USB driver.")
    outcome = f"Only built-in ones: {listing((port.title for port in built_in), 3)}."
    return replace(attempt, outcome=outcome if built_in and not plugged else attempt.outcome, offered=built_in)


def _daq_cards() -> Attempt:
    from nidaqmx.errors import Error
    from nidaqmx.system import System

    from engine.sources.nidaq import refusal

    place = "NI cards"
    try:
        found = tuple(
            Candidate(card.name, f"NI {card.product_type}", SourceSpec(f"nidaq:{card.name}/ai0:7"), ready=False)
            for card in System.local().devices
            if len(card.ai_physical_chans)
        )
    except Error as error:
        return Attempt(place, "Not searched.", refusal("A card", error), works=False)
    return _attempt(place, found, "Plug the card in, and check that NI MAX lists it.")


def _brainflow_boards() -> Attempt:
    from engine.sources import brainflow

    place = "OpenBCI, Muse and other BrainFlow boards"
    try:
        brainflow.library()
    except MindpilotError as error:
        return Attempt(place, "Not available.", error.message, works=False)
    known = {brainflow.board_name(board) for board in brainflow.library().BoardIds}
    offered = [
        Candidate(title, "Switch it on, then choose it to look for it by Bluetooth", SourceSpec(f"brainflow:{board}"))
        for title, board in _BLUETOOTH_BOARDS.items()
        if board in known
    ]
    dongle = SourceSpec("brainflow:cyton", options={"serial_port": next(reversed(found_ports()), "COM3")})
    offered.append(Candidate("OpenBCI Cyton", "Through its USB dongle", dongle, ready=False))
    return Attempt(place, "BrainFlow is ready; a board is looked for once you name it.", offered=tuple(offered))


def _phone() -> Attempt:
    phone = Candidate("Muse through a phone", "With the app Mind Monitor", SourceSpec(f"osc:{MIND_MONITOR_PORT}"))
    return Attempt("Phones", "A phone is listened for once you choose it.", offered=(phone,))


def _attempt(place: str, found: tuple[Candidate, ...], remedy: str) -> Attempt:
    if not found:
        return Attempt(place, "None found.", remedy)
    return Attempt(place, f"Found {listing((candidate.title for candidate in found), 6)}.", found=found)
