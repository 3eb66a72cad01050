"""The calm music's composer, which writes one bar after another for as long as it is asked.

Everything is in D major, like the sound effects. Pitches are MIDI numbers, and a degree counts up the scale from D.
"""

import random
from collections.abc import Iterator, Sequence
from itertools import pairwise, product
from typing import NamedTuple

from game.audio import synth
from game.audio.synth import Instrument

SHORTEST_BAR_S, LONGEST_BAR_S = 3.6, 5.2
OVERLAP_S = 1.6
"""How long a held chord sounds on into the next. The plucked and blown notes come half of this into a bar."""

_SCALE = (2, 4, 6, 7, 9, 11, 1)
# The degrees whose chords may follow each one. The seventh's is diminished, and too tense to be here.
_NEXT = {0: (3, 5, 1, 2, 4), 1: (4, 3, 0, 5), 2: (5, 3, 1), 3: (0, 4, 1, 5, 2), 4: (5, 0, 3, 2), 5: (3, 1, 2, 4, 0)}
# Steps above the root: a seventh, an added ninth, a ninth with no root, a sixth, and a suspended fourth.
_COLOURS = ((0, 2, 4, 6), (0, 1, 2, 4), (1, 2, 4, 6), (0, 2, 4, 5), (0, 1, 3, 4))
_VOICES = range(54, 70)
_TUNE = [pitch for pitch in range(69, 87) if pitch % 12 in _SCALE]
# In beats, four to a bar; a negative one is a rest.
_RHYTHMS = (
    *((2, 1, 1), (3, 1), (1, 1, 2), (2, 2), (1, 2, 1), (1.5, 0.5, 2), (1, 3)),
    *((-1, 1, 2), (-1, 1, 1, 1), (-2, 1, 1), (2, 1.5, 0.5), (-0.5, 0.5, 1, 2)),
)
_ENDINGS = ((4,), (3, -1), (1, 3), (2, -2))


class Note(NamedTuple):
    """A note, `at` seconds into its bar. `pan` runs from -1, left, to 1, right."""

    instrument: Instrument
    pitch: int
    at: float
    seconds: float
    loud: float = 1.0
    pan: float = 0.0


class ComposedBar(NamedTuple):
    """A bar's length, and the notes of each part: bass, chords, harp and tune."""

    seconds: float
    parts: tuple[list[Note], ...]


class Style(NamedTuple):
    """What sets one piece apart from another.

    homes: the degrees on which a section may begin. 0 feels major, 3 Lydian, 5 minor and 1 Dorian.
    figures: how many notes the `plucked` instrument may have in a bar.
    """

    bar_s: tuple[float, float] = (SHORTEST_BAR_S, LONGEST_BAR_S)
    homes: tuple[int, ...] = (0, 0, 3, 5, 1)
    leads: tuple[Instrument, ...] = (synth.flute, synth.flute, synth.bell, synth.harp)
    plucked: Instrument = synth.harp
    figures: tuple[int, ...] = (6, 8, 8, 12)


PLAIN = Style()


def compose(seed: int, style: Style = PLAIN) -> Iterator[ComposedBar]:
    """Bars without end, in sections of a few phrases. Each section has its own pace, home chord, figure and lead."""
    composer = _Composer(seed, style)
    while True:
        yield from composer.section()


