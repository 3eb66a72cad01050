"""What goes wrong between a headset and the computer. What the robot then does is in tests/engine/robot."""

import time
from functools import partial

import numpy as np
import pytest

from engine.choice import Choice
from engine.decoding.band import Band
from engine.formats import Hints, open_recording
from engine.lsl import library
from engine.runtime.pipeline import Pipeline
from engine.runtime.thread import DspThread
from engine.sources.base import SourceSpec
from engine.sources.rate_check import RateCheck
from engine.store.recorder import Recorder
from game.scenes.play.scene import PlayScene
from tests.support.clock import until
from tests.support.headsets import CHANNELS, RATE, Listener, eeg, lines, marker_outlet, outlet

ALPHA = Band((8, 12), ("O1", "O2"))


class Run:
    """A pipeline over a source, stepped by hand."""

    def __init__(self, source, taps=()):
        self.thread = DspThread(source, Pipeline(source.rate, source.channels, ALPHA), taps)
        self.lane, self.decisions = self.thread.queue.lane(), []

    def step(self):
        self.thread.step()
        self.decisions += self.lane.take()

    def to(self, seconds):
        until(lambda: self.thread.pipeline.seconds >= seconds, self.step)
        return self.decisions


def test_a_stream_that_stops_pauses_play_and_says_so(board, open_app, clock, monkeypatch):
    spec = SourceSpec(f"serial:{board.port}", Hints(RATE, CHANNELS))
    app, words = open_app(spec, choice=Choice(band=(8, 12), at=("O1",))), []
    app.scenes.push(PlayScene(app, app.player, "balloon", ALPHA, how_to=False))
    until(lambda: not app.player.acquisition.idle, app.frame)
    board.send(lines(eeg(2)))
    until(lambda: app.player.acquisition.now > 1.95, app.frame)
    clock.until(lambda: app.player.acquisition.lost, app.frame)
    app.frame()
    played = app.seconds
    clock.run(0.2, app.frame)
    canvas = app.window.canvas
    monkeypatch.setattr(canvas, "text", lambda text, *_, **__: words.append(text.lower()) or (0, 0, 0, 0))
    for _ in range(10):
        app.scenes.top.draw(canvas, 0.1)
    assert app.seconds == played and "signal lost" in words


def test_a_silence_that_loses_samples_is_a_gap(board, serial, clock, monkeypatch):
    heard = Listener(serial())
    board.send(lines(eeg(0.125)))
    heard.take(32)
    with monkeypatch.context() as patch:  # only time that is spent waiting in a read counts as silence
        patch.setattr(heard.source._connection, "read", partial(clock.run, 0.5))
        for _ in range(5):
            heard.read()
    board.send(lines(eeg(0.125)))
    assert np.isnan(heard.take(128)[0]).tolist() == [False] * 32 + [True] * 64 + [False] * 32


