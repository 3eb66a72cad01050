"""Recording raw EEG to BrainVision files that can be opened at any moment, so a crash costs at most the last second."""

import re
import threading
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Self

import numpy as np

from engine import __version__
from engine.errors import MindpilotError, printable
from engine.files import check_writable, write_atomically
from engine.signals import GAP_LABEL, Array
from engine.sources.base import Chunk, Source
from engine.store.background_writer import PERIOD_S, BackgroundWriter

VERSION = 1
_SAMPLE = np.dtype("<f4")
_LONGEST_LABEL = 500


@dataclass
class _Span:
    """A labelled span of the recording, in samples. `stop` is None while a block is open."""

    label: str
    start: int
    stop: int | None


def check_recording_path(path: Path) -> None:
    """Refuse a name that is no header's, that is taken, or that cannot be written."""
    if path.suffix != ".vhdr" or not path.name.isprintable() or path.name != path.name.strip():
        raise MindpilotError(f"{path} cannot name a BrainVision recording.", "Give a plain name that ends in .vhdr.")
    for file in (path, path.with_suffix(".eeg"), path.with_suffix(".vmrk")):
        check_writable(file)
        if file.exists():
            raise MindpilotError(f"{file} already exists, and is left alone.", "Choose another name.")


class Recorder:
    """Writes a source's samples and events to a BrainVision recording.

    Give `tap` to a DspThread. Times are seconds from the first sample that it saw; any thread may mark them.
    """

    def __init__(self, path: Path, source: Source) -> None:
        check_recording_path(path)
        self.path = path
        self.samples = 0
        self.lost_samples = 0
        self._source = source
        self._data, self._markers = path.with_suffix(".eeg"), path.with_suffix(".vmrk")
        self._began = datetime.now(UTC)
        self._last_good = np.zeros((len(source.channels), 1))
        self._spans: list[_Span] = []
        self._block: _Span | None = None
        self._gap: _Span | None = None
        self._lock = threading.Lock()
        self._saved_markers = ""
        self._hurried_at = 0
        self.writer = BackgroundWriter(self._save_markers)
        try:
            self.writer.create(self._data)
            self._save_markers()
            write_atomically(path, self._header())
        except MindpilotError:
            self.writer.close()
            raise
        self.writer.start()

    @property
    def seconds(self) -> float:
        return self.samples / self._source.rate

    def tap(self, chunk: Chunk) -> None:
        self.writer.check()
        for event in chunk.events:
            if event.label != GAP_LABEL or self._source.origin != "replayed":  # a replay's gaps come as samples too
                self._mark(event.label, self.seconds + event.onset, self.seconds + event.end)
        if not chunk.samples.size:
            return
        with np.errstate(over="ignore"):
            self.writer.append(self._data, self._bridge_gaps(chunk.samples).T.astype(_SAMPLE).tobytes())
        self.samples += chunk.samples.shape[1]
        if self.samples - self._hurried_at > 2 * PERIOD_S * self._source.rate:  # a source that is sped up
            self._hurried_at = self.samples
            self.writer.hurry()

    def begin_block(self, label: str, onset: float) -> None:
        """Open a labelled span. Until it is ended, it reaches to the end of the recording."""
        self.end_block(onset)
        self._block = self._mark(label, onset, None)

    def end_block(self, at: float) -> None:
        with self._lock:
            if self._block:
                self._block.stop, self._block = self._sample_at(at), None

    def close(self) -> None:
        self.writer.close()

    def remove_if_empty(self) -> None:
        """After `close`, delete a recording that never got a sample, so that it does not block its name."""
        if not self.samples:
            for path in (self.path, self._markers, self._data):
                path.unlink(missing_ok=True)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _sample_at(self, seconds: float) -> int:
        return max(0, round(seconds * self._source.rate))

    def _mark(self, label: str, onset: float, end: float | None) -> _Span:
        label = _cell(label[:_LONGEST_LABEL])
        if label == GAP_LABEL:  # under that name its samples would be read back as lost
            label = label.capitalize()
        span = _Span(label, self._sample_at(onset), None if end is None else self._sample_at(end))
        with self._lock:
            self._spans.append(span)
        return span

    def _bridge_gaps(self, samples: Array) -> Array:
        """Replace lost samples with the last good one, under a marker: other programs cannot filter NaN."""
        lost = np.isnan(samples).all(axis=0)
        if lost.any():
            self.lost_samples += int(lost.sum())
            edges = self.samples + np.flatnonzero(np.diff(lost, prepend=False, append=False))
            with self._lock:
                for start, stop in edges.reshape(-1, 2).tolist():
                    if self._gap is None or self._gap.stop != start:
                        self._spans.append(gap := _Span(GAP_LABEL, start, stop))
                        self._gap = gap
                    self._gap.stop = stop
            newest_good = np.maximum.accumulate(np.where(lost, 0, np.arange(1, lost.size + 1)))
            samples = np.hstack([self._last_good, samples])[:, newest_good]
        self._last_good = samples[:, -1:].copy()
        return samples

    def _header(self) -> str:
        channels = self._source.channels
        lines = [
            "Brain Vision Data Exchange Header File Version 1.0",
            f"; Written by mindpilot {__version__}, recording format {VERSION}, from a {self._source.origin} source",
            "",
            *self._common_infos(),
            f"MarkerFile={self._markers.name}",
            "DataFormat=BINARY",
            "DataOrientation=MULTIPLEXED",
            f"NumberOfChannels={len(channels)}",
            f"SamplingInterval={1e6 / self._source.rate!r}",
            "",
            "[Binary Infos]",
            "BinaryFormat=IEEE_FLOAT_32",
            "",
            "[Channel Infos]",
            *(f"Ch{n}={_cell(name) or n},,1,\N{MICRO SIGN}V" for n, name in enumerate(channels, 1)),
        ]
        return "\n".join(lines) + "\n"

    def _common_infos(self) -> list[str]:
        return ["[Common Infos]", "Codepage=UTF-8", f"DataFile={self._data.name}"]

    def _save_markers(self) -> None:
        """Write the marker file. Markers never reach past the samples that are on the disk."""
        saved = self.writer.written.get(self._data, 0) // (_SAMPLE.itemsize * len(self._source.channels))
        with self._lock:
            spans = [(span.start, saved if span.stop is None else span.stop, span.label) for span in self._spans]
        entries = [f"New Segment,,1,1,0,{self._began:%Y%m%d%H%M%S%f}"] + [
            f"Comment,{label},{start + 1},{max(1, min(stop, saved) - start)},0"
            for start, stop, label in sorted(spans)
            if start < saved
        ]
        lines = [
            "Brain Vision Data Exchange Marker File, Version 1.0",
            "",
            *self._common_infos(),
            "",
            "[Marker Infos]",
            *(f"Mk{number}={entry}" for number, entry in enumerate(entries, 1)),
        ]
        text = "\n".join(lines) + "\n"
        if self._data in self.writer.written and text != self._saved_markers:
            write_atomically(self._markers, text)
            self._saved_markers = text


def _cell(text: str) -> str:
    """Any text as one field of one line. MNE ends a header at '[Comment]', wherever that stands."""
    return re.sub(r"\[(Comment)\]", r"(\1)", printable(text).strip()).replace(",", r"\1")
