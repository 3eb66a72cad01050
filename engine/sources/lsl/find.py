"""Finding the stream that the user means, and finding the same headset again."""

import logging
import math
import time
from typing import Any

from engine import clock
from engine.errors import MindpilotError, listing, printable
from engine.formats.roles import is_eeg_kind
from engine.lsl import library
from engine.messages import Message, Remedy
from engine.sources.live import WAIT_S

log = logging.getLogger(__name__)

ANSWER_S = 1.0
"""By then every stream has made itself known."""


def signal_streams(resolver: Any) -> list[Any]:
    """The streams of numbers that have made themselves known so far."""
    return [info for info in resolver.results() if info.channel_format() != library().cf_string]


def without_companions(streams: list[Any]) -> list[Any]:
    """Leave out the motion and pulse streams that a headset sends under the same name or id as its EEG."""
    eeg = [info for info in streams if is_eeg_kind(info.type())]
    senders = {(info.source_id() or info.name(), info.hostname()) for info in eeg}
    return [
        info
        for info in streams
        if is_eeg_kind(info.type()) or (info.source_id() or info.name(), info.hostname()) not in senders
    ]


def find_stream(resolver: Any, address: str, wait: float) -> Any:
    """The one stream with this name, source id or type, looked for during `wait` seconds."""
    began, seen_at, said = time.monotonic(), math.inf, False
    while True:
        time.sleep(WAIT_S)
        now, streams = time.monotonic(), signal_streams(resolver)
        found = [info for info in streams if address in (info.name(), info.source_id())]
        found = found or [info for info in streams if address.lower() in (info.type().lower(), info.name().lower())]
        seen_at = min(seen_at, now) if found else math.inf
        if now - seen_at >= ANSWER_S:  # the first to answer need not be the only one
            return _only_one(address, without_companions(found))
        if not found and now - began > wait:
            others = listing(printable(info.name()) for info in resolver.results()) or "none"
            raise MindpilotError(
                f"There is no LSL stream of samples called '{address}' (streams found: {others}).",
                "Start the program that sends it, on this network, and let it through the firewall.",
            )
        if not found and now - began > 2 * ANSWER_S and not said:
            said = True
            log.info("Waiting up to %g s for the LSL stream '%s'; start the program that sends it.", wait, address)


def _only_one(address: str, found: list[Any]) -> Any:
    if len(found) > 1:
        which = listing(f"{info.name()} on {info.hostname()} (id {info.source_id() or 'none'})" for info in found)
        raise MindpilotError(f"lsl:{address} could mean {printable(which)}.", "Give the name or id of one.")
    return found[0]


class SameHeadset:
    """Knows a headset's stream again after its program has restarted, when the stream is a new one.

    It has the same name, type and computer, and with `by_id` the same source id. Some programs give every headset one
    id, so a stream that was there while ours was sending is never taken.
    """

    def __init__(self, resolver: Any, first: Any, by_id: bool) -> None:
        self._resolver, self._first, self._by_id = resolver, first, by_id
        self._beside: set[str] = set()
        self._strangers: set[str] = set()
        self._looked_at = -math.inf
        self._warned = False

    def note_sending(self, uid: str) -> None:
        """Note that samples are coming from our stream, which has this uid."""
        if clock.now() - self._looked_at >= ANSWER_S:
            beside = {info.uid() for info in self._namesakes()} - {uid}
            self._strangers |= beside & self._beside  # seen twice, as last samples can outlive their stream
            self._beside, self._looked_at = beside, clock.now()

    def stream(self) -> Any:
        """The headset's newest stream. Raises `MindpilotError` while there is none."""
        new = [info for info in self._namesakes() if info.uid() not in self._strangers]
        same = [info for info in new if not self._by_id or info.source_id() == self._first.source_id()]
        if new and not same and not self._warned:
            self._warned = True
            log.warning(
                Message(
                    f"Another stream is called {printable(self._first.name())}, but its id differs, so it is taken "
                    "for another person's.",
                    Remedy(
                        "If its program makes up a new id at each start, give --source-option reconnect=name.",
                        screen="If its program makes up a new id at each start, add reconnect=name to its other "
                        "settings under Headset.",
                        button="details",
                    ),
                )
            )
        if not same:
            raise MindpilotError("The stream is not back yet.")
        return max(same, key=lambda info: info.created_at())

    def _namesakes(self) -> list[Any]:
        ours = self._first.name(), self._first.type(), self._first.hostname()
        return [info for info in signal_streams(self._resolver) if (info.name(), info.type(), info.hostname()) == ours]
