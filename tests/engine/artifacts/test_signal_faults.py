import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

from engine.artifacts.check import MEANINGS, REMEDIES, check_signal
from engine.artifacts.cleaner import Cleaner
from engine.sources.simulator import MONTAGE, Simulator

RATE = 256
C3 = MONTAGE.index("C3")
HUM = np.sin(2 * np.pi * 50.05 * np.arange(20 * RATE) / RATE)


def test_a_few_lost_samples_are_bridged_even_under_heavy_hum(still, cleaned):
    eeg = still() + 1000 * HUM + 60_000
    whole = cleaned(eeg)
    for start in range(5 * RATE, 15 * RATE, 301):
        eeg[:, start : start + 6] = np.nan
    run = cleaned(eeg)
    assert run.blocked() == {None}
    assert not any(hop.restart for hop in run.hops)
    assert (run.samples - whole.samples).std() < 5


def test_a_long_loss_is_a_gap_and_filters_restart(still, cleaned):
    eeg = still()
    eeg[:, 5 * RATE : 8 * RATE] = np.nan
    eeg[:, 8 * RATE :] += 4000
    run = cleaned(eeg)
    assert run.blocked(5.1, 8) == {"gap"}
    assert run.between(8)[0].restart
    assert run.blocked(8) == {None}
    assert np.abs(run.samples).max() < 200


def test_a_link_that_loses_most_samples_in_short_runs_is_a_gap(still, cleaned):
    eeg = still()
    eeg[:, 5 * RATE :][:, np.arange(15 * RATE) % 10 < 7] = np.nan
    assert cleaned(eeg).blocked(5.5) == {"gap"}


@pytest.mark.parametrize("chunk", [1, 7, 16, 100, 512])
@pytest.mark.parametrize("channels", [MONTAGE, ("O1",)])
def test_a_repeated_chunk_or_value_is_never_fresh(still, cleaned, chunk, channels):
    eeg = still(channels=channels)
    eeg[:, 5 * RATE : 10 * RATE] = np.tile(eeg[:, 5 * RATE - chunk : 5 * RATE], 5 * RATE)[:, : 5 * RATE]
    run = cleaned(eeg, channels=channels)
    assert run.blocked(5 if len(channels) > 1 else 5.1, 10) == {"contact"}
    assert run.blocked(0, 5) == run.blocked(11) == {None}


def test_coarse_steps_and_an_average_reference_are_no_repeat(still, cleaned):
    coarse = np.round(still() / 8) * 8
    assert cleaned(coarse[:1], channels=["Fp1"]).blocked() == {None}
    assert cleaned(coarse - coarse.mean(axis=0)).blocked() == {None}


@pytest.mark.parametrize(("value", "state"), [(-187_500, "railed"), (0, "flat"), (np.nan, "flat"), (np.inf, "flat")])
def test_a_dead_channel_is_named_and_filled_in_and_comes_back(still, cleaned, value, state):
    eeg = still()
    whole = cleaned(eeg)
    eeg[C3, 8 * RATE : 14 * RATE] = value
    run = cleaned(eeg)
    assert run.bad(at=8.4) == run.bad(at=14) == {"C3": state}
    assert run.bad() == {}
    assert run.blocked() == {None}
    during = np.s_[C3, 9 * RATE : 14 * RATE]
    assert np.corrcoef(run.samples[during], whole.samples[during])[0, 1] > 0.7
    assert run.samples[:, -RATE:] == pytest.approx(whole.samples[:, -RATE:], abs=0.1)
    assert check_signal(run.states(at=14)).passed


def test_a_channel_dead_from_the_start_is_filled_from_its_neighbours(still, cleaned):
    eeg = still()
    whole = cleaned(eeg)
    eeg[C3] = np.nan
    run = cleaned(eeg)
    assert run.bad() == {"C3": "flat"}
    assert np.corrcoef(run.samples[C3], whole.samples[C3])[0, 1] > 0.6


def test_play_stops_when_most_channels_are_dead(still, cleaned):
    eeg = still()
    eeg[:12, 5 * RATE :] = -187_500
    run = cleaned(eeg)
    assert run.blocked(5.3) == {"contact"}
    assert not check_signal(run.states()).passed


def test_a_loose_electrode_and_a_humming_one_are_named(still, cleaned, random):
    eeg = still()
    eeg[C3, 5 * RATE :] += random.normal(0, 200, 15 * RATE)
    eeg[0] += 200 * HUM
    run = cleaned(eeg)
    assert run.bad() == {"C3": "noisy", "Fp1": "mains"}
    assert run.blocked() == {None}
    assert run.samples[C3, -5 * RATE :].std() < 40


