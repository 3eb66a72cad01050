from engine.statistics.settled import SettledScores


def test_only_the_span_after_a_cue_counts_and_nothing_without_one():
    scores = SettledScores(settle_s=2, until_s=4)
    scores.add(3, "uncued")
    scores.begin("a", 10)
    for t in range(10, 16):
        scores.add(t, t)
    assert scores["a"] == [13, 14] and scores["b"] == []


def test_a_cue_that_goes_on_stays_settled_and_one_that_begins_again_does_not():
    scores = SettledScores(settle_s=2)
    scores.follow("a", 0)
    scores.follow("a", 2)
    scores.add(3, "kept")
    scores.begin("a", 3)
    scores.add(4, "too soon")
    scores.follow("b", 4)
    scores.add(7, "other")
    assert (scores["a"], scores["b"]) == (["kept"], ["other"])


def test_a_block_s_scores_are_handed_over_once():
    scores = SettledScores(settle_s=0)
    scores.begin("a", 0)
    scores.add(1, 0.5)
    assert scores.end() == [0.5]
    scores.add(2, 0.7)
    assert scores.end() == [] and scores["a"] == []
