"""A visit's stages, fed with made-up decisions."""

import math
import random
from collections import Counter

import pytest

from engine.errors import MindpilotError
from engine.runtime.decision import Decision
from game.games import GAMES
from game.kiosk.control import EFFORT, EYES, ControlEvidence
from game.kiosk.flow import Visit
from game.kiosk.result import verdict
from game.kiosk.settings import KioskSettings

DT = 1 / 16
CHANNELS = ("TP9", "AF7", "AF8", "TP10")
WORN, ON_THE_TABLE = dict.fromkeys(CHANNELS, "good"), dict.fromkeys(CHANNELS, "mains")
ASKEW = WORN | {"AF7": "noisy", "AF8": "flat"}


def new_visit(cued=True, robot=False, seed=0, hears=True, actions=None, **settings):
    return Visit(KioskSettings(**settings), seed, actions, cued, robot, hears)


def live(visit, until="over", states=WORN, obeys=(EFFORT, EYES), blocked=None, silent=False, seconds=math.inf):
    """How long each stage lasted, up to `until`. `obeys` has the tasks that show in the EEG, or gives the level."""
    lasted = {}
    while visit.stage not in (until, "over") and sum(lasted.values()) < seconds:
        lasted[visit.stage] = lasted.get(visit.stage, 0) + DT
        level = obeys(visit) if callable(obeys) else 0.1 if visit.ask in obeys else 0.9
        reads = not blocked and (visit.stage != "baseline" or visit.stage_s >= 30 - DT)
        probs = dict(zip(visit.decoder.classes, (level, 1 - level), strict=True)) if reads else None
        state = visit.decoder.classes[level < 0.5]
        visit.step(
            None if silent else Decision(10 + visit.age, probs, state, level, state, blocked, channels=states), DT
        )
    return lasted


def test_a_game_of_one_state_is_refused():
    with pytest.raises(MindpilotError, match="needs two"):
        KioskSettings.check({"game": "cinema"}, "kiosk.toml")


@pytest.mark.parametrize("game", [name for name, game in GAMES.items() if not game.steady])
def test_a_visitor_with_effort_is_told_so_and_one_with_only_closed_eyes_plays_by_those(game):
    visit, other = new_visit(game=game), new_visit(game=game)
    lasted = live(visit, obeys=(EFFORT,))
    assert [*lasted][:4] == ["fitting", "baseline", "briefing", "warm-up"]
    assert lasted["baseline"] == 30
    assert 30 < lasted["play"] <= 60 * 1.7
    assert (visit.task, visit.has_control, verdict(visit)[0]) == (EFFORT, True, "You were in control!")
    assert [*live(other, obeys=(EYES,))][3:8] == ["warm-up", "eyes-open", "eyes-closed", "ready", "play"]
    assert (other.task, other.has_control, other.scored.setup.classes) == (EYES, True, ("relax", EYES))
    assert min(visit.scored.score, other.scored.score) > 0


def test_play_begins_within_a_minute_even_if_the_question_is_left_unanswered():
    visit = new_visit(record=True)
    assert sum(live(visit, "warm-up").values()) == 12 + 2 + 30 + 7
    assert not visit.agreed


def test_a_visitor_with_neither_control_plays_by_effort_and_is_promised_nothing():
    visit = new_visit()
    assert "encore" not in live(visit, obeys=())
    assert (visit.task, visit.decoder.classes, visit.has_control) == (EFFORT, ("relax", EFFORT), False)
    assert "could still be luck" in verdict(visit)[1]


@pytest.mark.parametrize("how", [{"hears": False}, {"closed_eyes": False}], ids=str)
def test_eyes_are_never_closed_where_the_cue_to_open_them_cannot_be_heard(how):
    assert "eyes-closed" not in live(new_visit(**how), obeys=(EYES,))


def test_a_recording_is_neither_tried_nor_taught_nor_tested():
    visit = new_visit(cued=False)
    assert [*live(visit)] == ["fitting", "baseline", "briefing", "play", "result", "leaderboard"]
    assert not (visit.has_control or visit.lap_due or verdict(visit)[1])


