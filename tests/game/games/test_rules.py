import itertools
import random
import subprocess
import sys

import pytest

from engine.errors import MindpilotError
from engine.runtime.decision import Decision
from game.games import GAMES
from game.games.axis import Axis
from game.games.race.rules import HURDLE_S, JOG, SPRINT, STUMBLE, Race
from game.games.rover.rules import BODY
from game.games.rules import TOP_LEVEL, Setup
from game.games.standing import Standing

MODELS = [
    (("relax", "arithmetic"), None),
    (("arithmetic", "relax"), "relax"),
    (("left", "right"), None),
    (("left", "right", "rest"), "rest"),
    (("relax", "feet", "left"), "relax"),
    (("baseline", "multiplication", "counting", "rotation", "letter"), None),
]


def guesser(classes):
    rng = random.Random(1)
    guesses = [rng.choice(classes) for _ in range(100)]
    return lambda rules: guesses[int(rules.clock / 2)]


def test_rules_need_no_pygame():
    subprocess.run([sys.executable, "-c", "import sys, game.games; assert 'pygame' not in sys.modules"], check=True)


@pytest.mark.parametrize(("classes", "rest"), MODELS)
@pytest.mark.parametrize("name", [name for name, game in GAMES.items() if not game.steady])
def test_following_the_cues_beats_guessing_and_any_one_state(play_round, name, classes, rest):
    followed = play_round(name, classes, rest)
    choices = [guesser(classes), *(lambda rules, held=held: held for held in classes)]
    others = [play_round(name, classes, rest, choose=choose) for choose in choices]
    assert followed.stars >= 2 and not any(other.stars for other in others)
    assert followed.score > max(other.score for other in others)


@pytest.mark.parametrize("name", GAMES)
def test_the_top_level_can_be_played(play_round, name):
    assert play_round(name, rest="relax", level=TOP_LEVEL, delay=1.0).stars >= 1


@pytest.mark.parametrize("name", GAMES)
def test_time_without_a_reading_changes_nothing(play_round, name):
    def interrupt(rules):
        rules.step(Decision(0, None, "relax", 1.0, "arithmetic", "muscle"), 0.2)
        rules.step(Decision(0), 0.2)

    clean, interrupted = play_round(name), play_round(name, between=interrupt)
    assert (interrupted.points, interrupted.clock, interrupted.moments) == (clean.points, clean.clock, clean.moments)
    assert interrupted.waited > 300


def test_the_face_passes_through_the_states_between():
    face = GAMES["face"].rules(Setup(("relax", "arithmetic")))
    moods = []
    for level in [0.0] * 40 + [1.0] * 40:
        face.step(Decision(0, {"relax": level}, level=level), 1 / 16)
        moods.append(face.mood)
    assert min(moods) < 0.05 and max(moods) > 0.9
    assert max(abs(b - a) for a, b in itertools.pairwise(moods)) < 0.04


@pytest.mark.parametrize(
    ("setup", "high", "value"),
    [
        (Setup(("arithmetic", "relax")), "relax", 0.1),
        (Setup(("left", "right")), "left", 0.9),
        (Setup(("focus", "rest"), "rest", band=True), "focus", 0.9),
        (Setup(("relax", "arithmetic"), map={"arithmetic": "forward"}), "arithmetic", 0.1),
    ],
)
def test_which_class_lifts(setup, high, value):
    axis = Axis(setup, "forward")
    assert (axis.high, axis.read(Decision(0, level=0.9), 0.1)) == (high, pytest.approx(value))


@pytest.mark.parametrize(("late_s", "cleared", "place"), [(1.0, 8, "1st"), (HURDLE_S + 0.5, 0, "3rd")])
def test_the_race_is_won_by_switching_before_each_hurdle(play_round, late_s, cleared, place):
    race = play_round("race", delay=late_s)
    assert (sum(race.hurdles), len(race.hurdles), race.place) == (cleared, 8, place)


