"""Serial ports, for headsets and robots alike."""

import errno
import sys
from pathlib import Path
from typing import Any

import serial
from serial.tools import list_ports

from engine.errors import MindpilotError, listing
from engine.messages import Message

if sys.platform == "win32":
    PORT_ERRORS: tuple[type[Exception], ...] = (OSError,)
else:
    import termios

    PORT_ERRORS = (OSError, termios.error)  # an unplugged port can raise either
_OPENING_ERRORS: tuple[type[Exception], ...] = (*PORT_ERRORS, ValueError, KeyError, TypeError)  # also of a bad URL


def found_ports() -> dict[str, str]:
    """This computer's serial ports, each with its description if it has one."""
    ports = sorted(list_ports.comports())
    return {port.device: "" if port.description == "n/a" else port.description for port in ports}


def device_on(port: str) -> str:
    """What tells the device on a port from others: its USB ids and serial number, and the port if it has no number."""
    for found in list_ports.comports():
        if found.vid is not None and _same_port(found.device, port):
            return f"usb {found.vid:04x}:{found.pid:04x} {found.serial_number or port}"
    return port


def check_same_device(port: str, device: str) -> None:
    """Refuse a port that another device has taken over, before opening it would reset that one."""
    if device_on(port) != device:
        raise MindpilotError(f"The device on {port} is not the one that was there.", "Plug that one in again.")


def open_port(name: str, baud: int, **settings: Any) -> serial.Serial:
    """Open a device or any pyserial URL, for this program alone."""
    try:
        return serial.serial_for_url(name, baud, exclusive=True, **settings)
    except _OPENING_ERRORS as error:
        raise MindpilotError(_diagnose(name, error)) from error


def _same_port(one: str, other: str) -> bool:
    return one.upper() == other.upper() if sys.platform == "win32" else Path(one).resolve() == Path(other).resolve()


def _diagnose(name: str, error: Exception) -> Message:
    code = getattr(error, "errno", None)
    text = str(error)
    found = listing(found_ports()) or "none"
    # On Windows pyserial gives only the text of the error, and a port in use is reported as denied.
    if code == errno.ENOENT or "FileNotFoundError" in text:
        return Message(
            f"The port {name} does not exist (ports found: {found}).", "Plug the device in, or name one of those."
        )
    if code in (errno.EBUSY, errno.EAGAIN) or "PermissionError" in text:
        return Message(
            f"The port {name} is busy (ports found: {found}).",
            "Close the program that has it, such as a serial monitor.",
        )
    if code in (errno.EACCES, errno.EPERM):
        return Message(
            f"The port {name} is forbidden to this user (ports found: {found}).",
            "Join the group that owns it (often dialout) and log in again.",
        )
    return Message(
        f"The port {name} cannot be opened: {text.rstrip('.')} (ports found: {found}).",
        "Check its name and that the device is on.",
    )
