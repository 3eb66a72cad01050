"""Run a training protocol: record it, train the profile's model, and say how well that works."""

import argparse
import json
import logging
from collections.abc import Mapping
from typing import Any

from engine.errors import MindpilotError
from game.cli import _flags, _window

log = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("protocol", nargs="?", metavar="PROTOCOL", help="a name from --list, or a TOML file")
    parser.add_argument("--list", action="store_true", help="describe the protocols; with PROTOCOL, check that one")
    parser.add_argument("--tasks", type=_flags.names, metavar="A,B,C", help="cue these tasks, optional ones included")
    parser.add_argument("--at", type=_flags.names, default=(), metavar="O1,O2", help="a band protocol's electrodes")
    _flags.add_decoder(parser)
    _window.add_arguments(parser)
    _window.add_console(parser)


def run(args: argparse.Namespace) -> None:
    if args.list:
        _describe(args.protocol, args.json)
        return
    if not args.protocol:
        raise MindpilotError("A session needs a protocol.", "Name one, such as quick-start, or see them with --list.")

    from training_protocols.library import adjusted, load_protocol

    protocol = adjusted(load_protocol(args.protocol), args.decoder, args.option, args.artifacts, args.at)
    if args.tasks:
        protocol = protocol.with_tasks(args.tasks)

    from game.scenes.session import start_session

    _window.run_window(args, lambda app, player: start_session(app, player, protocol), _in_words)


def _in_words(result: Mapping[str, Any]) -> str:
    if "session" not in result:  # the player went on to a game
        return "\n".join(f"{key}: {value}" for key, value in result.items())
    words = [*result["words"], f"The recording is in {result['session']}"]
    if "default" in result and result["kept_decoder"] != result["default"]["decoder"]:
        words.append("To use the default decoder instead, run mindpilot train with this --profile.")
    return "\n".join(words)


def _describe(only: str | None, as_json: bool) -> None:
    import textwrap

    from training_protocols.library import PAPERS, load_protocol, own_folder, own_protocol_names, protocol_names
    from training_protocols.schedule import duration

    shipped = [*(name for name in protocol_names() if name not in PAPERS), *PAPERS]
    protocols = [load_protocol(name) for name in ([only] if only else shipped)]
    for name in [] if only else own_protocol_names():
        try:
            protocols.append(load_protocol(own_folder() / f"{name}.toml"))
        except MindpilotError as error:
            log.warning(error.message.after("A protocol of yours is left out."))
    if as_json:
        keys = ("name", "title", "about", "tasks", "offered", "trains")
        rows = [{key: getattr(one, key) for key in keys} for one in protocols]
        for row, one in zip(rows, protocols, strict=True):
            row |= {"seconds": duration(one), "paper": one.paper and one.paper.model_dump()}
        print(json.dumps(rows))
        return
    for one in protocols:
        tasks = [task if task in one.tasks else f"[{task}]" for task in one.offered]
        about = f"{one.about or one.title + '.'} {'Tasks: ' + ', '.join(tasks) if len(tasks) > 1 else ''}"
        about += f". After {one.paper.in_words()}." if one.paper else ""
        lead = f"{one.name:<14} {duration(one) / 60:4.1f} min  "
        print(textwrap.fill(about, 100, initial_indent=lead, subsequent_indent=" " * len(lead), break_on_hyphens=False))
