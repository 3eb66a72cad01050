"""The pieces of music. Each is a seamless stereo loop, shaped (frames, 2)."""

from collections.abc import Callable

import numpy as np

from engine.signals import Array
from game.audio import synth
from game.audio.synth import Track, at_peak

_BAR_S = 4.0
# D major: Dmaj9, Bm11, Gmaj9, Asus4, F#m7, Bm7, Em9, A6. A bass note, then upper voices that move by step.
_CALM_CHORDS = (
    (38, (57, 61, 64, 66)),
    (35, (57, 62, 64, 66)),
    (43, (57, 59, 62, 66)),
    (45, (57, 59, 62, 64)),
    (42, (57, 61, 64, 66)),
    (47, (57, 59, 62, 66)),
    (40, (55, 59, 62, 66)),
    (45, (57, 61, 64, 66)),
)
# (pitch, beats), four beats to a bar
_CALM_TUNE = (
    *((78, 2), (76, 1), (73, 1), (74, 3), (78, 1), (83, 2), (81, 1), (78, 1), (76, 4)),
    *((73, 1), (76, 1), (81, 2), (78, 3), (74, 1), (79, 2), (78, 1), (74, 1), (76, 4)),
)
_CALM_S = _BAR_S * len(_CALM_CHORDS)


def surf() -> Array:
    """Four unequal waves: each swells as a rumble, breaks, and draws back as a hiss."""
    seconds = 32.0
    t = synth.clock(seconds)
    sides = []
    for side in range(2):
        swell, foam = np.full_like(t, 0.25), np.full_like(t, 0.02)
        for breaks, size in ((3.0, 1.0), (11.5, 0.7), (18.5, 0.9), (26.0, 0.6)):
            since = (t - breaks - 0.3 * side + seconds / 2) % seconds - seconds / 2
            swell += size * np.exp(-((since / 1.9) ** 2))
            foam += size * 0.35 * (1 + np.tanh(since * 2.2)) * np.exp(-np.maximum(since, 0) / 1.9)
        sides.append(swell * synth.noise(seconds, 50, 380, side) + foam * synth.noise(seconds, 500, 2600, side + 2))
    return at_peak(np.stack(sides, axis=1), 0.6)


def layers() -> list[Array]:
    """The calm piece in parts, from the one that always sounds to the one that the best state brings in."""
    low, chords, harp, tune = (Track(_CALM_S) for _ in range(4))
    for bar, (bass, voices) in enumerate(_CALM_CHORDS):
        start = bar * _BAR_S
        low.play(synth.pad, bass, start - 0.8, _BAR_S + 1.6)
        low.play(synth.pad, bass + 12, start - 0.8, _BAR_S + 1.6, 0.7)
        for place, pitch in enumerate(voices):
            chords.play(synth.pad, pitch, start - 0.8, _BAR_S + 1.6, pan=place / 2.5 - 0.6)
        for step, place in enumerate((0, 1, 2, 3, 2, 1, 0, 2, 3, 1, 2, 3)):
            accent = 1.0 if step % 3 == 0 else 0.6
            harp.play(synth.harp, voices[place] + 12, start + step * _BAR_S / 12, 1.8, accent, place / 3 - 0.5)
    beat = 0
    for pitch, beats in _CALM_TUNE:
        tune.play(synth.flute, pitch, beat * _BAR_S / 4, beats * _BAR_S / 4 + 0.3)
        tune.play(synth.bell, pitch + 12, beat * _BAR_S / 4, 2.0, 0.15, 0.4)
        beat += beats
    parts = ((low, 0.2, 0.15), (chords, 0.5, 0.22), (harp, 0.5, 0.22), (tune, 0.5, 0.17))
    return [at_peak(track.in_room(2.6, wet), peak) for track, wet, peak in parts]


def calm() -> Array:
    return at_peak(np.sum(layers(), axis=0), 0.5)


def drive() -> Array:
    """E Phrygian at 160 beats a minute: a hammering bass, a clock's tick, and stabs a semitone too close."""
    step_s = 60 / 160 / 4
    roots = (40, 40, 41, 40, 43, 41, 46, 47) * 2
    drums, band = Track(len(roots) * 16 * step_s), Track(len(roots) * 16 * step_s)
    for bar, root in enumerate(roots):
        for step in range(16):
            at = (bar * 16 + step) * step_s
            if step % 4 == 0:
                drums.play(synth.kick, 31, at, 0.3, 1.6)
            if step % 8 == 4 or (bar % 4 == 3 and step > 12):
                drums.play(synth.hiss, 80, at, 0.2, 0.8)
            drums.play(synth.hiss, 116, at, 0.05, 0.3 if step % 4 == 2 else 0.12, 0.4)
            drums.play(synth.saw, root + (12 if step % 4 == 3 else 0), at, step_s, 0.8 if step % 4 else 0.3)
            if step in (0, 3, 6, 10):
                for place, interval in enumerate((24, 31, 36, 37)):
                    band.play(synth.saw, root + interval, at, 0.22, 0.25, place / 2.5 - 0.6)
            if bar >= 8:
                interval = (36, 43, 48, 43, 49, 43, 48, 42)[step % 8]
                band.play(synth.saw, root + interval, at, step_s, 0.3, 0.5 if step % 2 else -0.5)
    return at_peak(np.tanh(0.8 * (drums.samples + band.in_room(0.9, 0.5))), 0.7)


PIECES: dict[str, Callable[[], Array]] = {"surf": surf, "calm": calm, "drive": drive}
