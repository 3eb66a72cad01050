"""Each world's sound: calm music in a style of its own, over a loop of its air. Neither knows what is being cued."""

import random
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from engine.signals import Array
from game.audio import synth
from game.audio.composer import Style
from game.audio.music import surf
from game.audio.synth import Track, at_peak

_LOOP_S = 24.0


class Soundscape(NamedTuple):
    """A style for the composer, and the maker of a seamless loop, (frames, 2), to go under it."""

    style: Style
    air: Callable[[], Array]


def _chirp(pitch: float, seconds: float) -> Array:
    t = synth.clock(seconds)
    return synth.shaped(np.sin(2 * np.pi * synth.hertz(pitch) * (t + 0.15 * t**2 / seconds)), seconds / 3, seconds / 2)


def _calls(count: int, pitches: tuple[int, int], notes: tuple[int, int], note_s: float, echo_s: float) -> Array:
    """Bursts of chirps from here and there: birds when long, crickets when short, and drips when single."""
    rng, track = random.Random(count), Track(_LOOP_S)
    for call in range(count):
        at, pitch = (call + rng.random()) * _LOOP_S / count, rng.randint(*pitches)
        loud, pan = rng.uniform(0.3, 1), rng.uniform(-0.9, 0.9)
        for note in range(rng.randint(*notes)):
            track.play(_chirp, pitch + rng.choice((0, 0, 2, -1)), at + 1.5 * note_s * note, note_s, loud, pan)
    return at_peak(track.in_room(echo_s, 0.6), 1)


def _wind(low: float, high: float) -> Array:
    turn = 2 * np.pi * synth.clock(_LOOP_S) / _LOOP_S
    gusts = [1 + 0.45 * np.sin(2 * turn + side) + 0.3 * np.sin(5 * turn + 2 * side) for side in range(2)]
    return at_peak(np.stack([gust * synth.noise(_LOOP_S, low, high, side) for side, gust in enumerate(gusts)], 1), 1)


SOUNDSCAPES = {
    "meadow": Soundscape(
        Style((3.6, 4.2), (0, 0, 3), (synth.flute,), synth.harp, (8, 12)),
        lambda: 0.05 * _calls(9, (98, 105), (2, 5), 0.09, 0.8) + 0.04 * _wind(300, 1500),
    ),
    "lagoon": Soundscape(Style((3.6, 3.9), (4,), (synth.steel_pan,), synth.marimba, (12,)), lambda: 0.35 * surf()),
    "forest": Soundscape(
        Style((4.2, 4.8), (1, 5), (synth.flute, synth.marimba), synth.marimba, (6,)),
        lambda: 0.025 * _calls(26, (107, 108), (3, 4), 0.03, 0.5) + 0.07 * _calls(11, (79, 91), (1, 1), 0.05, 1.8),
    ),
    "peaks": Soundscape(Style((4.8, 5.2), (5, 2), (synth.glass,), synth.bell, (4, 6)), lambda: 0.16 * _wind(250, 600)),
    "moon": Soundscape(
        Style((4.6, 5.2), (3,), (synth.theremin,), synth.glass, (3, 4)),
        lambda: 0.2 * _wind(40, 110) + 0.03 * _calls(4, (86, 93), (3, 6), 0.16, 2.4),
    ),
}
