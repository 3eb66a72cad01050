"""Scoring a run's decisions against its cues, in the same way for mindpilot and for the peers."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from engine.runtime.decision import Decision
from engine.signals import SETTLE_S, Event
from engine.training.examples import STEP_S

Figures = dict[str, float]

_REACTION_S = 0.5


def accuracy(decisions: Sequence[Decision], blocks: Sequence[Event]) -> Figures:
    """Balanced, on the newest decision at each half second. One with no reading earns chance.

    `early` counts only each block's first scored second, which smoothing would lower.
    """
    credit: dict[str, list[float]] = {block.label: [] for block in blocks}
    early = []
    for block in blocks:
        for t in np.arange(block.onset + SETTLE_S, block.end + 1e-6, STEP_S):
            probs = decisions[max(0, bisect_right(decisions, t + 1e-6, key=lambda each: each.t) - 1)].probs
            credit[block.label].append(max(probs, key=probs.get) == block.label if probs else 1 / len(credit))
            if t <= block.onset + SETTLE_S + 1:
                early.append(credit[block.label][-1])
    return {"accuracy": np.mean([np.mean(each) for each in credit.values()]), "early": np.mean(early)}


def control(decisions: Sequence[Decision], blocks: Sequence[Event]) -> Figures:
    """By the first command of each trial: the share right less the share wrong. Also false starts during `rest`."""
    starts, outcomes, false, rest_s = _starts(decisions), [], 0, 0.0
    for block in blocks:
        begun = [each.command for each in starts if block.onset <= each.t - _REACTION_S < block.end]
        if block.label == "rest":
            false, rest_s = false + len(begun), rest_s + block.duration
        else:
            outcomes.append(0 if not begun else 1 if begun[0] == block.label else -1)
    return {"net": np.mean(outcomes), "false starts a minute": 60 * false / rest_s}


def idle(decisions: Sequence[Decision], blocks: Sequence[Event]) -> Figures:
    """For a long rest and then one block of the task."""
    rest_s = blocks[-1].onset
    return {
        "false starts a minute": 60 * sum(each.t <= rest_s for each in _starts(decisions)) / rest_s,
        "late rest with a command": np.mean(
            [bool(each.command) for each in decisions if rest_s / 2 < each.t <= rest_s]
        ),
        "held when asked": np.mean([bool(each.command) for each in decisions if each.t >= rest_s + SETTLE_S]),
    }


def _starts(decisions: Sequence[Decision]) -> list[Decision]:
    return [now for before, now in pairwise([Decision(0.0), *decisions]) if now.command not in (None, before.command)]