@pytest.mark.parametrize(("right", "speed"), [(True, SPRINT), (False, STUMBLE)])
def test_race_speeds(right, speed):
    race = Race(Setup(("relax", "arithmetic"), "relax"))
    level = float((race.ask == "relax") == right)
    while race.clock < 4.9:
        race.step(Decision(0, {"relax": level}, level=level), 1 / 16)
    assert race.speed == pytest.approx(speed, abs=0.01)


@pytest.mark.parametrize(("classes", "rest"), MODELS)
def test_a_lap_has_as_much_of_each_class_and_no_repeats(classes, rest):
    for seed in range(5):
        order = [cue.label for cue in Race(Setup(classes, rest, seed=seed)).cues]
        counts = [order.count(name) for name in classes]
        assert max(counts) - 1 <= min(counts) >= 2
        assert all(a != b for a, b in itertools.pairwise(order))


def test_an_assisted_lap_needs_no_decoder_and_sets_no_record():
    race = Race(Setup(("relax", "arithmetic"), "relax", assistance=1.0))
    while not race.done:
        race.step(Decision(0), 1 / 16)
    assert (race.score, race.stars) == (0, 1)
    assert race.distance / race.clock > JOG
    assert Standing().after(race) == Standing(stars=1, rounds=1)


@pytest.mark.parametrize(("classes", "rest"), MODELS)
def test_the_rover_reaches_goals_on_crowded_courses_and_never_enters_a_rock(play_round, classes, rest):
    def check(rover):
        assert all(abs(rover.place - rock.place) >= rock.radius + BODY - 1e-6 for rock in rover.rocks)

    for seed in range(5):
        assert play_round("rover", classes, rest, level=7, seed=seed, seconds=90, between=check).collected >= 3


def test_a_rover_that_nothing_drives_is_refused():
    with pytest.raises(MindpilotError, match="--map arithmetic=forward"):
        GAMES["rover"].rules(Setup(("relax", "arithmetic"), map={"arithmetic": "back"}))


def test_a_ring_needs_an_unbroken_hold(play_round):
    def lapsing(face):
        return face.ask if face.clock % 3 < 1.5 else next(name for name in face.setup.classes if name != face.ask)

    assert play_round("face", choose=lapsing).performance < 0.3 and play_round("face").performance == 1


def test_pearls_go_to_whoever_grades_the_state(play_round):
    def pearls(balloon):
        return sum(each.caught for each in balloon.lanterns if each.pearl)

    graded = GAMES["balloon"].rules(Setup(("relax", "arithmetic"), level=TOP_LEVEL))
    level = 0.5
    while not graded.done:
        ahead = next((each.height for each in graded.lanterns if each.at > graded.clock), 0.5)
        level = min(0.99, max(0.01, level + 0.3 * (ahead - graded.burn)))
        graded.step(Decision(0, {"relax": level}, level=level), 1 / 16)
    all_out = play_round("balloon", level=TOP_LEVEL)
    assert pearls(graded) > 1.5 * pearls(all_out) and graded.stars == 3 > all_out.stars


def test_the_rover_gathers_nothing_in_a_storm_and_holding_back_pays(play_round):
    def check(rover):
        seen.append((rover.storm, rover.collected))

    seen = []
    rash = play_round("rover", choose=lambda rover: "arithmetic", between=check)
    assert all(after == before for (storm, before), (_, after) in itertools.pairwise(seen) if storm)
    assert rash.collected and rash.performance < 0.5 < 0.9 < play_round("rover").performance


def test_a_game_that_draws_from_dice_still_gets_the_round_s_random_numbers():
    setup = Setup(("relax", "arithmetic"), seed=5)
    former, present = (GAMES["balloon"].rules(setup) for _ in range(2))
    assert [former.dice.random(), former.rng.random()] == [present.rng.random(), present.rng.random()]
