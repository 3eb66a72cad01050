"""The robot settings file."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from engine.settings import Settings

CHANNELS = 4
FRAME_BYTES = 11
OUTPUTS = {"tank": ("left wheel", "right wheel"), "car": ("front steering", "rear steering", "motor")}

_Byte = Annotated[int, Field(ge=0, le=0xFF, strict=True)]
_Reference = Annotated[int, Field(ge=0, le=0xFFFF, strict=True)]
_Channel = Annotated[int, Field(ge=1, le=CHANNELS, strict=True)]


class RobotSettings(Settings):
    """A robot's drive, wiring, limits and frame format.

    channels: the channel of each of the drive's OUTPUTS, if not 1, 2, 3.
    speed_limit: the share of full power that a motor may get.
    ramp_s: how long a motor takes from rest to that limit.
    crc_from: how many leading bytes the CRC leaves out.
    """

    format: Literal[1] = 1
    drive: Literal["tank", "car"] = "tank"
    channels: tuple[_Channel, ...] = ()
    reverse: tuple[_Channel, ...] = ()
    speed_limit: float = Field(default=0.3, gt=0, le=1, strict=True)
    ramp_s: float = Field(default=1.0, ge=0, le=30, strict=True)
    hold_to_move: bool = False
    low: _Reference = 300
    neutral: _Reference = 600
    high: _Reference = 1000
    crc_polynomial: Annotated[_Byte, Field(ge=1)] = 0x07
    crc_initial: _Byte = 0
    crc_from: int = Field(default=0, ge=0, le=2, strict=True)
    baud: int = Field(default=9600, ge=1200, le=4_000_000)
    frames_per_s: float = Field(default=20.0, ge=5, le=100, strict=True)

    @property
    def wiring(self) -> tuple[int, ...]:
        """Where each of the drive's outputs is in a frame, from 0."""
        return tuple(channel - 1 for channel in self.channels) or tuple(range(len(OUTPUTS[self.drive])))

    @property
    def frame_s(self) -> float:
        """How long a frame is on the wire, at ten bits a byte."""
        return FRAME_BYTES * 10 / self.baud

    @model_validator(mode="after")
    def _check(self) -> Self:
        outputs = OUTPUTS[self.drive]
        if not self.low < self.neutral < self.high:
            raise ValueError("neutral is not between low and high; set all three")
        if len(self.wiring) != len(outputs) or len(set(self.wiring)) != len(outputs):
            raise ValueError(f"channels does not fit a {self.drive}; give one each for {', '.join(outputs)}")
        if self.frames_per_s * self.frame_s > 0.9:
            raise ValueError(f"{self.baud} baud cannot carry {self.frames_per_s:g} frames a second; lower frames_per_s")
        return self
