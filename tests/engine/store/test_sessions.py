import json
import os
import threading

import mne
import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from engine.errors import MindpilotError
from engine.formats import Recording, open_recording
from engine.runtime.decision import Decision
from engine.signals import Event
from engine.sources.base import Chunk
from engine.sources.replay import Replay
from engine.store.recorder import Recorder
from engine.store.session_writer import SessionWriter
from engine.store.sessions import Session
from engine.store.summary import SessionSummary
from tests.support.clock import until
from tests.support.headsets import CHANNELS, RATE, eeg


def source(channels=CHANNELS, rate=RATE):
    return Replay(Recording.in_memory("run", rate, channels, eeg(1)[: len(channels)]))


def test_mne_reads_the_samples_the_blocks_and_bridged_gaps(tmp_path):
    samples = eeg(2)
    samples[:, 100:140] = np.nan
    with Recorder(tmp_path / "Zoë 100%.vhdr", source(rate=300)) as recorder:
        recorder.begin_block("relax", 0.1)
        recorder.begin_block("sums", 1.0)
        for start in range(0, 512, 32):
            recorder.tap(Chunk(samples[:, start : start + 32]))
    raw, ours = mne.io.read_raw(recorder.path), open_recording(recorder.path)
    np.testing.assert_array_equal(ours.read(0, 512), samples.astype(np.float32))
    samples[:, 100:140] = samples[:, 99:100]
    np.testing.assert_allclose(raw.get_data() * 1e6, samples, rtol=1e-6)
    assert raw.info["sfreq"] == pytest.approx(300) and raw.ch_names == list(CHANNELS)
    spans = [(a["description"], round(a["onset"] * 300), round(a["duration"] * 300)) for a in raw.annotations]
    assert spans == [("Comment/relax", 30, 270), ("Comment/gap", 100, 40), ("Comment/sums", 300, 212)]


@given(st.text(max_size=12))
@example("gap")
@example("[Comment]")
@example("a,b\nMk9=x,,1,1,0")
@example("Trigger")
def test_any_label_or_channel_name_is_safe(tmp_path_factory, text):
    with Recorder(tmp_path_factory.mktemp("any") / "a.vhdr", source([text, "Oz"])) as recorder:
        recorder.begin_block(text, 0.5)
        recorder.tap(Chunk(eeg(1)[:2]))
    raw, ours = mne.io.read_raw(recorder.path), open_recording(recorder.path)
    assert (len(raw.ch_names), len(raw.annotations), len(ours.events)) == (2, 1, 1)
    np.testing.assert_array_equal(ours.read(0, RATE), eeg(1)[:2].astype(np.float32))


def test_a_stuck_disk_does_not_hold_up_the_samples(tmp_path, monkeypatch):
    stuck, freed = threading.Event(), threading.Event()
    with Recorder(tmp_path / "a.vhdr", source()) as recorder:
        monkeypatch.setattr(os, "fsync", lambda _: (stuck.set(), freed.wait()))
        until(stuck.is_set, lambda: recorder.tap(Chunk(eeg(0.1))))
        recorder.tap(Chunk(eeg(1)))
        recorder.begin_block("relax", 0)
        freed.set()
    assert open_recording(recorder.path).samples == recorder.samples


@pytest.mark.parametrize("taken", ["a.vhdr", "a.eeg", "a.vmrk"])
def test_record_overwrites_nothing(cli, tmp_path, taken):
    (tmp_path / taken).write_text("mine")
    assert "already exists" in cli("record", "--out", tmp_path / "a.vhdr", status=2).stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_record_stops_at_the_sample_and_refuses_other_formats(cli, tmp_path):
    result = json.loads(
        cli("record", "--out", tmp_path / "a.vhdr", "--seconds", 1.3, "--speed", "max", "--json").stdout
    )
    assert result["samples"] == open_recording(tmp_path / "a.vhdr").samples == round(1.3 * 256)
    assert ".vhdr" in cli("record", "--out", tmp_path / "a.edf", status=2).stderr


