"""Dealing a round's cues, so that neither their order nor their times can be guessed."""

import random
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

import numpy as np

from game.games.luck import SAMPLE_S, clock_fit
from game.games.worlds import Element

SHORTEST_CUE_S = 5.0
"""Enough to react, and then to fill a few of the decoder's windows."""

WISP_S = 3.5

_LONGEST_CUE_S, _LONG_HAUL_S = 15.0, 18.0
_PAUSE_S = 6.0
_HAND_S = 60.0  # a longer round is dealt in parts of about this length
_DRAWS = 120
_UNEVENNESS = 0.5  # the smaller, the more a hand mixes short cues with long ones


@dataclass
class Cue:
    """A stretch of play that asks for one class, or for none, and how the player did in it.

    twist: the world's element, if this cue has it.
    judged_s, right_s: the time that counted, and how much of that was in the state asked for.
    """

    start: float
    end: float
    label: str | None
    twist: Element | None = None
    judged_s: float = 0.0
    right_s: float = 0.0
    over: bool = False

    @property
    def seconds(self) -> float:
        return self.end - self.start

    @property
    def share(self) -> float:
        return self.right_s / self.judged_s if self.judged_s else 0.0


def deal_cues(
    rng: random.Random,
    sides: Sequence[Sequence[str]],
    seconds: float,
    per_minute: int,
    element: Element | None = None,
    pause: bool = False,
) -> list[Cue]:
    """Cues that fill `seconds`, and change side each time. Of many hands, the one least like a clock's is kept.

    sides: the groups of classes that get about equal time. A side's classes take turns.
    pause: once a minute, a cue asks for nothing.
    """
    hands, turns = max(1, round(seconds / _HAND_S)), [rng.sample(list(side), len(side)) for side in sides]
    span = seconds / hands
    pause &= span >= _HAND_S / 2
    fitting = int((span - _PAUSE_S * pause) / SHORTEST_CUE_S)
    count = max(1, min(fitting, max(round(per_minute * span / 60), 2 * len(sides))))
    cues: list[Cue] = []
    last = None
    for hand in range(hands):
        drawn = [_draw(rng, len(sides), count, span, last, pause) for _ in range(_DRAWS)]
        order, lengths = min(drawn, key=lambda each: _flaws(each[0], each[1], len(sides), element == "long haul"))
        dealt = []
        for side, (start, end) in zip(order, pairwise(accumulate(lengths, initial=hand * span)), strict=True):
            if side is not None:
                turns[side].append(turns[side].pop(0))
            dealt.append(Cue(start, end, None if side is None else turns[side][0]))
        _add_twists(rng, [cue for cue in dealt if cue.label is not None], element)
        cues, last = cues + dealt, order[-1]
    return cues


def toss_cues(rng: random.Random, sides: Sequence[Sequence[str]], seconds: float) -> list[Cue]:
    """Short cues that are each drawn evenly and afresh, repeats and all, so that they are fair to bet on."""
    count = max(1, int(seconds / (SHORTEST_CUE_S + 0.5)))
    slack = max(0.0, min(0.5, seconds / count - SHORTEST_CUE_S))
    edges = [0.0, *(seconds * index / count + slack * rng.uniform(-0.5, 0.5) for index in range(1, count)), seconds]
    return [Cue(start, end, rng.choice(rng.choice(sides))) for start, end in pairwise(edges)]


def _draw(
    rng: random.Random, sides: int, count: int, seconds: float, last: int | None, pause: bool
) -> tuple[list[int | None], list[float]]:
    """One hand: each cue's side, in shuffled sets of all sides, and its length."""
    order: list[int | None] = []
    while len(order) < count:
        batch = rng.sample(range(sides), sides)
        order += batch[::-1] if batch[0] == (order[-1] if order else last) else batch
    shares = [rng.gammavariate(_UNEVENNESS, 1) for _ in range(count)]
    spare = seconds - count * SHORTEST_CUE_S - _PAUSE_S * pause
    order, lengths = order[:count], [SHORTEST_CUE_S + spare * share / sum(shares) for share in shares]
    if pause:
        place = rng.randrange(2, count)
        order.insert(place, None)
        lengths.insert(place, _PAUSE_S)
    return order, lengths


def _flaws(order: Sequence[int | None], lengths: Sequence[float], sides: int, long_haul: bool) -> float:
    """How well a clock could play this hand, and how far it is from even time for each side and bearable lengths."""
    samples = np.ceil(np.divide(lengths, SAMPLE_S)).astype(int)
    ticks = np.repeat([-1 if side is None else side for side in order], samples)
    asked = (ticks[:, None] == np.arange(sides)) - (ticks[:, None] >= 0) / sides
    overlong = abs(max(lengths) - _LONG_HAUL_S) if long_haul else max(0.0, max(lengths) - _LONGEST_CUE_S)
    return clock_fit(asked) + max(0.0, np.abs(asked.mean(axis=0)).max() - 0.08) * 3 + 0.04 * overlong


def _add_twists(rng: random.Random, cues: list[Cue], element: Element | None) -> None:
    """Two cues of different classes get the element, so that it tells no class apart. There is one long haul."""
    roomy = sorted(cues, key=lambda cue: rng.random() if element == "treasure" else -cue.seconds)
    others = [cue for cue in roomy if cue.label != roomy[0].label] or roomy[1:]
    for cue in [roomy[0], *others[: element != "long haul"]]:
        cue.twist = element
