"""Music and effects, synthesised at first use."""

from game.audio.player import Audio

__all__ = ["Audio"]
