"""List, make, show, rename, export or delete profiles, or roll a model back."""

import argparse
import json
from pathlib import Path
from typing import TYPE_CHECKING, Any

from engine.errors import MindpilotError
from game.cli import _flags

if TYPE_CHECKING:
    from engine.store.profiles import Profile

_ACTIONS = {
    "list": "name every profile",
    "new": "make an empty profile",
    "show": "its folder, sessions and model",
    "rename": "give it another name",
    "export": "write all that it holds to a zip file",
    "roll-back": "go back to the model before the current one",
    "delete": "remove it, with all its recordings",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    choices = parser.add_subparsers(dest="action", metavar="ACTION", required=True)
    actions = {name: choices.add_parser(name, help=about) for name, about in _ACTIONS.items()}
    for name, action in actions.items():
        if name != "list":
            action.add_argument("name", metavar="NAME")
        _flags.add_json(action)
    actions["rename"].add_argument("new_name", metavar="NEW")
    actions["export"].add_argument("--out", type=Path, required=True, metavar="FILE.zip")
    actions["delete"].add_argument("--yes", action="store_true", help="confirm: this cannot be undone")


def run(args: argparse.Namespace) -> None:
    from engine.store.profiles import Profile

    if args.action == "list":
        names = [profile.name for profile in Profile.all()]
        print(json.dumps(names) if args.json else "\n".join(names) or "There are no profiles yet.")
        return
    if args.action == "new" and Profile.find(args.name):
        raise MindpilotError(f"There is already a profile called '{args.name}'.", "Choose another name.")
    profile = Profile.open(args.name) if args.action == "new" else Profile.existing(args.name)
    match args.action:
        case "rename":
            profile.rename(args.new_name)
        case "export":
            profile.archive(args.out)
        case "roll-back":
            profile.roll_back()
        case "delete" if not args.yes:
            count = len(profile.sessions())
            raise MindpilotError(
                f"Deleting '{profile.name}' removes its {count} sessions for good.", "Add --yes to do it."
            )
        case "delete":
            profile.delete()
            print(json.dumps({"deleted": profile.name}) if args.json else f"Deleted '{profile.name}'.")
            return
    facts = _facts(profile)
    print(json.dumps(facts) if args.json else "\n".join(f"{key:<9}{value or 'none'}" for key, value in facts.items()))


def _facts(profile: "Profile") -> dict[str, Any]:
    model = profile.model_path()
    return {
        "name": profile.name,
        "folder": str(profile.folder),
        "sessions": len(profile.sessions()),
        "model": model and str(model),
    }
