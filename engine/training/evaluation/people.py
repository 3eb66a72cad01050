"""Sorting the paths that `evaluate` is given into each person's runs."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from engine.errors import MindpilotError, listing
from engine.files import reading
from engine.formats import open_recording
from engine.formats.recording import Hints, Recording
from engine.signals import GAP_LABEL

# What lies beside recordings without being one.
_COMPANIONS = {".vmrk", ".eeg", ".fdt", ".info", ".json", ".jsonl", ".md", ".npz", ".png", ".html", ".toml", ".pdf"}


@dataclass(frozen=True)
class PersonRuns:
    """One person's recordings. `named`: they were chosen one by one, and not found in a folder."""

    name: str
    paths: tuple[Path, ...]
    named: bool = True

    def open(self, hints: Hints, classes: Sequence[str]) -> tuple[list[Recording], tuple[str, ...], list[str]]:
        """The usable runs, the classes (those that most runs have, if none are given), and what went wrong."""
        runs, problems = [], []
        for path in self.paths:
            try:
                runs.append(open_recording(path, hints))
            except MindpilotError as error:
                problems.append(str(error))
        if not runs:
            raise MindpilotError(problems[0])
        if self.named and classes:  # exactly what `train` would take
            return runs, tuple(classes), problems
        labels = [frozenset(event.label for event in run.events if event.duration > 0) - {GAP_LABEL} for run in runs]
        usual = Counter(found for found in reversed(labels) if len(found) > 1).most_common(1)
        classes = tuple(classes or sorted(usual[0][0] if usual else frozenset().union(*labels)))
        # Runs of another experiment often share one class, such as rest. They are left out when whole runs are enough.
        whole = [found >= set(classes) for found in labels]
        useful = whole if sum(whole) > 1 else [bool(found & set(classes)) for found in labels]
        if any(useful) and not all(useful):
            others = [Path(run.name).name for run, keep in zip(runs, useful, strict=True) if not keep]
            problems.append(f"Left out, for lack of the classes: {listing(others)}.")
            runs = [run for run, keep in zip(runs, useful, strict=True) if keep]
        return runs, classes, problems


def find_people(paths: Sequence[Path]) -> list[PersonRuns]:
    """Files are one person's runs. So is a folder of files; a folder of such folders is many people."""
    people = [person for path in paths if not _is_run(path) for person in _people_in(path)]
    if loose := tuple(dict.fromkeys(path.resolve() for path in paths if _is_run(path))):
        people.insert(0, PersonRuns(loose[0].parent.name, loose))
    if not people:
        raise MindpilotError(
            f"There are no recordings in {listing(paths)}.", "Name runs, or a folder of people's folders."
        )
    return people


def _is_run(path: Path) -> bool:
    return not path.is_dir() or (path / "session.json").exists()


def _people_in(folder: Path, depth: int = 0) -> list[PersonRuns]:
    with reading(folder):
        entries = sorted(path for path in folder.resolve().iterdir() if not path.name.startswith("."))
    inner = [person for path in entries if depth < 3 and not _is_run(path) for person in _people_in(path, depth + 1)]
    runs = tuple(path for path in entries if _is_run(path) and path.suffix.lower() not in _COMPANIONS)
    return inner or ([PersonRuns(folder.resolve().name, runs, named=False)] if runs else [])
