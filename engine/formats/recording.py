"""A recording, independent of its file format, and the user's hints for reading one."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

from engine.messages import Message
from engine.signals import Array, Event


@dataclass(frozen=True)
class Hints:
    """Facts that the user supplies where a file or a device does not state them.

    rate: in hertz.
    channels: names that choose or rename channels, or pairs such as 'Ch1=Fp1' that do both.
    labels: a new name for each event label, or the class of each whole file.
    event_seconds: the duration for events that have none, and of the blocks that a whole file is cut into.
    """

    rate: float | None = None
    channels: tuple[str, ...] | None = None
    unit: str | None = None
    labels: Mapping[str, str] = field(default_factory=dict)
    event_seconds: float | None = None


@dataclass(frozen=True)
class Recording:
    """EEG channels and their events. `read(start, stop)` gives (channels, samples) in microvolts, on demand."""

    name: str
    rate: float
    channels: tuple[str, ...]
    samples: int
    read: Callable[[int, int], Array]
    events: tuple[Event, ...] = ()
    warnings: tuple[Message, ...] = ()
    format: str = ""
    set_aside: tuple[str, ...] = ()  # the file's channels that are not EEG

    @classmethod
    def in_memory(
        cls, name: str, rate: float, channels: Sequence[str], eeg: Array, events: Sequence[Event] = ()
    ) -> "Recording":
        """Unlike a file's recording it can be pickled, and so be sent to another process."""
        return cls(name, rate, tuple(channels), eeg.shape[1], partial(_read_array, eeg), tuple(events))

    @property
    def seconds(self) -> float:
        return self.samples / self.rate

    def pieces(self, seconds: float = 8.0) -> Iterator[Array]:
        """The whole recording a piece at a time, so that memory stays level however long it is."""
        step = max(1, round(seconds * self.rate))
        for start in range(0, self.samples, step):
            yield self.read(start, min(start + step, self.samples))


def _read_array(eeg: Array, start: int, stop: int) -> Array:
    return eeg[:, start:stop].astype(float)
