import pytest

from engine.decoding.sites import NEAR_DEGREES, Region, degrees_apart, is_near, region_of


@pytest.mark.parametrize(
    ("name", "region"),
    [("Fp1", Region.FOREHEAD), ("O2", Region.BACK), ("TP9", Region.LEFT_EAR), ("Cz", Region.TOP), ("Ch1", None)],
)
def test_an_electrode_has_a_region_if_its_place_is_known(name, region):
    assert region_of(name) is region


@pytest.mark.parametrize(
    ("one", "other", "near"), [("O1", "TP9", True), ("O2", "TP10", True), ("P3", "TP9", False), ("O1", "T7", False)]
)
def test_only_the_back_of_the_head_and_an_ear_reach_further_than_one_step(one, other, near):
    assert degrees_apart(one, other) > NEAR_DEGREES
    assert is_near(one, other) == is_near(other, one) == near
