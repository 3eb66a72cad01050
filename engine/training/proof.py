"""The proof of skill: whether scored blocks were decoded better than luck would have done.

The trials of one block share its quirks, and recentring ties a run's blocks together. So the test does not count trials
as independent. It permutes the blocks' labels and asks how often chance does as well as the cues.
"""

from collections.abc import Iterable, Sequence

import numpy as np

from engine.statistics.permutation import permutation_p_value
from engine.statistics.skill import Skill
from engine.training.trials import ScoredBlock


def measure_skill(blocks: Iterable[ScoredBlock], classes: Sequence[str], cross_validated: bool = False) -> Skill:
    """The skill shown in these blocks. A trial in which nothing was read does not count.

    cross_validated: the blocks also trained the models that decoded one another, which the p-value allows for.
    """
    confusion = np.zeros((len(classes), len(classes)), int)
    cued = []
    evidence = []
    for block in blocks:
        if read := [trial for trial in block.trials if trial.probs]:
            cued.append(classes.index(block.event.label))
            evidence.append(np.sum([[trial.probs.get(name, 0.0) for name in classes] for trial in read], axis=0))
            np.add.at(confusion[cued[-1]], [classes.index(verdict) for verdict in block.verdicts], 1)
    if not cued:
        return Skill()
    counts = tuple(map(tuple, confusion.tolist()))
    luck = permutation_p_value(np.array(cued), np.array(evidence), cross_validated)
    # Probabilities that lean the right way prove nothing while the verdicts are no better than guesses.
    return Skill(counts, blocks=len(cued), luck=luck if Skill(counts).kappa > 0 else 1.0)
