"""The recorder's edges: markers near the end of the samples, and a disk that is slow or fails."""

import errno
import os

import numpy as np
import pytest

from engine.errors import MindpilotError
from engine.formats import open_recording
from engine.signals import Event
from engine.sources.base import Chunk
from engine.sources.simulator import Simulator
from engine.store.background_writer import BackgroundWriter
from engine.store.recorder import Recorder

SECOND = np.random.default_rng(0).normal(0, 10, (1, 100))


@pytest.fixture
def recorder(tmp_path):
    return Recorder(tmp_path / "a.vhdr", Simulator(rate=100, channels=("Cz",)))


def test_an_event_is_placed_from_the_start_of_its_own_chunk(recorder):
    with recorder:
        recorder.tap(Chunk(SECOND))
        recorder.tap(Chunk(SECOND, (Event(-0.25, 0.5, "late"), Event(0.5, 0.25, "prompt"))))
    assert open_recording(recorder.path).events == (Event(0.75, 0.5, "late"), Event(1.5, 0.25, "prompt"))


def test_no_marker_reaches_past_the_samples(recorder):
    with recorder:
        recorder.tap(Chunk(SECOND, (Event(0.5, 9, "long"),)))
        recorder.begin_block("never-begun", 1.0)
    assert recorder.path.with_suffix(".vmrk").read_text("utf-8").endswith("Mk2=Comment,long,51,50,0\n")


def test_a_failed_write_is_raised_by_the_next_chunk_and_by_closing(recorder, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    for step in (lambda: recorder.tap(Chunk(SECOND)) or recorder.writer.flush(), lambda: recorder.tap(Chunk(SECOND))):
        with pytest.raises(MindpilotError, match="No space left"):
            step()
    with pytest.raises(MindpilotError, match="No space left"):
        recorder.close()


def test_closing_writes_what_is_waiting_though_the_disk_takes_a_little_at_a_time(tmp_path, monkeypatch):
    writer, path = BackgroundWriter(lambda: None), tmp_path / "a.eeg"
    writer.create(path)
    write = writer._files[path].write
    monkeypatch.setattr(writer._files[path], "write", lambda content: write(content[:3]))
    writer.append(path, b"every last byte")
    writer.close()
    assert path.read_bytes() == b"every last byte"
