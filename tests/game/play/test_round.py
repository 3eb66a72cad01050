import pytest

from engine.runtime.decision import Decision
from game.games import GAMES
from game.games.rules import Setup
from game.play.round import BASELINE, NOTHING, Round

DT = 1 / 16
CLASSES = ("relax", "eyes-closed")
SILENT = Decision(0)
READ = Decision(0, dict.fromkeys(CLASSES, 0.5), "relax")
BLOCKED = Decision(0, blocked="muscle")


def new_round(game="balloon", awaits_baseline=True):
    return Round(GAMES[game].rules(Setup(CLASSES, seconds=20)), awaits_baseline)


def test_it_asks_for_rest_until_the_first_reading_however_late_that_is():
    round_ = new_round()
    for decision in [SILENT, BLOCKED] * 160:
        round_.step(decision, DT)
        assert (round_.phase, round_.instruction, round_.rules.clock) == ("baseline", BASELINE, 0)
    round_.step(READ, DT)
    assert (round_.phase, round_.instruction.task) == ("playing", round_.rules.ask)


@pytest.mark.parametrize(("decision", "phase"), [(SILENT, "baseline"), (READ, "playing")])
def test_a_pause_asks_for_nothing_and_goes_back_to_where_it_was(decision, phase):
    round_ = new_round()
    round_.step(decision, DT)
    instruction, clock = round_.instruction, round_.rules.clock
    round_.pause()
    round_.step(READ, DT)
    assert (round_.phase, round_.instruction, round_.rules.clock) == ("paused", NOTHING, clock)
    round_.resume()
    round_.step(decision, DT)
    assert (round_.phase, round_.instruction) == (phase, instruction)


def test_a_blocked_moment_keeps_the_instruction_and_gives_no_feedback():
    round_ = new_round()
    round_.step(READ, DT)
    instruction = round_.instruction
    assert round_.feedback is not None
    round_.step(BLOCKED, DT)
    assert (round_.phase, round_.instruction, round_.feedback) == ("playing", instruction, None)


@pytest.mark.parametrize("game", GAMES)
def test_a_round_that_is_over_never_plays_again(game):
    round_, moments = new_round(game, awaits_baseline=False), []
    while round_.running:
        moments += round_.step(READ, DT)
    assert (round_.phase, round_.instruction, moments) == ("result", NOTHING, round_.rules.moments)
    round_.learn()
    round_.pause()
    round_.resume()
    round_.instruct()
    assert (round_.phase, round_.instruction, round_.step(READ, DT)) == ("learning", NOTHING, [])
