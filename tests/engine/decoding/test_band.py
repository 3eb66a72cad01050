import json
from dataclasses import replace

import numpy as np
import pytest

from engine.decoding.band import Band
from engine.dsp.envelope import Envelopes
from engine.errors import MindpilotError
from engine.formats import open_recording
from engine.runtime.band_target import Threshold
from engine.runtime.pipeline import Pipeline
from engine.sources.simulator import Simulator
from tests.conftest import benchmark_module

RATE = 128
CHANNELS = ("O1", "Cz")


def eeg(*blocks, seed=1):
    recording = Simulator(rate=RATE, channels=CHANNELS, seed=seed).record(blocks)
    return recording.read(0, recording.samples)


def decide(samples, band):
    return Pipeline(RATE, CHANNELS, band).push(samples)


def rewarded(decisions, start, end):
    return np.mean([decision.command is not None for decision in decisions if start < decision.t <= end])


def sine(hertz, microvolts, seconds, rate=RATE):
    return microvolts * np.sin(2 * np.pi * hertz * np.arange(round(seconds * rate)) / rate)


@pytest.mark.parametrize("rate", [125, 500, 2048])
def test_a_sine_in_the_band_gives_its_amplitude_and_one_outside_gives_little(rate):
    def amplitude(hertz):
        return Envelopes([(8, 12)], rate).push(sine(hertz, 20, 3, rate)[None])[0]

    assert amplitude(10) == pytest.approx(20, rel=0.03)
    assert max(amplitude(2), amplitude(5), amplitude(20)) < 3


def test_it_follows_real_alpha_of_100_ms_ago(data):
    measure = benchmark_module("envelope").measure
    runs = [open_recording(path) for path in sorted((data / "arithmetic").rglob("*.edf"))]
    openings = [replace(run, samples=round(30 * run.rate)) for run in runs]
    low_delay, windowed, share = np.mean([measure(run, (8, 12), "O1") for run in openings], axis=0)
    assert low_delay >= 0.92 > 0.75 > windowed
    assert share == pytest.approx(0.7, abs=0.06)


@pytest.mark.parametrize("share", [0.5, 0.7])
def test_the_threshold_finds_the_wanted_share_with_inhibit_bands_too(share):
    band = Band((8, 12), ("O1",), ((4, 7), (22, 30)), threshold=Threshold(share))
    assert rewarded(decide(eeg(("rest", 90)), band), 20, 90) == pytest.approx(share, abs=0.08)


def test_a_held_threshold_stays_and_a_free_one_follows():
    samples = eeg(("rest", 20), ("eyes-closed", 60))
    free, held = Band((8, 12), ("O1",)), Band((8, 12), ("O1",))
    pipeline = Pipeline(RATE, CHANNELS, held)
    pipeline.push(samples[:, : 20 * RATE])
    before = held.threshold.microvolts
    held.threshold.nudge(2)
    assert rewarded(pipeline.push(samples[:, 20 * RATE :]), 55, 80) > 0.9
    assert held.threshold.microvolts == pytest.approx(before * 1.05**2)
    assert rewarded(decide(samples, free), 55, 80) < 0.85
    assert free.threshold.microvolts > 1.5 * before


def test_an_inhibit_band_withholds_the_reward_and_lower_turns_it_round():
    samples = eeg(("rest", 33))
    samples[0, 30 * RATE : 33 * RATE] += sine(5.5, 15, 3) + sine(10, 30, 3)
    assert rewarded(decide(samples, Band((8, 12), ("O1",), artifacts="off")), 31, 32) == 1
    assert rewarded(decide(samples, Band((8, 12), ("O1",), ((4, 7),), artifacts="off")), 31, 32) < 0.1
    assert rewarded(decide(samples, Band((8, 12), ("O1",), lower=True, artifacts="off")), 31, 32) == 0


