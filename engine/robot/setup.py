"""The user's options for the robot."""

from dataclasses import dataclass, field
from pathlib import Path

from engine.robot.settings import RobotSettings


@dataclass(frozen=True)
class RobotSetup:
    """The robot options of one run: its port, settings and log, and how it may be armed.

    arm: arm once, as soon as the signal is good.
    unproven: let a model drive that has not shown its skill.
    """

    port: str | None = None
    settings: RobotSettings = field(default_factory=RobotSettings)
    arm: bool = False
    unproven: bool = False
    log: Path | None = None
