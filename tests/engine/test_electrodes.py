import mne
import numpy as np
import pytest

from engine.electrodes import canonical, find_channels, map_position, position
from engine.errors import MindpilotError


@pytest.mark.parametrize(
    ("spelling", "name"),
    [("C3..", "C3"), ("EEG C3-Ref", "C3"), (" c3 ", "C3"), ("T3", "T7"), ("EEG T6-LE", "P8"), ("FP1", "Fp1"),
     ("Fcz.", "FCz"), ("RAW_TP9", "TP9"), ("O1-A2", "O1"), ("A1", "A1")],
)  # fmt: skip
def test_spellings(spelling, name):
    assert canonical(spelling) == name


def test_a_bipolar_pair_is_not_its_first_electrode():
    assert position("Fp1-F7") is None


def test_channels_are_found_in_any_order_and_twins_in_theirs():
    assert find_channels(["T7", "F1", "Cz", "F1"], ["cz", "EEG F1-Ref", "T3", "EEG F1-Ref"]) == [2, 1, 0, 3]


def test_missing_channels_are_named():
    with pytest.raises(MindpilotError, match="no channel O1, Pz"):
        find_channels(["O1", "C3", "Pz"], ["C3", "C4"])


def test_positions_agree_with_biosemi_s_spherical_cap():
    cap = mne.channels.make_standard_montage("biosemi64").get_positions()["ch_pos"]
    for name, point in cap.items():
        # BioSemi puts the Fpz-T7-Oz ring 92 degrees from the vertex, and we put it at 72.
        radius = np.arccos(point[2] / np.linalg.norm(point)) / (np.pi / 2) * 72 / 92
        expected = radius * point[:2] / max(np.linalg.norm(point[:2]), 1e-9)
        assert np.linalg.norm(map_position(name) - expected) < 0.1, name  # neighbours lie 0.2 apart
