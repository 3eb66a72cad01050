"""Print a source's decisions as JSON lines."""

import argparse

from game.cli import _flags


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("source", metavar="SOURCE", help=_flags.SOURCE_HELP)
    _flags.add_choice(parser)
    _flags.add_source(parser, speed="max")
    _flags.add_seconds(parser)
    parser.add_argument("--json", action="store_true", help="the output is JSON in any case")


def run(args: argparse.Namespace) -> None:
    from engine.stream import DecisionStream

    with DecisionStream(_flags.source_from(args), _flags.choice_from(args)) as stream:
        flush = stream.source.kind != "replayed" or args.speed < float("inf")
        for decision in stream:
            print(decision.to_json(), flush=flush)
            if args.seconds and decision.t >= args.seconds:
                break
