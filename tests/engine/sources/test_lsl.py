"""Real outlets and inlets, which tests/conftest.py keeps on loopback."""

import json
import os
import subprocess
import sys

import numpy as np
import pytest

from engine import lsl
from engine.errors import MindpilotError
from engine.formats import Recording, open_recording
from engine.outlets import SignalOutlet
from engine.signals import Event
from engine.sources.base import Chunk, SourceSpec
from engine.sources.replay import Replay
from engine.store.recorder import Recorder
from tests.conftest import LSL_LOOPBACK
from tests.support.clock import until
from tests.support.headsets import CHANNELS, RATE, Listener, eeg, marker_outlet, outlet


def test_names_units_and_triggers_come_from_the_stream(name, connect):
    labels, units = ["C3", "C4", "Right AUX", "X9", "STI"], ["volts", "-3", "microvolts", "g", "none"]
    sender = outlet(name, labels, units, types=["EEG", "eeg", "EEG", "EEG", "stim"])
    heard = Listener(connect(f"lsl:{name}", markers="none", labels={"4": "left"}, event_seconds=2.0))
    sender.push_chunk([[1e-6, 2e-3, 9, 9, trigger] for trigger in (0, 4, 4, 0)])
    assert (heard.source.rate, heard.source.channels) == (RATE, ("C3", "C4"))
    np.testing.assert_allclose(heard.take(4), [[1] * 4, [2] * 4])
    assert heard.events == [(1 / RATE, 2, "left")]


def test_a_type_finds_one_stream_but_never_chooses_between_two(name, connect):
    senders = [outlet(f"{name}-a", kind=name)]
    assert connect(f"lsl:{name}", markers="none", channels=("O2", "Fz")).channels == ("O2", "Fz")
    senders.append(outlet(f"{name}-b", kind=name))
    with pytest.raises(MindpilotError, match="could mean"):
        connect(f"lsl:{name}")
    with pytest.raises(MindpilotError, match=f"no LSL stream.*{name}-a"):
        connect(f"lsl:{name}-c", wait=1)


def test_a_config_that_cannot_be_read_is_refused(monkeypatch, tmp_path):
    monkeypatch.setenv("LSLAPICFG", str(tmp_path / "gone.cfg"))
    with pytest.raises(MindpilotError, match="LSLAPICFG"):
        lsl._config()


def test_a_test_s_streams_are_found_by_its_own_programs_and_by_no_other(name):
    def count_found(config, seconds):
        code = f"import pylsl; print(len(pylsl.resolve_byprop('name', {name!r}, 1, {seconds})))"
        env = os.environ | {"LSLAPICFG": str(config)}
        return int(subprocess.check_output([sys.executable, "-c", code], env=env, stderr=subprocess.DEVNULL))

    _markers = marker_outlet(name)
    assert count_found(os.environ["LSLAPICFG"], 60) == 1
    assert count_found(LSL_LOOPBACK, 1) == 0


def test_a_marker_that_is_sent_before_the_first_read_is_kept_with_its_samples(name, connect):
    markers = marker_outlet(f"{name}-markers")
    sender = outlet(name)
    heard = Listener(connect(f"lsl:{name}"))
    until(markers.have_consumers)
    stamps = list(lsl.library().local_clock() + np.arange(RATE) / RATE)
    markers.push_sample(["start"], stamps[64])
    sender.push_chunk(eeg(1).T, stamps)
    until(lambda: heard.events, heard.read)
    assert [(round(onset * RATE), label) for onset, _, label in heard.events] == [(64, "start")]


def test_a_marker_outlives_a_sender_that_leaves_before_the_clocks_are_compared(name, connect, monkeypatch):
    pylsl = lsl.library()
    pull_chunk = pylsl.StreamInlet.pull_chunk
    pulled = []

    def still_comparing(_inlet, _timeout):
        raise pylsl.util.TimeoutError

    def watched(inlet, *words, **named):
        samples, stamps = pull_chunk(inlet, *words, **named)
        if inlet.channel_format == pylsl.cf_string:
            pulled.extend(stamps)
        return samples, stamps

    monkeypatch.setattr(pylsl.StreamInlet, "time_correction", still_comparing)
    monkeypatch.setattr(pylsl.StreamInlet, "pull_chunk", watched)
    markers = marker_outlet(f"{name}-markers")
    sender = outlet(name)
    heard = Listener(connect(f"lsl:{name}"))
    until(markers.have_consumers, heard.read)
    sender.push_chunk(eeg(1).T)
    heard.take(RATE)
    markers.push_sample(["once"])
    until(lambda: pulled, heard.read)
    del markers
    until(lambda: heard.events, heard.read)
    assert [(round(onset * RATE), label) for onset, _, label in heard.events] == [(RATE - 1, "once")]


def test_a_file_that_is_streamed_and_recorded_is_the_same_file(name, spawn, cli, tmp_path):
    events = [Event(0.5, 1.0, "relax"), Event(2.0, 0.5, "sums, hard")]
    source = Replay(Recording.in_memory("run", RATE, CHANNELS, eeg(5), events), np.inf)
    with Recorder(tmp_path / "sent.vhdr", source) as recorder:
        while chunk := source.read():
            recorder.tap(chunk)
    spawn("stream", tmp_path / "sent.vhdr", "--name", name, "--wait", "--speed", 2)
    options = ("--source-option", f"wait=90,markers={name}-markers")
    said = cli("record", "--source", f"lsl:{name}", "--out", tmp_path / "got.vhdr", "--seconds", 5, *options)
    got = open_recording(tmp_path / "got.vhdr")
    assert (got.rate, got.channels, list(got.events)) == (RATE, CHANNELS, events)
    np.testing.assert_array_equal(got.read(0, got.samples), eeg(5).astype(np.float32))
    assert "(replayed)" in said.stderr
    assert "from a replayed source" in (tmp_path / "got.vhdr").read_text(encoding="utf-8")


def test_a_relay_does_not_read_back_its_own_markers(name, connect):
    sender, theirs = outlet(name), marker_outlet(f"{name}-relay-markers")
    heard = Listener(connect(f"lsl:{name}", markers=f"{name}-relay-markers"))
    relay = SignalOutlet(f"{name}-relay", heard.source)
    sender.push_chunk(eeg(1).T)
    for _ in range(30):
        relay.push(Chunk(eeg(0.05), (Event(0, 0, "ours"),)))
        heard.read()
    until(theirs.have_consumers, heard.read)
    theirs.push_sample(["theirs"])
    assert [label for *_, label in until(lambda: heard.events, heard.read)] == ["theirs"]


def test_decisions_and_cues_go_out(name, open_app):
    app = open_app(SourceSpec(speed=np.inf), lsl_out=name)
    inlets = {}
    for kind in ("decisions", "cues"):
        inlets[kind] = lsl.library().StreamInlet(lsl.library().resolve_byprop("name", f"{name}-{kind}", 1, 30)[0])
        inlets[kind].open_stream(30)
    app.player.acquisition.begin()
    read = [until(lambda: app.player.acquisition.next(0.1)) for _ in range(8)]
    for cue in ("left", "left", None):
        app.player.acquisition.cue(cue)
    assert [json.loads(inlets["decisions"].pull_sample(30)[0][0])["t"] for _ in read] == [one.t for one in read]
    assert [inlets["cues"].pull_sample(30)[0] for _ in range(2)] == [["left"], ["end"]]
