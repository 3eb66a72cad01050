import json

import numpy as np
import pytest
from scipy import signal

from engine.analysis.quality import Quality
from engine.electrodes import find_channels
from engine.formats import open_recording
from engine.runtime.pipeline import Pipeline

CYTON = ("Fp1", "Fp2", "C3", "C4", "P7", "P8", "O1", "O2")


def share(spans, kind, start, end):
    return sum(max(0, min(s.end, end) - max(s.start, start)) for s in spans if s.kind == kind) / (end - start)


@pytest.mark.parametrize("channels", [CYTON, tuple("abcdefgh")])
def test_blinks_jaw_and_movement_are_told_apart_and_alpha_is_left_alone(data, channels):
    eeg = np.loadtxt(data / "artifacts/blinks_jaw_alpha.txt", delimiter=",", skiprows=5, usecols=range(1, 9)).T
    quality = Quality(channels, np.inf, "default")
    Pipeline(250, channels, quality).push(eeg)
    spans = {"eye": [(4, 6.5), (15, 17), (79.5, 81)], "muscle": [(8.5, 14), (82, 85)], "movement": [(86, 88.5)]}
    for kind, places in spans.items():
        for place in places:
            assert share(quality.spans, kind, *place) > 0.7
            assert sum(share(quality.spans, other, *place) for other in spans if other != kind) < 0.05
    assert not [span for span in quality.spans if span.end > 20 and span.start < 75]
    assert set(quality.channels.values()) == {"good"}


@pytest.mark.parametrize("person", ["s03", "s05", "s09"])
def test_large_blinks_are_marked_and_play_goes_on(data, cleaned, person):
    recording = open_recording(data / "motor" / person / "run-1.edf")
    eeg, rate = recording.read(0, recording.samples), recording.rate
    slow = signal.sosfiltfilt(signal.butter(4, [1, 8], "bandpass", fs=rate, output="sos"), eeg)
    forehead = slow[find_channels(["Fp1", "Fp2"], recording.channels)].min(axis=0)
    peaks = signal.find_peaks(forehead, 150, distance=0.3 * rate)[0] / rate
    run = cleaned(eeg, rate, recording.channels)
    assert np.mean([any(hop.eye for hop in run.between(at, at + 0.2)) for at in peaks]) >= 0.95
    assert np.mean([bool(hop.blocked) for hop in run.hops]) < 0.03


@pytest.mark.parametrize("path", ["tasks/s01/run-1.edf", "arithmetic/s03/run-1.edf", "artifacts/eyes_closed.edf"])
def test_white_clean_and_alpha_rich_eeg_pass_the_check(data, cli, path):
    found = json.loads(cli("quality", data / path, "--json").stdout)
    assert found["check"]["passed"]
    assert set(found["channels"].values()) == {"good"}
    assert {span["kind"] for span in found["artifacts"]} <= {"eye"}


@pytest.mark.parametrize("picks", [["O1"], ["C3", "C4"], ["Fp1", "Fp2", "T7", "T8"]])
def test_a_few_channels_of_nearly_white_eeg_pass_too(data, cleaned, picks):
    recording = open_recording(data / "tasks/s01/run-1.edf")
    eeg = recording.read(0, recording.samples)[find_channels(picks, recording.channels)]
    run = cleaned(eeg, recording.rate, picks)
    assert run.blocked() == {None}
    assert run.bad() == {}