def test_luck_seldom_passes_even_with_both_controls_and_an_encore():
    def told(seed):
        visit, rng = new_visit(seed=seed), random.Random(-seed)
        levels = [rng.uniform(0.05, 0.95) for _ in range(200)]
        live(visit, "result", obeys=lambda visit: levels[int(visit.age / 4)])
        return visit.has_control, visit.task

    outcomes = Counter(map(told, range(1, 31)))
    assert min(outcomes[False, EFFORT], outcomes[False, EYES]) >= 7
    assert outcomes[True, EFFORT] + outcomes[True, EYES] <= 3


def test_a_second_control_inherits_the_first_ones_losses_and_not_its_winnings():
    def stake_after(cues):
        evidence = ControlEvidence(EFFORT)
        for cue, score in zip(cues, (-1, 1, -1, 1), strict=True):
            evidence.test.weigh(cue, [0, score])
        return evidence.test.wealth.amount, evidence.for_another(EYES).test.wealth.amount

    won, lost = stake_after(["relax", EFFORT] * 2), stake_after(["relax", EFFORT, EFFORT, "relax"])
    assert won[0] > won[1] == pytest.approx(1)
    assert lost[0] == pytest.approx(lost[1]) and lost[0] < 1


def test_a_visitor_who_is_nearly_there_gets_an_encore_that_ends_at_the_proof_and_does_not_score():
    visit = new_visit(times={"warm_up": 12, "play": 18})
    live(visit, "encore", obeys=(EFFORT,))
    score = visit.scored.score
    assert 0 < live(visit, obeys=(EFFORT,))["encore"] < 45
    assert visit.has_control and visit.scored.score == score


def test_closed_eyes_are_asked_to_open_when_the_game_stands_still():
    visit = new_visit()
    live(visit, "play", obeys=(EYES,))
    while visit.ask != EYES:
        live(visit, seconds=DT)
    live(visit, blocked="movement", seconds=3)
    assert visit.ask is None
    live(visit, seconds=DT)
    assert visit.ask == EYES


def test_a_map_for_sums_gives_closed_eyes_no_drive():
    assert "robot" in live(new_visit(robot=True), obeys=(EYES,))
    assert "robot" not in live(new_visit(robot=True, actions={EFFORT: "left"}), obeys=(EYES,))


@pytest.mark.parametrize("how", [{"states": ON_THE_TABLE}, {"blocked": "gap"}, {"silent": True}], ids=str)
@pytest.mark.parametrize("stage", ["baseline", "warm-up", "play"])
def test_a_visit_without_a_head_ends_after_ten_seconds_and_scores_nothing(stage, how):
    visit = new_visit()
    live(visit, stage)
    assert sum(live(visit, **how).values()) == 10
    assert visit.scored.clock == 0


def test_taking_the_headset_off_does_not_cut_the_result_short_but_forgoes_the_robot():
    visit, other = new_visit(robot=True), new_visit(robot=True)
    live(visit, "result")
    assert live(visit, states=ON_THE_TABLE) == {"result": 15, "leaderboard": 10}
    assert list(live(other))[-2:] == ["robot", "leaderboard"]


def test_every_wait_has_an_end():
    assert live(new_visit(), states=ON_THE_TABLE) == {"fitting": 60}
    assert live(new_visit(), states=ASKEW) == {"fitting": 60, "sorry": 5}
    assert live(new_visit(), blocked="muscle") == {"fitting": 2, "baseline": 51, "sorry": 5}
    slipped = new_visit()
    live(slipped, "play")
    assert live(slipped, states=ASKEW) == {"play": 10, "sorry": 5}
    restless = new_visit()
    live(restless, "eyes-closed", obeys=())
    assert live(restless, "ready", blocked="movement") == {"eyes-closed": pytest.approx(8 * 1.7, abs=DT)}
    tense = new_visit()
    live(tense, "play")
    assert live(tense, blocked="muscle")["play"] == 102


def test_only_a_deliberate_yes_is_consent():
    hasty, willing, unwilling = (new_visit(record=True) for _ in range(3))
    hasty.press(yes=True)
    for visit, answer in ((willing, True), (unwilling, False)):
        visit.step(None, 1.5)
        visit.press(yes=answer)
    assert [(visit.stage, visit.agreed) for visit in (hasty, willing, unwilling)] == [
        ("consent", False),
        ("fitting", True),
        ("fitting", False),
    ]
