from datetime import date

import pytest

from game.games import GAMES
from game.games.standing import Standing
from game.games.worlds import WORLDS
from game.journey.keepsakes import KEEPSAKES
from game.journey.logbook import Logbook, StageAttempt
from game.journey.plan import TODAY_S, Played, next_round
from game.journey.stages import STAGES, YARDSTICKS

DAY = date(2027, 1, 1)
FRESH = dict.fromkeys(GAMES, Standing())


def sitting(logbook, stars, standings=FRESH):
    played = []
    while choice := next_round(logbook, standings, played, 65.0 * len(played)):
        assert choice[0] in logbook.open and choice[0].is_a_game
        logbook = logbook.after(choice[0], StageAttempt(stars), DAY)
        played.append(Played(choice[0], stars, choice[1]))
    return logbook, [each.stage for each in played], [each.by_eyes for each in played]


def test_every_world_has_every_game_and_every_keepsake_can_be_earned():
    pairs = {(stage.world, stage.game) for stage in STAGES if stage.is_a_game}
    assert pairs == {(world, game) for world in WORLDS for game in ("face", "balloon", "race", "rover")}
    assert len({stage.name for stage in STAGES}) == len(STAGES) and KEEPSAKES[-1].stars <= 3 * len(STAGES)


def test_a_star_opens_the_next_stage_and_a_worse_try_takes_nothing_away():
    logbook = (
        Logbook()
        .after(STAGES[0], StageAttempt(2, 700, (1.0, 2.0)), DAY)
        .after(STAGES[0], StageAttempt(0, 50, (0.0,)), DAY)
    )
    record = logbook.of(STAGES[0])
    assert (record.stars, record.best, record.ghost, logbook.open) == (2, 700, (1.0, 2.0), STAGES[:2])
    assert [keepsake.name for keepsake in logbook.keepsakes] == ["ladybird"]


def test_a_player_who_never_earns_a_star_still_reaches_the_end():
    logbook = Logbook()
    for stage in STAGES:
        for _ in range(2):
            assert logbook.next == logbook.open[-1] == stage
            logbook = logbook.after(stage, StageAttempt(0), DAY)
    assert logbook.next is None and logbook.stars == 0


@pytest.mark.parametrize("stars", [0, 1, 3])
def test_each_day_lasts_ten_minutes_has_the_yardsticks_and_gets_further(stars):
    logbook = Logbook()
    for day in range(16):
        before = len(logbook.open)
        logbook, stages, by_eyes = sitting(logbook, stars)
        assert abs(65 * len(stages) - TODAY_S) <= 65
        assert set(YARDSTICKS) <= {stage for stage, eyes in zip(stages, by_eyes, strict=True) if not eyes}, day
        assert len(logbook.open) > before or not logbook.next.is_a_game
        assert any(by_eyes) == (stars == 0)
    assert logbook.next == STAGES[-2]


def test_at_the_journey_s_end_a_day_goes_to_the_weakest_game():
    logbook = Logbook()
    for stage in STAGES:
        logbook = logbook.after(stage, StageAttempt(2), DAY)
    standings = dict.fromkeys(GAMES, Standing(level=6)) | {"rover": Standing(level=2)}
    assert [stage.game for stage in sitting(logbook, 2, standings)[1]].count("rover") >= 3
