"""What the results of a round say to the player, beside the figures."""

from collections.abc import Sequence
from typing import Literal

from game.games.cued import BAND_ON_CUE
from game.games.rules import Rules
from game.play.session import GameSession
from game.play.wording import NO_CONTROL, coach_in_words, news_sentences

Remark = Literal["ended", "learning", "no control", "keys", "recorded", "tip"]

RECORDED = "This EEG is a recording and cannot follow the cues: watch what the decoder reads in it."

_STARLESS_ROUNDS = 3
_REMARKS: dict[Remark, str] = {
    "ended": "The recording has come to its end.",
    "learning": "Learning from that round…",
    "no control": NO_CONTROL,
    "keys": "The person on this source does only what the number keys say, a second or two later.",
    "recorded": RECORDED,
}


def remark_on(session: GameSession, single: bool) -> Remark | None:
    """The one thing to say of the round that has ended. After a `single` round no other game is offered."""
    acquisition = session.player.acquisition
    rules = session.rules
    if acquisition.ended:
        return "ended"
    if session.round.phase == "learning":
        return "learning"
    if session.coach and session.game.teaches and session.coach.control == "none" and not single:
        return "no control"
    if rules.setup.assistance == 1:
        return None
    if acquisition.origin == "replayed" and not acquisition.actor:
        return "recorded"
    if session.game.steady:
        return "tip"
    if acquisition.actor and not acquisition.autopilot and not rules.stars:
        return "keys"
    if session.starless >= _STARLESS_ROUNDS and not (rules.setup.band or single):
        return "no control"
    return "tip"


def remark_in_words(session: GameSession, remark: Remark | None, tips: Sequence[str]) -> str:
    """The coach's news, and then the remark. `tips` has one for each number of stars."""
    sentences = []
    gives_up = remark == "no control" and session.game.teaches
    if session.coach and remark not in ("ended", "learning") and not gives_up:
        sentences = news_sentences(session.coach.news)
    if remark == "tip":
        sentences.append(tips[session.rules.stars])
    elif remark:
        sentences.append(_REMARKS[remark])
    return " ".join(sentences)


def details_of(session: GameSession) -> list[str]:
    """How the stars came about and how the decoder stands, in paragraphs, for whoever asks."""
    paragraphs = _stars_explained(session.rules)
    if session.coach and session.round.phase != "learning":
        paragraphs.append(coach_in_words(session.coach))
    elif session.decoder.model:
        paragraphs.append(session.decoder.skill.in_words())
    return [paragraph for paragraph in paragraphs if paragraph]


def _stars_explained(rules: Rules) -> list[str]:
    first, second, third = rules.marks
    level = rules.setup.level
    came_to = f"The round came to {rules.performance:.0%} of a perfect one."
    if rules.on_cue is None:
        marks = f"At level {level}, one star takes {first:.0%}, two take {second:.0%}, and three take {third:.0%}."
        return [f"{came_to} {marks}"]
    luck = [
        f"You were in the state asked for {rules.on_cue:.0%} of the time.",
        "For any star, your EEG must follow the cues better than luck or a timer would.",
        "It did." if rules.followed else "This time it did not.",
    ]
    if rules.setup.band:
        luck.append(f"With a band, {BAND_ON_CUE:.0%} will do as well.")
    marks = f"At level {level}, two stars take {second:.0%}, and three take {third:.0%}."
    return [" ".join(luck), f"{came_to} {marks}"]
