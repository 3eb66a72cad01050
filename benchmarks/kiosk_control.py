"""Recorded people visit the real kiosk: who ends with control, and who is told so without following a cue?

python benchmarks/kiosk_control.py DATA [--seeds 2] [--habits follows,walk-up,rests,own-way] [--keep visits.jsonl]

Each visit is a splice of one person's three runs, with the default settings and a prior that has not seen them.

follows: does what the cues ask.
walk-up: the same, with the learning switched off, so that no model can recognise EEG that it has learnt from.
rests: ignores the cues, and rests.
own-way: ignores the cues, and rests, does sums or closes their eyes at times of their own.

The kiosk's thresholds were chosen on every other person, from the first on. The others are reported apart.
"""

import json
import logging
import math
import os
import random
import sys
import tempfile
import zlib
from collections import Counter
from pathlib import Path
from statistics import median
from typing import Any

from parts.left_out import prior_without
from parts.people import parser_for, people_of, run_files
from scipy.stats import beta

from engine.formats import open_recording
from engine.formats.recording import Hints
from engine.runtime.decision import Decision
from engine.sources.base import SourceSpec
from game.app import App
from game.kiosk.control import EFFORT, EYES, REST
from game.kiosk.day import Day
from game.kiosk.flow import PLAYING, Visit
from game.kiosk.scene import Kiosk
from game.kiosk.settings import KioskSettings
from game.options import Options

SETS = {"tasks": Hints(), "emotiv": Hints(labels={"concentrate": EFFORT})}
FOLLOWING, IGNORING = ("follows", "walk-up"), ("rests", "own-way")
OWN_SPELL_S = (3, 15)
SETTINGS = KioskSettings.check({"times": {"result": 1, "leaderboard": 1}}, "the benchmark")


class Visitor:
    """Acts out a habit, and notes whether control was claimed before any of the recording had come round again."""

    def __init__(self, app: App, habit: str, recorded_s: Counter[str]) -> None:
        self.visit: Visit | None = None
        self.fresh = False
        self._app, self._habit, self._left_s = app, habit, recorded_s.copy()
        self._rng, self._spell_ends = random.Random(f"spells {app.options.seed}"), 0.0
        app.player.acquisition.decision_listeners.append(self._step)

    def _step(self, decision: Decision) -> None:
        acquisition = self._app.player.acquisition
        visit = self._app.scenes.top.visit
        if visit is None or visit.stage not in PLAYING or visit.has_control:
            return self._note(visit)
        self.visit, intent = visit, acquisition.actor.intent
        self._left_s[intent if intent in self._left_s else REST] -= 1 / acquisition.decoder.pace
        if self._habit == "own-way" and visit.stage != "baseline" and decision.t >= self._spell_ends:
            self._spell_ends = decision.t + self._rng.uniform(*OWN_SPELL_S)
            acquisition.intend(self._rng.choice((REST, EFFORT, EYES)))
        return None

    def _note(self, visit: Visit | None) -> None:
        if visit and visit.has_control:
            self.fresh = min(self._left_s.values()) >= 0


def visit_of(data: Path, person: Path, habit: str, number: int) -> dict[str, Any]:
    runs, hints = run_files(person), SETS[person.parent.name]
    recorded_s: Counter[str] = Counter()
    for event in (event for run in runs for event in open_recording(run, hints).events):
        recorded_s[event.label] += event.duration
    # Cues differ from visit to visit, except that `walk-up` gets those of `follows`.
    seed = zlib.crc32(f"{person.parent.name} {person.name} {habit in FOLLOWING or habit} {number}".encode()) // 2
    source = SourceSpec(f"splice:{','.join(map(str, runs))}", hints, speed=math.inf, seed=seed)
    with App(Options(source, headless=True, autopilot=habit in FOLLOWING, size=(320, 180))) as app:
        visitor = Visitor(app, habit, recorded_s)
        if habit == "walk-up":
            app.in_background = lambda *_: None
        app.run(Day(app, app.player, SETTINGS, prior=prior_without(data, person)).open(Kiosk))
    day, test = app.result, visitor.visit and visitor.visit.evidence.test
    counted = ("visitors", "in_control", "in_control_by_eyes", "own_decoders", "encores", "seconds_to_result")
    figures = {name: day[name] for name in counted} | {"fresh": visitor.fresh}
    return figures | {"right": test.right if test else 0, "cues": test.blocks if test else 0}


