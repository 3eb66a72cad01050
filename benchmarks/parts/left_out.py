"""Priors that have not seen the person who is being scored. The shipped one has seen everyone in the public data."""

import io
import tempfile
from functools import cache
from pathlib import Path

import joblib
import numpy as np

from assets.prior.train import DATA_SETS, Moments, Person
from engine.decoding.prior import PRIOR_FILE, Prior
from engine.files import write_atomically
from parts.people import people_of, run_files


def prior_without(data: Path, person: Path, whole_set: bool = False) -> Prior:
    """The prior without the person of this folder, or without their whole data set."""
    left_out = Person(person.parent.name, person.name)
    return _moments(data).prior(lambda other: other.data_set == left_out.data_set if whole_set else other == left_out)


@cache
def _moments(data: Path) -> Moments:
    """They take minutes to gather, so they are kept on disk until the runs or the shipped prior change."""
    runs = [path.resolve() for name in DATA_SETS for person in people_of(data, name) for path in run_files(person)]
    key = joblib.hash(([f"{path} {path.stat().st_mtime_ns}" for path in runs], PRIOR_FILE.read_bytes()))
    kept = Path(tempfile.gettempdir()) / f"mindpilot-moments-{key}.npz"
    if not kept.exists():
        arrays = {
            "/".join((state, *person)): moments
            for state, people in Moments.of(data).of_state.items()
            for person, moments in people.items()
        }
        np.savez(content := io.BytesIO(), **arrays)
        write_atomically(kept, content.getvalue())
    of_state: dict[str, dict[Person, np.ndarray]] = {}
    with np.load(kept) as stored:
        for name, moments in stored.items():
            state, *person = name.split("/")
            of_state.setdefault(state, {})[Person(*person)] = moments
    return Moments(of_state)
