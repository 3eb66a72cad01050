"""The small things that stars earn."""

from typing import NamedTuple


class Keepsake(NamedTuple):
    """Something to keep, for so many stars. A profile knows it by its name."""

    name: str
    stars: int

    @property
    def title(self) -> str:
        return self.name.capitalize()


KEEPSAKES = (
    Keepsake("ladybird", 1),
    Keepsake("daisy", 4),
    Keepsake("shell", 8),
    Keepsake("paper boat", 12),
    Keepsake("acorn", 17),
    Keepsake("toadstool", 22),
    Keepsake("snowflake", 29),
    Keepsake("crystal", 37),
    Keepsake("ringed planet", 46),
    Keepsake("little robot", 56),
)
