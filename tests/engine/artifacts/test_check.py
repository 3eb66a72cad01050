import pytest

from engine.artifacts.check import check_signal

GOOD = dict.fromkeys(("Fz", "C3", "C4", "O1"), "good")
ONE_LOOSE, ON_THE_DESK = GOOD | {"O1": "noisy"}, dict.fromkeys(GOOD, "noisy")


@pytest.mark.parametrize(
    ("states", "moment", "fault", "passed"),
    [
        (GOOD, {}, None, True),
        (ONE_LOOSE, {}, None, True),
        (GOOD, {"blocked": "muscle"}, "muscle", True),
        (GOOD, {"blocked": "contact"}, "contact", False),
        (ON_THE_DESK, {}, "electrodes", False),
        (ON_THE_DESK, {"blocked": "muscle"}, "electrodes", False),
        (ON_THE_DESK, {"blocked": "gap"}, "gap", False),
        (ON_THE_DESK, {"lenient": True}, None, True),
        (ON_THE_DESK, {"lenient": True, "blocked": "contact"}, "contact", False),
        (GOOD, {"lost": True, "lenient": True}, "lost", False),
        ({}, {"lost": True}, "waiting", False),
    ],
)
def test_the_deepest_fault_is_the_answer_and_comes_with_its_remedy(states, moment, fault, passed):
    check = check_signal(states, **moment)
    assert (check.fault, check.usable, check.passed) == (fault, fault is None, passed)
    assert check.reason and bool(check.remedy) == (fault is not None or states is not GOOD)
