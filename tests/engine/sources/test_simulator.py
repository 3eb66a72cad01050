import numpy as np
import pytest
from scipy import signal

from engine.errors import MindpilotError
from engine.sources import open_source
from engine.sources.base import SourceSpec
from engine.sources.simulator import MONTAGE, Simulator
from engine.sources.simulator.person import Traits


def spectrum(task, seconds=40, **traits):
    recording = Simulator(Traits(blinks=0, clenches=0, **traits)).record([(task, seconds)])
    return signal.welch(recording.read(256, recording.samples), recording.rate, nperseg=512)


def band_power(task, low, high, **traits):
    hertz, power = spectrum(task, **traits)
    return dict(zip(MONTAGE, power[:, (hertz >= low) & (hertz <= high)].sum(axis=1), strict=True))


@pytest.mark.parametrize(
    ("task", "band", "places", "rises"),
    [
        ("relax", (8, 12), {"O1", "O2"}, True),
        ("arithmetic", (5, 7), {"Fz"}, True),
        ("rotation", (8, 12), {"P4", "O2"}, False),
        ("left", (10, 13), {"C4"}, False),
        ("right", (10, 13), {"C3"}, False),
        ("feet", (20, 28), {"Cz"}, False),
    ],
)
def test_a_task_changes_the_right_rhythm_in_the_right_place(task, band, places, rises):
    idle, busy = band_power("rest", *band), band_power(task, *band)
    change = {name: np.log(busy[name] / idle[name]) * (1 if rises else -1) for name in MONTAGE}
    strongest = max(change, key=change.get)
    assert strongest in places
    assert change[strongest] > 0.25


def test_at_full_difficulty_the_states_do_not_differ():
    assert band_power("relax", 8, 12, difficulty=1) == band_power("arithmetic", 8, 12, difficulty=1)


def test_the_background_falls_as_one_over_f_under_a_hum_at_the_mains_frequency():
    hertz, power = spectrum("rest", mains=60)
    power = power[MONTAGE.index("F8")]
    between_rhythms = ((hertz >= 1.5) & (hertz <= 3.5)) | ((hertz >= 30) & (hertz <= 40))
    slope = np.polyfit(np.log(hertz[between_rhythms]), np.log(power[between_rhythms]), 1)[0]
    assert -1.5 < slope < -0.8
    assert hertz[hertz > 40][power[hertz > 40].argmax()] == 60


def test_blinks_are_frontal_and_clenches_temporal():
    def added_by(act):
        plain, acting = Simulator(Traits(blinks=0, clenches=0)), Simulator(Traits(blinks=0, clenches=0))
        act(acting)
        difference = acting.record([("rest", 2)]).read(0, 512) - plain.record([("rest", 2)]).read(0, 512)
        return MONTAGE[difference.std(axis=1).argmax()], np.abs(difference).max()

    place, size = added_by(Simulator.blink)
    assert place in ("Fp1", "Fp2") and 100 < size < 400
    assert added_by(Simulator.clench)[0] in ("T7", "T8", "F7", "F8")


def test_the_seed_alone_decides_the_eeg():
    def eeg(seed, speed):
        return open_source(SourceSpec("sim", seed=seed, speed=speed)).record([("relax", 1), ("left", 1)]).read(0, 512)

    np.testing.assert_array_equal(eeg(3, 50), eeg(3, float("inf")))
    assert not np.allclose(eeg(3, 50), eeg(4, 50))


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        (SourceSpec("sim", options={"dificulty": "1"}), "'difficulty'"),
        (SourceSpec("sim", options={"difficulty": "2"}), "less than or equal to 1"),
        (SourceSpec("seriel:COM3"), "'serial'"),
    ],
)
def test_a_mistake_in_a_source_is_named(spec, message):
    with pytest.raises(MindpilotError, match=message):
        open_source(spec)
