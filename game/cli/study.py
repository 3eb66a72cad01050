"""Run a blinded study: enrol people, run their sessions, and reveal the arms at the end."""

import argparse
import json
from pathlib import Path
from typing import TYPE_CHECKING, Any

from engine.errors import MindpilotError
from game.cli import _flags, _window

if TYPE_CHECKING:
    from game.app import App
    from game.play.player import Player
    from game.scene import Scene
    from training_protocols.studies.study import Study

_ACTIONS = {
    "status": "check the study file, and show who has joined and the log",
    "enrol": "give a person the next place in the allocation",
    "run": "run one session for a person who has joined",
    "unblind": "reveal the arms; this is logged, and cannot be undone",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    choices = parser.add_subparsers(dest="action", metavar="ACTION", required=True)
    actions = {name: choices.add_parser(name, help=about, description=about) for name, about in _ACTIONS.items()}
    for name, action in actions.items():
        action.add_argument("file", type=Path, metavar="STUDY.toml")
        (_window.add_arguments if name == "run" else _flags.add_json)(action)
    _window.add_console(actions["run"])
    actions["enrol"].add_argument("--profile", required=True, metavar="NAME", help="the person; made if new")
    actions["unblind"].add_argument("--profile", metavar="NAME", help="only this person; the others go on")
    actions["unblind"].add_argument("--reason", default="", metavar="TEXT", help="for the log")
    actions["unblind"].add_argument("--yes", action="store_true", help="confirm: this cannot be undone")


def run(args: argparse.Namespace) -> None:
    from engine.store.profiles import Profile
    from training_protocols.studies.study import Study

    study = Study(args.file)
    match args.action:
        case "run":
            return _run_session(study, args)
        case "status":
            study.check()
        case "enrol":
            study.enrol(args.profile)
        case "unblind" if not args.yes:
            if args.profile:
                raise MindpilotError("Unblinding is logged and ends the study for that person.", "Add --yes to do it.")
            raise MindpilotError("Unblinding is logged and ends the whole study.", "Add --yes to do it.")
        case "unblind":
            study.unblind(None if args.profile is None else Profile.existing(args.profile), args.reason)
    status = _status(study)
    return print(json.dumps(status) if args.json else _in_words(status))


def _run_session(study: "Study", args: argparse.Namespace) -> None:
    if args.profile is None:
        raise MindpilotError("A study's session needs a person.", "Name one who has enrolled with --profile.")
    profile = study.admit(args.profile)

    from engine.sources.simulator import Simulator
    from game.scenes.session import start_session

    def first_scene(app: "App", player: "Player") -> "Scene":
        app.robot.forbid()
        acquisition = player.acquisition
        conditions, cue = study.conditions(profile, acquisition.source.rate, acquisition.source.channels)
        acquisition.cue_listeners.append(lambda label: cue(label, acquisition.now + Simulator.reaction_s))
        return start_session(app, player, study.protocol, conditions)

    _window.run_window(args, first_scene, lambda result: "\n".join(result.get("words", [])))


def _status(study: "Study") -> dict[str, Any]:
    from engine.store.profiles import Profile

    register, profiles = study.register, {profile.code: profile for profile in Profile.all()}
    revealed, people = register.revealed, []
    for code in register.enrolled:
        sat = register.sessions_of(profiles[code]) if code in profiles else []
        people.append(
            {
                "code": code,
                "name": profiles[code].name if code in profiles else None,
                "sessions": len(sat),
                "completed": sum(bool(session.header.get("completed")) for session in sat),
                "arm": revealed[code]["name"] if code in revealed else None,
            }
        )
    return {"study": register.study, "ended": register.get("ended", False), "people": people, "log": register.log}


def _in_words(status: dict[str, Any]) -> str:
    lines = [f"{status['study']}: {len(status['people'])} enrolled, {'unblinded' if status['ended'] else 'blind'}"]
    for one in status["people"]:
        done = f"{one['completed']} of {one['sessions']} sessions completed"
        lines.append(f"  {one['code']}  {one['name'] or '(deleted)':<20} {done}  arm: {one['arm'] or 'hidden'}")
    for entry in status["log"]:
        if entry["event"] == "unblinded":
            whom = "1 person" if len(entry["people"]) == 1 else f"{len(entry['people'])} people"
            lines.append(f"{entry['at']}  {entry['by']} unblinded {whom}  {entry['reason']}".strip())
    return "\n".join(lines)
