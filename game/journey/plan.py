"""Choosing the rounds of a day's ten minutes."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from game.games.standing import Standing
from game.journey.logbook import MOST_STARS, Logbook
from game.journey.stages import STAGES, YARDSTICKS, JourneyStage

TODAY_S = 600.0
_USUAL_ROUND_S = 65.0
_STARLESS_ROUNDS = 3
_BY_EAR = next(stage for stage in STAGES if stage.eyes_closed)


class Played(NamedTuple):
    """A round of today's."""

    stage: JourneyStage
    stars: int
    by_eyes: bool = False


def next_round(
    logbook: Logbook, standings: Mapping[str, Standing], played: Sequence[Played], seconds: float
) -> tuple[JourneyStage, bool] | None:
    """What to play after `seconds` of play, and whether by closing the eyes. None when the time is up.

    The first yardstick warms up, and the others close. In between the journey goes on. After a miss, or at its end,
    comes a stage with stars to spare, in the game of the lowest level. Whoever keeps missing gets a round with closed
    eyes, which works for most people.
    """
    done = [each.stage for each in played]
    if not done:
        return YARDSTICKS[0], False
    rounds_left = round((TODAY_S - seconds) / _USUAL_ROUND_S)
    measured = [each.stage for each in played if not each.by_eyes]
    owed = [stage for stage in YARDSTICKS if stage in logbook.open and stage not in measured]
    if rounds_left <= len(owed):
        return (owed[0], False) if owed else None
    stars = [each.stars for each in played]
    if len(stars) >= _STARLESS_ROUNDS and len(stars) % _STARLESS_ROUNDS == 0 and not any(stars[-_STARLESS_ROUNDS:]):
        return (_BY_EAR if _BY_EAR in logbook.open else YARDSTICKS[1]), True
    ahead = logbook.next
    if ahead and ahead.is_a_game and (stars[-1] or ahead != done[-1]):
        return ahead, False

    def need(stage: JourneyStage) -> tuple[object, ...]:
        record, same_game = logbook.of(stage), stage.game == done[-1].game
        return done.count(stage), same_game, record.stars == MOST_STARS, standings[stage.game].level, record.tries

    choices = [stage for stage in logbook.open if stage.is_ordinary]
    return min(choices, key=need), False
