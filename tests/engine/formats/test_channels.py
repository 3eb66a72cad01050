"""Which channels of a stream are EEG, and what `--channels` does."""

import numpy as np
import pytest

from engine.errors import MindpilotError
from engine.formats import Hints, open_recording
from engine.formats.channels import PROBE_SECONDS, find_eeg, given_names
from engine.formats.roles import columns_from

N = 125
TICKS = np.arange(N)
RANDOM = np.random.default_rng(3)
BRAIN = RANDOM.normal(0, 15, (16, N))
GRAVITY = RANDOM.normal([[0.05], [0.97], [0.2]], 0.004, (3, N))
TURNING = RANDOM.normal(0, 0.6, (3, N))
PULSES = np.where(TICKS % 50 == 20, 7, 0)
CAP = ("Fz", "C3", "Cz", "C4", "Pz", "PO7", "Oz", "PO8")


def found(*rows, names=None, units=(), kinds=(), rate=250, **hints):
    samples = np.vstack(rows)
    return find_eeg("lsl:x", columns_from(names or [""] * len(samples), units, kinds), rate, samples, Hints(**hints))


def unicorn(**hints):
    return found(BRAIN[:8] + 200_000, GRAVITY, TURNING, np.full(N, 93.3), TICKS + 5000, np.ones(N), **hints)


def test_emotiv_s_stream_gives_its_electrodes_in_microvolts():
    names = ["Timestamp", "Counter", "Interpolate", "AF3", "T7", "Pz", "HardwareMarker", "Markers"]
    channels = find_eeg("lsl:x", columns_from(names, kinds=["EEG"] * 8), 128, None, Hints())
    assert (channels.names, channels.triggers, channels.warnings) == (("AF3", "T7", "Pz"), (6, 7), ())
    assert channels.microvolts(np.arange(8.0)[:, None]).tolist() == [[3], [4], [5]]


def test_a_unicorn_is_its_first_eight_however_they_are_asked_for():
    assert (unicorn().picks, unicorn().names) == (tuple(range(8)), CAP)
    assert unicorn(channels=tuple("abcdefgh")).picks == unicorn(channels=CAP).picks == tuple(range(8))
    assert unicorn(channels=("Ch2", "Ch4")).picks == unicorn(channels=("Ch2=O1", "C4=O2")).picks == (1, 3)
    assert find_eeg("lsl:x", columns_from([""] * 17), 250, None, Hints()).names == CAP


def test_sixteen_electrodes_and_a_marker_are_no_unicorn():
    channels = found(BRAIN, PULSES)
    assert (channels.picks, channels.triggers) == (tuple(range(16)), (16,))


SENSORS = {
    "a counter that wraps": (TICKS + 200) % 256,
    "a counter that skips": np.cumsum(np.where(TICKS % 9, 1, 3)),
    "a counter of packets": TICKS // 12,
    "a short counter": TICKS % 16,
    "seconds": 81_000 + TICKS / 250 + RANDOM.uniform(0, 0.003, N),
    "whole milliseconds": (TICKS * 3.9).round(),
    "Unix time in bursts": 1.7e9 + TICKS // 25 * 0.1,
    "Unix time in single precision": np.full(N, 1.7e9),
    "a trigger": PULSES,
    "classes": 1 + (TICKS > 60),
    "an accelerometer": GRAVITY,
    "one in m/s2": GRAVITY * 9.81,
    "one that reports now and then": GRAVITY * (TICKS % 10 == 0),
    "one with a gyroscope": [*GRAVITY, *TURNING],
    "a battery": np.full(N, 87),
    "a battery that falls": 87 - (TICKS > 70),
    "a battery in volts": RANDOM.normal(3.9, 0.002, N),
    "a counter and a flag": [TICKS, np.ones(N)],
}


@pytest.mark.parametrize("sensor", SENSORS)
def test_what_follows_the_eeg_is_told_by_its_values(sensor):
    channels = found(BRAIN[:4], SENSORS[sensor])
    assert channels.names == ("Ch1", "Ch2", "Ch3", "Ch4")
    assert bool(channels.triggers) == (sensor in ("a trigger", "classes"))
    assert "Ch5" in str(channels.warnings[0])


POOR_EEG = {
    "flat": np.zeros(N),
    "dead at some level": np.full(N, 41.54),
    "railed": np.full(N, -187500.02),
    "railed in counts": np.full(N, 1023),
    "from rail to rail": np.where(TICKS > 60, 187500.02, -187500.02),
    "from rail to rail in counts": np.where(TICKS > 60, 1023, 0),
    "clipped hum": np.clip(9000 * np.sin(TICKS * 2 * np.pi / 5), -1000, 1000),
    "settling": 90_000 * (1 - np.exp(-TICKS / 400)) + BRAIN[5] / 10,
    "drifting": 4 * TICKS + BRAIN[5] / 3,
    "creeping in counts": (TICKS / 5 + BRAIN[5] / 90).round(),
    "coarse": (512 + BRAIN[5] / 50).round(),
    "lost": np.full(N, np.nan),
    "three unwired": np.full((3, N), 5.0),
}


