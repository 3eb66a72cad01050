import pytest

from engine.sources.base import SourceSpec
from engine.statistics.skill import Skill
from engine.store.profiles import Profile
from game.acquisition import Acquisition
from game.games.rules import TOP_LEVEL
from game.games.standing import Standing
from game.play.player import Player
from game.play.progress import Progress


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
    Progress(profile, "live").save_standing("race", Standing().after(best := play_round("race")))
    ghost = Progress(profile, "live").standing("race").ghost_at(1)
    again = play_round("race", ghost=ghost, between=lambda race: race.clock % 1 or leads.append(race.lead))
    assert again.score == best.score and len(leads) == 60 and max(map(abs, leads)) <= 0.5
    assert play_round("race", ghost=ghost, delay=4).lead < -300


def test_a_released_standing_keeps_its_level_and_its_best():
    profile, old = Profile.open("Ada"), {"level": 4, "best": 900, "best_pace": 1.2, "stars": 11, "rounds": 5}
    profile.put("games", {"race/live": old})
    standing = Progress(profile, "live").standing("race")
    assert (standing.level, standing.best_at(4), standing.ghost_at(4)[30]) == (4, 900, 450)
    Progress(profile, "live").save_standing("race", standing)
    assert old.items() <= profile.get("games")["race/live"].items()


@pytest.mark.parametrize(("right", "level"), [(6, 1), (9, 2), (10, 3)])
def test_a_model_that_tested_well_starts_a_new_player_higher(right, level):
    skill = Skill(((right, 10 - right), (10 - right, right)))
    assert Standing().starting_from(skill).level == level
    assert Standing(rounds=1).starting_from(skill).level == 1


def test_a_guest_takes_their_standing_into_a_new_profile():
    player = Player(Acquisition(SourceSpec("lsl:unopened")))
    player.progress.save_standing("face", Standing(level=2, stars=3))
    assert player.progress.standing("face").stars == 3
    player.sign_in_as_new(profile := Profile.open("Ada"))
    player.sign_in(None)
    assert (Progress(profile, "live").standing("face").level, player.progress.standing("face")) == (2, Standing())
