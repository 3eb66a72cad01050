"""Recommending the game or protocol that a player should try next."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from engine.decoding.model import Model
from engine.store.summary import SessionSummary
from game.games import GAMES
from game.games.standing import Standing
from training_protocols.library import FOR_BEGINNERS, FOR_NO_CONTROL, own_protocol_names, protocol_names

_FOR_MORE_COMMANDS = "mental-tasks"
_COURSE = 10  # sessions of one rhythm, before anything else is offered
_TRIES = 2
_SKILLED_LEVEL = 4
_NOISY_SHARE = 0.25


class Advice(NamedTuple):
    """A recommendation and its reason.

    name: a game's or a protocol's, or None when there is nothing to start.
    """

    name: str | None
    why: str


def advise(summaries: Sequence[SessionSummary], model: Model | None, standings: Mapping[str, Standing]) -> Advice:
    last = summaries[-1] if summaries else None
    if last and last.hidden:
        return Advice(None, "You are in a study. Other training could blur its results, so ask whoever runs it first.")
    name, why = _rhythm(summaries) or (
        _play(model, standings) if model and model.skill.above_chance else _train(summaries)
    )
    if last and sum(last.blocked_s.values()) > _NOISY_SHARE * last.seconds:
        why += " Artifacts blocked much of last time, so check the headset's fit and loosen your jaw."
    return Advice(name, why)


def _rhythm(summaries: Sequence[SessionSummary]) -> Advice | None:
    if not (summaries and summaries[-1].band and (name := summaries[-1].activity) in _known()):
        return None
    done = sum(summary.activity == name for summary in summaries)
    return Advice(name, f"A rhythm is learnt slowly. This would be session {done + 1}.") if done < _COURSE else None


def _known() -> list[str]:
    return [*protocol_names(), *own_protocol_names()]


def _train(summaries: Sequence[SessionSummary]) -> Advice:
    tries = sum(summary.skill is not None for summary in summaries)
    if not tries:
        return Advice(FOR_BEGINNERS, "It teaches the decoder your brain in about three minutes.")
    if tries >= _TRIES and all(summary.activity != FOR_NO_CONTROL for summary in summaries):
        return Advice(FOR_NO_CONTROL, "Your tasks are hard to tell apart so far. This works for nearly everyone.")
    return Advice("race", "The decoder is still learning you. Every game teaches it, and the race helps you meanwhile.")


def _play(model: Model, standings: Mapping[str, Standing]) -> Advice:
    scored = [name for name, game in GAMES.items() if not game.steady]
    if new := [name for name in scored if not standings[name].rounds]:
        return Advice(new[0], "The decoder can read you, and you have not finished a round of this yet.")
    weakest = min(scored, key=lambda name: (standings[name].level, standings[name].stars))
    if (level := standings[weakest].level) >= _SKILLED_LEVEL and len(model.classes) == 2:
        return Advice(_FOR_MORE_COMMANDS, "You are good with two states. More tasks give you more commands.")
    return Advice(weakest, f"You have the most to gain here, at level {level}.")
