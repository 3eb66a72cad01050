"""What a person has chosen about their steering."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from engine.runtime.decoder import Decoder

Steer = Literal["direct", "pointer"]
Maps = Mapping[tuple[str, ...], Mapping[str, str]]
"""Maps of classes to actions, by the classes of the decoder that each is for."""


@dataclass(frozen=True)
class SteeringChoice:
    """How decisions become moves.

    steer: None gives the pointer to a decoder of two classes.
    given: a map for every decoder. Without one, `maps` may have one for the decoder's classes, or else its own serves.
    """

    steer: Steer | None = "direct"
    given: Mapping[str, str] = field(default_factory=dict)
    maps: Maps = field(default_factory=dict)

    def map_for(self, decoder: Decoder) -> Mapping[str, str]:
        return self.given or self.maps.get(decoder.classes, decoder.actions)

    def points_with(self, decoder: Decoder) -> bool:
        if self.steer is None:
            return len(decoder.classes) == 2
        return self.steer == "pointer"
