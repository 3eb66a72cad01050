from functools import cache
from itertools import pairwise

import numpy as np
import pytest

from game.audio import music
from game.audio.effects import EFFECTS
from game.audio.mixer import CAP, Mixer
from game.audio.synth import RATE, bell, flute, harp, pad, saw

layers = cache(music.layers)


@cache
def piece(name):
    return np.sum(layers(), axis=0) if name == "calm" else music.PIECES[name]()


@pytest.fixture
def mixer(monkeypatch):
    monkeypatch.setattr("game.audio.mixer.layers", layers)
    monkeypatch.setattr("game.audio.mixer.PIECES", {name: lambda name=name: piece(name) for name in music.PIECES})
    return Mixer()


def spectrum(samples):
    return np.fft.rfftfreq(len(samples), 1 / RATE), np.abs(np.fft.rfft(samples * np.hanning(len(samples)))) ** 2


def roughness(samples):
    """A click is a step, which the third difference brings out of any tone."""
    return np.abs(np.diff(samples, 3, axis=0)).max()


def play(mixer, seconds):
    mixer.prepare()
    return np.vstack([mixer.render(768) for _ in range(round(seconds * RATE / 768))])


@pytest.mark.parametrize("instrument", [bell, flute, harp, pad, saw])
def test_an_instrument_is_in_tune_and_starts_and_ends_in_silence(instrument):
    note = instrument(69, 2.0)
    hertz, power = spectrum(note)
    assert hertz[power.argmax()] == pytest.approx(440, abs=2)
    assert max(abs(note[0]), abs(note[-1])) < 1e-6


@pytest.mark.parametrize("name", music.PIECES)
def test_a_loop_has_no_seam(name):
    loop = piece(name)
    assert roughness(np.vstack([loop[-3:], loop[:3]])) <= roughness(loop[:RATE])
    assert 0.03 < loop.std() < 0.3


def test_the_calm_piece_keeps_to_d_major():
    hertz, power = spectrum(piece("calm")[:, 0])
    pitch_classes = np.round(69 + 12 * np.log2(hertz[1:] / 440)) % 12
    assert power[1:][np.isin(pitch_classes, [2, 4, 6, 7, 9, 11, 1])].sum() > 0.98 * power.sum()


def test_the_driving_piece_has_its_beat():
    loudness = np.abs(piece("drive")[:, 0]).reshape(-1, RATE // 100).mean(axis=1)
    per_minute, power = 60 * np.fft.rfftfreq(len(loudness), 0.01), np.abs(np.fft.rfft(loudness - loudness.mean()))
    assert per_minute[power[per_minute < 300].argmax()] == pytest.approx(160, abs=1)


@pytest.mark.parametrize("name", EFFECTS)
def test_an_effect_dies_away(name):
    sound = EFFECTS[name].render()
    assert np.abs(sound[-RATE // 4 :]).max() < 0.01 * np.abs(sound).max()
    assert not sound[0].any()


def test_the_music_opens_up_with_the_level(mixer):
    treble = []
    for level in (0.0, 0.45, 0.7, 1.0):
        mixer.level = level
        hertz, power = spectrum(play(mixer, 4)[:, 0])
        treble.append(power[hertz > 500].sum())
    assert all(later > 1.3 * earlier for earlier, later in pairwise(treble))


def test_no_change_makes_a_click(mixer):
    heard = []
    changes = [("level", 1.0), ("level", 0.0), ("muted", True), ("muted", False), ("level", 0.8), ("level", None)]
    for name, value in [*changes, ("piece", "calm"), ("piece", None), ("piece", "calm")]:
        setattr(mixer, name, value)
        heard.append(play(mixer, 0.4))
    assert roughness(np.vstack(heard)) < 2 * CAP * roughness(piece("calm"))


def test_everything_at_once_stays_under_the_cap_and_mute_is_silent(mixer):
    mixer.piece, mixer.level = "drive", 1.0
    mixer.requests.extend(["win"] * 50)
    assert 0.8 * CAP < np.abs(play(mixer, 2)).max() <= CAP
    mixer.muted = True
    assert not play(mixer, 0.5)[RATE // 10 :].any()
