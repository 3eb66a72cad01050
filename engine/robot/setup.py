"""The user's options for the robot."""

from dataclasses import dataclass, field
from pathlib import Path

from engine.robot.settings import RobotSettings
from engine.robot.steering.choice import Steer


@dataclass(frozen=True)
class RobotSetup:
    """The robot options of one run: its port, settings and log, and how it may be armed.

    arm: arm once, as soon as the signal is good.
    unproven: let a model drive that has not shown its skill.
    steer: None leaves it to the panel, which offers the pointer first to a decoder of two classes.
    fixed: the names of the settings that the user gave, which remembered ones do not replace.
    source_named: the user chose the source, so a simulator is no oversight.
    """

    port: str | None = None
    settings: RobotSettings = field(default_factory=RobotSettings)
    arm: bool = False
    unproven: bool = False
    log: Path | None = None
    steer: Steer | None = "direct"
    fixed: frozenset[str] = frozenset()
    source_named: bool = True
