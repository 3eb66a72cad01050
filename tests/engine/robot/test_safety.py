import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.robot.feed import missing_proof
from engine.robot.link.drive import mix
from engine.robot.reasons import MissingProof, Stop
from engine.robot.safety import Grant, Safety
from engine.robot.settings import RobotSettings
from engine.robot.steering.actions import ACTIONS
from engine.robot.wording import clause
from engine.statistics.skill import Skill
from tests.support.robot import NEUTRAL, Insistent

NO_PROOF = MissingProof(Skill())

happenings = st.one_of(
    st.tuples(st.just("wait"), st.sampled_from([0.01, 0.05, 0.05, 0.2, 0.5, 3.0])),
    st.tuples(st.just("think"), st.tuples(st.sampled_from(ACTIONS), st.sampled_from([0.0, 0.0, 0.3, 0.5, 9.0]))),
    st.tuples(st.just("steer"), st.tuples(*[st.floats(-5, 5)] * 4)),
    st.tuples(st.just("arm"), st.sampled_from(["brain", "hand"])),
    st.tuples(st.sampled_from(["beat", "beat", "hold", "disarm", "switch", "proof"]), st.none()),
)


def armed(grant=None, **table):
    safety = Safety(RobotSettings(**table))
    safety.no_proof = NO_PROOF if grant else None
    safety.beat(0)
    safety.think("stop", 0)
    assert safety.arm("brain", 0, grant) is None
    return safety


def drive(safety, action, start, seconds):
    for tick in range(1, round(seconds * 20) + 1):
        safety.beat(now := start + tick / 20)
        safety.think(action, now)
        sent = safety.step(now)
    return sent


@settings(max_examples=200)
@given(st.lists(happenings, min_size=10, max_size=50), st.sampled_from(["tank", "car"]), st.booleans())
def test_in_any_order_it_moves_only_when_it_should(script, kind, hold):
    safety = armed(drive=kind, hold_to_move=hold, ramp_s=0.1)
    now, allowed, last = 0.0, "brain", {"beat": 0.0, "think": -9.0, "steer": -9.0, "hold": -9.0}
    for what, how in script:
        last[what] = now
        match what:
            case "wait":
                now += how
            case "think":
                safety.think(how[0], now - how[1])
                last[what] = now - how[1]
            case "steer":
                safety.steer("bridge", how, now)
            case "arm" if safety.arm(how, now) is None:
                assert how == "hand" or not safety.no_proof
                allowed = how
            case "beat" | "hold":
                getattr(safety, what)(now)
            case "disarm":
                safety.disarm(Stop.ERROR)
                allowed = None
            case "switch":
                safety.listening = not safety.listening
            case "proof":
                safety.no_proof = None if safety.no_proof else NO_PROOF
        fresh = {name for name, at in last.items() if now - at < 0.45}
        allowed = allowed if "beat" in fresh else None
        sent = safety.step(now)
        assert all(300 <= reference <= 1000 for reference in sent)
        assert all(510 <= reference <= 720 for reference in (sent if kind == "tank" else sent[2:]))
        if sent != NEUTRAL:
            assert allowed and safety.armed and ("hold" in fresh or not hold)
            assert "steer" in fresh or (allowed == "brain" and safety.listening and "think" in fresh)


def test_it_gains_speed_gently_and_stops_or_reverses_from_neutral():
    safety = armed()
    assert drive(safety, "forward", 0, 0.5) == (660, 660, 600, 600)
    assert drive(safety, "forward", 0.5, 2) == (720, 720, 600, 600)
    assert drive(safety, "back", 2.5, 0.1) == (591, 591, 600, 600)
    assert drive(safety, "stop", 2.6, 0.05) == NEUTRAL
    assert safety.armed


def test_the_hand_overrides_the_brain_until_it_lets_go():
    safety = armed(ramp_s=0.0)
    safety.steer("back", mix("back", safety.settings), 0)
    assert drive(safety, "forward", 0, 0.3) == (510, 510, 600, 600)
    assert drive(safety, "forward", 0.3, 0.2) == (720, 720, 600, 600)


def test_a_late_heartbeat_disarms_though_no_step_saw_the_silence():
    safety = armed()
    safety.beat(5)
    assert safety.armed is None


def test_a_grant_is_one_short_slow_drive():
    safety = armed(Grant(seconds=3, speed_limit=0.1))
    assert drive(safety, "forward", 0, 2) == (640, 640, 600, 600)
    assert drive(safety, "forward", 2, 1) == NEUTRAL
    assert safety.arm("brain", 3) == NO_PROOF


@pytest.mark.parametrize(
    ("confusion", "proven"),
    [(((5, 1), (1, 5)), True), (((5, 1), (2, 4)), False), (((6, 0), (0, 5)), False), ((), False)],
)
def test_proof_is_ten_of_twelve_and_never_fewer_trials(confusion, proven):
    assert (missing_proof(Insistent(confusion)) is None) == proven


def test_with_the_switch_on_the_screen_decisions_move_nothing():
    safety = armed()
    safety.listening = False
    assert drive(safety, "forward", 0, 1) == NEUTRAL and safety.armed


def test_arming_needs_a_running_loop_and_for_the_brain_a_fresh_decision():
    safety = armed()
    safety.disarm(Stop.ERROR)
    assert clause(safety.arm("hand", 0.5)) == "the program froze"
    safety.beat(0.5)
    assert clause(safety.arm("brain", 0.5)) == "no decisions are coming" and not safety.armed


def test_after_a_stop_nothing_from_before_it_moves_the_robot():
    safety = armed()
    drive(safety, "forward", 0, 2)
    safety.disarm(Stop.EMERGENCY)
    safety.steer("back", mix("back", safety.settings), 2)
    safety.arm("brain", 2)
    assert drive(safety, "forward", 2, 0.05) == (606, 606, 600, 600)


def test_time_in_which_nothing_was_sent_gains_no_speed():
    safety = armed()
    safety.think("forward", 0.35)
    assert safety.step(0.35) == (606, 606, 600, 600)


def test_a_grant_never_raises_the_speed_limit():
    assert drive(armed(Grant(speed_limit=1.0)), "forward", 0, 2) == (720, 720, 600, 600)
