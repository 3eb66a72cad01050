"""A board on a serial port: `serial:PORT`."""

import logging
import math
import time
from typing import Literal

import numpy as np
from pydantic import Field

from engine import clock, remedies
from engine.errors import MindpilotError, listing
from engine.formats.channels import PROBE_SECONDS, ChannelMap, channel_pairs, given_names
from engine.formats.roles import columns_from
from engine.messages import Message, Remedy
from engine.ports import check_same_device, device_on, found_ports
from engine.settings import Settings
from engine.signals import Array
from engine.sources.base import Chunk, SourceSpec
from engine.sources.counter import SampleCounter
from engine.sources.live import Connection, Disconnected, Live, Triggers, eeg_of, say_waiting
from engine.sources.serial.p2 import CHANNELS, P2Parser
from engine.sources.serial.parser import SerialParser
from engine.sources.serial.reader import PortReader
from engine.sources.serial.text import TextParser
from engine.sources.serial.thinkgear import ThinkGearParser

log = logging.getLogger(__name__)

_BITS_PER_BYTE = 10
_RECOGNISE_S = 15.0


class SerialSettings(Settings):
    """The options of a serial board. A value is (number - zero) * scale, in --unit or else in microvolts."""

    format: Literal["auto", "text", "p2", "thinkgear"] = "auto"
    counter: Literal["auto", "yes", "no"] = "auto"
    wrap: int | None = Field(None, ge=4)
    scale: float | None = Field(None, gt=0)
    zero: float | None = None


