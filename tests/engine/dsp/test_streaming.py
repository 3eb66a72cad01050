import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

from engine.dsp.filters import Filter, FilterBank, band_pass, notch
from engine.dsp.hops import Hops
from engine.dsp.resample import Resampler
from engine.dsp.windows import SlidingWindow

NOISE = np.random.default_rng(0).normal(0, 20, (3, 900))
cuts = st.lists(st.integers(0, NOISE.shape[1]), max_size=30).map(sorted)
rates = st.sampled_from([100, 125, 128, 160, 250, 250.37, 1000])


@given(cuts)
def test_a_filter_bank_equals_scipy_however_it_is_chunked(cuts):
    filters = [band_pass(8, 12, 250), notch(50, 250), band_pass(1, 200, 250, order=2)]
    bank = FilterBank(filters)
    streamed = np.concatenate([bank.push(chunk) for chunk in np.split(NOISE, cuts, axis=1)], axis=2)
    for sos, output in zip(filters, streamed, strict=True):
        expected, _ = signal.sosfilt(sos, NOISE, zi=signal.sosfilt_zi(sos)[:, None] * NOISE[None, :, :1])
        np.testing.assert_allclose(output, expected, atol=1e-8)


def test_an_offset_causes_no_transient_even_after_a_reset():
    high_pass = Filter(band_pass(0.5, 200, 250, order=2))
    assert np.abs(high_pass.push(np.full((1, 500), 60_000.0))).max() < 1e-4
    high_pass.reset()
    assert np.abs(high_pass.push(np.full((1, 500), -90_000.0))).max() < 1e-4


@given(cuts, rates)
def test_resampling_does_not_depend_on_chunking(cuts, rate):
    resampler = Resampler(rate, 128)
    streamed = np.hstack([resampler.push(chunk) for chunk in np.split(NOISE, cuts, axis=1)])
    assert streamed.shape[1] == np.ceil(900 * 128 / rate - 1e-9)
    np.testing.assert_allclose(streamed, Resampler(rate, 128).push(NOISE), atol=1e-8)


@pytest.mark.parametrize("rate", [125, 160, 250.37, 1000, 2048])
@pytest.mark.parametrize("hertz", [3, 11, 40])
def test_a_resampled_sine_is_the_same_sine_delayed(rate, hertz):
    resampler = Resampler(rate, 128)
    output = resampler.push(np.sin(2 * np.pi * hertz * np.arange(round(2 * rate)) / rate)[None])[0]
    expected = np.sin(2 * np.pi * hertz * (np.arange(len(output)) / 128 - resampler.delay))
    np.testing.assert_allclose(output[32:], expected[32:], atol=0.01)


def test_after_a_reset_the_resampler_has_forgotten_the_old_level():
    resampler = Resampler(250, 128)
    resampler.push(np.full((1, 100), 5000.0))
    resampler.reset()
    np.testing.assert_allclose(resampler.push(np.full((1, 100), -7.0)), -7)


def test_resampling_does_not_fold_muscle_frequencies_into_the_eeg_band():
    would_be_10_hz = np.sin(2 * np.pi * 118 * np.arange(2000) / 1000)
    assert np.abs(Resampler(1000, 128).push(would_be_10_hz[None])[0, 32:]).max() < 0.002


@given(cuts, st.integers(1, 300))
def test_a_window_holds_the_newest_samples(cuts, length):
    window, seen = SlidingWindow(length), 0
    for chunk in np.split(NOISE, cuts, axis=1):
        window.push(chunk)
        seen += chunk.shape[1]
        assert window.full == (seen >= length)
        np.testing.assert_array_equal(window.samples, NOISE[:, max(0, seen - length) : seen])


@given(cuts, rates)
def test_hops_tile_the_stream_sixteen_to_a_second(cuts, rate):
    cutter = Hops(rate, 16)
    times, hops = zip(*[hop for chunk in np.split(NOISE, cuts, axis=1) for hop in cutter.push(chunk)], strict=True)
    assert len(hops) == int(900 / rate * 16)
    assert all(-1e-9 < t - k / 16 < 1 / rate for k, t in enumerate(times, 1))
    np.testing.assert_allclose(times, np.cumsum([hop.shape[1] for hop in hops]) / rate)
    np.testing.assert_array_equal(np.hstack(hops), NOISE[:, : round(times[-1] * rate)])
