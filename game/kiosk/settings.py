"""The kiosk operator's settings file."""

from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import Field, field_validator

from engine.errors import suggest
from engine.settings import Invalid, Settings
from game.games import GAMES

Line = Annotated[str, Field(max_length=60)]


class Times(Settings):
    """How long each stage of a visit lasts, in seconds.

    fitting, consent: the longest wait.
    play: the round that is scored. `warm_up` comes before it.
    eyes_closed: the try of closed eyes, after a warm-up that showed no control.
    encore: the most extra play, for a visitor who is near to ruling out luck; 0 gives none.
    walk_off: how long without a head in the headset ends a visit.
    """

    fitting: float = Field(default=60, ge=10, le=600)
    consent: float = Field(default=12, ge=3, le=120)
    baseline: float = Field(default=30, ge=5, le=120)
    briefing: float = Field(default=7, ge=1, le=60)
    warm_up: float = Field(default=28, ge=10, le=120)
    eyes_closed: float = Field(default=8, ge=5, le=120)
    play: float = Field(default=60, ge=10, le=600)
    encore: float = Field(default=45, ge=0, le=120)
    result: float = Field(default=15, ge=1, le=120)
    leaderboard: float = Field(default=10, ge=1, le=120)
    walk_off: float = Field(default=10, ge=3, le=120)


class Words(Settings):
    """The texts on the kiosk's screens that the operator can change."""

    title: Line = "Play with your mind"
    invitation: Line = "Put on the headset, or press Enter"
    fitting: Line = "Put on the headset"
    baseline: Line = "Just watch the waves"
    goodbye: Line = "Thank you! Please put the headset back."
    consent: Annotated[str, Field(max_length=400)] = (
        "We would store your brain signal from this game, without your name.\nYou can play either way."
    )


class DriveLimits(Settings):
    """The limits of a visitor's drive of the robot.

    wait: how long the operator has to arm, in seconds.
    seconds: how long the drive lasts. Unless it is given, one by pointer lasts longer.
    speed_limit: a share of full power.
    """

    wait: float = Field(default=20, ge=3, le=120)
    seconds: float = Field(default=20, ge=1, le=60)
    speed_limit: float = Field(default=0.15, gt=0, le=0.3)

    def by_pointer(self) -> Self:
        return self if "seconds" in self.model_fields_set else self.model_copy(update={"seconds": 45.0})


class KioskSettings(Settings):
    """All the settings of a kiosk.

    record: ask each visitor whether their EEG may be kept.
    closed_eyes: whether they may be a visitor's control. In a loud hall, their cues cannot be heard.
    """

    version: Literal[1] = 1
    game: str = "balloon"
    logo: Path | None = None
    record: bool = Field(default=False, strict=True)
    closed_eyes: bool = Field(default=True, strict=True)
    times: Times = Times()
    words: Words = Words()
    robot: DriveLimits = DriveLimits()

    @field_validator("game")
    @classmethod
    def _known(cls, name: str) -> str:
        if name not in GAMES:
            raise Invalid(f"there is no game called '{name}'.", suggest(name, GAMES))
        if GAMES[name].steady:
            raise Invalid(f"the {name} asks for one state, and a visitor needs two to see control.", "Use 'balloon'.")
        return name

    @classmethod
    def load(cls, path: Path) -> Self:
        """Read a TOML file.

        The logo's path counts from the file, because a program that starts at boot has no folder to rely on.
        """
        settings = super().load(path)
        return settings.model_copy(update={"logo": settings.logo and path.parent / settings.logo.expanduser()})
