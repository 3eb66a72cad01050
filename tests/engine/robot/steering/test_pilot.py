import random

from engine.decoding.band import Band
from engine.decoding.walkup import WalkUp
from engine.robot.steering.pilot import PROOF_HOLDS_S, Pilot
from engine.runtime.decision import Decision, Term
from engine.runtime.pipeline import Pipeline
from engine.sources.simulator import Simulator
from tests.support.robot import Insistent


def prove(pilot, reading):
    attempt, t = pilot.prove(random.Random(1)), 0.0
    while not attempt.done:
        t += 1 / 16
        pilot.cue(attempt.cue)
        pilot.step(Decision(t, *reading(attempt.cue)))
    return attempt


def obedient(cue):
    """It follows the cues, though with such an offset that it always commands."""
    share = 0.99 if cue == "go" else 0.9
    return {"go": share, "relax": 1 - share}, "go", share, "go"


def test_a_pass_tells_of_moves_at_rest_and_holds_until_a_failure_or_for_three_hours(clock):
    pilot = Pilot()
    pilot.begin(Insistent(()))
    assert prove(pilot, obedient).passed and pilot.vouches_for(Insistent(())) and pilot.stray == 1
    clock.now += PROOF_HOLDS_S
    assert not pilot.vouches_for(pilot.decoder)
    pilot.begin(pilot.decoder)
    prove(pilot, obedient)
    pilot.begin(pilot.decoder)
    failed = prove(pilot, lambda cue: (None, None, 0.5, None, "muscle"))
    assert (failed.trouble, failed.summary()["proof_seconds"]) == ("signal", 180)
    assert not pilot.vouches_for(pilot.decoder)


def test_even_the_briefest_pass_holds_a_band_s_threshold_between_rest_and_effort_in_later_runs_too():
    pilot, t = Pilot(), 0.0
    pilot.begin(Band((8, 12)))
    attempt = pilot.prove(random.Random(1))
    while not attempt.passed:
        t, microvolts = t + 1 / 32, 12 if attempt.cue == "relax" else 4
        pilot.cue(attempt.cue)
        pilot.step(Decision(t, {"relax": 0.7, "rest": 0.3}, amplitude=microvolts, terms=(Term(0, 0, True),)))
    pilot.end_proof()
    pilot.begin(later := Band((8, 12)))
    assert pilot.vouches_for(later) and later.threshold.held and 5 < later.threshold.microvolts < 10
    assert not pilot.vouches_for(Band((12, 15)))


def test_for_the_pointer_a_model_reads_each_window_by_itself_and_for_direct_steering_it_is_left_alone(model):
    def last_probs(decoder, skip_s):
        pipeline = Pipeline(eeg.rate, eeg.channels, decoder)
        return pipeline.push(eeg.read(round(skip_s * eeg.rate), eeg.samples))[-1].probs["relax"]

    eeg = Simulator(channels=model.channels, seed=5).record([("arithmetic", 30), ("idle", 30)])
    frozen = Pilot("pointer").prepared(model)
    assert abs(last_probs(frozen, 0) - last_probs(frozen, 30)) < abs(last_probs(model, 0) - last_probs(model, 30)) / 5
    assert Pilot("direct").prepared(model) is model
    assert Pilot(None).prepared(WalkUp(10, model)).model.classifier.drift == 0 < model.classifier.drift
