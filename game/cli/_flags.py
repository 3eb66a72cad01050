"""Flags that several commands share, and the engine's settings that they stand for."""

import argparse
import math
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from engine.errors import MindpilotError

if TYPE_CHECKING:
    from engine.choice import Choice
    from engine.formats.recording import Hints
    from engine.sources.base import SourceSpec
    from engine.training.plan import Plan

SOURCE_HELP = (
    "sim, replay:FILE or a file's path, splice:RUN[,RUN...], brainflow:BOARD, lsl:NAME, osc:[HOST:]PORT, serial:PORT "
    "or nidaq:Dev1/ai0:9"
)

_INPUTS = ("source", "model", "protocol", "settings", "robot_settings", "file", "media")
_OUTPUTS = ("log", "robot_log", "screenshot")
_PARTS = (".vhdr", ".vmrk", ".eeg", ".dat", ".set", ".fdt")  # of a recording that is several files


def number(low: float, high: float, kind: Callable[[str], float] = float) -> Callable[[str], float]:
    """A flag's type: a number from `low` to `high`."""

    def parse(text: str) -> float:
        try:
            value = kind(text)
        except ValueError:
            value = math.nan
        if not low <= value <= high:
            if kind is int:
                raise argparse.ArgumentTypeError(f"'{text}' is not a whole number from {low:,} to {high:,}")
            raise argparse.ArgumentTypeError(f"'{text}' is not a number from {low:,} to {high:,}")
        return value

    return parse


def names(text: str) -> tuple[str, ...]:
    """A flag's type: 'a,b,c'."""
    found = tuple(name.strip() for name in text.split(","))
    if not all(found):
        raise argparse.ArgumentTypeError(f"'{text}' is not a list of names such as a,b,c")
    return found


class Pairs(argparse.Action):
    """Collects 'a=1,b=2' into a dict, over any number of uses. A comma with no '=' after it belongs to the value."""

    def __call__(
        self, parser: argparse.ArgumentParser, args: argparse.Namespace, text: object, flag: str | None = None
    ) -> None:
        pairs, key = dict(getattr(args, self.dest)), ""
        for part in str(text).split(","):
            if "=" in part:
                key, value = (side.strip() for side in part.split("=", 1))
                pairs[key] = value
            elif key:
                pairs[key] += f",{part.strip()}"
            if not key or not pairs[key]:
                parser.error(f"argument {flag}: '{text}' is not of the form {self.metavar}")
        setattr(args, self.dest, pairs)


def add_pairs(parser: argparse._ActionsContainer, flag: str, form: str, about: str) -> None:
    parser.add_argument(flag, action=Pairs, default={}, metavar=form, help=about)


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print the result as JSON")