@pytest.mark.parametrize(("channels", "loose"), [(MONTAGE, ("F3", "P4", "O1")), (("F3", "C3", "C4", "P4"), ("C3",))])
def test_loose_electrodes_are_not_taken_for_a_clench_for_long(still, cleaned, random, channels, loose):
    eeg = still(channels=channels)
    eeg[[channels.index(name) for name in loose], 5 * RATE :] += random.normal(0, 300, (len(loose), 15 * RATE))
    run = cleaned(eeg, channels=channels)
    assert run.bad() == dict.fromkeys(loose, "noisy")
    assert run.blocked(12) == {None}


@pytest.mark.parametrize("count", [1, 2, 4, 19])
@pytest.mark.parametrize("noise", [0, 3])
def test_hum_alone_fails_the_check_and_is_not_decoded(cleaned, random, count, noise):
    run = cleaned(300 * HUM + random.normal(0, noise, (count, len(HUM))), channels=MONTAGE[:count])
    assert set(run.states().values()) == {"mains"}
    assert "hum" in check_signal(run.states()).reason
    assert run.blocked(2.5) == {"contact"}


@pytest.mark.parametrize(("count", "colour"), [(2, 0), (4, 0), (8, 0), (8, 0.95), (64, 0), (64, 0.95)])
def test_independent_noise_fails_the_check(cleaned, random, count, colour):
    noise = signal.lfilter([1], [1, -colour], random.normal(0, 10, (count, 12 * RATE)))
    run = cleaned(noise, channels=[f"E{number}" for number in range(count)])
    assert all(set(hop.states) == {"noisy"} for hop in run.between(2))
    check = check_signal(run.states())
    assert not check.passed
    assert "desk" in check.reason


@pytest.mark.parametrize(("seed", "fifth"), [(1, "O2"), (1_000_004, "P4")])
def test_a_sparse_montage_is_not_taken_for_the_desk(cleaned, seed, fifth):
    channels = ("Fp1", "Fz", "C3", "C4", fifth, "O1")
    recording = Simulator(rate=128, channels=channels, seed=seed).record([("relax", 18), ("arithmetic", 18)] * 3)
    assert "contact" not in cleaned(recording.read(0, recording.samples), 128, channels).blocked()


def test_taking_the_headset_off_blocks_and_putting_it_on_starts_afresh(still, cleaned, random):
    run = cleaned(np.hstack([still()[:, : 5 * RATE], random.normal(0, 2, (19, 30 * RATE)), 4 * still()]))
    assert run.blocked(10, 35) == {"contact"}
    assert run.blocked(39) == {None}
    assert run.bad() == {}


@pytest.mark.parametrize(("scale", "word"), [(1e-6, "too small"), (1e-3, "too small"), (1e3, "too large")])
def test_an_impossible_scale_is_named_once(still, cleaned, caplog, scale, word):
    run = cleaned(still() * scale)
    (message,) = caplog.messages
    assert word in message
    assert "--unit" in message
    assert run.blocked(2) == {"contact"}
    assert not check_signal(run.states()).passed


def test_the_check_gives_each_fault_its_reason_and_remedy():
    assert not check_signal({}).passed
    for state in ("flat", "railed", "noisy", "mains"):
        check = check_signal({"C3": state, "C4": "good"})
        assert check.passed == (state == "mains")
        assert f"C3 {MEANINGS[state]}" in check.reason
        assert REMEDIES[state] in check.remedy


@given(
    rate=st.sampled_from([50, 100, 125.5, 256, 1000]),
    count=st.integers(1, 6),
    spoilt=st.lists(
        st.tuples(st.integers(-1, 5), st.floats(0, 4), st.floats(0, 2), st.floats(width=32)), min_size=1, max_size=6
    ),
)
def test_whatever_comes_in_finite_samples_come_out(rate, count, spoilt):
    eeg = np.random.default_rng(0).normal(0, 20, (count, round(4 * rate)))
    for row, start, seconds, value in spoilt:
        eeg[slice(None) if row < 0 else row % count, round(start * rate) : round((start + seconds) * rate) + 1] = value
    cleaner = Cleaner(rate, MONTAGE[:count])
    for hop in np.array_split(eeg, 4 * 32, axis=1):
        before = hop.copy()
        samples = cleaner.step(hop).samples
        assert samples.shape == hop.shape
        assert np.isfinite(samples).all()
        np.testing.assert_array_equal(hop, before)
