"""What a player has done on the journey, and what that opens."""

from collections.abc import Mapping
from datetime import date
from typing import Annotated, NamedTuple

from pydantic import Field

from engine.settings import Settings
from game.games.standing import Standing
from game.journey.keepsakes import KEEPSAKES, Keepsake
from game.journey.stages import STAGES, YARDSTICKS, JourneyStage

TRIES_TO_PASS = 2
MOST_STARS = 3

_Count = Annotated[int, Field(ge=0)]


class StageAttempt(NamedTuple):
    """A stage that was played to its end.

    on_cue: None unless it can be compared with other days'.
    seconds: the time that it took, with any baseline or practice lap, and without pauses.
    """

    stars: int
    score: int = 0
    ghost: tuple[float, ...] = ()
    on_cue: float | None = None
    seconds: float = 0.0


class StageRecord(Settings):
    """The most stars on a stage, and the score and the ghost of its best try."""

    stars: Annotated[int, Field(ge=0, le=MOST_STARS)] = 0
    tries: _Count = 0
    best: _Count = 0
    ghost: tuple[float, ...] = ()

    @property
    def passed(self) -> bool:
        """A star opens the next stage. So does trying, or a player with little control would be stuck for good."""
        return self.stars > 0 or self.tries >= TRIES_TO_PASS


class Logbook(Settings):
    """One player's journey on one kind of source.

    head_start, brought: the stages that were open and the stars that counted from free play, when it began.
    companion: the keepsake that marks the player's place.
    days: each day's `on_cue` figures, by yardstick stage.
    """

    stages: dict[str, StageRecord] = Field(default_factory=dict)
    head_start: _Count = 0
    brought: _Count = 0
    companion: str | None = None
    days: dict[date, dict[str, tuple[Annotated[float, Field(ge=0, le=1)], ...]]] = Field(default_factory=dict)

    @classmethod
    def beginning(cls, standings: Mapping[str, Standing]) -> "Logbook":
        """For someone who may have played the free games: each level that they gained with stars opens a stage."""
        gained = sum(min(standing.level - 1, standing.stars) for standing in standings.values())
        brought = sum(min(MOST_STARS, standing.stars) for standing in standings.values())
        return cls(head_start=min(gained, sum(stage.is_a_game for stage in STAGES) - 1), brought=brought)

    def of(self, stage: JourneyStage) -> StageRecord:
        return self.stages.get(stage.name, StageRecord())

    @property
    def stars(self) -> int:
        return self.brought + sum(self.of(stage).stars for stage in STAGES)

    @property
    def open(self) -> tuple[JourneyStage, ...]:
        passed = [place + 1 for place, stage in enumerate(STAGES) if self.of(stage).passed]
        return STAGES[: max([self.head_start, *passed]) + 1]

    @property
    def next(self) -> JourneyStage | None:
        """The first open stage that has not been passed. None at the journey's end."""
        return next((stage for stage in self.open if not self.of(stage).passed), None)

    @property
    def keepsakes(self) -> tuple[Keepsake, ...]:
        return tuple(keepsake for keepsake in KEEPSAKES if keepsake.stars <= self.stars)

    @property
    def marker(self) -> Keepsake | None:
        """The chosen keepsake, or else the newest."""
        owned = self.keepsakes
        return next((each for each in owned if each.name == self.companion), owned[-1] if owned else None)

    def after(self, stage: JourneyStage, attempt: StageAttempt, day: date) -> "Logbook":
        before = self.of(stage)
        best, ghost = (attempt.score, attempt.ghost) if attempt.score > before.best else (before.best, before.ghost)
        record = StageRecord(stars=max(before.stars, attempt.stars), tries=before.tries + 1, best=best, ghost=ghost)
        figures = dict(self.days.get(day, {}))
        if stage in YARDSTICKS and attempt.on_cue is not None:
            figures[stage.name] = (*figures.get(stage.name, ()), round(attempt.on_cue, 4))
        return self.model_copy(
            update={"stages": self.stages | {stage.name: record}, "days": self.days | {day: figures}}
        )
