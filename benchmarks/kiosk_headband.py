"""Raw Muse recordings visit the real kiosk: how many get past the fitting, and how soon do they play?

python benchmarks/kiosk_headband.py DATA
"""

import logging
import math
import os
import tempfile
from pathlib import Path
from statistics import median
from typing import Any

from kiosk_control import SETTINGS
from parts.people import parser_for, people_of, run_files

from engine.sources.base import SourceSpec
from game.app import App
from game.kiosk.day import Day
from game.kiosk.scene import Kiosk
from game.options import Options


def visit_of(recording: Path) -> dict[str, Any]:
    """What `kiosk --json` prints for a replay of it."""
    with App(Options(SourceSpec(f"replay:{recording}", speed=math.inf), headless=True, size=(320, 180))) as app:
        app.run(Day(app, app.player, SETTINGS).open(Kiosk))
    return app.result


def main() -> None:
    args = parser_for(__doc__).parse_args()
    recordings = [run for person in people_of(args.data, "muse", args.people) for run in run_files(person)]
    logging.basicConfig(level=logging.ERROR)
    with tempfile.TemporaryDirectory() as os.environ["MINDPILOT_HOME"]:
        visits = [visit_of(recording) for recording in recordings]
    waits = [visit["seconds_to_play"] for visit in visits if visit["seconds_to_play"] is not None]
    print(f"{len(waits)} of {len(visits)} began to play, after a median of {median(waits):.0f} s", end="; ")
    print(f"{sum(visit['visitors'] for visit in visits)} reached their result")


if __name__ == "__main__":
    main()
