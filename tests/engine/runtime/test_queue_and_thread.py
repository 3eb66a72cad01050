import threading
import time

import numpy as np
import pytest

from engine.formats.recording import Recording
from engine.runtime.decision import Decision
from engine.runtime.decoder import Decoder
from engine.runtime.pipeline import Pipeline
from engine.runtime.queue import DecisionQueue
from engine.runtime.thread import DspThread
from engine.sources.liveness import Liveness
from engine.sources.replay import Replay
from engine.sources.simulator import Simulator


def thread_on(source, taps=()):
    return DspThread(source, Pipeline(source.rate, source.channels, Decoder()), taps)


def drain(lane):
    decisions = []
    while not lane.ended:
        decisions += lane.take(5)
    return decisions


def test_a_slow_reader_loses_its_oldest_decisions_and_no_one_else_s():
    queue = DecisionQueue()
    slow, quick = queue.lane(capacity=3), queue.lane()
    queue.publish([Decision(t) for t in range(4)])
    queue.publish([Decision(4)])
    assert ([d.t for d in slow.take()], slow.dropped) == ([2, 3, 4], 2)
    assert ([d.t for d in quick.take()], quick.dropped) == ([0, 1, 2, 3, 4], 0)


def test_every_tap_sees_every_sample_and_every_lane_every_decision():
    recording = Simulator().record([("relax", 3)])
    plot, recorder = [], []
    thread = thread_on(Replay(recording, speed=100), [plot.append, recorder.append])
    game, robot = thread.queue.lane(), thread.queue.lane()
    thread.start()
    assert [d.t for d in drain(game)] == [d.t for d in drain(robot)] == [k / 16 for k in range(1, 49)]
    for chunks in (plot, recorder):
        np.testing.assert_array_equal(np.hstack([chunk.samples for chunk in chunks]), recording.read(0, 768))


def test_an_error_reaches_every_reader_after_the_decisions_before_it():
    def read(start, stop):
        if start:
            raise OSError("the disk went away")
        return np.random.default_rng(0).normal(0, 10, (2, stop))

    thread = thread_on(Replay(Recording("broken", 128, ("C3", "C4"), 12_800, read), speed=float("inf")))
    early, seen = thread.queue.lane(), []
    thread.start()
    with pytest.raises(OSError, match="went away"):
        while True:
            seen += early.take(5)
    assert seen[-1].t == 8
    with pytest.raises(OSError, match="went away"):
        thread.queue.lane().take()


def test_stopping_a_run_that_failed_does_not_hide_its_error():
    queue = DecisionQueue()
    lane = queue.lane()
    queue.end(OSError("the disk went away"))
    queue.end()
    with pytest.raises(OSError, match="went away"):
        lane.take()


def test_the_samples_that_break_a_decoder_are_recorded_all_the_same(monkeypatch):
    recorded = []
    thread = thread_on(Simulator(), [recorded.append])
    monkeypatch.setattr(thread.pipeline, "push", lambda samples: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        thread.step()
    assert len(recorded) == 1


def test_a_decision_is_dated_by_its_samples_and_not_by_the_end_of_the_work():
    tapped = []
    thread = thread_on(Simulator(), [lambda _: tapped.append(time.monotonic())])
    lane = thread.queue.lane()
    while not (decisions := lane.take()):
        thread.step()
    assert tapped[-2] <= decisions[0].arrived <= tapped[-1]


@pytest.mark.parametrize("in_step", [False, True])
def test_empty_reads_are_a_lost_signal_unless_the_source_waits_for_its_reader(in_step, clock):
    person = Simulator()
    thread = DspThread(person, Pipeline(person.rate, person.channels, Decoder()), in_step=in_step)
    person.fault("stall", seconds=600)
    thread.step()
    clock.run(1.0)
    thread.step()
    assert thread.lost != in_step
    thread.stop()
    assert not thread.lost


def test_a_held_thread_reads_no_further_and_stops_cleanly():
    earlier = set(threading.enumerate())  # another test's DSP thread may still be on its way out
    thread = thread_on(Simulator())
    lane, seen = thread.queue.lane(), []
    thread.hold_at(1.0)
    thread.start()
    while len(seen) < 16:
        seen += lane.take(5)
    assert lane.take(0.1) == []
    thread.stop()
    assert lane.ended
    assert "dsp" not in [running.name for running in set(threading.enumerate()) - earlier]


@pytest.mark.parametrize(("burst_s", "patience_s"), [(0.02, 0.3), (0.5, 1.0)])
def test_a_signal_is_lost_after_three_tenths_of_a_second_or_two_bursts(burst_s, patience_s, monkeypatch):
    now = 0.0
    monkeypatch.setattr("engine.clock.now", lambda: now)
    liveness = Liveness(100)
    assert liveness.waiting and not liveness.lost
    for _ in range(5):
        now += burst_s
        liveness.note(round(burst_s * 100))
    now += patience_s - 0.01
    assert not liveness.lost
    now += 0.02
    assert liveness.lost
    liveness.note(500)  # the backlog is no new pace
    now += patience_s + 0.01
    assert liveness.lost


@pytest.mark.parametrize(("clock_tick_s", "at_a_time"), [(1e-9, 1), (1 / 64, 1), (1e-9, 8)])
def test_a_steady_stream_is_no_burst_even_while_it_catches_up(clock_tick_s, at_a_time, monkeypatch):
    now = 0.0
    monkeypatch.setattr("engine.clock.now", lambda: now // clock_tick_s * clock_tick_s)
    liveness = Liveness(500)
    for _ in range(5000):
        now += 0.002
        liveness.note(at_a_time)
    now += 0.33
    assert liveness.lost


def test_a_burst_that_takes_many_reads_is_one_burst_even_on_the_coarse_clock_of_windows(monkeypatch):
    now = 0.0
    monkeypatch.setattr("engine.clock.now", lambda: now // (1 / 64) / 64)
    liveness = Liveness(100)
    for read in range(50):
        now = read // 10 * 0.5 + read % 10 * 0.002
        liveness.note(5)
    now += 0.9
    assert not liveness.lost
