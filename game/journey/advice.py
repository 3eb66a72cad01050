"""Recommending the game or protocol that a player should try next."""

from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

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

AdviceReason = Literal[
    "in-a-study", "course-goes-on", "untrained", "no-control", "still-learning", "unplayed", "skilled", "weakest"
]


class Advice(NamedTuple):
    """A recommendation and its reason.

    name: a game's or a protocol's, or None when there is nothing to start.
    number: the session that a course has come to, or the level of the weakest game.
    noisy: artifacts blocked much of the last session.
    """

    name: str | None
    reason: AdviceReason
    number: int | None = None
    noisy: bool = False


def advise(summaries: Sequence[SessionSummary], model: Model | None, standings: Mapping[str, Standing]) -> Advice:
    if not summaries:
        return _by_skill(summaries, model, standings)
    last = summaries[-1]
    if last.hidden:
        return Advice(None, "in-a-study")
    advice = _rhythm(summaries) or _by_skill(summaries, model, standings)
    return advice._replace(noisy=sum(last.blocked_s.values()) > _NOISY_SHARE * last.seconds)


def _rhythm(summaries: Sequence[SessionSummary]) -> Advice | None:
    last = summaries[-1]
    if not (last.band and last.activity in _known()):
        return None
    done = sum(summary.activity == last.activity for summary in summaries)
    return Advice(last.activity, "course-goes-on", done + 1) if done < _COURSE else None


def _by_skill(summaries: Sequence[SessionSummary], model: Model | None, standings: Mapping[str, Standing]) -> Advice:
    if model and model.skill.above_chance:
        return _play(model, standings)
    return _train(summaries, standings)


def _known() -> list[str]:
    return [*protocol_names(), *own_protocol_names()]


def _train(summaries: Sequence[SessionSummary], standings: Mapping[str, Standing]) -> Advice:
    tries = sum(summary.skill is not None for summary in summaries)
    if not tries:
        return Advice(FOR_BEGINNERS, "untrained")
    has_control = any(standing.level > 1 for name, standing in standings.items() if not GAMES[name].steady)
    if tries >= _TRIES and not has_control and all(summary.activity != FOR_NO_CONTROL for summary in summaries):
        return Advice(FOR_NO_CONTROL, "no-control")
    return Advice("race", "still-learning")


def _play(model: Model, standings: Mapping[str, Standing]) -> Advice:
    scored = [name for name, game in GAMES.items() if not game.steady]
    unplayed = [name for name in scored if not standings[name].rounds]
    if unplayed:
        return Advice(unplayed[0], "unplayed")
    weakest = min(scored, key=lambda name: (standings[name].level, standings[name].stars))
    level = standings[weakest].level
    if level >= _SKILLED_LEVEL and len(model.classes) == 2:
        return Advice(_FOR_MORE_COMMANDS, "skilled")
    return Advice(weakest, "weakest", level)
