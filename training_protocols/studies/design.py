"""The schema of a study file, and the allocation of people to arms."""

import hashlib
import itertools
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from engine.settings import Invalid, Settings
from engine.store.study_register import NAME_PATTERN
from training_protocols.schema import BandEdges, Label, Text

BlockSize = Annotated[int, Field(ge=2, le=120, strict=True)]


class Arm(Settings):
    """One arm of a study. With neither `band` nor `session` the feedback is the person's own.

    band: a control band for sham feedback, in hertz.
    session: another session, whose feedback is replayed as a sham.
    """

    name: Label
    band: BandEdges | None = None
    session: Path | None = None

    @property
    def feedback(self) -> str:
        if self.band:
            return "feedback from a control band, {:g} to {:g} Hz".format(*self.band)
        return "feedback from another session" if self.session else "the person's own feedback"

    def summary(self) -> dict[str, object]:
        return {"name": self.name, "feedback": self.feedback, "sham": bool(self.band or self.session)}

    @model_validator(mode="after")
    def _check_sense(self) -> Self:
        if self.band and self.session:
            raise Invalid("a sham has one origin.", "Remove 'band' or 'session'.")
        return self


class Design(Settings):
    """A study file: the protocol, the arms, and their allocation in random balanced blocks from `seed`."""

    format: Literal[1] = 1
    name: str
    protocol: Annotated[Text, Field(min_length=1)]
    seed: Annotated[int, Field(ge=0, strict=True)]
    block_sizes: Annotated[list[BlockSize], Field(max_length=10)] = Field(default_factory=list)
    arm: Annotated[list[Arm], Field(min_length=2, max_length=12)]

    @property
    def sizes(self) -> list[int]:
        """The sizes of the allocation's blocks. Mixed sizes keep the end of a block from being guessed."""
        return self.block_sizes or [2 * len(self.arm), 3 * len(self.arm)]

    def arm_at(self, place: int) -> Arm:
        """The arm of whoever enrols at this place, counted from 0."""
        return next(itertools.islice(self._allocation(), place, None))

    def _allocation(self) -> Iterator[Arm]:
        for block in itertools.count():
            size = self.sizes[self._draw(block, "size") % len(self.sizes)]
            for _, seat in sorted((self._draw(block, seat), seat) for seat in range(size)):
                yield self.arm[seat % len(self.arm)]

    def _draw(self, block: int, what: object) -> int:
        # A hash, because a library's shuffle may change between versions, and so in the middle of a study.
        return int.from_bytes(hashlib.sha256(f"{self.seed}/{block}/{what}".encode()).digest())

    @field_validator("name")
    @classmethod
    def _check_name(cls, name: str) -> str:
        if not re.fullmatch(NAME_PATTERN, name):
            raise Invalid(f"{name!r:.70} cannot name a study.", "Use up to 60 lower-case letters, digits and hyphens.")
        return name

    @model_validator(mode="after")
    def _check_sense(self) -> Self:
        arms = len(self.arm)
        if len({arm.name for arm in self.arm}) < arms:
            raise Invalid("two arms have the same name.", "Rename one.")
        if uneven := [size for size in self.block_sizes if size % arms]:
            raise Invalid(f"a block of {uneven[0]} cannot be shared among {arms} arms.", f"Use a multiple of {arms}.")
        for arm in self.arm:
            if re.search(r"\b(sham|placebo)\b", arm.name, re.IGNORECASE) and not (arm.band or arm.session):
                raise Invalid(f"the arm '{arm.name}' would get real feedback.", "Give it a 'band' or a 'session'.")
        return self
