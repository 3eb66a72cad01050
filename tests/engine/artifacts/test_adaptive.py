import numpy as np
import pytest
from scipy import signal

from engine.sources.simulator import MONTAGE, Simulator

RATE = 256
HEADSETS = [MONTAGE, ("TP9", "AF7", "AF8", "TP10"), ("Fp1", "Fp2"), ("Fp1",)]


def acted(act, rate=RATE, channels=MONTAGE, seconds=12):
    simulator = Simulator(rate=rate, channels=channels, seed=5)
    act(simulator)
    recording = simulator.record([("still", seconds)])
    return recording.read(0, recording.samples)


def unnamed(channels):
    return [f"E{number}" for number in range(len(channels))]


@pytest.mark.parametrize("channels", HEADSETS)
@pytest.mark.parametrize("names", [list, unnamed])
def test_blinks_are_marked_and_never_block(cleaned, channels, names):
    times = [3, 6, 6.5, 7, 10]
    run = cleaned(acted(lambda person: [person.blink(at) for at in times], RATE, channels), RATE, names(channels))
    assert run.blocked() == {None}
    assert all(any(hop.eye for hop in run.between(at, at + 0.4)) for at in times)
    assert not any(hop.eye for hop in run.between(4.5, 6))


@pytest.mark.parametrize(
    ("rate", "channels", "pace"),
    [(100, MONTAGE, 16), (256, MONTAGE, 32), (2048, MONTAGE, 16), (256, HEADSETS[1], 16), (256, ("C3", "C4"), 16)],
)
def test_a_clench_blocks_at_once_and_play_resumes(cleaned, rate, channels, pace):
    run = cleaned(acted(lambda person: person.clench(6, 2), rate, channels), rate, channels, pace=pace)
    assert run.blocked(6.25, 8) == {"muscle"}
    assert run.blocked(0, 6) == run.blocked(10) == {None}


def test_muscle_is_found_at_the_lowest_rate(cleaned):
    eeg = signal.resample_poly(acted(lambda person: person.clench(6, 2), 200), 1, 4, axis=1, padtype="line")
    run = cleaned(eeg, 50)
    assert "muscle" in run.blocked(6, 6.5)
    assert run.blocked(0, 6) == {None}


@pytest.mark.parametrize("start", [0, 5])
def test_a_long_clench_is_never_learnt_as_normal(cleaned, start):
    run = cleaned(acted(lambda person: person.clench(start, 90), seconds=start + 93))
    assert run.blocked(max(1, start + 0.25), start + 90) == {"muscle"}
    assert run.blocked(start + 92) == {None}


def test_tension_that_creeps_up_is_caught(still, cleaned, random):
    eeg = np.hstack([still(), still()[:, ::-1]])
    run = cleaned(eeg + np.linspace(0, 50, eeg.shape[1]) * random.normal(size=eeg.shape))
    assert None not in run.blocked(25)


@pytest.mark.parametrize("names", [list, unnamed])
def test_a_jolt_on_every_channel_is_movement(still, cleaned, random, names):
    eeg = still()
    eeg[:, 8 * RATE : 9 * RATE] += random.uniform(200, 400, (19, 1)) * np.sin(np.linspace(0, 4 * np.pi, RATE))
    run = cleaned(eeg, channels=names(MONTAGE))
    assert run.blocked(8.25, 9) == {"movement"}
    assert run.blocked(0, 8) == run.blocked(10.5) == {None}


def test_sudden_strong_alpha_is_no_artifact(still, cleaned):
    eeg = still()
    eeg[-7:, 8 * RATE :] += 100 * np.sin(2 * np.pi * 9.5 * np.arange(12 * RATE) / RATE)
    run = cleaned(eeg)
    assert run.blocked() == {None}
    assert not any(hop.eye for hop in run.hops)
    assert run.bad() == {}


def test_off_lets_a_clench_through_but_not_a_gap(cleaned):
    eeg = acted(lambda person: person.clench(3, 2))
    eeg[:, 8 * RATE : 9 * RATE] = np.nan
    assert cleaned(eeg, artifacts="off").blocked() == {None, "gap"}