def test_a_clench_earns_nothing_and_amplitude_goes_on():
    simulator = Simulator(channels=CHANNELS, seed=2)
    simulator.clench(10, 2)
    recording = simulator.record([("rest", 13)])
    decisions = Pipeline(simulator.rate, CHANNELS, Band((15, 18), ("Cz",))).push(recording.read(0, recording.samples))
    during = [decision for decision in decisions if 10.5 < decision.t < 11.8]
    assert {(decision.blocked, decision.command, decision.probs) for decision in during} == {("muscle", None, None)}
    assert all(decision.amplitude > 0 for decision in during)


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({"at": ("O1",), "reference": "Cz"}, 30 - 10),
        ({"at": ("O1",), "against": ("Cz",)}, 30 / 10),
        ({"at": ("O1",), "over": (18, 22)}, 30 / 15),
        ({"at": ("O1",), "over": (18, 22), "reference": "Cz"}, 20 / 15),
        ({"at": ("O1",), "over": (16, 20), "reward": (6, 10), "peak": 12.0}, 30 / 15),
    ],
)
def test_each_measure_of_known_sines_is_right_live_and_from_the_record(settings, expected):
    samples = np.array([sine(10, 30, 12) + sine(20, 15, 12), sine(10, 10, 12)])
    samples += 0.2 * eeg(("rest", 12))  # or the electrodes would be judged to lie on the desk
    band = Band(**{"reward": (8, 12), "artifacts": "off"} | settings)
    late = [each for each in decide(samples, band) if each.probs and each.t > 6]
    assert np.mean([each.amplitude for each in late]) == pytest.approx(expected, rel=0.04)
    ends = np.array([round(each.t * RATE) for each in late])
    assert band.mean_over(samples[band.picks(CHANNELS)], RATE, ends) == pytest.approx(expected, rel=0.04)
    assert Band.from_table(json.loads(json.dumps(band.to_table()))).identity == band.identity


@pytest.mark.parametrize(("name", "bias"), [("bipolar", 0.06), ("ratio", 0.25), ("asymmetry", 0.04)])
def test_each_measure_follows_its_offline_reference_on_raw_eeg(data, name, bias):
    compare = benchmark_module("band_measures").compare
    runs = [open_recording(path) for path in sorted((data / "emotiv").rglob("run-1.edf"))]
    # The median, because the reference rings for seconds before a large artifact.
    correlation, size = np.median([compare(replace(run, samples=round(30 * run.rate)), name) for run in runs], axis=0)
    assert correlation > 0.85
    assert size == pytest.approx(1, abs=bias)


@pytest.mark.parametrize("other_side", [{"reference": "Cz"}, {"against": ("Cz",)}])
def test_a_pair_with_a_dead_electrode_earns_nothing(other_side):
    samples = eeg(("rest", 16))
    samples[1, 8 * RATE :] = 0
    decisions = decide(samples, Band((8, 12), ("O1",), lower=True, **other_side))
    assert rewarded(decisions, 3, 8) > 0.3
    assert all(each.blocked and not each.command for each in decisions if each.t > 12)


def test_the_terms_say_which_band_withholds_the_reward_and_each_threshold_is_held_alone():
    samples, band = eeg(("rest", 40)), Band((8, 12), ("O1",), ((4, 7), (22, 30)), artifacts="off")
    pipeline = Pipeline(RATE, CHANNELS, band)
    read = [each for each in pipeline.push(samples[:, : 20 * RATE]) if each.probs]
    assert all((each.command is not None) == all(term.met for term in each.terms) for each in read)
    theta = [each.terms[1] for each in read]
    assert all(met == (value < limit) for value, limit, met in theta if value != pytest.approx(limit))
    band.ceilings[0].move(0.01)
    after = pipeline.push(samples[:, 20 * RATE :])
    assert {(each.command, each.terms[1].met, each.terms[1].threshold) for each in after} == {(None, False, 0.01)}
    assert len({each.terms[0].threshold for each in after}) > 5 < len({each.terms[2].threshold for each in after})


def test_chunking_changes_nothing():
    samples, pipeline = eeg(("rest", 5)), Pipeline(RATE, CHANNELS, Band((8, 12)))
    pieces = [decision for piece in np.array_split(samples, 97, axis=1) for decision in pipeline.push(piece)]
    assert pieces == decide(samples, Band((8, 12)))


@pytest.mark.parametrize("edges", [(60, 70), (10, 10.1)])
def test_a_band_that_cannot_be_followed_is_refused(edges):
    with pytest.raises(MindpilotError, match="cannot be followed"):
        decide(np.zeros((2, 1)), Band(edges))


def test_decode_gives_32_amplitudes_a_second(cli):
    lines = cli("decode", "sim", "--band", "8-12", "--at", "O1,O2", "--seconds", 2, "--seed", 1).stdout.splitlines()
    assert len([json.loads(line)["amplitude"] for line in lines]) == 64