@pytest.mark.parametrize("fault", POOR_EEG)
def test_a_poor_input_is_still_eeg(fault):
    assert not found(BRAIN[:4], POOR_EEG[fault]).set_aside
    assert not found(POOR_EEG[fault], BRAIN[:4]).set_aside


def test_an_electrode_s_name_outweighs_its_values_and_a_test_pattern_is_kept():
    assert found(TICKS, BRAIN[0], names=["C3", "C4"]).names == ("C3", "C4")
    assert found(TICKS, 2 * TICKS).names == ("Ch1", "Ch2")


def test_a_counter_keeps_its_number_and_can_be_named_or_chosen():
    rows = (TICKS, BRAIN[:2])
    assert found(*rows).names == ("Ch2", "Ch3")
    assert found(*rows, channels=("O1", "O2")).picks == found(*rows, channels=("n", "O1", "O2")).picks == (1, 2)
    assert found(*rows, channels=("Ch1", "Ch3")).picks == (0, 2)


def test_a_dsi_24_gives_bare_electrodes():
    names = ["EEG P3-Pz", "EEG C3-Pz", "CM", "EEG T5-Pz", "EEG X3:-Pz", "EEG X1:ECG-Pz", "EEG O1-Pz", "Trigger"]
    assert found(BRAIN[:8], names=names).names == ("P3", "C3", "P7", "O1")
    assert found(BRAIN[:8], names=names, channels=("EEG O1-Pz",)).picks == (6,)
    assert found(BRAIN[:7], names=["P3", "C3", "X3", "F7", "X1", "O1", "TRG"]).names == ("P3", "C3", "F7", "O1")
    assert found(BRAIN[:3], names=["X1", "X2", "X3"]).names == ("X1", "X2", "X3")
    assert found(BRAIN[:2], names=["Fp1-F7", "F7-T7"]).names == ("Fp1-F7", "F7-T7")


def test_units_are_stated_or_seen_in_the_values():
    assert found(BRAIN[:3], units=["millivolts", "0", "µV"]).gains.tolist() == [[1e3], [1e6], [1]]
    assert found(BRAIN[:2] / 1e6).gains.tolist() == [[1e6], [1e6]]
    assert found(BRAIN[:2] / 1e6, unit="mV").gains.tolist() == [[1e3], [1e3]]


def test_pairs_choose_and_name_at_once():
    channels = found(BRAIN[:8], channels=("ch3=Fp1", "Ch1 = Fp2"))
    assert (channels.picks, channels.names) == ((2, 0), ("Fp1", "Fp2"))
    assert found(BRAIN[:2], names=["C3", "C4"], channels=("C3=C4", "C4=C3")).names == ("C4", "C3")
    assert found(BRAIN[:2], names=["EXG Channel 0", "EXG Channel 1"], channels=("Ch2=O1",)).picks == (1,)
    assert given_names(("Ch2=O1", "Ch1=O2")) == given_names(("O1", "O2")) == ("O1", "O2")


@pytest.mark.parametrize(
    ("entries", "cause"),
    [
        ("Ch9=Fp1", "no channel Ch9.*Ch1, Ch2, Ch3"),
        ("Ch1=Fp1,ch1=Fp2", "ch1 chosen twice"),
        ("Ch1=T3,Ch2=T7", "T3, T7 more than once"),
        ("Ch1=Fp1,Ch2", "mixes.*Ch2=Ch2"),
        ("Ch1=", "no pair"),
        ("=Fp1", "no pair"),
        ("Ch1=a=b", "no pair"),
        ("Fp1,Fp2", "3 EEG channels.*Ch1=Fp1"),
    ],
)
def test_wrong_entries_are_explained(entries, cause):
    with pytest.raises(MindpilotError, match=cause):
        found(BRAIN[:3], channels=tuple(entries.split(",")))


@pytest.mark.parametrize("folder", ["muse", "emotiv", "artifacts", "days", "arithmetic"])
def test_real_eeg_without_its_names_is_never_set_aside(folder, data):
    paths = [path for path in sorted((data / folder).rglob("*")) if path.suffix in (".edf", ".txt")]
    assert paths
    for recording in map(open_recording, paths[:8]):
        for start in np.linspace(0, recording.samples - recording.rate, 6, dtype=int):
            eeg = recording.read(start, start + round(PROBE_SECONDS * recording.rate))
            for samples in (eeg, eeg.round(), eeg / 1000, eeg[:9]):
                assert not found(samples, rate=recording.rate).set_aside, (recording.name, start)
