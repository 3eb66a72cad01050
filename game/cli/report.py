"""Write one self-contained HTML page about a profile's progress, or about one session."""

import argparse
import json
from pathlib import Path

from engine.errors import MindpilotError
from game.cli import _flags


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--profile", metavar="NAME", help="the player")
    parser.add_argument(
        "--session", metavar="SESSION", help="only this one: a folder, or with --profile its number or 'last'"
    )
    parser.add_argument("--out", type=Path, required=True, metavar="FILE.html", help="a new file")
    _flags.add_json(parser)


def run(args: argparse.Namespace) -> None:
    from engine.store.profiles import Profile
    from engine.store.sessions import HEADER, Session

    if args.profile is None and not args.session:
        raise MindpilotError("A report needs a subject.", "Give --profile NAME, or --session FOLDER.")
    profile = None if args.profile is None else Profile.existing(args.profile)
    sessions = profile.sessions() if profile else []
    if profile and (args.session == "last" or (args.session or "").isdecimal()):
        numbered = [each for each in sessions if each.folder.name.startswith(f"{args.session:0>5}_")]
        if not (sessions := sessions[-1:] if args.session == "last" else numbered):
            raise MindpilotError(f"'{profile.name}' has no session '{args.session}'.", "The full report lists them.")
    elif args.session:
        path = Path(args.session)
        folder = path.parent if path.is_file() else path
        if not (folder / HEADER).is_file():
            raise MindpilotError(f"{path} is no session.", f"Name a folder that holds a {HEADER}.")
        sessions = [Session(folder)]

    from engine.analysis.report import write_report

    summary = write_report(args.out, profile.name if profile else "One session", sessions)
    result = {"report": str(args.out), "summary": summary}
    print(json.dumps(result) if args.json else "\n".join([*summary, f"The report is in {args.out}"]))
