"""Scoring a detector on cued artifacts that it did not learn from."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine import remedies
from engine.artifacts.cues import CUES, cleaned, cued_blocks, trial_ends, until_last_cue
from engine.artifacts.detectors import fit_detector, make_detector
from engine.artifacts.verdict import NO_SIGNAL
from engine.errors import MindpilotError, listing
from engine.formats.recording import Recording
from engine.messages import Remedy

_JUDGED_S = 1.5  # the end of a trial: a detector may still be answering the block before at its start


@dataclass(frozen=True)
class CueScore:
    """A detector's score on held-out cues.

    trials: the number of trials of each cue.
    right: how many of those were right: the cued kind was found, or for `still` nothing was.
    """

    detector: str
    trials: dict[str, int]
    right: dict[str, int]

    @property
    def accuracy(self) -> float:
        """The share of trials that were right, balanced over the cues."""
        return float(np.mean([self.right[cue] / count for cue, count in self.trials.items()]))

    def in_words(self) -> str:
        counts = ", ".join(f"{cue} {self.right[cue]} of {count}" for cue, count in self.trials.items())
        return f"The {self.detector} detector was right on {self.accuracy:.0%} of held-out cues: {counts}."


def score_detector(name: str, recordings: Sequence[Recording]) -> CueScore:
    """Cross-validate a detector: by run, or by every other block of each cue when there is one run."""
    cued = [recording for recording in recordings if cued_blocks(recording)]
    if not cued:
        raise MindpilotError(
            f"No run has blocks of {listing(CUES)}.", remedies.train("Record some with mindpilot session artifacts.")
        )
    trials, right = Counter[str](), Counter[str]()
    for learnt_from, held_out in _folds(cued) if make_detector(name).learns else (([], run) for run in cued):
        hops = cleaned(until_last_cue(held_out), fit_detector(name, learnt_from))
        found = [(t, {hop.blocked, "eye" if hop.eye else None} - {None}) for t, hop in hops]
        times = [t for t, _ in found]
        for cue, end in [(block.label, end) for block in cued_blocks(held_out) for end in trial_ends(block)]:
            first, last = np.searchsorted(times, [end - _JUDGED_S, end], side="right")
            kinds = {kind for _, of_hop in found[first:last] for kind in of_hop}
            if last > first and not kinds & NO_SIGNAL:
                trials[cue] += 1
                right[cue] += CUES[cue] in kinds if CUES[cue] else not kinds
    if not trials:
        raise MindpilotError(
            "Every cue fell where the signal was lost.",
            Remedy("Check it with mindpilot quality.", screen="Check the signal, and record them again."),
        )
    return CueScore(name, dict(trials), dict(right))


def _folds(cued: Sequence[Recording]) -> Iterator[tuple[list[Recording], Recording]]:
    if len(cued) > 1:
        yield from (([other for other in cued if other is not run], run) for run in cued)
        return
    of_cue = [[block for block in cued_blocks(cued[0]) if block.label == cue] for cue in CUES]
    if any(len(blocks) == 1 for blocks in of_cue):
        raise MindpilotError("A cue has only one block, so none can be held out.", "Record two or more rounds.")
    halves = [replace(cued[0], events=tuple(b for blocks in of_cue for b in blocks[half::2])) for half in (0, 1)]
    yield [halves[0]], halves[1]
    yield [halves[1]], halves[0]
