"""Writing an export safely: whole or not at all, overwriting nothing, with no cell that a spreadsheet would run."""

import csv
import shutil
import unicodedata
import uuid
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from engine.errors import MindpilotError, printable
from engine.files import writing


def check_free(folder: Path) -> None:
    with writing(folder):
        if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
            raise MindpilotError(f"{folder} is in use, and is left alone.", "Export to a new or empty folder.")


@contextmanager
def drafting(folder: Path) -> Iterator[Path]:
    """A scratch folder, whose contents move into `folder` if all goes well."""
    draft = folder / f".{uuid.uuid4().hex}.part"
    with writing(folder):
        draft.mkdir(parents=True)
        try:
            yield draft
            for path in sorted(draft.iterdir(), key=Path.is_file):
                path.replace(folder / path.name)
        finally:
            shutil.rmtree(draft, ignore_errors=True)


def write_csv(path: Path, columns: Sequence[str], rows: Iterable[Iterable[Any]]) -> None:
    with path.open("x", encoding="utf-8", newline="") as file:
        table = csv.writer(file)
        table.writerow(columns)
        table.writerows(map(cell, row) for row in rows)


def tsv_lines(rows: Iterable[Iterable[Any]]) -> str:
    """Rows as the lines of a BIDS table, which has no quoting and writes 'n/a' for what is missing."""
    return "".join("\t".join(cell(value).replace('"', "'") or "n/a" for value in row) + "\n" for row in rows)


def cell(value: Any) -> str:
    """A value as a table cell that no spreadsheet would run.

    Numbers stay numbers. Text is one line, and an apostrophe goes wherever a formula could begin.
    """
    if not isinstance(value, str):
        return "" if value is None else str(round(value, 6) if isinstance(value, float) else value).lower()
    # Where a comma is the decimal sign, a spreadsheet cuts the line at semicolons.
    return ";".join(f"'{part}" if _could_run(part) else part for part in printable(value).strip().split(";"))


def _could_run(text: str) -> bool:
    return unicodedata.normalize("NFKC", text).lstrip(' "').startswith(("=", "+", "-", "@"))
