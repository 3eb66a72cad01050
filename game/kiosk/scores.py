"""Today's leaderboard. A visitor is a made-up name and a score, and both are gone the next day."""

import logging
import random
from collections.abc import Callable
from datetime import date
from typing import Any, NamedTuple

from engine.errors import MindpilotError, message_of
from engine.store.home import JsonFile, home

log = logging.getLogger(__name__)

MOST_SCORES = 2000
_MOODS = "Amber Bold Bright Calm Clever Cosmic Gentle Golden Jolly Lucky Merry Misty Nimble Quiet Silver Swift"
_ANIMALS = "Badger Dolphin Falcon Fox Gecko Heron Koala Lynx Otter Owl Panda Penguin Puffin Robin Tiger Wren"


class Entry(NamedTuple):
    """One row of the leaderboard."""

    name: str
    score: int


class Leaderboard:
    """Today's scores, kept in a file. If that cannot be used, it goes on in memory.

    contest: only scores of the same game, length and kind of source are ranked together.
    """

    def __init__(self, contest: str, today: Callable[[], date] = date.today) -> None:
        self._contest = contest
        self._today = today
        self._table: JsonFile | None = JsonFile(home() / "kiosk" / "scores.json")
        self._day: date | None = None
        self._entries: list[Entry] = []

    @property
    def entries(self) -> list[Entry]:
        """Today's entries, the best first. Of equal scores, the earlier comes first."""
        if self._day != self._today():
            self._day = self._today()
            self._entries = []
            if self._table and self._table.path.exists():
                self._store([])
        return self._entries

    def add(self, score: int, rng: random.Random) -> Entry:
        taken = {entry.name for entry in self.entries}
        names = [f"{mood} {animal}" for mood in _MOODS.split() for animal in _ANIMALS.split()]
        entry = Entry(rng.choice([name for name in names if name not in taken] or names), score)
        self._entries = _ranked([*self._entries, entry])
        self._store([entry])
        return entry

    def _store(self, new: list[Entry]) -> None:
        def merge(kept: dict[str, Any]) -> dict[str, Any]:
            contests = kept["contests"] if kept.get("date") == str(self._day) else {}
            stored = [Entry(str(name), int(score)) for name, score in contests.get(self._contest, [])]
            self._entries = _ranked(stored + new)
            return {"date": str(self._day), "contests": {**contests, self._contest: self._entries}}

        if self._table is None:
            return
        try:
            self._table.path.parent.mkdir(parents=True, exist_ok=True)
            self._table.change("today", merge, {})
        except (MindpilotError, OSError, ValueError, TypeError, KeyError, AttributeError) as error:
            message = message_of(error)
            log.warning(message.about(f"Scores will not outlast this run, because {self._table.path} cannot be used"))
            self._table = None


def _ranked(entries: list[Entry]) -> list[Entry]:
    return sorted(entries, key=lambda entry: -entry.score)[:MOST_SCORES]
