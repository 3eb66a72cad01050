"""From scores to probabilities over a run, and from those to commands."""

import numpy as np
import pytest

from engine.decoding.calibration import Calibration, Recentring
from engine.decoding.commands import CommandFilter, CommandThresholds

CLEAR = Calibration(1.0, np.array([[2.0, -2.0], [-2.0, 2.0]]), np.array([0.5, 0.5]))


def recentred(scores, patience_s=20.0, pace=16):
    recentring = Recentring(CLEAR, patience_s)
    return np.array([recentring.step(hop / pace, np.array([score, -score]))[0] for hop, score in enumerate(scores, 1)])


def commands(probs, classes=("rest", "left", "right"), rest="rest"):
    """Each of `probs` lasts a second; gives the command at its end."""
    command_filter = CommandFilter(classes, rest, CommandThresholds())
    hops = [None if row is None else np.array(row) for row in probs for _ in range(16)]
    return [command_filter.step(hop / 16, row).command for hop, row in enumerate(hops, 1)][15::16]


def test_a_state_that_is_held_for_ten_minutes_does_not_fade():
    probs = recentred(np.random.default_rng(0).normal(2, 0.5, 16 * 600))
    assert probs[-160:].mean() > 0.95


def test_an_offset_is_taken_out_whatever_the_pace():
    for pace in (2, 16):
        probs = recentred(1 + np.tile(np.repeat([2.0, -2.0], 5 * pace), 30), pace=pace)
        assert probs[5 * pace] > 0.07
        assert probs[-1] == pytest.approx(1 / (1 + np.exp(4)), abs=0.01)


def test_recentring_is_no_smoothing_and_can_be_switched_off():
    before, after = recentred([2.0] * 160 + [-2.0])[-2:]
    assert before > 0.97 > 0.03 > after
    assert np.ptp(recentred([0.5] * 1600, patience_s=0)) == 0


def test_a_command_needs_a_clear_lead_over_rest_and_then_lasts_through_doubt():
    doubt, clear, resting = (0.3, 0.6, 0.1), (0.1, 0.8, 0.1), (0.6, 0.3, 0.1)
    assert commands([doubt, clear, doubt, resting, doubt]) == [None, "left", "left", None, None]


def test_a_better_command_takes_over_without_passing_through_rest():
    assert commands([(0.02, 0.9, 0.08), (0.02, 0.08, 0.9)]) == ["left", "right"]


def test_without_a_rest_class_doubt_is_no_command():
    assert commands([(0.55, 0.45), (0.9, 0.1), (0.1, 0.9), (0.5, 0.5)], ("a", "b"), None) == [None, "a", "b", None]


def test_evidence_from_before_a_block_does_not_start_a_command_after_it():
    command_filter = CommandFilter(("rest", "go"), "rest", CommandThresholds())
    assert [command_filter.step(hop / 16, np.array([0.01, 0.99])) for hop in range(1, 33)][-1].command == "go"
    assert command_filter.step(33 / 16, None, "muscle").command is None
    assert command_filter.step(34 / 16, np.array([0.5, 0.5])).command is None
