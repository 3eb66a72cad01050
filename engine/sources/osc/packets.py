"""The messages in an OSC packet."""

import re
from typing import NamedTuple

from pythonosc.osc_bundle import OscBundle
from pythonosc.osc_message import OscMessage
from pythonosc.parsing import osc_types

_BUNDLE_HEAD = 16  # its mark and its time tag
_DEEPEST = 8
_NUMBER_TAGS = re.compile(r",[fdih]*")
_BYTES = {"f": 4, "i": 4, "d": 8, "h": 8}


class Received(NamedTuple):
    """An OSC message. It has no numbers if any of its arguments is something else."""

    address: str
    numbers: tuple[float, ...]


def messages_in(packet: bytes) -> list[Received]:
    """A packet's messages, out of any bundles, in the order in which they were written. A malformed one has none."""
    try:
        return _unpack(packet, 0)
    except (osc_types.ParseError, ValueError):
        return []


def _unpack(packet: bytes, depth: int) -> list[Received]:
    if not OscBundle.dgram_is_bundle(packet):
        return [_message(packet)]
    if depth == _DEEPEST:
        raise ValueError("bundles are nested too deeply")
    # python-osc's own walk through a bundle never ends if an element claims a negative size.
    messages, place = [], _BUNDLE_HEAD
    while place < len(packet):
        size, place = osc_types.get_int(packet, place)
        if not 0 < size <= len(packet) - place:
            raise ValueError("an element does not fit its bundle")
        messages += _unpack(packet[place : place + size], depth + 1)
        place += size
    return messages


def _message(packet: bytes) -> Received:
    if not OscMessage.dgram_is_message(packet):
        raise ValueError("it is neither a message nor a bundle")
    address, place = osc_types.get_string(packet, 0)
    tags, place = osc_types.get_string(packet, place) if place < len(packet) else (",", place)
    if not _NUMBER_TAGS.fullmatch(tags):
        return Received(address, ())
    # python-osc would fill a float that was cut off with zeros, and so invent a sample.
    if len(packet) - place < sum(_BYTES[tag] for tag in tags[1:]):
        raise ValueError("its arguments are cut off")
    return Received(address, tuple(OscMessage(packet)))
