"""The proof of skill: whether scored blocks were decoded better than luck would have done.

The trials of one block share its quirks, and recentring ties a run's blocks together. So the test does not count trials
as independent. It deals the blocks' labels out anew, many times, and asks how often chance does as well as the cues.
"""

from collections.abc import Iterable, Sequence

import numpy as np
import scipy

from engine.signals import Array
from engine.statistics.skill import Skill
from engine.training.trials import ScoredBlock

_BATCHES, _DEALINGS_A_BATCH = 40, 250


def measure_skill(blocks: Iterable[ScoredBlock], classes: Sequence[str], cross_validated: bool = False) -> Skill:
    """The skill shown in these blocks. A trial in which nothing was read does not count.

    cross_validated: the blocks also trained the models that decoded one another. A likeness between two blocks then
    counts once each way, which can double the variance of a lucky score, and the p-value allows for that.
    """
    confusion = np.zeros((len(classes), len(classes)), int)
    cued, evidence = [], []
    for block in blocks:
        if read := [trial for trial in block.trials if trial.probs]:
            cued.append(classes.index(block.event.label))
            evidence.append(np.sum([[trial.probs.get(name, 0.0) for name in classes] for trial in read], axis=0))
            np.add.at(confusion[cued[-1]], [classes.index(verdict) for verdict in block.verdicts], 1)
    if not cued:
        return Skill()
    counts = tuple(map(tuple, confusion.tolist()))
    better, equal = _dealings_against(np.array(cued), np.array(evidence))
    luck = better + equal
    if cross_validated:
        luck = float(scipy.special.ndtr(scipy.special.ndtri(better + equal / 2) / np.sqrt(2)))
    # Probabilities that lean the right way prove nothing while the verdicts are no better than guesses.
    return Skill(counts, blocks=len(cued), luck=luck if Skill(counts).kappa > 0 else 1.0)


def _dealings_against(cued: Array, evidence: Array) -> tuple[float, float]:
    """The shares of dealings that get more of the evidence, (blocks, classes), than the cues do, and as much."""
    random, blocks = np.random.default_rng(0), np.arange(len(cued))
    totals = [evidence[blocks, cued].sum(keepdims=True)]
    for _ in range(_BATCHES):
        dealings = random.permuted(np.tile(cued, (_DEALINGS_A_BATCH, 1)), axis=1)
        totals.append(evidence[blocks, dealings].sum(axis=1))
    gains = np.concatenate(totals) - totals[0]
    return float(np.mean(gains > 1e-9)), float(np.mean(abs(gains) <= 1e-9))
