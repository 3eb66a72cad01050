"""The proof of skill, against closed forms and against labels that were dealt by chance."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from scipy import stats

from engine.formats import open_recording
from engine.runtime.decision import Decision
from engine.signals import Event
from engine.sources.simulator import Simulator
from engine.statistics.skill import Skill
from engine.training.holdout import CrossValidation
from engine.training.plan import Plan
from engine.training.proof import measure_skill
from engine.training.training_set import TrainingSet
from engine.training.trials import score_block

TWO = ("relax", "arithmetic")


def skill(relaxed, working, seconds=8, cross_validated=False):
    """Of blocks of each class, given as the probability of `relax` that was read all through each."""
    blocks = [
        score_block(
            Event(0, seconds, label),
            [Decision(t, {"relax": p, "arithmetic": 1 - p}) for t in range(1, seconds + 1)],
            "test",
        )
        for label, readings in zip(TWO, (relaxed, working), strict=True)
        for p in readings
    ]
    return measure_skill(blocks, TWO, cross_validated)


def test_with_certain_verdicts_it_is_fishers_exact_test():
    measured = skill([1] * 8 + [0] * 2, [0] * 7 + [1] * 3)
    assert measured.confusion == ((8, 2), (3, 7))
    assert measured.p_value == pytest.approx(stats.fisher_exact(measured.confusion, "greater").pvalue, abs=0.005)


def test_with_probabilities_it_is_scipys_permutation_test():
    relaxed, working = np.random.default_rng(0).uniform([[0.4], [0.2]], [[0.9], [0.7]], (2, 7))
    exact = stats.permutation_test((relaxed, working), lambda a, b: a.sum() - b.sum(), alternative="greater")
    assert skill(relaxed, working).p_value == pytest.approx(exact.pvalue, abs=0.01)


def test_a_long_block_is_many_trials_but_one_piece_of_evidence():
    short, long = (skill([0.9] * 3, [0.1] * 3, seconds) for seconds in (8, 80))
    assert (short.trials, long.trials, long.blocks) == (6, 60, 6)
    assert long.p_value == short.p_value == pytest.approx(1 / 20, abs=0.005)
    assert not long.above_chance and "8 separate blocks" in long.in_words()


@pytest.mark.parametrize(("working", "proven"), [([0.1, 0.2, 0.3, 0.55], True), ([0.1, 0.2, 0.3, 0.65], False)])
def test_eight_held_out_blocks_prove_skill_only_if_no_other_permutation_does_better(working, proven):
    assert skill([0.9, 0.8, 0.7, 0.6], working, 16, cross_validated=True).above_chance == proven


def test_a_decoder_that_always_gives_one_verdict_proves_nothing():
    assert skill([0.9] * 10, [0.6] * 10).p_value == 1


def test_a_model_of_format_1_keeps_its_binomial_proof():
    stored = Skill(((5, 1), (1, 5)))
    assert stored.above_chance and stored.p_value == pytest.approx(
        stats.binomtest(10, 12, alternative="greater").pvalue
    )


def passes_of_every_permutation(run):
    """Eight blocks can be dealt in 35 ways, and each the other way round."""
    data = TrainingSet.of([run], Plan(TWO, artifacts="off"))
    permutations = [{0, *others} for others in combinations(range(1, 8), 3)]
    cues = [[replace(cue, label=TWO[n not in first]) for n, cue in enumerate(data.blocks[0])] for first in permutations]
    return [dealt for dealt in cues if CrossValidation(data.recued([dealt])).held_out().skill.above_chance]


def test_on_the_simulator_only_the_true_permutation_passes():
    run = Simulator(rate=128, channels=("Fz", "P3", "O1"), seed=0).record([(name, 16) for name in TWO] * 4)
    assert passes_of_every_permutation(run) == [list(run.events)]


def test_on_real_eeg_that_drifts_at_most_one_permutation_in_twenty_passes(data):
    run = open_recording(data / "emotiv" / "s01" / "run-1.edf")
    cues = tuple(Event(40.0 + 16 * n, 16.0, TWO[n % 2]) for n in range(8))
    assert len(passes_of_every_permutation(replace(run, events=cues))) <= 35 / 20
