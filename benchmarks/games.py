"""Who earns a star in a first round on real EEG: `mindpilot play` on a splice, for every person of `tasks`.

python benchmarks/games.py DATA [--games face,race] [--people 3] [--seeds 1] [--rest] [--timers 2]
"""

import argparse
import random
from collections.abc import Callable
from pathlib import Path

import numpy as np
from parts.closed_loop import model_and_unseen_run, result_of
from parts.people import parser_for, people_of

from engine.formats import open_recording
from engine.runtime.decision import Decision
from engine.runtime.pipeline import Pipeline
from engine.signals import TWO_STATES
from engine.sources.splice import Splice
from engine.store.models import load_model
from engine.training.plan import Plan
from game.games import GAMES
from game.games.rules import ROUND_S, Setup

DEALS = 3  # rounds with different cues, for each minute of blind play
HALF_PERIODS_S = (3.0, 20.0)
RECORDED_S = ROUND_S + 20  # play waits while the decoder warms up, and while it is blocked


def first_round(game: str, model: Path, run: Path, seed: int, *flags: str) -> int:
    """The stars of one round, by the real command."""
    result = result_of("play", game, "--model", model, "--source", f"splice:{run}", "--seed", seed, *flags)
    return result["rounds"][0]["stars"]


def blind_play(model: Path, run: Path, seed: int, state_at: Callable[[float], str]) -> list[Decision]:
    """The decisions of someone who never looks at the screen. They are the same whatever the game asks."""
    person = Splice([open_recording(run)], seed)
    for at in np.arange(0, RECORDED_S, 0.25):
        person.intend(state_at(at), at)
    pipeline, decisions = Pipeline(person.rate, person.channels, load_model(model)), []
    while pipeline.seconds < RECORDED_S:
        decisions += pipeline.push(person.read().samples)
    return decisions


def stars_for(decisions: list[Decision], game: str, setup: Setup) -> int:
    rules = GAMES[game].rules(setup)
    for decision in decisions:
        rules.step(decision, decisions[1].t - decisions[0].t)
    return rules.stars


def timer(rng: random.Random) -> Callable[[float], str]:
    half_s = rng.uniform(*HALF_PERIODS_S)
    phase_s = rng.uniform(0, 2 * half_s)
    return lambda at: TWO_STATES[int((at + phase_s) / half_s) % 2]


def measure(person: Path, games: list[str], args: argparse.Namespace) -> dict[tuple[str, str], list[int]]:
    """Each game's stars for each kind of player. A model from runs 1 and 2 plays on run 3."""
    plan = Plan(TWO_STATES, TWO_STATES[0] if args.rest else None)
    rng, stars = random.Random(f"{person.name}/{args.rest}"), {}
    with model_and_unseen_run(person, plan) as (model, unseen):
        timed = [blind_play(model, unseen, rng.getrandbits(31), timer(rng)) for _ in range(args.timers)]
        resting = [blind_play(model, unseen, rng.getrandbits(31), lambda _: TWO_STATES[0]) for _ in timed]
        for game in games:
            seeds = [rng.getrandbits(31) for _ in range(args.seeds)]
            stars[game, "autopilot"] = [first_round(game, model, unseen, seed, "--autopilot") for seed in seeds]
            stars[game, "no autopilot"] = [first_round(game, model, unseen, seed) for seed in seeds]
            for player, plays in (("timer", timed), ("resting", resting)):
                stars[game, player] = [
                    stars_for(each, game, Setup(TWO_STATES, plan.rest, seed=rng.getrandbits(31)))
                    for each in plays * DEALS
                ]
    return stars


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--games", default="face,balloon,race,rover")
    parser.add_argument("--seeds", type=int, default=1, help="first rounds for each person and game")
    parser.add_argument("--rest", action="store_true", help="train with --rest relax")
    parser.add_argument("--timers", type=int, default=2, help="timers for each person, and as many rests")
    args = parser.parse_args()
    totals: dict[tuple[str, str], list[int]] = {}
    for person in people_of(args.data, "tasks", args.people):
        measured = measure(person, args.games.split(","), args)
        print(person.name, *(f"{game} {stars}" for (game, player), stars in measured.items() if player == "autopilot"))
        for key, stars in measured.items():
            totals.setdefault(key, []).extend(stars)
    for (game, player), stars in totals.items():
        if stars:
            counts = np.bincount(stars, minlength=4)
            print(f"{game:8}{player:13}a star in {counts[1:].sum()} of {len(stars)} rounds; 0 to 3 stars: {counts}")


if __name__ == "__main__":
    main()
