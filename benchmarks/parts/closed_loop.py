"""Running mindpilot's own commands on a recorded person who follows the cues."""

import io
import json
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from dataclasses import replace
from pathlib import Path
from typing import Any

from engine.formats import open_recording
from engine.store.models import save_model
from engine.training.holdout import train
from engine.training.plan import Plan
from game.cli import main as mindpilot
from parts.left_out import prior_without
from parts.people import run_files


@contextmanager
def model_and_unseen_run(person: Path, plan: Plan) -> Iterator[tuple[Path, Path]]:
    """A model file of all the person's runs but the last, with a prior that has not seen them, and that last run."""
    *taught, unseen = run_files(person)
    plan = replace(plan, prior=prior_without(person.parent.parent, person))
    with tempfile.TemporaryDirectory() as folder:
        save_model(train([open_recording(run) for run in taught], plan), model := Path(folder) / "model.npz")
        yield model, unseen


def result_of(*words: object) -> dict[str, Any]:
    """What a command prints with `--json`, run with no window and as fast as it can go."""
    with redirect_stdout(io.StringIO()) as printed, redirect_stderr(io.StringIO()) as said:
        status = mindpilot([str(word) for word in (*words, "--headless", "--speed", "max", "--json")])
    if status:
        sys.exit(said.getvalue())
    return json.loads(printed.getvalue())
