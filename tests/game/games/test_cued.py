import itertools
import random

import numpy as np
import pytest

from engine.runtime.decision import Decision
from game.games import GAMES
from game.games.cues import deal_cues
from game.games.luck import SAMPLE_S, clock_fit, follows_cues
from game.games.rules import TOP_LEVEL, Setup
from game.games.worlds import WORLDS

FOUR = ["face", "balloon", "race", "rover"]
TWO = ("relax", "arithmetic")


def play(name, middle=0.0, swing=1.0, noise=0.0, follows=True, **setup):
    """Someone whose log odds are `middle` ± `swing`, 1.5 s after each cue, with slow noise."""
    rules, rng = GAMES[name].rules(Setup(TWO, **setup)), random.Random(3)
    asked, wander = [None] * 12, 0.0
    while not rules.done:
        asked.append(rules.ask)
        wander += 0.1 * (rng.gauss(0, 4.4 * noise) - wander)
        odds = middle + swing * follows * {"relax": 1, "arithmetic": -1, None: 0}[asked.pop(0)] + wander
        level = 1 / (1 + np.exp(-odds))
        rules.step(Decision(0, {"relax": level, "arithmetic": 1 - level}, level=level), 1 / 8)
    return rules


def ticks(seed):
    cues = deal_cues(random.Random(seed), [[0], [1]], 60, 7)
    return np.array([next(cue.label for cue in cues if t < cue.end) for t in np.arange(0, 60, SAMPLE_S)])


@pytest.mark.parametrize("name", FOUR)
@pytest.mark.parametrize("world", WORLDS)
def test_a_minute_has_several_cues_of_each_class_that_are_long_enough_to_learn_from(name, world):
    cues = GAMES[name].rules(Setup(TWO, world=world, seed=len(world))).cues
    assert all(sum(cue.label == label for cue in cues) >= 3 for label in TWO)
    assert min(cue.seconds for cue in cues) >= 5 - 1e-9 and cues[-1].end == pytest.approx(60)
    twisted = [cue.label for cue in cues if cue.twist]
    assert len(set(twisted)) == len(twisted) == {"meadow": 0, "peaks": 1}.get(world, 2)


def test_neither_the_first_cue_nor_the_times_repeat():
    rounds = [ticks(seed) for seed in range(16)]
    assert 4 <= sum(each[0] for each in rounds) <= 12
    assert np.mean([np.mean(a == b) for a, b in itertools.combinations(rounds, 2)]) == pytest.approx(0.5, abs=0.04)


def test_a_sine_wave_fits_a_square_wave_as_fourier_says():
    square = np.sign(np.sin(2 * np.pi * (np.arange(240) + 0.5) / 48))[:, None]
    assert clock_fit(square) == pytest.approx(8**0.5 / np.pi, abs=0.01)


def test_no_timer_follows_the_cues_at_any_period_or_phase():
    t = np.arange(0, 60, SAMPLE_S)
    for asked in map(ticks, range(2)):
        assert follows_cues(list(asked), np.eye(2)[np.roll(asked, 8)])
        for half in (3, 5, 6, 7, 8, 9, 10, 12, 15, 20, 30, 45):
            for phase in np.linspace(0, 2 * half, 12, endpoint=False):
                assert not follows_cues(list(asked), np.eye(2)[((t + phase) // half % 2).astype(int)])


@pytest.mark.parametrize("name", FOUR)
def test_a_faint_and_lopsided_decoder_still_plays_and_noise_alone_wins_nothing(name):
    faint = play(name, middle=1.5, swing=0.3, noise=0.1)  # taken as it is, it would always say relax
    assert faint.stars and all(cue.share > 0.8 for cue in faint.cues[-3:] if cue.label)
    assert not play(name, noise=1.0, follows=False).stars


@pytest.mark.parametrize("name", FOUR)
def test_the_same_control_never_scores_less_at_a_higher_level_and_keeps_its_first_star(name):
    rounds = [play(name, noise=0.8, level=level) for level in (1, 2, 4, 7, TOP_LEVEL)]
    assert all(a.score < b.score and a.marks < b.marks and b.stars for a, b in itertools.pairwise(rounds))


@pytest.mark.parametrize("name", FOUR)
def test_chimes_are_about_as_common_in_either_state(name):
    rates = dict.fromkeys(TWO, 0.0)
    for rules in (play(name, swing=2, seed=seed) for seed in range(4)):
        for label in TWO:
            cues = [cue for cue in rules.cues if cue.label == label]
            heard = sum(cue.start + 1 < moment.clock < cue.end for cue in cues for moment in rules.moments)
            rates[label] += heard / sum(cue.seconds for cue in cues)
    assert 0.65 < rates["relax"] / rates["arithmetic"] < 1.55


@pytest.mark.parametrize("world", list(WORLDS)[1:])
def test_an_element_shows_in_its_cues_and_pays(world):
    rules, seen = GAMES["face"].rules(Setup(TWO, world=world)), set()
    while not rules.done:
        rules.step(Decision(0, {"relax": 0.5}), 1 / 4)
        seen.add((rules.mist == 1, bool(rules.wisp and rules.wisp[0] != rules.ask), rules.bonus >= 2))
    expected = {"forest": (True, False, False), "moon": (False, True, False)}.get(world, (False, False, True))
    assert seen == {(False, False, False), expected}
    assert play("face", world=world).score > play("face", world=world, plain=True).score


def test_fair_cues_are_tosses_of_a_coin():
    draws = [label for _, label in play("balloon", fair=True, seconds=1200).draws]
    assert len(draws) > 200 and np.mean([label == "relax" for label in draws]) == pytest.approx(0.5, abs=0.1)
    assert np.mean([a == b for a, b in itertools.pairwise(draws)]) == pytest.approx(0.5, abs=0.1)
    assert not play("balloon").draws


def test_a_band_earns_its_first_star_with_less_evidence_than_a_model():
    model, band = (play("face", swing=0.15, noise=1.0, band=band) for band in (False, True))
    assert model.on_cue == band.on_cue and (model.stars, band.stars) == (0, 1)