class _Composer:
    def __init__(self, seed: int, style: Style) -> None:
        self._rng, self._style = random.Random(seed), style
        self._bar_s = self._rng.uniform(*style.bar_s)
        self._root = 4
        self._voices: Sequence[int] = (57, 61, 64, 66)
        self._sung = 78

    def section(self) -> Iterator[ComposedBar]:
        rng, style = self._rng, self._style
        pace, home = rng.uniform(*style.bar_s), rng.choice(style.homes)
        lead = rng.choice(style.leads)
        figure = [rng.randrange(5) for _ in range(rng.choice(style.figures))]
        for phrase in range(rng.randint(2, 4)):
            motif, bars = rng.choice(_RHYTHMS), rng.choice((3, 4, 4, 5))
            for bar in range(bars):
                self._bar_s += (pace - self._bar_s) / 4
                arrives = phrase == bar == 0 and home != self._root
                self._change_chord(home if arrives else rng.choice(_NEXT[self._root]))
                figure[rng.randrange(len(figure))] = rng.randrange(5)
                rhythm = rng.choice(_ENDINGS if bar == bars - 1 else (motif, rng.choice(_RHYTHMS)))
                yield ComposedBar(
                    self._bar_s, (self._bass(), self._chord(), self._harp(figure), self._tune(rhythm, lead))
                )

    def _change_chord(self, root: int) -> None:
        """Move each voice as little as it can, with no two a semitone apart and none a semitone above the bass."""
        chords = [[_SCALE[(root + step) % 7] for step in colour] for colour in _COLOURS]
        chord = self._rng.choice([each for each in chords if not {1, 6} & {(x - _SCALE[root]) % 12 for x in each}])
        choices = [[pitch for pitch in _VOICES if pitch % 12 == tone] for tone in chord]

        def effort(voices: Sequence[int]) -> float:
            moved = sum(abs(new - old) for new, old in zip(voices, self._voices, strict=True))
            return moved + 20 * sum(high - low == 1 for low, high in pairwise(voices)) + self._rng.uniform(0, 4)

        self._root, self._voices = root, min(map(sorted, product(*choices)), key=effort)

    def _bass(self) -> list[Note]:
        low, held = 36 + _SCALE[self._root], self._bar_s + OVERLAP_S
        return [Note(synth.pad, low, 0, held), Note(synth.pad, low + 12, 0, held, 0.7)]

    def _chord(self) -> list[Note]:
        return [
            Note(synth.pad, pitch, 0, self._bar_s + OVERLAP_S, self._rng.uniform(0.75, 1), place / 2.5 - 0.6)
            for place, pitch in enumerate(self._voices)
        ]

    def _harp(self, figure: Sequence[int]) -> list[Note]:
        rng, notes, step_s = self._rng, [], self._bar_s / len(figure)
        strings = [*(pitch + 12 for pitch in self._voices), self._voices[0] + 24]
        for step, place in enumerate(figure):
            if step and (place == figure[step - 1] or rng.random() < 0.1):
                continue
            at = OVERLAP_S / 2 + step * step_s + rng.uniform(0, 0.015)
            loud = rng.uniform(0.8, 1) * (0.6 if step % (3 if len(figure) % 3 == 0 else 4) else 1)
            notes.append(Note(self._style.plucked, strings[place], at, 1.8, loud, place / 4 - 0.5))
        return notes

    def _tune(self, rhythm: Sequence[float], lead: Instrument) -> list[Note]:
        """Mostly by step. Only a short note off the first beat may leave the chord."""
        notes, beat, beat_s = [], 0.0, self._bar_s / 4
        chord = {pitch % 12 for pitch in self._voices}
        for beats in rhythm:
            if beats > 0:
                passing = beat > 0 and beats <= 1
                allowed = [
                    pitch for pitch in _TUNE if pitch % 12 in chord or (passing and (pitch - 1) % 12 not in chord)
                ]
                weights = [0.03 if pitch == self._sung else (abs(pitch - self._sung) + 1) ** -2 for pitch in allowed]
                self._sung = self._rng.choices(allowed, weights)[0]
                at, loud = OVERLAP_S / 2 + beat * beat_s, self._rng.uniform(0.8, 1)
                if lead in (synth.flute, synth.theremin):
                    notes.append(Note(lead, self._sung, at, beats * beat_s + 0.3, loud))
                else:
                    notes.append(Note(lead, self._sung, at, 2.8, 1.2 * loud))
                notes.append(Note(synth.bell, self._sung + 12, at, 2.0, 0.12, 0.4))
            beat += abs(beats)
        return notes
