"""One file for each class, labelled with --label FILE=CLASS."""

import json

import numpy as np
import pytest

from engine.errors import MindpilotError
from engine.formats import Hints, open_recording
from engine.signals import Event
from tests.engine.formats.test_text import table


@pytest.fixture
def run(tmp_path, eeg):
    (tmp_path / "calm").mkdir()
    (path := tmp_path / "calm" / "Rest [1].csv").write_text(table("C3 (uV),Cz (uV)", *eeg[:2]))
    return path


@pytest.mark.parametrize("old", ["Rest [1].csv", "rest [1]", "rest*", "calm/*", "calm\\Rest [1].csv", "{}", "*"])
def test_a_file_is_named_by_its_path_its_name_or_a_pattern(old, run):
    recording = open_recording(run, Hints(128, labels={old.format(run): "relax", "sums*": "arithmetic"}))
    assert (recording.events, recording.warnings) == ((Event(0, 4, "relax"),), ())


def test_a_name_outweighs_a_pattern_and_two_patterns_are_refused(run):
    assert open_recording(run, Hints(128, labels={"*": "a", run.name: "b"})).events[0].label == "b"
    with pytest.raises(MindpilotError, match="both a and b"):
        open_recording(run, Hints(128, labels={"*": "a", "*.csv": "b"}))
    unmatched = open_recording(run, Hints(128, labels={"calm*": "a"}))
    assert not unmatched.events and "calm*" in str(unmatched.warnings[0])


def test_an_event_s_name_is_never_taken_for_a_file_s(tmp_path, eeg):
    (path := tmp_path / "left.csv").write_text(table("C3,label", eeg[0], ["right"] * 512))
    assert open_recording(path, Hints(128, labels={"left": "a"})).events == (Event(0, 4, "right"),)
    assert open_recording(path, Hints(128, labels={"left.csv": "a"})).events == (Event(0, 4, "a"),)


def test_a_file_is_cut_into_blocks_only_when_asked_and_with_a_warning(run):
    recording = open_recording(run, Hints(128, labels={"*": "a"}, event_seconds=1.5))
    assert recording.events == (Event(0, 2, "a"), Event(2, 2, "a"))
    assert "twice" in str(recording.warnings[0])


def test_whole_files_train_and_evaluate(tmp_path, cli):
    random, t = np.random.default_rng(1), np.arange(128 * 24) / 128
    for name, alpha in {"closed-1": 12, "closed-2": 12, "open-1": 1, "open-2": 1}.items():
        eeg = random.normal(0, 1, (2, len(t))).cumsum(axis=1) + random.normal(0, 2, (2, len(t)))
        (tmp_path / f"{name}.csv").write_text(table("time,O1,O2", t, *(eeg + alpha * np.sin(63 * t)).round(2)))
    labels = ("--label", "closed*=eyes-closed,open*=relax")
    result = json.loads(cli("evaluate", tmp_path, *labels, "--json").stdout)
    assert result["decoders"][0]["people"][0]["held_out_by"] == "run"
    assert result["decoders"][0]["accuracy"] > 0.9
    pair = (tmp_path / "closed-1.csv", tmp_path / "open-1.csv")
    assert json.loads(cli("evaluate", *pair, *labels, "--event-seconds", 8, "--json").stdout)["decoders"]
    trained = json.loads(cli("train", *pair, *labels, "--out", tmp_path / "model.npz", "--json").stdout)
    assert trained["classes"] == ["eyes-closed", "relax"]
