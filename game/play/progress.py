"""A player's standing in each game and their journey, as their profile keeps them."""

from collections.abc import Callable
from dataclasses import asdict
from typing import Any

from engine.settings import Settings
from engine.sources.base import Kind
from engine.store.profiles import GuestProfile, Profile
from game.games.standing import Standing
from game.journey.logbook import Logbook
from game.journey.stages import STAGES

_GAMES = "games"
_JOURNEY = "journey"


class _Logbooks(Settings):
    journey: dict[Kind, Logbook]


class Progress:
    """What one profile has earned on one kind of source. It reads the profile afresh each time."""

    def __init__(self, profile: Profile | GuestProfile, kind: Kind) -> None:
        self.kind = kind
        self._profile = profile

    def standing(self, game: str) -> Standing:
        return Standing.of(self._profile.get(_GAMES, {}).get(f"{game}/{self.kind}", {}))

    def save_standing(self, game: str, standing: Standing) -> None:
        key = f"{game}/{self.kind}"
        self._profile.change(_GAMES, lambda games: games | {key: games.get(key, {}) | asdict(standing)}, {})

    def journey_standings(self) -> dict[str, Standing]:
        """The standing in each game that the journey has."""
        games = dict.fromkeys(stage.game for stage in STAGES if stage.is_a_game)
        return {game: self.standing(game) for game in games}

    def logbook(self) -> Logbook:
        return self._logbook_in(self._profile.get(_JOURNEY, {}))

    def change_logbook(self, change: Callable[[Logbook], Logbook]) -> None:
        def edit(books: dict[str, Any]) -> dict[str, Any]:
            changed = change(self._logbook_in(books))
            return books | {self.kind: changed.model_dump(mode="json")}

        self._profile.change(_JOURNEY, edit, {})

    def days_played(self, logbook: Logbook) -> int:
        """The days with a stage, a free game or a protocol."""
        return len(self._profile.days_played(self.kind, (day.isoformat() for day in logbook.days)))

    def _logbook_in(self, books: object) -> Logbook:
        kept = _Logbooks.check({_JOURNEY: books}, self._profile.place).journey
        return kept.get(self.kind) or Logbook.beginning(self.journey_standings())
