"""What a player should try next, and why."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from engine.analysis.visits import Visit
from engine.runtime.model import Model
from game.games import GAMES
from game.games.progress import Standing
from training_protocols.library import FOR_BEGINNERS, FOR_NO_CONTROL, protocol_names

_FOR_MORE_COMMANDS = "mental-tasks"
_COURSE = 10  # sessions of one rhythm, before anything else is offered
_TRIES = 2
_SKILLED_LEVEL = 4
_NOISY_SHARE = 0.25


class Advice(NamedTuple):
    """`name` is a game's or a shipped protocol's, or None when there is nothing to start."""

    name: str | None
    why: str


def advise(visits: Sequence[Visit], model: Model | None, standings: Mapping[str, Standing]) -> Advice:
    last = visits[-1] if visits else None
    if last and last.hidden:
        return Advice(None, "You are in a study. Other training could blur its results, so ask whoever runs it first.")
    name, why = _rhythm(visits) or (_play(model, standings) if model and model.skill.above_chance else _train(visits))
    if last and sum(last.blocked_s.values()) > _NOISY_SHARE * last.seconds:
        why += " Artifacts blocked much of last time, so check the headset's fit and loosen your jaw."
    return Advice(name, why)


def _rhythm(visits: Sequence[Visit]) -> Advice | None:
    if not (visits and visits[-1].band and (name := visits[-1].activity) in protocol_names()):
        return None
    done = sum(visit.activity == name for visit in visits)
    return Advice(name, f"A rhythm is learnt slowly. This would be session {done + 1}.") if done < _COURSE else None


def _train(visits: Sequence[Visit]) -> Advice:
    tries = sum(visit.skill is not None for visit in visits)
    if not tries:
        return Advice(FOR_BEGINNERS, "It teaches the decoder your brain in about three minutes.")
    if tries >= _TRIES and all(visit.activity != FOR_NO_CONTROL for visit in visits):
        return Advice(FOR_NO_CONTROL, "Your tasks are hard to tell apart so far. This works for nearly everyone.")
    return Advice("race", "The decoder has yet to prove that it can read you. Every lap teaches it.")


def _play(model: Model, standings: Mapping[str, Standing]) -> Advice:
    if new := [name for name in GAMES if not standings[name].rounds]:
        return Advice(new[0], "The decoder can read you, and you have not finished a round of this yet.")
    weakest = min(GAMES, key=lambda name: (standings[name].level, standings[name].stars))
    if (level := standings[weakest].level) >= _SKILLED_LEVEL and len(model.classes) == 2:
        return Advice(_FOR_MORE_COMMANDS, "You are good with two states. More tasks give you more commands.")
    return Advice(weakest, f"You have the most to gain here, at level {level}.")
