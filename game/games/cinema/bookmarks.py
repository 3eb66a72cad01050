"""Where a player left each long medium, so that a film can be watched over several sittings."""

from engine.errors import printable
from engine.store.profiles import GuestProfile, Profile
from game.games.cinema.medium import Medium
from game.games.cinema.rules import SITTING_S

_MOST = 50


def bookmark(profile: Profile | GuestProfile, medium: Medium) -> float:
    """The seconds into the medium, which are 0 for a new or a short one."""
    return profile.get("bookmarks", {}).get(_key(medium), 0.0)


def set_bookmark(profile: Profile | GuestProfile, medium: Medium, seconds: float) -> None:
    def with_this(marks: dict[str, float]) -> dict[str, float]:
        others = [(key, place) for key, place in marks.items() if key != _key(medium)]
        return dict([*others, (_key(medium), round(seconds, 2))][-_MOST:])

    if (medium.seconds or 0) >= SITTING_S:
        profile.change("bookmarks", with_this, {})


def _key(medium: Medium) -> str:
    """By name and length, which outlast a move to another folder or drive."""
    return f"{printable(medium.path.name)}/{medium.seconds or 0:.0f}"
