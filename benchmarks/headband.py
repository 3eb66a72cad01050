"""Raw Muse recordings: how much is playable, whether a made-up jaw gets through, and whether the check agrees.

    python benchmarks/headband.py DATA

The peers are amplitude thresholds. Any threshold can be loosened until it never blocks, so some are set to stop just
as much of the jaw of 30 uV as mindpilot does. They are set on these very recordings, which favours them.
"""

import logging
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
from parts.people import parser_for, people_of, runs_of
from parts.threshold_peers import MEASURES, Measure

from engine.analysis.quality import Quality
from engine.artifacts.check import check_signal
from engine.decoding.walkup import WalkUp
from engine.formats.recording import Recording
from engine.runtime.decision import Decision
from engine.runtime.pipeline import Pipeline

BASELINE_S = 5
CHECKED_AT_S = (5, 15, 30, 45, 60)
FORETOLD_S = 30
JAW_SPREAD = np.array([[1], [0.3], [0.3], [1]])  # TP9, AF7, AF8, TP10

# Each jaw's microvolts RMS behind the ears at time t, and the time from which it should block.
JAWS: dict[str, tuple[Callable[[np.ndarray], np.ndarray], float]] = {
    "75 uV from 30 s": (lambda t: 75 * (t > 30), 30.5),
    "30 uV from 30 s": (lambda t: 30 * (t > 30), 30.5),
    "18 uV from 30 s": (lambda t: 18 * (t > 30), 30.5),
    "rising by 0.6 uV a second, from 30 uV": (lambda t: 0.6 * t, 50),
    "75 uV from the start": (lambda t: np.full_like(t, 75), 1),
    "37 uV from the start": (lambda t: np.full_like(t, 37), 1),
}
COMPARED = ("30 uV from 30 s", "37 uV from the start")


def play(recording: Recording, added: np.ndarray | float = 0.0) -> list[Decision]:
    pipeline = Pipeline(recording.rate, recording.channels, WalkUp(BASELINE_S))
    return pipeline.push(recording.read(0, recording.samples) + added)


def stalled(decisions: Sequence[Decision], start: float, end: float = np.inf) -> float:
    """The share of these decisions on which a game stands still."""
    return float(np.mean([not check_signal(d.channels, d.blocked).usable for d in decisions if start < d.t <= end]))


def jaw(recording: Recording, strength: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
    """Noise above 20 Hz, of its own on each electrode."""
    spectrum = np.fft.rfft(np.random.default_rng(0).normal(size=(4, recording.samples)))
    noise = np.fft.irfft(spectrum * (np.fft.rfftfreq(recording.samples, 1 / recording.rate) > 20), recording.samples)
    return JAW_SPREAD * strength(np.arange(recording.samples) / recording.rate) * noise / noise.std()


def passes_quality(recording: Recording) -> bool:
    quality = Quality(recording.channels, np.inf, "default")
    Pipeline(recording.rate, recording.channels, quality).push(recording.read(0, recording.samples))
    return quality.check.passed


def agreement(passed: Sequence[bool], stalls: Sequence[float]) -> str:
    verdict, works = np.array(passed), np.array(stalls) <= 0.5
    return (
        f"right {(verdict == works).sum()} of {len(works)} times; passed {(verdict & ~works).sum()} "
        f"of {(~works).sum()} that were mostly blocked; failed {(~verdict & works).sum()} of {works.sum()} that worked"
    )


def print_peers(recordings: Sequence[Recording], ours: Sequence[float]) -> None:
    """`ours` is the share of time that mindpilot plays, and then the share of each compared jaw that it stops."""

    def values(measure: Measure, name: str | None) -> np.ndarray:
        """Everyone's, with this jaw from when it should block, or with none from when play begins."""
        strength, start = JAWS[name] if name else (np.zeros_like, BASELINE_S)
        eegs = [(each.read(0, each.samples) + jaw(each, strength), each.rate) for each in recordings]
        return np.concatenate([of_window[t > start] for t, of_window in (measure(*each) for each in eegs)])

    def row(name: str, shares: Sequence[float]) -> None:
        print(f"| {name} |", " | ".join(f"{share:.1%}" for share in shares), "|", flush=True)

    print("| rule | playable |", *(f"stops {name} |" for name in COMPARED))
    print("| --- " * (2 + len(COMPARED)) + "|")
    row("mindpilot", ours)
    for title, (measure, customary) in MEASURES.items():
        plain, *clenched = (values(measure, name) for name in (None, *COMPARED))
        for limit in (*customary, np.quantile(clenched[0], 1 - ours[1])):
            row(title.format(f"{limit:.3g}"), [np.mean(plain <= limit), *(np.mean(each > limit) for each in clenched)])


def report(folder: Path, people: int | None = None) -> None:
    recordings = [run for person in people_of(folder, "muse", people) for run in runs_of(person)]
    logging.disable(logging.WARNING)
    runs = [play(recording) for recording in recordings]
    stalls = [stalled(run, BASELINE_S) for run in runs]
    print(
        f"{len(runs)} people; play stands still for {np.mean(stalls):.1%} (median {np.median(stalls):.1%}); "
        f"every other person {np.mean(stalls[::2]):.1%}, the rest {np.mean(stalls[1::2]):.1%}"
    )
    print("quality, against the same recording:", agreement([passes_quality(each) for each in recordings], stalls))
    moments = [(run, next(d for d in run if d.t >= at)) for run in runs for at in CHECKED_AT_S]
    passed = [check_signal(d.channels, d.blocked).passed for _, d in moments]
    ahead = [stalled(run, d.t, d.t + FORETOLD_S) for run, d in moments]
    print(f"the live check, against the next {FORETOLD_S} s:", agreement(passed, ahead), flush=True)
    stopped = {}
    for name, (strength, start) in JAWS.items():
        clenched = [play(recording, jaw(recording, strength)) for recording in recordings]
        off = np.mean([set(d.channels.values()) == {"noisy"} for run in clenched for d in run if d.t > start])
        stopped[name] = np.mean([stalled(run, start) for run in clenched])
        print(f"a jaw of {name}: stops play for {stopped[name]:.1%}; taken for the desk for {off:.1%}", flush=True)
    print_peers(recordings, [1 - np.mean(stalls), *(stopped[name] for name in COMPARED)])


def main() -> None:
    args = parser_for(__doc__).parse_args()
    report(args.data, args.people)


if __name__ == "__main__":
    main()
