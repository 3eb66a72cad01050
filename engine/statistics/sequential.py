"""A test of control that is valid whenever it stops: betting on cues that were drawn at random.

After each cued block, the test bets on which cue it was, from the decoder's scores alone. If the EEG does not follow
the cues, every such bet is fair, whatever the scores do, and by Ville's inequality the wealth ever reaches 20 with a
probability of at most 1 in 20.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean

import numpy as np
import scipy

from engine.signals import Array
from engine.statistics.skill import SIGNIFICANCE

_BET_SIZES = np.array([0.35, 0.7, 1.3, 2.4])  # the stake is shared among bettors; the one that suits the person wins
_MEMORY = 0.92  # a block's weight after one more, so that the scores' centre may drift
_HEDGE = 0.04  # the share of each bet that is spread evenly, so that one lapse is no ruin
_FIRST_STAKE = 0.8


@dataclass(frozen=True)
class Wealth:
    """What one person has left to bet, out of 1, after the attempts that did not pass.

    Each attempt stakes a part of it, so all of them together pass by luck no more often than one test would.
    """

    amount: float = 1.0
    attempts: int = 0

    @property
    def stake(self) -> float:
        """Most of it at first. Later stakes shrink so slowly that real control can always still win."""
        return self.amount * (1 / (self.attempts + 1) if self.attempts else _FIRST_STAKE)

    @property
    def forfeited(self) -> "Wealth":
        """What is left if the next attempt is given up."""
        return Wealth(self.amount - self.stake, self.attempts + 1)


class SequentialTest:
    """One attempt to show that a decoder's scores follow the cues.

    Each cue must be drawn evenly from `classes`, independently of all before it: a shuffled or alternating order is
    not fair to bet on. Blocks may be of any length, and the test may be looked at and stopped at any time.

    stake: the part of `wealth` that is bet; all of it suits a person who gets one attempt only.
    blocks, right: how many blocks were bet on, and in how many the cue was the favourite.
    passed: whether luck has been ruled out. It stays so.
    """

    def __init__(self, classes: Sequence[str], wealth: Wealth | None = None, stake: float | None = None) -> None:
        self.classes = tuple(classes)
        self.blocks = 0
        self.right = 0
        self.passed = False
        self._before = wealth or Wealth()
        self._stake = self._before.stake if stake is None else stake
        self._bettors = np.full(len(_BET_SIZES), self._stake / len(_BET_SIZES))
        self._seen: list[tuple[int, Array]] = []

    @property
    def wealth(self) -> Wealth:
        """What the next attempt starts from, if this one ends now."""
        if self.passed:
            return Wealth()
        return Wealth(self._before.amount - self._stake + float(self._bettors.sum()), self._before.attempts + 1)

    @property
    def progress(self) -> float:
        """From 0 at the start, or after losses, to 1 at a pass."""
        if self.passed:
            return 1.0
        return float(np.clip(np.log(self._bettors.sum() / self._stake) / -np.log(SIGNIFICANCE * self._stake), 0, 1))

    def weigh(self, cue: str, scores: Sequence[float]) -> None:
        """Take in one block: its cue, and a score for each class, such as its mean log probability."""
        index = self.classes.index(cue)
        centred = np.subtract(scores, np.mean(scores))
        if self._seen:
            standing = self._standardised(centred)
            bets = scipy.special.softmax(_BET_SIZES[:, None] * standing, axis=1)[:, index]
            self._bettors *= _HEDGE + (1 - _HEDGE) * len(self.classes) * bets
            self.blocks += 1
            self.right += bool(standing[index] > np.delete(standing, index).max())
            self.passed |= bool(self._bettors.sum() >= 1 / SIGNIFICANCE)
        self._seen.append((index, centred))

    def weigh_mean(self, cue: str, readings: Sequence[Mapping[str, float]]) -> None:
        """Take in one block by the mean of its readings, each a score by class. A block with none is not bet on."""
        if readings:
            self.weigh(cue, [fmean(scores[name] for scores in readings) for name in self.classes])

    def _standardised(self, scores: Array) -> Array:
        """Scores against their usual level and spread, which differ by person and day. This block's cue is not used."""
        cues, past = (np.array(column) for column in zip(*self._seen, strict=True))
        weights = _MEMORY ** np.arange(len(cues), 0, -1)
        balanced = weights / np.bincount(cues, weights)[cues]
        # Until every cue has come, the past is no middle, and this block helps to make one.
        own = float(len(set(cues)) < len(self.classes))
        every = np.vstack([past, scores])
        centre = np.average(every, axis=0, weights=np.append(balanced, own))
        spread = np.sqrt(np.average(np.square(every - centre).mean(axis=1), weights=np.append(weights, 1)))
        return (scores - centre) / (spread + 1e-9) * (1 - own / 2)