@pytest.fixture
def folder(tmp_path):
    with SessionWriter(tmp_path, source(), {"seed": 3}) as writer:
        writer.tap(Chunk(eeg(1), (Event(0.25, 0.5, "relax"),)))
        writer.begin_block("sums", 0.5)
        writer.log(Decision(0.5, {"a": 1.0}, "a", 0.25, "a"))
        writer.note("reward", points=np.int64(3))
        writer.flush()
        assert Session(tmp_path).recording().samples == RATE
    return tmp_path


def test_a_session_keeps_everything_and_a_source_s_markers_are_no_classes(folder):
    session = Session(folder)
    assert (session.header["seed"], session.kind, session.header["seconds"]) == (3, "replayed", 1)
    assert session.recording().events == (Event(0.25, 0, "marker:relax"), Event(0.5, 0.5, "sums"))
    assert session.decisions() == [Decision(0.5, {"a": 1.0}, "a", 0.25, "a")]
    assert session.notes() == [{"t": 1, "kind": "reward", "points": 3}]
    with pytest.raises(MindpilotError, match="already holds a session"):
        SessionWriter(folder, source(), {})


def test_a_last_line_that_was_cut_is_left_out_and_other_damage_is_named(folder):
    log = folder / "decisions.jsonl"
    log.write_text(log.read_text() + '{"t": 0.6, "pro')
    assert len(Session(folder).decisions()) == 1
    log.write_text(log.read_text() + "\n")
    with pytest.raises(MindpilotError, match="line 2"):
        Session(folder).decisions()
    for header, cause in [('{"version": 99}', "newer"), ("[]", "damaged")]:
        (folder / "session.json").write_text(header)
        with pytest.raises(MindpilotError, match=cause):
            Session(folder)


def test_a_game_of_format_1_reads_as_one_of_today(tmp_path):
    skill = {"trials": 10, "correct": 9, "accuracy": 0.9, "chance": 0.5}
    source = {"kind": "live", "name": "headset", "rate": 256, "channels": ["Cz"]}
    header = {"version": 1, "game": "face", "started": "2026-01-05T10:00:00+01:00", "source": source}
    notes = [
        {"t": 1.0, "shown": 0.25, "kind": "feedback"},
        {"t": 1.25, "shown": 1, "kind": "feedback"},
        {"t": 60.0, "adopted": False, "candidate": None, "skill": skill, "kind": "training"},
    ]
    (tmp_path / "session.json").write_text(json.dumps(header))
    (tmp_path / "notes.jsonl").write_text("".join(f"{json.dumps(note)}\n" for note in notes))
    session = Session(tmp_path)
    assert session.notes()[0] == {"t": 1.0, "shown": "face", "value": 0.25, "kind": "feedback"}
    assert session.notes()[2] == {"t": 60.0, "adopted": False, "held_out": None, "skill": skill, "kind": "trained"}
    assert (SessionSummary(session).feedback(), SessionSummary(session).skill) == ([(1.0, 0.25), (1.25, 1)], skill)


def test_games_and_protocols_write_the_same_notes_and_the_summary_scores_blocks_as_they_did(cli, ada, sim):
    cli("play", "face", "--profile", ada.name, *sim, "--seed", 1, "--seconds", 20)
    _, protocol, _, game = ada.sessions()
    for kind in ("feedback", "block"):
        first = [next(note for note in session.notes() if note["kind"] == kind) for session in (protocol, game)]
        assert first[0].keys() == first[1].keys()
    for session, shown in ((protocol, "bars"), (game, "face")):
        notes = session.notes()
        assert {note["shown"] for note in notes if note["kind"] == "feedback"} == {shown}
        live = [note["verdicts"] for note in notes if note["kind"] == "block"]
        assert any(live) and live == [block.verdicts for block in SessionSummary(session).blocks]
