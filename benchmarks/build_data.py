"""Build the benchmarks' folders of real EEG from the publishers' files. It downloads nothing.

    python benchmarks/build_data.py DOWNLOADS DATA [--only tasks motor] [--people odd|even|all]

docs/data.md says what to download. Either every folder that was asked for is built, or none is.
"""

import argparse
import os
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from parts.publishers import PUBLISHERS, Downloads, NotDownloaded, Recipes

from engine.errors import MindpilotError
from engine.files import writing

REMAINDERS = {"odd": (1,), "even": (0,), "all": (0, 1)}


def find_recipes(downloads: Downloads, names: Sequence[str], people: str, first: int | None) -> dict[str, Recipes]:
    """Each folder's recipes. Every set that lacks a file is named at once, so that one round of downloads is enough."""
    recipes, lacking = {}, []
    for name in names:
        publisher = PUBLISHERS[name]
        numbers = [number for number in publisher.people if number % 2 in REMAINDERS[people]][:first]
        try:
            recipes[name] = publisher.recipes(downloads, numbers)
        except NotDownloaded as file:
            lacking.append(f"  {name} needs {file}: download {publisher.download}")
    if lacking:
        remedy = f"Unpack the downloads anywhere in {downloads.folder}, or name the sets that you have with --only."
        raise MindpilotError("\n".join(["Some of the publishers' files are missing.", *lacking, remedy]))
    return recipes


def build(recipes: dict[str, Recipes], data: Path) -> None:
    """Write the folders in a hidden draft, and move them into place once all are whole."""
    if taken := next((data / name for name in recipes if os.path.lexists(data / name)), None):
        raise MindpilotError(f"{taken} exists already; move it away, leave it out with --only, or choose another DATA.")
    with writing(data):
        data.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".draft-", dir=data) as draft:
            for name, files in recipes.items():
                print(f"Building {name}/: {len(files)} files", file=sys.stderr)
                for file, make in files.items():
                    path, content = Path(draft, name, file), make()
                    path.parent.mkdir(parents=True, exist_ok=True)
                    path.write_bytes(content if isinstance(content, bytes) else content.to_bytes())
            for name in recipes:
                Path(draft, name).rename(data / name)


def main(words: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("downloads", type=Path, help="holds the publishers' files, unpacked, at any depth")
    parser.add_argument("data", type=Path, help="where to make tasks/, motor/ and the others")
    parser.add_argument("--only", nargs="+", choices=PUBLISHERS, default=list(PUBLISHERS))
    parser.add_argument("--people", choices=REMAINDERS, default="odd", help="the manual's figures are on the odd ones")
    parser.add_argument("--first", type=int, metavar="N", help="only the first few of those people")
    args = parser.parse_args(words)
    if args.first is not None and args.first < 1:
        parser.error("--first must be 1 or more")
    try:
        recipes = find_recipes(Downloads(args.downloads), args.only, args.people, args.first)
        build(recipes, args.data)
    except MindpilotError as error:
        print(error, file=sys.stderr)
        return 2
    for name, files in recipes.items():
        people = {Path(file).parent for file in files} - {Path()}
        print(f"{args.data / name}: {len(files)} files" + f", people: {len(people)}" * bool(people))
    return 0


if __name__ == "__main__":
    sys.exit(main())
