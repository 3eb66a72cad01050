import pytest

from engine.runtime.decision import Decision
from game.games import GAMES
from game.games.rules import Setup
from tests.engine.robot.steering.test_pointer import DT, Person


def play(follows, **setup):
    person, classes = Person(), ("relax", "sums")
    rules = GAMES["rover"].rules(Setup(classes, pointer=person.pointer, **setup))
    while not rules.done:
        person.hold(rules.ask if follows else "relax")
        rules.step(Decision(0.0, dict.fromkeys(classes, 0.5), command="sums"), DT)
    return rules


@pytest.mark.parametrize("level", [1, 5, 10])
def test_whoever_follows_its_prompts_collects_crystals_by_pointer(level):
    assert min(play(True, level=level, seed=seed).stars for seed in range(4)) >= 2


def test_it_neither_drives_nor_turns_by_itself_nor_on_a_bare_command():
    rules = play(False)
    assert (rules.place, rules.heading, rules.score) == (400 + 420j, 0, 0) and rules.waited == pytest.approx(5, abs=0.1)
