"""Bad signal through a real port or the simulator, as far as the screen. tests/engine/artifacts has the finer cases."""

import math

import numpy as np
import pytest

from engine.decoding.band import Band
from engine.formats import Hints
from engine.runtime.pipeline import Pipeline
from engine.sources.base import SourceSpec
from game.scenes.headset.signal_check import SignalCheck
from tests.support.headsets import CHANNELS, RATE, Listener, eeg, lines

ALPHA = Band((8, 12))


@pytest.fixture
def through_a_port(board, serial):
    def decode(samples):
        heard, pipeline = Listener(serial()), Pipeline(RATE, CHANNELS, ALPHA)
        board.send(lines(samples))
        return pipeline, pipeline.push(heard.take(samples.shape[1]))

    return decode


def test_volts_taken_for_microvolts_are_named(through_a_port, caplog):
    _, decisions = through_a_port(eeg(4) * 1e-6)
    assert "too small" in caplog.text and "--unit" in caplog.text and decisions[-1].blocked


def test_a_large_offset_causes_no_transient(through_a_port):
    _, decisions = through_a_port(eeg(3) + 60_000)
    plain = Pipeline(RATE, CHANNELS, ALPHA).push(eeg(3))
    assert [one.amplitude for one in decisions] == pytest.approx([one.amplitude for one in plain], abs=0.01)


@pytest.mark.parametrize(("value", "state"), [(-187_500, "railed"), (0, "flat"), (np.nan, "flat")])
def test_a_dead_electrode_is_named_and_play_goes_on(through_a_port, value, state):
    samples = eeg(9)
    samples[2, 5 * RATE :] = value
    pipeline, decisions = through_a_port(samples)
    assert pipeline.channel_states == dict.fromkeys(CHANNELS, "good") | {"C3": state}
    assert all(one.blocked is None and 0 < one.amplitude < 100 for one in decisions[-32:])


def test_a_headset_on_the_desk_fails_the_signal_check_with_the_reason(open_app, caplog):
    app = open_app(SourceSpec(hints=Hints(channels=CHANNELS), speed=math.inf))
    app.player.acquisition.source.fault("desk")
    app.run(check := SignalCheck(app, app.player, app.quit))
    assert not check.check.passed and "only mains hum" in caplog.text
