"""The base of the two threads that decode a medium, one its sound and one its pictures."""

import logging
import threading
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

from engine.errors import MindpilotError, import_extra
from engine.messages import Message
from game.games.cinema.medium import Medium, opened, packets_of

log = logging.getLogger(__name__)

_JUMP_BACK_S = 2.0
_JUMP_ON_S = 10.0
_RUN_UP_S = 2.0
_PATIENCE_S = 20.0
_CLOSING_S = 0.5


class Reel(ABC):
    """Decodes one stream on a thread of its own, from start to end, and only a little ahead of `wanted`.

    A damaged file has no index to trust, so it catches up by reading packets without decoding them. It seeks only to
    begin far into the file. Times are in seconds from the start of the file.

    end: where the stream ends, once the thread has got there.
    """

    def __init__(self, medium: Medium, place: int, wanted: float) -> None:
        self.medium, self.wanted = medium, wanted
        self.end: float | None = None
        self._place = place
        self._read_to = self._origin = self._seeks = 0.0
        self._changed = threading.Condition()
        self._closed = False
        self._thread = threading.Thread(target=self._run, name=f"{type(self).__name__} decoding", daemon=True)

    def start(self, seek: bool = False) -> None:
        self._seeks = max(0.0, self.wanted - _RUN_UP_S) if seek else 0.0
        self._thread.start()

    def want(self, seconds: float) -> None:
        with self._changed:
            self.wanted = seconds
            self._changed.notify_all()

    def catch_up(self) -> None:
        """Wait until what is wanted has been decoded, or the stream has ended."""
        with self._changed:
            self._changed.wait_for(lambda: self.end is not None or self._has_wanted(), _PATIENCE_S)

    def close(self) -> None:
        """It waits a moment for the thread, so that the program does not end in the middle of FFmpeg."""
        with self._changed:
            self._closed = True
            self._changed.notify_all()
        self._thread.join(_CLOSING_S)

    @abstractmethod
    def _decode(self, stream: Any, packets: Iterator[Any]) -> None:
        """Decode the packets, waiting with `_wait_until` whenever enough is ready."""

    @abstractmethod
    def _has_wanted(self) -> bool: ...

    def _wait_until(self, has_room: Callable[[], bool]) -> None:
        with self._changed:
            self._changed.notify_all()
            self._changed.wait_for(lambda: self._closed or has_room())

    def _time_of(self, item: Any, stream: Any, otherwise: float) -> float:
        """When a packet or a frame is due."""
        return otherwise if item.pts is None else float(item.pts * stream.time_base) - self._origin

    def _run(self) -> None:
        try:
            with opened(self.medium.path) as container:
                stream, self._origin = container.streams[self._place], (container.start_time or 0) / 1e6
                if self._seeks:
                    with suppress(import_extra("av", "media").FFmpegError):  # it then reads its way there
                        container.seek(round((self._origin + self._seeks) / stream.time_base), stream=stream)
                self._decode(stream, self._in_one_timeline(container, stream))
        except MindpilotError as error:
            log.warning(error)
        except Exception:  # whatever a strange file does to the decoder, the training goes on
            log.debug("Decoding failed.", exc_info=True)
            log.warning(Message(f"The rest of {self.medium.title} cannot be decoded.", "Choose another copy of it."))
        finally:
            with self._changed:
                self.end = self._read_to or self._seeks
                self._changed.notify_all()

    def _in_one_timeline(self, container: Any, stream: Any) -> Iterator[Any]:
        """The packets, with the jumps taken out of their times that joined recordings and damage leave."""
        shift, before = 0, 0.0
        # A slide show may hold a picture for minutes, so only a broadcast format's gaps count as jumps.
        broadcast = container.format.name in ("mpeg", "mpegts")
        for packet in packets_of(container, stream):
            if self._closed:
                return
            if packet.pts is not None:
                at = self._time_of(packet, stream, before) + float(shift * stream.time_base)
                latest = _JUMP_ON_S + (before if broadcast else max(before, self.medium.seconds or at))
                if self._read_to and not before - _JUMP_BACK_S <= at <= latest:
                    shift += round((self._read_to - at) / stream.time_base)
                packet.pts += shift
                if packet.dts is not None:
                    packet.dts += shift
            before = self._time_of(packet, stream, self._read_to)
            self._read_to = max(self._read_to, before + float((packet.duration or 0) * stream.time_base))
            yield packet