@pytest.mark.parametrize("repeat", [1, 16])
def test_a_repeated_chunk_or_value_is_never_fresh(board, serial, repeat):
    run = Run(serial())
    board.send(lines(np.hstack([eeg(3), np.tile(eeg(3)[:, -repeat:], RATE // repeat)])))
    assert {decision.blocked for decision in run.to(4) if decision.t > 3.1} <= {"contact", "gap"}
    assert not any(decision.blocked for decision in run.decisions if 2 < decision.t <= 3)


def test_a_port_that_goes_and_comes_back_leaves_a_marked_gap(board, serial, tmp_path, caplog):
    source = serial()
    with Recorder(tmp_path / "a.vhdr", source) as recorder:
        run = Run(source, [recorder.tap])
        board.send(lines(eeg(3)))
        run.to(3)
        board.unplug()
        until(lambda: "reconnecting" in caplog.text, run.step)
        board.plug_in()
        until(lambda: source._connection, run.step)
        run.step()
        board.send(lines(eeg(6)[:, 3 * RATE :] + 5000))  # filters that ran on would ring at this step
        decisions = run.to(6.25)
    assert [(e.onset, e.duration, e.label) for e in open_recording(recorder.path).events] == [(3, 0.25, "gap")]
    assert "gap" in {decision.blocked for decision in decisions} and decisions[-1].blocked is None
    assert max(decision.amplitude or 0 for decision in decisions) < 100


def test_lost_packets_are_counted_and_what_follows_keeps_its_place(board, serial):
    heard = Listener(serial(channels=("Oz",)))
    board.send(b"".join(b"%d,%d\n" % (count % 256, count) for count in [*range(246, 257), 259, 260]))
    np.testing.assert_array_equal(heard.take(15)[0], [*range(246, 257), np.nan, np.nan, 259, 260])


def test_a_wrong_rate_is_named_with_both_numbers_within_ten_seconds(board, serial, caplog, clock):
    heard = Listener(serial(rate=250))
    for tenth in range(1, 100):
        clock.run(0.1)
        board.send(lines(eeg(1)[:, :20]))
        heard.take(20 * tenth)
    assert caplog.text.count("declared at 250 Hz, but 200 samples arrive") == 1


@pytest.mark.parametrize("burst", [1, 125, 250])
def test_bursts_jitter_and_a_backlog_are_no_wrong_rate(caplog, burst):
    check, random, now = RateCheck("port", 250), np.random.default_rng(0), 3.0
    for count in range(burst, 250 * 60, burst):
        now = max(now, count / 250 + random.exponential(0.01), 22.0 if count > 250 * 20 else 0)
        check.note(burst, now)
    assert not caplog.records


def test_markers_land_on_their_sample_when_stamps_step_back_or_use_another_clock(name, connect, caplog):
    sender, markers = outlet(name), marker_outlet(f"{name}-markers")
    heard = Listener(connect(f"lsl:{name}", markers=f"{name}-markers"))
    until(markers.have_consumers, heard.read)
    start = library().local_clock()
    # For each second: how far its stamps are off, and its marker's stamp, which is meant for its 64th sample.
    script = [(0, start + 0.25), (-2, start + 1.25 - 2), (-2, start + 2.25), (-2, time.time())]
    for second, (error, stamp) in enumerate(script):
        sender.push_chunk(eeg(1).T, list(start + second + error + np.arange(RATE) / RATE))
        heard.take((second + 1) * RATE)
        markers.push_sample([str(second)], stamp)
        until(lambda count=second: len(heard.events) > count, heard.read)
    assert heard.samples.shape[1] == 4 * RATE
    assert [round(onset * RATE) for onset, *_ in heard.events] == [64, RATE + 64, 2 * RATE + 64, 4 * RATE - 1]
    assert "not stamped by LSL's clock" in caplog.text


def test_bursts_with_one_stamp_give_the_decisions_of_smooth_delivery(name, connect, clock):
    sender, alarms = outlet(name), []
    run = Run(connect(f"lsl:{name}", markers="none"))
    for burst in range(6):
        sender.push_chunk(eeg(3)[:, 128 * burst : 128 * (burst + 1)].T, [library().local_clock()] * 128)
        run.to((burst + 1) / 2)
        for _ in range(5):
            clock.run(0.1)
            run.step()
            alarms.append(burst > 1 and run.thread.liveness.lost)
    smooth = Pipeline(RATE, CHANNELS, ALPHA)
    assert run.decisions == [decision for sample in eeg(3).T for decision in smooth.push(sample[:, None])]
    assert not any(alarms)


@pytest.mark.parametrize("code", [None, -200361])
def test_a_daq_that_overflows_is_restarted_after_a_gap(card, connect, caplog, code):
    heard = Listener(connect("nidaq:Dev1/ai0:1", server=card.address))
    card.volts = np.ones((2, 10))
    heard.take(10)
    card.read_error, card.volts = code, np.ones((2, 10 if code else 5000))  # five seconds that nobody read
    until(lambda: card.starts == 2, heard.read)
    card.volts = np.ones((2, 10))
    assert np.isnan(heard.take(270)[0]).tolist() == [False] * 10 + [True] * 250 + [False] * 10
    assert "overflowed" in caplog.text and card.open_tasks == 1


@pytest.mark.parametrize("half", [b"3.5,1,2,3,4,5\r\n", b"4,5\r\n"])
def test_a_board_that_resets_on_opening_invents_no_sample(board, serial, half):
    heard = Listener(serial())
    board.send(b"\xf0\x00Booting v1.2\r\n6 channels at 256\r\n" + half + lines(eeg(0.5)))
    np.testing.assert_array_equal(heard.take(128), eeg(0.5))