class SerialBoard(Connection):
    """One connection to a board on a serial port.

    earlier: the connection that this one replaces, whose format, baud and channels it keeps.
    """

    dead_after_s = math.inf  # an unplugged port raises, and opening it again would reset a board that is only quiet

    def __init__(
        self, port: str, spec: SourceSpec, settings: SerialSettings, earlier: "SerialBoard | None" = None
    ) -> None:
        self.name, self.device = f"serial:{port}", device_on(port)
        self._hints, self._settings, self._earlier = spec.hints, settings, earlier
        self._eeg: ChannelMap | None = None
        self._early: Array | None = None
        self._baud_named = False
        parser, *rivals = [earlier._parser.renewed()] if earlier else self._formats()
        baud = earlier._reader.baud if earlier else spec.baud
        try:
            self._reader: PortReader = PortReader(port, baud, spec.hints.rate, parser, rivals)
        except MindpilotError as error:
            if spec.hints.rate or parser.rate:
                raise
            raise MindpilotError(_also_needs_a_rate(error.message)) from error
        try:
            self.rate, self.channels = (earlier.rate, earlier.channels) if earlier else self._describe()
        except BaseException:
            self.close()
            raise
        self._check_baud()

    @property
    def identity(self) -> str:
        return f"serial:{self.device}"

    def read(self) -> Chunk:
        rows, self._early = self._reader.rows(self.gather_s) if self._early is None else self._early, None
        if not len(rows):
            return self.nothing()
        eeg = self._eeg or self._find_channels(self.rate, None)
        self._check_baud()
        numbers = rows[:, bool(self._parser.counted) :].T
        if self._parser.counted:
            numbers = self._counter.place(rows[:, 0], numbers)
        zero = self._parser.zero if self._settings.zero is None else self._settings.zero
        with np.errstate(over="ignore"):
            samples = eeg.microvolts(numbers - zero) * (self._settings.scale or self._parser.scale)
        samples[np.isinf(samples)] = np.nan
        return Chunk(samples, self._triggers.events(numbers))

    def close(self) -> None:
        self._reader.close()

    @property
    def _parser(self) -> SerialParser:
        return self._reader.parser

    def _formats(self) -> list[SerialParser]:
        """A parser for each format that the board may speak, the presumed one first."""
        names, chosen = self._hints.channels or (), self._settings.format
        count = None if channel_pairs(names) else len(names) or None
        if chosen == "p2" and (count or 0) > CHANNELS:
            raise MindpilotError(
                f"A P2 packet has {CHANNELS} channels.",
                Remedy(
                    "Give --channels at most that many names.",
                    screen="Name at most that many electrodes under Headset.",
                    button="electrodes",
                ),
            )
        if chosen == "text" and not self._hints.rate:
            raise MindpilotError(_needs_a_rate(self.name))
        formats: dict[str, SerialParser] = {
            "text": TextParser(self.name, count, {"auto": None, "yes": True, "no": False}[self._settings.counter]),
            "thinkgear": ThinkGearParser(self.name),
        }
        if chosen == "p2" or self._hints.rate in (None, P2Parser.rate):
            formats["p2"] = P2Parser(min(count or CHANNELS, CHANNELS))
        return list(formats.values()) if chosen == "auto" else [formats[chosen]]

    def _describe(self) -> tuple[float, tuple[str, ...]]:
        """The rate and the channels. It waits for the board only if neither the format nor the user has given them."""
        hints = self._hints
        if not self._parser.rate:
            if hints.rate and hints.channels:
                return hints.rate, given_names(hints.channels)
            self._early = self._first_rows()
        if not (rate := hints.rate or self._parser.rate):
            raise MindpilotError(_needs_a_rate(self.name))
        return rate, self._find_channels(rate, self._early).names

    def _first_rows(self) -> Array | None:
        """Wait until the board shows its format, and for enough rows of text to judge its columns by."""
        say_waiting(self.name)
        rate, began = self._hints.rate, clock.now()
        try:
            while not len(rows := self._reader.rows()) and not self._parser.rate:
                if not rate and clock.now() - began > _RECOGNISE_S:
                    raise MindpilotError(self._reader.complaint() or _sends_nothing(self.name))
            give_up = time.monotonic() + 2 * PROBE_SECONDS
            while rate and not self._parser.rate and len(rows) < PROBE_SECONDS * rate and time.monotonic() < give_up:
                rows = np.vstack([rows, self._reader.rows().reshape(-1, rows.shape[1])])
        except Disconnected as error:
            raise MindpilotError(f"{self.name} went away before it sent a sample.", "Plug it in again.") from error
        return rows if len(rows) else None

    def _find_channels(self, rate: float, rows: Array | None) -> ChannelMap:
        """Settle which columns are EEG, now that the parser knows them. `rows` let their values have a say."""
        parser, earlier = self._parser, self._earlier
        if earlier and earlier._eeg:
            if parser.labels != earlier._parser.labels:
                raise MindpilotError(f"{self.name} came back with other channels.", "Start again.")
            eeg = earlier._eeg
        else:
            names = parser.labels or [""] * (parser.channels or 0)
            columns = columns_from(names, [self._hints.unit or "uV"] * len(names))
            if len(self._hints.channels or ()) == len(columns):
                for column in columns:  # the user has vouched for each by naming it
                    column.role = "eeg"
            values = None if rows is None or parser.rate else rows[:, bool(parser.counted) :].T
            eeg = eeg_of(self.name, columns, rate, values, self._hints)
        self._eeg, self._triggers = eeg, Triggers(eeg.triggers, rate)
        self._counter = SampleCounter(self.name, rate, parser.wrap or self._settings.wrap)
        return eeg

    def _check_baud(self) -> None:
        needed, baud = self._parser.bytes_per_sample * _BITS_PER_BYTE * self.rate, self._reader.baud
        if needed > baud and not self._baud_named:
            self._baud_named = True
            log.warning(
                Message(
                    f"{baud} baud cannot carry {len(self.channels)} channels at {self.rate:g} Hz, which takes "
                    f"about {needed:.0f}.",
                    Remedy(
                        "Unless the board has native USB, raise --baud here and on the board, or lower the rate.",
                        screen="Unless the board has native USB, raise its baud under Headset and on the board, "
                        "or lower the rate.",
                        button="details",
                    ),
                )
            )


def _needs_a_rate(name: str) -> Message:
    return Message(f"{name} cannot say how many samples it sends a second.", remedies.rate("Give that with --rate."))


def _also_needs_a_rate(refusal: Message) -> Message:
    """The terminal's remedy foresees the next refusal. The headset's form asks for the rate by itself."""
    remedy = Remedy(
        f"{refusal.remedy.terminal.removesuffix('.')} (with --rate, if it prints text).",
        screen=refusal.remedy.screen,
        button="details",
    )
    return Message(refusal.cause, remedy)


def _sends_nothing(name: str) -> Message:
    remedy = Remedy(
        "Switch the headset on, or give a board that prints text its --rate.",
        screen="Switch the headset on, or give a board that prints text its rate under Headset.",
        button="details",
    )
    return Message(f"{name} sends nothing.", remedy)


def open_source(address: str, spec: SourceSpec) -> Live:
    settings = SerialSettings.of_source(spec.options)
    if not address:
        raise MindpilotError(
            f"serial: needs a port (found: {listing(found_ports()) or 'none'}).", "Name it as serial:PORT."
        )
    first = SerialBoard(address, spec, settings)

    def reconnect() -> SerialBoard:
        check_same_device(address, first.device)
        return SerialBoard(address, spec, settings, first)

    return Live(first, reconnect, spec.hints)
