import numpy as np
import pytest

from engine.dsp.condition import Conditioner


def wave(hertz, amplitude, rate, seconds, phase=1.0):
    return amplitude * np.sin(2 * np.pi * hertz * np.arange(round(seconds * rate)) / rate + phase)[None]


def condition(raw, rate):
    conditioner = Conditioner(rate, len(raw))
    hops = np.array_split(raw, round(16 * raw.shape[1] / rate), axis=1)
    return np.hstack([conditioner.push(hop) for hop in hops]), conditioner


@pytest.mark.parametrize("rate", [50, 128, 250, 1000])
def test_an_offset_changes_nothing(rate, random):
    eeg = random.normal(0, 10, (2, 2 * rate))
    assert condition(eeg + 60_000, rate)[0] == pytest.approx(condition(eeg, rate)[0], abs=1e-6)


@pytest.mark.parametrize("rate", [128, 160, 250, 2048])
@pytest.mark.parametrize("mains", [50, 60])
def test_hum_is_detected_measured_and_gone_from_the_first_sample(rate, mains):
    clean, conditioner = condition(60_000 + wave(mains, 500, rate, 5), rate)
    assert conditioner.mains == mains
    assert conditioner.hum == pytest.approx(500 / np.sqrt(2), rel=0.05)
    assert np.abs(clean).max() < 0.12 * 500
    assert np.abs(clean[:, -rate:]).max() < 0.1


def test_once_the_mains_is_known_the_other_frequency_passes():
    other = wave(50, 10, 250, 5)
    clean, _ = condition(wave(60, 200, 250, 5) + other, 250)
    assert clean[:, -250:].std() == pytest.approx(other.std(), rel=0.05)


def test_no_mains_is_found_where_there_is_none(random):
    assert condition(random.normal(0, 30, (8, 2500)), 250)[1].mains is None


def test_alpha_keeps_its_size_and_is_not_delayed():
    alpha = wave(10, 20, 250, 6)
    clean, _ = condition(alpha, 250)
    assert clean[:, -500:] == pytest.approx(alpha[:, -500:], abs=1.5)


def test_a_first_sample_of_zero_before_the_offset_does_not_ring(random):
    raw = 60_000 + random.normal(0, 10, (2, 500))
    raw[:, 0] = 0
    assert np.abs(condition(raw, 250)[0]).max() < 60
