"""Play a file, the simulator or a headset as an LSL stream, with its events as a marker stream."""

import argparse
import json
import logging
from pathlib import Path

from game.cli import _flags

log = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("source", metavar="FILE", help=_flags.SOURCE_HELP)
    parser.add_argument("--name", help="the stream's name (the file's, without its ending)")
    parser.add_argument("--loop", action="store_true", help="start a file again at its end")
    parser.add_argument("--wait", action="store_true", help="start only once a program reads the stream")
    parser.add_argument(
        "--follow", metavar="NAME", help="sim or a splice follows the cues of a game that has --lsl-out NAME"
    )
    _flags.add_source(parser)
    _flags.add_seconds(parser)
    _flags.add_json(parser)


def run(args: argparse.Namespace) -> None:
    import math
    import time
    from contextlib import closing, suppress

    from engine.errors import MindpilotError
    from engine.outlets import SignalOutlet
    from engine.outlets.cue_reader import CueReader
    from engine.sources import open_source, split_source
    from engine.sources.intent import IntentSource
    from engine.sources.replay import Replay

    if math.isinf(args.speed):
        raise MindpilotError(
            "A stream does not wait for its readers, so they would lose samples.", "Give --speed a number."
        )
    prefix, address = split_source(args.source)
    name = args.name or (Path(address).stem if prefix == "replay" else "mindpilot")
    sent = 0
    with closing(open_source(_flags.source_from(args))) as source, suppress(KeyboardInterrupt):
        actor = source if isinstance(source, IntentSource) else None
        if args.follow and not actor:
            raise MindpilotError(
                "Only sim and a splice can follow cues.", "Stream one of those, or leave out --follow."
            )
        cues = CueReader(args.follow) if args.follow else None
        outlet = SignalOutlet(name, source)
        log.info(f"Streaming {len(source.channels)} channels at {source.rate:g} Hz as lsl:{name}; Ctrl-C ends it.")
        if args.wait:
            outlet.wait_for_reader()
        playing = source
        while sent < (args.seconds or math.inf) * source.rate:
            if actor and cues:
                for label in cues.pull():
                    actor.intend(label, sent / source.rate + actor.reaction_s)
            if (chunk := playing.read()) is not None:
                outlet.push(chunk)
                sent += chunk.samples.shape[1]
            elif args.loop and isinstance(source, Replay):
                playing = Replay(source.recording, args.speed)
            else:
                break
        time.sleep(1.0)  # a reader loses what it has not yet taken when the stream closes
    print(
        json.dumps({"name": name, "samples": sent}) if args.json else f"Sent {sent / source.rate:.1f} s as lsl:{name}."
    )
