from dataclasses import replace

import pytest

from engine.choice import Choice, can_learn, decoder_for_learning, decoder_for_play, decoder_for_stream
from engine.decoding.band import Band
from engine.decoding.walkup import WalkUp
from engine.errors import MindpilotError
from engine.sources.replay import Replay
from engine.sources.simulator import Simulator
from engine.statistics.skill import Skill
from engine.store.profiles import Profile
from engine.training.holdout import train
from engine.training.plan import Plan
from game.play.wording import coach_in_words


def test_flags_come_before_the_profile_and_walk_up_comes_last(runs, model):
    source, profile = Replay(runs[2]), Profile.open("Ada")
    assert isinstance(decoder_for_play(Choice(), source, profile), WalkUp)
    with pytest.raises(MindpilotError, match="Nothing says how to decode"):
        decoder_for_stream(Choice(), source)
    profile.add_model(model)
    assert decoder_for_play(Choice(), source, profile).skill == model.skill
    assert decoder_for_play(Choice(walk_up=10), source, profile).model.skill == model.skill
    assert isinstance(decoder_for_play(Choice(band=(8, 12)), source, profile), Band)


def test_only_unflagged_play_that_can_follow_cues_learns(runs):
    assert can_learn(Choice(artifacts="off"), Simulator())
    assert not can_learn(Choice(walk_up=30), Simulator()) and not can_learn(Choice(), Replay(runs[0]))


def test_a_game_retrains_a_model_with_its_options(runs):
    profile, plan = Profile.open("Ada"), Plan(decoder="tangent-logistic", options={"window": "1.5"})
    profile.add_model(train(runs[:1], plan), "simulated")
    _, coach = decoder_for_learning(Choice(), Simulator(channels=runs[0].channels), profile)
    retrained = train(runs[1:2], coach.plan)
    assert (retrained.decoder, retrained.features.window) == ("tangent-logistic", 1.5)


def test_a_game_plays_on_with_a_model_that_the_profile_declined_and_says_so(runs, model):
    profile = Profile.open("Ada")
    best, good = (replace(model, skill=Skill(((20, wrong), (wrong, 20)))) for wrong in (0, 4))
    profile.add_model(best, "simulated")
    _, coach = decoder_for_learning(Choice(), Simulator(channels=runs[0].channels), profile, tasks=model.classes)
    assert coach.consider(good) and coach.model is good
    assert not coach.saved and profile.model().skill == best.skill
    assert "keep your earlier model" in coach_in_words(coach)