def row(name: str, visits: list[dict[str, Any]]) -> str:
    def share(figure: str) -> str:
        return f"{sum(visit[figure] for visit in visits) / len(visits):.0%}"

    told, cues = sum(visit["in_control"] for visit in visits), sum(visit["cues"] for visit in visits)
    at_most = beta.ppf(0.95, told + 1, len(visits) - told) if told < len(visits) else 1
    right = sum(visit["right"] for visit in visits) / max(1, cues)
    seconds = median(visit["seconds_to_result"] or math.inf for visit in visits)
    shares = map(share, ("in_control_by_eyes", "fresh", "own_decoders", "encores", "visitors"))
    cells = [name, f"{told} of {len(visits)}, {share('in_control')}", f"{at_most:.1%}", *shares, f"{right:.0%}"]
    return f"| {' | '.join(cells)} | {seconds:.0f} |"


def report(visits: list[dict[str, Any]]) -> int:
    """Print the table. The status is 1 unless false claims are shown to be at most 10%."""
    names = (
        "visitors,in control,at most (95%),by eyes,before a repeat,own decoder,encore,reached the result,cues right,s"
    )
    print(f"| {names.replace(',', ' | ')} |\n{'| --- ' * (names.count(',') + 1)}|")
    groups: dict[str, list[dict[str, Any]]] = {}
    for visit in sorted(visits, key=lambda visit: ((*FOLLOWING, *IGNORING).index(visit["habit"]), visit["set"])):
        name = f"{visit['habit']}, {visit['set']}"
        apart = [f"{name}, not tuned on"] * (visit["habit"] == "follows" and not visit["tuned_on"])
        for group in (name, *apart, *["all who ignore the cues"] * (visit["habit"] in IGNORING)):
            groups.setdefault(group, []).append(visit)
    print("\n".join(row(name, group) for name, group in groups.items()))
    ignoring = groups.get("all who ignore the cues", [])
    told = sum(visit["in_control"] for visit in ignoring)
    return int(bool(ignoring) and not beta.ppf(0.95, told + 1, len(ignoring) - told) <= 0.1)


def main() -> int:
    parser = parser_for(__doc__)
    parser.add_argument("--seeds", type=int, default=2, help="visits for each person and habit")
    parser.add_argument("--habits", default=",".join(FOLLOWING + IGNORING))
    parser.add_argument("--keep", type=Path, help="a file of finished visits, which a later run goes on from")
    args = parser.parse_args()
    logging.basicConfig(level=logging.ERROR)
    with tempfile.TemporaryDirectory() as os.environ["MINDPILOT_HOME"]:
        kept = args.keep or Path(os.environ["MINDPILOT_HOME"]) / "visits.jsonl"
        visits = [json.loads(line) for line in kept.read_text("utf-8").splitlines()] if kept.exists() else []
        people = [each for name in SETS for each in enumerate(people_of(args.data, name, args.people))]
        for number in range(args.seeds):
            for habit in args.habits.split(","):
                for index, person in people:
                    which = {"set": person.parent.name, "person": person.name, "habit": habit, "number": number}
                    if not any(which.items() <= visit.items() for visit in visits):
                        visits.append(which | {"tuned_on": index % 2 == 0} | visit_of(args.data, person, habit, number))
                        print(json.dumps(visits[-1]), file=sys.stderr)
                        kept.write_text("".join(json.dumps(visit) + "\n" for visit in visits), "utf-8")
    return report(visits)


if __name__ == "__main__":
    sys.exit(main())
