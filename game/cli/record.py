"""Record a source's raw EEG and markers as BrainVision files, without a game."""

import argparse
import json
import logging
from pathlib import Path

from game.cli import _flags

log = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--source", metavar="SOURCE", help=f"{_flags.SOURCE_HELP} (sim)")
    parser.add_argument("--out", type=Path, required=True, metavar="FILE.vhdr", help="a name that is not taken")
    _flags.add_source(parser)
    _flags.add_seconds(parser)
    _flags.add_json(parser)
    parser.epilog = "It records until --seconds, Ctrl-C, or the end of a replay."


def run(args: argparse.Namespace) -> None:
    from contextlib import closing, suppress

    from engine.errors import MindpilotError
    from engine.sources import open_source
    from engine.store.record import record
    from engine.store.recorder import Recorder, check_recording_path

    check_recording_path(args.out)
    with closing(open_source(_flags.source_from(args))) as source:
        recorder = Recorder(args.out, source)
        try:
            with recorder, suppress(KeyboardInterrupt):
                log.info(f"Recording {source.name} to {args.out}; Ctrl-C ends it.")
                record(source, recorder, args.seconds)
        finally:
            recorder.remove_if_empty()
    if not recorder.samples:
        raise MindpilotError(f"No sample came from {source.name}, so nothing was saved.", "Check that it is sending.")
    result = {"path": str(args.out), "source": source.origin, "rate": source.rate, "channels": source.channels}
    result |= {"samples": recorder.samples, "lost_samples": recorder.lost_samples}
    words = (
        f"Saved {recorder.seconds:.1f} s of {len(source.channels)} channels at {source.rate:g} Hz to {args.out}; "
        f"{recorder.lost_samples} samples were lost."
    )
    print(json.dumps(result) if args.json else words)
