"""The one scorer of cued blocks: held-out, live or stored, a block's decisions are judged here."""

import math
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import fmean

from engine.runtime.decision import Decision
from engine.signals import SETTLE_S, Event

TRIAL_S = 8.0
WINDOW_S = 2.0
"""The usual decoder's window."""

_LEAST_OF_A_WINDOW = 0.7
_REACTION_S = 0.5


@dataclass(frozen=True)
class Trial:
    """A cue and the verdict on it: one block, or each 8 s of a longer one.

    probs: each class's mean probability; empty if nothing was read.
    readings: how many decisions put each class first.
    unread: how many decisions had no reading.
    """

    cued: str
    probs: Mapping[str, float]
    readings: Counter[str]
    unread: int

    @property
    def verdict(self) -> str | None:
        return _likeliest(self.probs) if self.probs else None


@dataclass(frozen=True)
class ScoredBlock:
    """A cued block, or the part of one before or after a pause, and what was decoded in it.

    use: what the block was for, such as `train`, `test`, `baseline` or `play`.
    states: how often each smoothed state was shown once the cue had settled; None if the cue is no class.
    clean_s, blocked_s: the time with a reading, and the time lost to artifacts.
    amplitude: a band's mean envelope in microvolts, over the time with a reading.
    rewarded: the share of that time for which the cued class was the command.
    """

    event: Event
    use: str
    trials: tuple[Trial, ...]
    states: Counter[str] | None
    clean_s: float
    blocked_s: float
    amplitude: float | None
    rewarded: float | None

    @property
    def verdicts(self) -> list[str]:
        return [trial.verdict for trial in self.trials if trial.verdict]

    @property
    def correct(self) -> bool:
        """Whether most of its trials were read as cued."""
        return 2 * self.verdicts.count(self.event.label) > len(self.verdicts)

    @property
    def on_target(self) -> float | None:
        """The share of `states` that was the cued one."""
        return self.states[self.event.label] / self.states.total() if self.states else None


def settling_s(block_s: float, usual_s: float = SETTLE_S, window_s: float = WINDOW_S, last_s: float = 0.5) -> float:
    """How long after a cue a window begins to count: `usual_s`, or in a short block its `last_s`.

    In a block much shorter than the window none counts.
    """
    return min(usual_s, max(block_s - last_s, _LEAST_OF_A_WINDOW * window_s))


def score_block(event: Event, decisions: Sequence[Decision], use: str, window_s: float = WINDOW_S) -> ScoredBlock:
    """Score the decisions that fall in the block. They must be in time order, and may reach beyond it."""
    start, stop = (bisect_right(decisions, t + 1e-6, key=lambda each: each.t) for t in (event.onset, event.end))
    within = decisions[start:stop]
    read = [decision for decision in within if decision.probs]
    counts_from = event.onset + settling_s(event.duration, window_s=window_s) - 1e-6
    settled = [decision for decision in within if decision.t > counts_from]
    is_class = bool(read) and event.label in (read[0].probs or {})
    amplitudes = [decision.amplitude for decision in read if decision.amplitude is not None]
    each_s = event.duration / max(1, len(within))
    return ScoredBlock(
        event,
        use,
        _trials(event, settled),
        Counter(each.state for each in settled if each.probs and each.state) if is_class else None,
        each_s * len(read),
        each_s * sum(decision.blocked is not None for decision in within),
        fmean(amplitudes) if amplitudes else None,
        fmean(decision.command == event.label for decision in read) if read else None,
    )


class LiveScorer:
    """Scores each block as it ends, from decisions that come one by one.

    label: the cue of the block that is open, if one is.
    """

    def __init__(self) -> None:
        self.label: str | None = None
        self._onset, self._use = 0.0, ""
        self._decisions: list[Decision] = []

    def read(self, decision: Decision) -> None:
        if self.label is None:
            self._decisions.clear()  # the newest is kept, as a block may turn out to have begun just before it
        self._decisions.append(decision)

    def begin(self, label: str, onset: float, use: str) -> None:
        self.label, self._onset, self._use = label, onset, use

    def end(self, at: float) -> ScoredBlock | None:
        """The block that was open, if one was."""
        if self.label is None:
            return None
        block = score_block(Event(self._onset, at - self._onset, self.label), self._decisions, self._use)
        self.label, self._decisions = None, self._decisions[-1:]
        return block


def false_starts_per_min(runs: Iterable[tuple[Sequence[Event], Sequence[Decision]]], rest: str | None) -> float:
    """Commands begun during rest, or with no rest class against the cue, over each run's blocks and decisions."""
    false_starts, watched_s = 0, 0.0
    for blocks, decisions in runs:
        starts = [now for before, now in pairwise(decisions) if now.command not in (None, before.command)]
        for block in blocks:
            if rest in (None, block.label):
                begun = [start for start in starts if block.onset <= start.t - _REACTION_S < block.end]
                false_starts += sum(start.command != block.label for start in begun)
                watched_s += block.duration
    return 60 * false_starts / watched_s


def band_amplitudes(blocks: Sequence[ScoredBlock]) -> dict[str, float | None]:
    """A band's mean amplitude: in the baselines `before` training, `during` it, and in the baselines `after` it."""
    training = [block for block in blocks if block.use != "baseline"]
    began = training[0].event.onset if training else math.inf
    resting = [block for block in blocks if block.use == "baseline"]
    return {
        "before": mean_of("amplitude", (block for block in resting if block.event.onset < began)),
        "during": mean_of("amplitude", training),
        "after": mean_of("amplitude", (block for block in resting if block.event.onset > began)),
    }


def mean_of(figure: str, blocks: Iterable[ScoredBlock]) -> float | None:
    """The mean `amplitude` or `rewarded` of these blocks, weighted by their clean time."""
    having = [block for block in blocks if getattr(block, figure) is not None]
    return fmean([getattr(block, figure) for block in having], [block.clean_s for block in having]) if having else None


def _trials(event: Event, settled: Sequence[Decision]) -> tuple[Trial, ...]:
    count = max(1, int(event.duration / TRIAL_S + 1e-6))
    parts: list[list[Decision]] = [[] for _ in range(count)]
    for decision in settled:
        parts[min(count - 1, int((decision.t - event.onset - 1e-6) / event.duration * count))].append(decision)
    return tuple(_trial(event.label, part) for part in parts if part)


def _trial(cued: str, decisions: Sequence[Decision]) -> Trial:
    read = [decision.probs for decision in decisions if decision.probs]
    means = {name: fmean(probs.get(name, 0.0) for probs in read) for name in read[-1]} if read else {}
    return Trial(cued, means, Counter(map(_likeliest, read)), len(decisions) - len(read))


def _likeliest(probs: Mapping[str, float]) -> str:
    return max(probs, key=probs.__getitem__)
