"""The flags of a command with a window."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from engine.choice import Choice
from engine.robot.setup import RobotSetup
from engine.sources.base import SourceSpec
from game.window import SIZE


@dataclass(frozen=True)
class Options:
    """What the command line asked for. Each field has the name of its flag."""

    source: SourceSpec = field(default_factory=SourceSpec)
    choice: Choice = field(default_factory=Choice)
    map: Mapping[str, str] = field(default_factory=dict)
    robot: RobotSetup = field(default_factory=RobotSetup)
    headless: bool = False
    autopilot: bool = False
    seconds: float | None = None
    screenshot: Path | None = None
    log: Path | None = None
    lsl_out: str | None = None
    osc_out: str | None = None
    size: tuple[int, int] = SIZE
    full_screen: bool = False

    @property
    def seed(self) -> int:
        return self.source.seed

    @property
    def unattended(self) -> bool:
        """Nobody is expected to press a key, so screens go on by themselves and the program ends."""
        return bool(self.headless or self.autopilot or self.seconds or self.screenshot or self.log)
