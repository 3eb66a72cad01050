"""Train a model on labelled recordings, and say how well it does on held-out ones."""

import argparse
import json
from pathlib import Path
from typing import Any

from engine.errors import MindpilotError
from game.cli import _flags


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("runs", nargs="*", type=Path, metavar="RUN", help="recordings or session folders")
    parser.add_argument("--out", type=Path, metavar="MODEL", help="the model file to write")
    parser.add_argument(
        "--profile", metavar="NAME", help="keep the model in this profile; with no RUN, use its sessions"
    )
    parser.add_argument("--list", action="store_true", help="describe the decoders, their options and the detectors")
    _flags.add_plan(parser)
    _flags.add_hints(parser)
    _flags.add_json(parser)


def run(args: argparse.Namespace) -> None:
    if args.list:
        return _describe(args.json)
    if not args.profile and not (args.runs and args.out):
        raise MindpilotError("Training needs recordings and a place for the model.", "Use train RUN... --out MODEL.")

    from engine.store.models import check_model_path, save_model
    from engine.store.profiles import Profile
    from engine.store.runs import kind_of_runs, open_runs, sessions_of
    from engine.training.holdout import train

    if args.out:
        check_model_path(args.out)
    plan, hints = _flags.plan_from(args), _flags.hints_from(args)
    paths, plan = (args.runs, plan) if args.runs else sessions_of(Profile.existing(args.profile), plan, hints)
    model = train(open_runs(paths, hints), plan)
    if args.out:
        save_model(model, args.out)
    if args.profile:
        Profile.open(args.profile).add_model(model, kind_of_runs(paths))

    if args.json:
        about = {"decoder": model.decoder, "classes": model.classes, "rest": model.rest, "channels": model.channels}
        print(json.dumps({"model": args.out and str(args.out), **about, "held_out": model.skill.summary()}))
    else:
        place = args.out or f"the profile '{args.profile}'"
        print(f"Trained {model.decoder} on {', '.join(model.classes)} from {len(model.channels)} channels: {place}")
        print(model.skill.in_words())
    return None


def _describe(as_json: bool) -> None:
    import pkgutil

    from engine.artifacts.detectors import DETECTORS
    from engine.decoding.registry import CLASSIFIERS, DEFAULT_DECODER, FEATURES, PRESETS, settings_of

    def about(kind: type) -> str:
        return (kind.__doc__ or "").splitlines()[0]

    tables: dict[str, dict[str, dict[str, Any]]] = {}
    for title, table in {"features": FEATURES, "classifiers": CLASSIFIERS}.items():
        kinds = {name: pkgutil.resolve_name(address) for name, address in table.items()}
        tables[title] = {name: {"about": about(kind), "options": settings_of(kind())} for name, kind in kinds.items()}
    kinds = {name: pkgutil.resolve_name(at) if isinstance(at, str) else at for name, at in DETECTORS.items()}
    tables["artifacts"] = {name: {"about": about(kind)} for name, kind in kinds.items()}
    if as_json:
        print(json.dumps({"default": DEFAULT_DECODER, "decoders": PRESETS, **tables}))
        return
    print(f"A decoder is FEATURES-CLASSIFIER, and any pair works. The default is {DEFAULT_DECODER}.")
    print("The usual pairs:", ", ".join(PRESETS))
    for title, rows in tables.items():
        print(f"\n{title.capitalize()}")
        for name, row in rows.items():
            print(f"  {name:<15}{row['about']}")
            if options := row.get("options"):
                print(" " * 17 + "  ".join(f"{key}={_spelt(value)}" for key, value in options.items()))


def _spelt(value: object) -> str:
    return ",".join(map(_spelt, value)) if isinstance(value, tuple) else str(value)
