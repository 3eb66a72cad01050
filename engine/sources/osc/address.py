"""Network addresses for OSC: the user's `[HOST:]PORT`, and what a phone must be told to reach this computer."""

import ipaddress
import re
import socket
from dataclasses import dataclass

import psutil

from engine.errors import MindpilotError, printable

EVERY_NETWORK = "0.0.0.0"
MIND_MONITOR_PORT = 5000

_ADDRESS = re.compile(r"(?:([A-Za-z0-9][\w.-]{0,252}):)?([0-9]{1,5})", re.ASCII)
_VIRTUAL = re.compile(r"docker|veth|br-|bridge|virbr|vmnet|vmware|vbox|virtual|u?tun|tap|wg|tailscale|zt", re.I)


@dataclass(frozen=True)
class PhoneTarget:
    """What to type into the phone.

    hosts: this computer's addresses, the likeliest first. There are none while it is on no network.
    """

    hosts: tuple[str, ...]
    port: int


def host_and_port(text: str, default_host: str) -> tuple[str, int]:
    """The two parts of `[HOST:]PORT`, where the host is a name or an IPv4 address."""
    parts = _ADDRESS.fullmatch(text)
    if not parts or not 0 < int(parts[2]) < 2**16:
        raise MindpilotError(
            f"'{printable(text[:80])}' is no address for OSC.",
            "Give a port from 1 to 65535, alone or after a host, as in 127.0.0.1:5000.",
        )
    return parts[1] or default_host, int(parts[2])


def listening_address(address: str) -> tuple[str, int]:
    """Where `osc:ADDRESS` listens. A phone comes in over the network, so with no host that is every one."""
    return host_and_port(address or str(MIND_MONITOR_PORT), EVERY_NETWORK)


def phone_target(address: str) -> PhoneTarget:
    """Where a phone must send to reach `osc:ADDRESS`. The system's own tables say so: nothing is bound or sent."""
    host, port = listening_address(address)
    return PhoneTarget(_own_hosts() if host == EVERY_NETWORK else (host,), port)


def _own_hosts() -> tuple[str, ...]:
    try:
        adapters, states = psutil.net_if_addrs(), psutil.net_if_stats()
    except OSError:
        return ()
    found = [
        (bool(_VIRTUAL.match(adapter)), ipaddress.IPv4Address(entry.address))
        for adapter, entries in adapters.items()
        for entry in entries
        if entry.family == socket.AF_INET and adapter in states and states[adapter].isup
    ]
    found.sort(key=lambda pair: (pair[0], not pair[1].is_private))
    return tuple(str(host) for _, host in found if not host.is_loopback and not host.is_link_local)
