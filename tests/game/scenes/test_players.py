import pytest

from engine.errors import MindpilotError
from engine.sources.base import SourceSpec
from engine.store.profiles import Profile
from game.acquisition import Acquisition
from game.games.standing import Standing
from game.play.player import Player
from game.scenes.home.progress import review_of
from game.scenes.players import make_player


def test_a_name_that_differs_only_in_its_capitals_makes_no_second_player():
    player = Player(Acquisition(SourceSpec()))
    make_player(player, "Ada")
    with pytest.raises(MindpilotError, match="called 'Ada'"):
        make_player(player, " ada")
    assert [profile.name for profile in Profile.all()] == ["Ada"]


def test_progress_shows_the_stars_that_a_guest_brought_along():
    player = Player(Acquisition(SourceSpec()))
    player.progress.save_standing("face", earned := Standing(level=2, stars=3, rounds=1))
    make_player(player, "Ada")
    assert review_of(player.stored_profile, player.acquisition.origin).standings["face"] == earned
