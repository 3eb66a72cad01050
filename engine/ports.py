"""Serial ports, for headsets and robots alike."""

import errno
import sys
from typing import Any

import serial
from serial.tools import list_ports

from engine.errors import MindpilotError, listing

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


def open_port(name: str, baud: int, **settings: Any) -> serial.Serial:
    """Open a device or any pyserial URL, for this program alone."""
    try:
        return serial.serial_for_url(name, baud, exclusive=True, **settings)
    except _OPENING_ERRORS as error:
        cause, remedy = _diagnose(error)
        raise MindpilotError(
            f"The port {name} {cause} (ports found: {listing(found_ports()) or 'none'}); {remedy}."
        ) from error


def _diagnose(error: Exception) -> tuple[str, str]:
    code, text = getattr(error, "errno", None), str(error)
    # On Windows pyserial gives only the text of the error, and a port in use is reported as denied.
    if code == errno.ENOENT or "FileNotFoundError" in text:
        return "does not exist", "plug the device in, or name one of those"
    if code in (errno.EBUSY, errno.EAGAIN) or "PermissionError" in text:
        return "is busy", "close the program that has it, such as a serial monitor"
    if code in (errno.EACCES, errno.EPERM):
        return "is forbidden to this user", "join the group that owns it (often dialout) and log in again"
    return f"cannot be opened: {text.rstrip('.')}", "check its name and that the device is on"
