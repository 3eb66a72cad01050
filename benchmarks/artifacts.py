"""Print the figures of docs/artifacts.md: what each artifact detector catches and what it blocks.

python benchmarks/artifacts.py DATA [--only default openbci] [--people 3]
"""

import logging
from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path

import headband
import numpy as np
from parts.labelled_artifacts import OPENBCI_TESTS, clenching, halves, large_blinks, openbci
from parts.people import parser_for, people_of, run_files

from engine.artifacts.base import Detector
from engine.artifacts.cues import CUES, PACE, cleaned
from engine.artifacts.detectors import DETECTORS, fit_detector, make_detector
from engine.artifacts.nets import KurtosisPnn
from engine.artifacts.scoring import score_detector
from engine.artifacts.spoilage import Spoilage
from engine.formats import open_recording
from engine.formats.recording import Recording
from engine.signals import Array
from engine.sources.simulator import Simulator

NAMES = [name for name in DETECTORS if name != "off"]
NEAR_PEAK_S = (-0.1, 0.25)
FEWEST_BLINKS, LEAST_QUIET_S = 3, 8


class Findings:
    """What a detector made of each hop of a recording.

    stalled: the decision is blocked, for a decoder with a 2 s window that can leave artifacts out.
    """

    def __init__(self, recording: Recording, detector: str | Detector) -> None:
        spoilage, rows, samples = Spoilage(), [], []
        for t, hop in cleaned(recording, detector):
            spoilage.push(t, hop)
            rows.append((t, bool(hop.blocked), hop.eye, bool(spoilage.blocked)))
            samples.append(hop.samples)
        self.t, self.blocked, self.eye, self.stalled = map(np.array, zip(*rows, strict=True))
        self._samples, self._rate = samples, recording.rate

    def between(self, start: float, end: float) -> Array:
        """A mask of the hops that overlap this span."""
        return (self.t > start) & (self.t - 1 / PACE < end)

    def around(self, peak: float) -> Array:
        return self.between(peak + NEAR_PEAK_S[0], peak + NEAR_PEAK_S[1])

    def size_around(self, peak: float) -> float:
        """The largest swing of any channel, in microvolts, in the samples that go on to the decoder."""
        return np.ptp(np.hstack([self._samples[hop] for hop in np.flatnonzero(self.around(peak))]), axis=1).max()


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def print_default(data: Path, count: int | None) -> None:
    """The default detector on every recording."""
    print_row("data", "people", "minutes", "hops blocked", "decisions blocked", "worst", "blinks", "marked", "blocked")
    for name in ("motor", "tasks", "arithmetic", "emotiv", "muse"):
        people = [sum(map(_count_default, run_files(each)), Counter()) for each in people_of(data, name, count)]
        total = sum(people, Counter())
        shares = [total["blocked"] / total["hops"], total["stalled"] / total["hops"]]
        shares.append(max(person["stalled"] / person["hops"] for person in people))
        blinks = total["blinks"], total["marked"], total["in a block"]
        print_row(name, len(people), round(total["hops"] / PACE / 60), *(f"{share:.1%}" for share in shares), *blinks)


def _count_default(path: Path) -> Counter[str]:
    recording = open_recording(path)
    found = Findings(recording, "default")
    near = [found.around(peak) for peak in large_blinks(recording)]
    counts = Counter(hops=len(found.t), blocked=found.blocked.sum(), stalled=found.stalled.sum(), blinks=len(near))
    counts["marked"] = sum(found.eye[hops].any() for hops in near)
    counts["in a block"] = sum(found.blocked[hops].any() for hops in near)
    return counts


def print_natural(data: Path, count: int | None) -> None:
    """Each detector learns from the first half of a person's first run, and is tested on the second half."""
    for name in ("motor", "muse"):
        people = [halves(open_recording(run_files(each)[0])) for each in people_of(data, name, count)]
        people = [runs for runs in people if all(map(_has_both, runs))]
        if not people:
            print(f"{name}: nobody has enough blinks and quiet stretches in both halves")
            continue
        print(f"{name}: {len(people)} people")
        print_row("detector", "blinks caught", "quiet hops blocked", "all hops blocked", "size of a blink")
        for detector in NAMES:
            _print_natural_row(detector, people)


def _has_both(run: Recording) -> bool:
    quiet_s = sum(event.duration for event in run.events if event.label == "still")
    return sum(event.label == "blink" for event in run.events) >= FEWEST_BLINKS and quiet_s >= LEAST_QUIET_S


def _print_natural_row(name: str, people: Sequence[Sequence[Recording]]) -> None:
    caught, sizes, quiet, every = [], [], [], []
    for first, second in people:
        # Only the nets need clenches to learn from.
        lessons = [first, clenching(first)] if isinstance(make_detector(name), KurtosisPnn) else [first]
        found = Findings(second, fit_detector(name, lessons))
        peaks = [peak for peak in large_blinks(second) if peak > 2]  # the nets need 2 s of signal
        caught += [found.eye[found.around(peak)].any() for peak in peaks]
        sizes += [found.size_around(peak) for peak in peaks]
        for stretch in (event for event in second.events if event.label == "still"):
            quiet += list(found.blocked[found.between(stretch.onset, stretch.end)])
        every += list(found.blocked)
    shares = f"{np.mean(quiet):.1%}", f"{np.mean(every):.1%}"
    print_row(f"`{name}`", f"{sum(caught)} of {len(caught)}", *shares, f"{np.median(sizes):.0f} µV")


def print_openbci(data: Path, count: int | None) -> None:
    """Deliberate blinks and clenches of one real person: the share of each held-out span that is flagged."""
    recording = openbci(data)
    print_row("detector", "blinks marked", "jaw blocked", "clean EEG blocked")
    for name in NAMES:
        found = Findings(recording, fit_detector(name, [recording]))
        flags = {"blinks": found.eye, "jaw": found.blocked, "clean": found.blocked}
        print_row(f"`{name}`", *(f"{flags[kind][found.between(*at)].mean():.0%}" for kind, at in OPENBCI_TESTS.items()))


def print_simulator(data: Path, count: int | None) -> None:
    """The `artifacts` protocol's cues, and then two minutes of tasks in which the person blinks ten times a minute."""
    cued = Simulator(seed=1).record([block for cue in list(CUES) * 6 for block in (("pause", 3.5), (cue, 4))])
    tasks = Simulator(seed=2).record([(task, 6) for task in ("right", "left", "rotation", "subtraction", "relax") * 4])
    print_row("detector", *CUES, "hops blocked", "decisions blocked")
    for name in NAMES:
        score, found = score_detector(name, [cued]), Findings(tasks, fit_detector(name, [cued]))
        right = [f"{score.right[cue]} of {score.trials[cue]}" for cue in CUES]
        print_row(f"`{name}`", *right, f"{found.blocked.mean():.0%}", f"{found.stalled.mean():.0%}")


PARTS: dict[str, Callable[[Path, int | None], None]] = {
    "default": print_default,
    "headband": headband.report,
    "openbci": print_openbci,
    "natural": print_natural,
    "simulator": print_simulator,
}


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS))
    args = parser.parse_args()
    logging.disable(logging.WARNING)
    for part in args.only:
        print(f"\n{part}")
        PARTS[part](args.data, args.people)


if __name__ == "__main__":
    main()
