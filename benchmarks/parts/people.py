"""The people of the public data sets, as every script that reads DATA finds them. See docs/data.md."""

import argparse
import sys
from pathlib import Path

from engine.formats import open_recording
from engine.formats.recording import Recording


def parser_for(about: str | None) -> argparse.ArgumentParser:
    """A script's parser, with the folder of data and `--people`."""
    parser = argparse.ArgumentParser(description=about, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path, help="the folder that build_data.py made")
    parser.add_argument("--people", type=int, metavar="N", help="only the first few")
    return parser


def people_of(data: Path, data_set: str, most: int | None = None) -> list[Path]:
    """Each person's folder. If there is none the script ends, as a mean over nobody would only puzzle."""
    if not (folders := sorted((data / data_set).glob("s*/"))):
        sys.exit(f"{data / data_set} holds nobody; build it with benchmarks/build_data.py, as docs/data.md says.")
    return folders[:most]


def run_files(person: Path) -> list[Path]:
    """A person's runs or days, in order."""
    return sorted([*person.glob("run-*.edf"), *person.glob("day-*.edf")])


def runs_of(person: Path) -> list[Recording]:
    return [open_recording(path) for path in run_files(person)]
