"""The permutation test: how often do the blocks' labels, in a random order, fit the evidence as well as the cues do?"""

import numpy as np
import scipy

from engine.signals import Array

_BATCHES = 40
_PERMUTATIONS_A_BATCH = 250
_TIE = 1e-9


def permutation_p_value(cued: Array, evidence: Array, cross_validated: bool = False) -> float:
    """The chance that labels in a random order get at least as much of the evidence as the cues do.

    cued: each block's class, as a column of `evidence`.
    evidence: (blocks, classes).
    cross_validated: the blocks also trained the models that decoded one another. A likeness between two blocks then
    counts once each way, which can double the variance of a lucky score, and the p-value allows for that.
    """
    gains = _gains_over_cues(cued, evidence)
    better = float(np.mean(gains > _TIE))
    equal = float(np.mean(abs(gains) <= _TIE))
    if cross_validated:
        return float(scipy.special.ndtr(scipy.special.ndtri(better + equal / 2) / np.sqrt(2)))
    return better + equal


def _gains_over_cues(cued: Array, evidence: Array) -> Array:
    """How much more of the evidence each permutation gets than the cues. The first is the cues' own order."""
    rng = np.random.default_rng(0)
    blocks = np.arange(len(cued))
    totals = [evidence[blocks, cued].sum(keepdims=True)]
    for _ in range(_BATCHES):
        permutations = rng.permuted(np.tile(cued, (_PERMUTATIONS_A_BATCH, 1)), axis=1)
        totals.append(evidence[blocks, permutations].sum(axis=1))
    return np.concatenate(totals) - totals[0]
