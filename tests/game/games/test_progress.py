import pytest

from engine.statistics.skill import Skill
from engine.store.profiles import Profile
from game.games.progress import Standing, adopt_guest
from game.games.rules import TOP_LEVEL


def test_levels_follow_stars_and_bests_are_kept_by_level(play_round):
    won, lost = play_round("face", level=2), play_round("face", choose=lambda rules: None, level=3)
    up = Standing(level=2, best=10_000, bests={"1": 10_000}).after(won)
    assert (up.level, up.stars, up.best, up.bests) == (3, 3, 10_000, {"1": 10_000, "2": won.score})
    assert (up.after(lost).level, up.after(lost).best_at(2)) == (2, won.score)
    assert Standing(level=TOP_LEVEL).after(play_round("race", level=TOP_LEVEL)).level == TOP_LEVEL
    assert Standing(level=5).after(won).level == 5


@pytest.mark.parametrize("setup", [{"seconds": 120}, {"world": "lagoon"}, {"assistance": 0.3}])
def test_only_a_usual_round_sets_a_best(play_round, setup):
    assert not Standing().after(play_round("balloon", **setup)).bests


def test_the_ghost_replays_the_best_round(play_round):
    profile, leads = Profile.open("Ada"), []
    Standing().after(best := play_round("race")).save(profile, "race", "live")
    ghost = Standing.load(profile, "race", "live").ghost_at(1)
    again = play_round("race", ghost=ghost, between=lambda race: race.clock % 1 or leads.append(race.lead))
    assert again.score == best.score and len(leads) == 60 and max(map(abs, leads)) <= 0.5
    assert play_round("race", ghost=ghost, delay=4).lead < -300


def test_a_released_standing_keeps_its_level_and_its_best():
    profile, old = Profile.open("Ada"), {"level": 4, "best": 900, "best_pace": 1.2, "stars": 11, "rounds": 5}
    profile.put("games", {"race/live": old})
    standing = Standing.load(profile, "race", "live")
    assert (standing.level, standing.best_at(4), standing.ghost_at(4)[30]) == (4, 900, 450)
    standing.save(profile, "race", "live")
    assert old.items() <= profile.get("games")["race/live"].items()


@pytest.mark.parametrize(("right", "level"), [(6, 1), (9, 2), (10, 3)])
def test_a_model_that_tested_well_starts_a_new_player_higher(right, level):
    skill = Skill(((right, 10 - right), (10 - right, right)))
    assert Standing().starting_from(skill).level == level
    assert Standing(rounds=1).starting_from(skill).level == 1


def test_a_guest_takes_their_standing_into_a_new_profile():
    Standing(level=2, stars=3).save(None, "face", "live")
    assert Standing.load(None, "face", "live").stars == 3
    adopt_guest(profile := Profile.open("Ada"))
    assert (Standing.load(profile, "face", "live").level, Standing.load(None, "face", "live")) == (2, Standing())
