"""Whatever happens to the program, the recording is there."""

import json

import mne
import numpy as np
import pytest

from engine.decoding.band import Band
from engine.formats import Hints, open_recording
from engine.runtime.pipeline import Pipeline
from engine.runtime.thread import DspThread
from engine.sources.base import SourceSpec
from engine.sources.simulator import Simulator
from engine.store.background_writer import PERIOD_S
from engine.store.profiles import Profile
from engine.store.recorder import Recorder
from engine.store.session_writer import SessionWriter
from game.scene import Scene
from tests.support.clock import until
from tests.support.headsets import CHANNELS, RATE, eeg, lines

ALPHA = Band((8, 12), ("O1", "O2"))
NAMES = ",".join(CHANNELS)
PROTOCOL = """
format = 1
title = "Short"
[[stage]]
title = "Only"
[[stage.block]]
label = "relax"
seconds = 3
[[stage.block]]
label = "arithmetic"
seconds = 3
"""


def seconds_recorded(home):
    return sum(path.stat().st_size for path in home.rglob("*.eeg")) / (4 * len(CHANNELS) * RATE)


def test_a_killed_record_lacks_at_most_the_last_second(board, spawn, tmp_path):
    out = tmp_path / "a.vhdr"
    process = spawn("record", "--source", f"serial:{board.port}", "--rate", RATE, "--channels", NAMES, "--out", out)
    until(lambda: "Waiting" in process.stderr.readline())
    board.send(lines(eeg(3)[:, : 20 * 32]))
    until(lambda: seconds_recorded(tmp_path) >= 20 * 32 / RATE - 1)
    process.kill()
    process.wait()
    kept = mne.io.read_raw(out).get_data() * 1e6
    assert kept.shape[1] >= 20 * 32 - RATE
    assert 2 * PERIOD_S <= 1, "a sample may wait out one period, and then a write that takes as long"
    np.testing.assert_allclose(kept, eeg(3)[:, : kept.shape[1]], rtol=1e-6)


def test_a_killed_session_opens_with_its_open_block_and_the_profile_trains_on_it(spawn, cli, home):
    flags = ("--profile", "Ann", "--channels", NAMES, "--headless", "--autopilot", "--speed", 20, "--seed", 1)
    process = spawn("session", "quick-start", *flags)
    until(lambda: seconds_recorded(home) > 70 or process.poll())
    process.kill()
    process.wait()
    (session,) = Profile.existing("Ann").sessions()
    raw = mne.io.read_raw(session.folder / "eeg.vhdr", verbose=False)
    last = raw.annotations[-1]
    assert "closed" not in session.header and len(raw.annotations) >= 4
    assert raw.times[-1] > 70 and last["onset"] + last["duration"] > 62
    assert session.decisions()[-1].t > 62
    assert set(json.loads(cli("train", "--profile", "Ann", "--json").stdout)["classes"]) == {"relax", "arithmetic"}


def test_an_open_block_is_on_the_disk_as_far_as_the_samples(tmp_path):
    source = Simulator(channels=CHANNELS)
    with Recorder(tmp_path / "a.vhdr", source) as recorder:
        recorder.begin_block("relax", 0.5)
        while recorder.seconds < 2:
            recorder.tap(source.read())
        until(lambda: "relax,129,384," in (tmp_path / "a.vmrk").read_text())


def test_a_full_disk_is_said_at_once_and_what_fitted_is_kept(spawn, tmp_path):
    resource = pytest.importorskip("resource")
    process = spawn("record", "--out", tmp_path / "a.vhdr", "--speed", 4, "--channels", NAMES)
    if not hasattr(resource, "prlimit"):
        pytest.skip("another process's file size cannot be limited here")
    assert "Recording" in process.stderr.readline()
    resource.prlimit(process.pid, resource.RLIMIT_FSIZE, (50_001, 50_001))
    assert "Cannot write" in process.communicate()[1] and process.returncode == 2
    assert mne.io.read_raw(tmp_path / "a.vhdr").n_times >= 50_001 // 24


def test_a_plot_a_recorder_and_a_decoder_each_see_every_sample(board, serial, tmp_path):
    source, plotted = serial(), []
    with Recorder(tmp_path / "a.vhdr", source) as recorder:
        thread = DspThread(source, Pipeline(RATE, CHANNELS, ALPHA), [lambda c: plotted.append(c.samples), recorder.tap])
        lane = thread.queue.lane()
        board.send(lines(eeg(2)))
        until(lambda: recorder.seconds >= 2, thread.step)
    np.testing.assert_array_equal(np.hstack(plotted), eeg(2))
    np.testing.assert_array_equal(open_recording(recorder.path).read(0, 512), eeg(2).astype(np.float32))
    assert lane.take() == Pipeline(RATE, CHANNELS, ALPHA).push(eeg(2))


def test_a_replay_gives_the_decisions_of_the_live_run_faults_and_all(cli, tmp_path):
    source = Simulator(channels=CHANNELS)
    source.fault("gap", 3, 0.5)
    source.fault("gap", 5, 0.02)
    source.fault("nan", 6, 1, "O1")
    with SessionWriter(tmp_path, source, {}) as writer:
        thread = DspThread(source, Pipeline(RATE, CHANNELS, ALPHA), [writer.tap])
        lane = thread.queue.lane()
        until(lambda: thread.pipeline.seconds >= 10, thread.step)
        for decision in lane.take():
            writer.log(decision)
    replayed = cli("decode", tmp_path, "--band", "8-12", "--at", "O1,O2").stdout
    assert replayed == (tmp_path / "decisions.jsonl").read_text() and '"gap"' in replayed


def test_recording_goes_on_while_the_window_is_frozen(open_app, tmp_path):
    app = open_app(SourceSpec(hints=Hints(channels=CHANNELS)))
    app.scenes.push(Scene(app))
    with Recorder(tmp_path / "a.vhdr", app.player.acquisition.source) as recorder:
        app.player.acquisition.begin(taps=[recorder.tap])
        app.frame()
        until(lambda: seconds_recorded(tmp_path) >= 1.5)  # and no frame meanwhile
        app.player.acquisition.stop()


def test_a_session_over_lsl_survives_its_sender_being_killed(name, spawn, cli, home, tmp_path):
    file, protocol = tmp_path / "run.vhdr", tmp_path / "short.toml"
    cli("record", "--out", file, "--seconds", 30, "--speed", "max", "--channels", NAMES, "--seed", 1)
    protocol.write_text(PROTOCOL)
    sender = spawn("stream", file, "--name", name, "--loop")
    source = ("--source", f"lsl:{name}", "--source-option", "wait=90,markers=none")
    process = spawn("session", protocol, *source, "--profile", "Ann", "--headless", "--json")
    until(lambda: seconds_recorded(home) > 1 or process.poll(), patience=120)
    sender.kill()
    spawn("stream", file, "--name", name, "--loop")
    said = process.communicate()[1]
    assert process.returncode == 0 and "reconnecting" in said
    (session,) = Profile.existing("Ann").sessions()
    seconds = {event.label: event.duration for event in session.recording().events}
    assert seconds == {"relax": 3, "gap": 0.25, "arithmetic": 3}
    assert "gap" in {decision.blocked for decision in session.decisions()}
