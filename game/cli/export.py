"""Export sessions under a code in place of the name: as BIDS-EEG, as tidy CSV tables, or both."""

import argparse
import json
from pathlib import Path
from typing import TYPE_CHECKING

from engine.errors import MindpilotError
from game.cli import _flags

if TYPE_CHECKING:
    from engine.export.participant import Participant


def add_arguments(parser: argparse.ArgumentParser) -> None:
    whose = parser.add_mutually_exclusive_group(required=True)
    whose.add_argument("--profile", action="append", metavar="NAME", help="a person; may be repeated")
    whose.add_argument("--study", type=Path, metavar="STUDY.toml", help="a study's sessions, for everyone in it")
    parser.add_argument("--bids", type=Path, metavar="DIR", help="a new folder, or an earlier export to add people to")
    parser.add_argument("--csv", type=Path, metavar="DIR", help="a new folder")
    parser.add_argument("--mains", type=int, choices=(50, 60), help="for BIDS: the mains frequency, in hertz")
    parser.add_argument("--reference", metavar="TEXT", help="for BIDS: where the reference electrode was")
    _flags.add_json(parser)


def run(args: argparse.Namespace) -> None:
    if not (args.bids or args.csv):
        raise MindpilotError("An export needs a place.", "Give --bids DIR, --csv DIR, or both.")
    if args.bids and args.csv and args.bids.resolve().is_relative_to(args.csv.resolve()):
        raise MindpilotError("The BIDS data set cannot lie in the tables' folder.", "Name two separate folders.")

    from engine.export.bids import LabDetails, write_bids
    from engine.export.output import check_free
    from engine.export.tables import write_tables
    from engine.wording import so_many

    if args.csv:
        check_free(args.csv)
    if not (people := [person for person in _people(args) if person.summaries]):
        raise MindpilotError("There is no recorded session to export.", "Run mindpilot session or study run first.")
    if args.bids:
        write_bids(args.bids, people, LabDetails(args.mains, args.reference))
    if args.csv:
        write_tables(args.csv, people)
    places = {kind: str(folder) for kind in ("bids", "csv") if (folder := getattr(args, kind))}
    counts = {person.code: len(person.summaries) for person in people}
    lines = [f"{code}: {so_many(count, 'session')}" for code, count in counts.items()]
    lines += [f"The {kind.upper()} export is in {folder}" for kind, folder in places.items()]
    print(json.dumps({"sessions": counts, **places}) if args.json else "\n".join(lines))


def _people(args: argparse.Namespace) -> "list[Participant]":
    """In the order of their codes, which tells neither the names nor the order of enrolment."""
    from engine.export.participant import Participant
    from engine.store.profiles import Profile
    from engine.store.study_register import StudyRegister
    from training_protocols.studies.design import Design

    if args.study:
        register = StudyRegister(Design.load(args.study).name)
        chosen = {
            each.code: (each, register.sessions_of(each)) for each in Profile.all() if each.code in register.enrolled
        }
    else:
        chosen = {each.code: (each, each.sessions()) for each in map(Profile.existing, args.profile)}
    return [Participant(*chosen[code]) for code in sorted(chosen)]
