"""What happened in each block."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from statistics import fmean

from engine.decoding.skill import Skill, trials_in
from engine.runtime.decision import Decision
from engine.signals import SETTLE_S, Event
from training_protocols.schema import Use


@dataclass(frozen=True)
class Trial:
    """One block, or the part of it before or after a pause. The figures are over its time with a reading.

    verdicts: the class that was read live, one for each 8 s.
    rewarded: the share of the time for which the cued class was the command.
    """

    event: Event
    use: Use
    stage: str
    verdicts: tuple[str, ...] = ()
    clean_s: float = 0.0
    amplitude: float | None = None
    rewarded: float | None = None

    @classmethod
    def of(cls, event: Event, use: Use, stage: str, decisions: Sequence[Decision]) -> "Trial":
        read = [decision for decision in decisions if decision.probs]
        if not read:
            return cls(event, use, stage)
        amplitudes = [decision.amplitude for decision in read if decision.amplitude is not None]
        return cls(
            event,
            use,
            stage,
            _verdicts(event, read),
            event.duration * len(read) / len(decisions),
            fmean(amplitudes) if amplitudes else None,
            fmean(decision.command == event.label for decision in read),
        )

    @property
    def correct(self) -> bool:
        return 2 * self.verdicts.count(self.event.label) > len(self.verdicts)


def live_skill(trials: Iterable[Trial]) -> Skill:
    counts = Counter((trial.event.label, verdict) for trial in trials for verdict in trial.verdicts)
    classes = sorted({name for pair in counts for name in pair})
    return Skill(tuple(tuple(counts[cued, read] for read in classes) for cued in classes))


def mean_of(figure: str, trials: Iterable[Trial]) -> float | None:
    """The mean `amplitude` or `rewarded` of these trials, weighted by their clean time."""
    having = [trial for trial in trials if getattr(trial, figure) is not None]
    if not having:
        return None
    return round(fmean([getattr(trial, figure) for trial in having], [trial.clean_s for trial in having]), 4)


def _verdicts(event: Event, read: Sequence[Decision]) -> tuple[str, ...]:
    count = trials_in(event.duration)
    evidence: list[Counter[str]] = [Counter() for _ in range(count)]
    for decision in read:
        since = decision.t - event.onset
        if since >= min(SETTLE_S, event.duration / 2):
            evidence[min(count - 1, int(since / event.duration * count))].update(decision.probs)
    return tuple(part.most_common(1)[0][0] for part in evidence if part)
