"""The robot's serial frame, of eleven bytes: 0x7F 0x06, four little-endian uint16 references and a CRC."""

import struct

from engine.robot.settings import CHANNELS, FRAME_BYTES, RobotSettings

References = tuple[int, ...]

HEADER = b"\x7f\x06"
_BODY = struct.Struct(f"<{CHANNELS}H")


def neutral(settings: RobotSettings) -> References:
    return (settings.neutral,) * CHANNELS


def in_range(references: References, settings: RobotSettings) -> bool:
    return all(settings.low <= reference <= settings.high for reference in references)


def crc8(content: bytes, polynomial: int, initial: int) -> int:
    crc = initial
    for byte in content:
        crc ^= byte
        for _ in range(8):
            crc = (crc << 1 ^ (polynomial if crc & 0x80 else 0)) & 0xFF
    return crc


def encode(references: References, settings: RobotSettings) -> bytes:
    content = HEADER + _BODY.pack(*references)
    return content + bytes([crc8(content[settings.crc_from :], settings.crc_polynomial, settings.crc_initial)])


class Parser:
    """Finds the good frames in a stream of bytes, as the firmware does: by sliding along it one byte at a time."""

    def __init__(self, settings: RobotSettings) -> None:
        self._settings = settings
        self._window = b""

    def feed(self, content: bytes) -> list[References]:
        found = []
        for byte in content:
            self._window = self._window[1 - FRAME_BYTES :] + bytes([byte])
            if len(self._window) == FRAME_BYTES and self._window.startswith(HEADER):
                references = _BODY.unpack_from(self._window, len(HEADER))
                if encode(references, self._settings) == self._window and in_range(references, self._settings):
                    found.append(references)
        return found
