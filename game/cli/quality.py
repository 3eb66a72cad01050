"""Name a source's bad channels and list its artifacts."""

import argparse
import json
import shlex
from typing import TYPE_CHECKING

from game.cli import _flags

if TYPE_CHECKING:
    from engine.analysis.quality import ArtifactSpan, Quality

LIVE_SECONDS = 10.0


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("source", metavar="SOURCE", help=_flags.SOURCE_HELP)
    _flags.add_artifacts(parser)
    _flags.add_source(parser, speed="max")
    _flags.add_seconds(parser)
    _flags.add_json(parser)
    parser.epilog = f"Without --seconds it reads a whole file, or {LIVE_SECONDS:g} s of any other source."


def run(args: argparse.Namespace) -> None:
    from engine.analysis.quality import SHORTEST_S
    from engine.errors import MindpilotError

    quality = _survey(args)
    if quality.seconds < SHORTEST_S:
        raise MindpilotError(
            f"There were only {quality.seconds:.1f} s of signal, too few to judge.",
            f"Give it {SHORTEST_S:g} s or more.",
        )
    print(_as_json(quality) if args.json else _as_text(quality))


def _survey(args: argparse.Namespace) -> "Quality":
    import math
    from contextlib import closing

    from engine.analysis.quality import survey
    from engine.sources import open_source
    from engine.sources.replay import Replay

    with closing(open_source(_flags.source_from(args))) as source:
        seconds = args.seconds or (math.inf if isinstance(source, Replay) else LIVE_SECONDS)
        return survey(source, seconds, args.artifacts or "default")


def _as_json(quality: "Quality") -> str:
    def rows(spans: "list[ArtifactSpan]") -> list[dict[str, object]]:
        return [{"start": round(span.start, 3), "end": round(span.end, 3), "kind": span.kind} for span in spans]

    return json.dumps(
        {
            "channels": quality.channels,
            "artifacts": rows(quality.spans),
            "dropouts": rows(quality.dropouts),
            "seconds": round(quality.seconds, 3),
            "check": {name: getattr(quality.check, name) for name in ("passed", "reason", "remedy")},
        }
    )


def _as_text(quality: "Quality") -> str:
    from engine.artifacts.check import MEANINGS, REMEDIES
    from engine.electrodes import position
    from engine.errors import listing
    from engine.messages import as_clause

    check, channels = quality.check, quality.channels
    wired = [name for name, state in channels.items() if state != "unwired"]
    bad = {name: channels[name] for name in wired if channels[name] != "good"}
    lines = [
        f"{'Passed' if check.passed else 'Failed'}: {check.reason} {check.remedy}".strip(),
        f"{len(wired) - len(bad)} of {len(wired)} channels are good. "
        f"{quality.blocked_seconds / quality.seconds:.0%} of {quality.seconds:.1f} s is blocked.",
    ]
    if unwired := [name for name in channels if name not in wired]:
        lines.append(f"Set aside as not wired: {listing(unwired, 8)}.")
        if unnamed := [name for name in wired if position(name) is None]:
            lines.append(f"Name the others by where they sit, as in --channels {shlex.quote(unnamed[0] + '=Fp1')}.")
    if len({channels[name] for name in wired}) > 1:
        lines += [
            f"  {name:<7} {state:<8}{MEANINGS[state]}: {as_clause(REMEDIES[state])}" for name, state in bad.items()
        ]
    if spans := sorted(quality.spans + quality.dropouts, key=lambda span: span.start):
        lines += ["", "   start      end  kind", *(f"{span.start:8.2f} {span.end:8.2f}  {span.kind}" for span in spans)]
    return "\n".join(lines)
