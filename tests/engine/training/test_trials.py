import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.runtime.decision import Decision
from engine.signals import Event
from engine.training.trials import LiveScorer, score_block


def reading(t, go):
    state = "go" if go > 0.5 else "rest"
    return Decision(t, {"rest": 1 - go, "go": go}, state, command="go" if state == "go" else None)


def test_a_worked_block():
    """It is wrong until the cue has settled, right for the rest of the first trial, and then blocked or unsure."""
    gos = {11: 0.0, 12: 0.0, **dict.fromkeys(range(13, 19), 0.8), 23: 0.6, 24: 0.6, 25: 0.6, 26: 0.0}
    decisions = [reading(t, gos[t]) if t in gos else Decision(t, blocked="muscle") for t in range(40)]
    block = score_block(Event(10, 16, "go"), decisions, "test")
    assert block.verdicts == ["go", "rest"] and not block.correct
    assert [(trial.probs["go"], trial.unread) for trial in block.trials] == [
        pytest.approx((0.8, 0)),
        pytest.approx((0.45, 4)),
    ]
    assert (block.clean_s, block.blocked_s, block.rewarded, block.on_target) == (12, 4, 9 / 12, 9 / 10)


@pytest.mark.parametrize(("seconds", "counted"), [(1, 0), (2, 3), (4, 7)])
def test_a_short_block_counts_at_its_end_and_a_very_short_one_not_at_all(seconds, counted):
    block = score_block(Event(0, seconds, "go"), [reading(k / 4, 0.9) for k in range(20)], "test")
    assert sum(trial.readings.total() for trial in block.trials) == counted


@given(st.lists(st.floats(0.3, 20), min_size=1, max_size=5), st.randoms(use_true_random=True))
def test_scoring_live_equals_scoring_afterwards(lengths, rng):
    scorer, decisions, live, change = LiveScorer(), [], [], 0.1
    while len(live) < len(lengths):
        decisions.append(reading(len(decisions) / 4, rng.random()))
        scorer.read(decisions[-1])
        if decisions[-1].t >= change:
            live += filter(None, [scorer.end(change)])
            scorer.begin("go", change, "test")
            change += lengths[len(live) % len(lengths)]
    assert live == [score_block(block.event, decisions, "test") for block in live]