def add_hints(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("what a file or a device does not say")
    group.add_argument("--rate", type=number(1, 32_768), metavar="HZ", help="samples a second")
    group.add_argument(
        "--channels",
        type=names,
        metavar="A,B,C",
        help="the EEG channels' names, in order; or Ch1=Fp1,Ch2=Fp2 to choose some and name them",
    )
    group.add_argument("--unit", type=_unit, metavar="UNIT", help="the samples' unit: V, mV, uV or nV")
    add_pairs(group, "--label", "OLD=NEW", "rename events; FILE=CLASS makes a whole file one class")
    group.add_argument(
        "--event-seconds", type=number(0.001, 86_400), metavar="S", help="the duration of events that have none"
    )


def add_source(parser: argparse.ArgumentParser, speed: str = "1") -> None:
    """Everything about a source but its name, which a command takes as `source`."""
    add_hints(parser)
    group = parser.add_argument_group("source")
    group.add_argument("--baud", type=number(300, 12_000_000, int), default=115_200, help="of serial: (115200)")
    add_pairs(group, "--source-option", "KEY=VALUE", "a setting of the source, such as difficulty=0.8 for sim")
    group.add_argument("--speed", type=_speed, default=speed, metavar="N|max", help=f"of sim and replay ({speed})")
    group.add_argument("--seed", type=number(0, 2**32 - 1, int), metavar="N", help="make the run repeatable")


def add_artifacts(parser: argparse._ActionsContainer) -> None:
    parser.add_argument("--artifacts", metavar="NAME", help="the artifact detector (see train --list), or off")


def add_choice(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("how to decode")
    group.add_argument("--model", type=Path, metavar="MODEL", help="a model file from train")
    group.add_argument(
        "--walk-up",
        type=number(5, 600),
        metavar="SECONDS",
        help="rest for this long, then play with no training; with --model, the rest recentres that model",
    )
    group.add_argument("--task", metavar="TASK", help="what walk-up tells from rest: arithmetic, or eyes-closed")
    group.add_argument("--band", type=_band, metavar="LOW-HIGH", help="follow a band, in hertz, such as 8-12")
    group.add_argument("--at", type=names, default=(), metavar="O1,O2", help="the band's electrodes")
    add_artifacts(group)


def add_decoder(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--decoder", metavar="NAME", help="FEATURES-CLASSIFIER (see train --list)")
    add_pairs(parser, "--option", "KEY=VALUE", "a setting of the decoder")
    add_artifacts(parser)


def add_plan(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--classes", type=names, default=(), metavar="A,B", help="the labels to learn (all of them)")
    parser.add_argument("--rest", metavar="CLASS", help='the class that means "no command"')
    add_decoder(parser)


def add_seconds(parser: argparse._ActionsContainer) -> None:
    parser.add_argument("--seconds", type=number(0.1, 31_536_000), metavar="S", help="stop after this much signal")


def check_outputs(args: argparse.Namespace) -> None:
    """A log or a screenshot must not overwrite what the same command reads or writes."""
    taken: list[Path] = []
    for path in (path for name in filter(None, map(vars(args).get, _INPUTS)) for path in _paths(str(name))):
        parts = path.glob("*") if path.is_dir() else (path.parent / f"{path.stem}{end}" for end in _PARTS)
        taken += filter(Path.is_file, [path, *parts])
    for path in filter(None, map(vars(args).get, _OUTPUTS)):
        if any(_same_file(path, other) for other in taken):
            raise MindpilotError(
                f"This command already uses {path}.", "Give each log and screenshot a file of its own."
            )
        taken.append(path)


def hints_from(args: argparse.Namespace) -> "Hints":
    from engine.formats.recording import Hints

    return Hints(args.rate, args.channels, args.unit, args.label, args.event_seconds)


def source_from(args: argparse.Namespace) -> "SourceSpec":
    import secrets

    from engine.sources.base import SourceSpec

    seed = secrets.randbits(31) if args.seed is None else args.seed
    return SourceSpec(args.source or "sim", hints_from(args), args.source_option, args.baud, args.speed, seed)


def choice_from(args: argparse.Namespace) -> "Choice":
    from engine.choice import Choice

    return Choice(args.model, args.walk_up, args.band, args.at, args.artifacts, args.task)


def plan_from(args: argparse.Namespace) -> "Plan":
    from engine.training.plan import Plan

    return Plan(args.classes, args.rest, args.decoder or "default", args.option, args.artifacts or "default")


def _paths(name: str) -> list[Path]:
    if name.startswith("splice:"):
        return [Path(run) for run in name.removeprefix("splice:").split(",")]
    return [Path(name.removeprefix("replay:"))]


def _same_file(one: Path, other: Path) -> bool:
    return one.is_file() and one.samefile(other) if other.exists() else one.absolute() == other.absolute()


def _band(text: str) -> tuple[float, float]:
    low, _, high = text.partition("-")
    with suppress(ValueError):
        if 0 < float(low) < float(high) < math.inf:
            return float(low), float(high)
    raise argparse.ArgumentTypeError(f"'{text}' is not a band in hertz such as 8-12")


def _speed(text: str) -> float:
    return math.inf if text == "max" else number(0.1, 10_000)(text)


def _unit(text: str) -> str:
    spelling = text.lower().replace("\N{MICRO SIGN}", "u").replace("\N{GREEK SMALL LETTER MU}", "u")
    for unit, word in {"V": "volt", "mV": "millivolt", "uV": "microvolt", "nV": "nanovolt"}.items():
        if spelling in (unit.lower(), word, f"{word}s"):
            return unit
    raise argparse.ArgumentTypeError(f"'{text}' is not one of V, mV, uV, nV")
