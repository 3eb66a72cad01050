"""Analogue inputs of a National Instruments card, on the card's own clock: `nidaq:Dev1/ai0:9`."""

import time
from contextlib import ExitStack, suppress
from typing import Any, Literal

import nidaqmx
import numpy as np
from nidaqmx.constants import AcquisitionType, TerminalConfiguration
from nidaqmx.errors import DaqNotFoundError, DaqNotSupportedError, Error, RpcError
from nidaqmx.stream_readers import AnalogMultiChannelReader
from pydantic import Field

from engine.errors import MindpilotError
from engine.formats.channels import channel_pairs
from engine.formats.contents import Column
from engine.formats.recording import Hints
from engine.messages import Cause, Message, Remedy
from engine.settings import Settings
from engine.sources.base import Chunk, SourceSpec
from engine.sources.live import WAIT_S, Connection, Disconnected, Live, eeg_of

DEFAULT_RATE_HZ = 1000.0

_BUFFER_S = 4.0
_POLL_S = 0.004
_OVERFLOWS = (-200279, -200361)
_TIMEOUT = -200284
_TERMINALS = {"default": "DEFAULT", "rse": "RSE", "nrse": "NRSE", "differential": "DIFF", "pseudo": "PSEUDO_DIFF"}
_NO_SUCH_DEVICE = -200220
_NO_SUCH_INPUT = -200170
_RESERVED = -50103


class DaqSettings(Settings):
    """The options of a National Instruments source.

    range: volts either side of zero.
    gain: that of the amplifier before the card.
    server: the address of an NI gRPC Device Server.
    """

    range: float = Field(5.0, gt=0)
    terminal: Literal["default", "rse", "nrse", "differential", "pseudo"] = "default"
    gain: float = Field(1.0, gt=0)
    server: str | None = None


class Daq(Connection):
    """A connection to the analogue inputs of one card."""

    def __init__(self, inputs: str, spec: SourceSpec, settings: DaqSettings) -> None:
        self.name = f"nidaq:{inputs}"
        self._gain = settings.gain
        with ExitStack() as cleanup:
            try:
                self._task = task = nidaqmx.Task(grpc_options=_remote(settings.server, cleanup))
                cleanup.callback(_close, task)
                task.ai_channels.add_ai_voltage_chan(
                    inputs,
                    terminal_config=TerminalConfiguration[_TERMINALS[settings.terminal]],
                    min_val=-settings.range,
                    max_val=settings.range,
                )
                present = [name.rpartition("/")[2] for name in task.channel_names]
                asked = spec.hints.rate or DEFAULT_RATE_HZ
                task.timing.cfg_samp_clk_timing(
                    asked, sample_mode=AcquisitionType.CONTINUOUS, samps_per_chan=round(_BUFFER_S * asked)
                )
                self.rate = task.timing.samp_clk_rate  # the nearest that the card's clock can make
                self._find_channels(present, spec.hints)
                self._reader = AnalogMultiChannelReader(task.in_stream)
                self._reader.verify_array_shape = False
                task.start()
            except Error as error:
                raise MindpilotError(refusal(self.name, error)) from error
            self._cleanup = cleanup.pop_all()

    def read(self) -> Chunk:
        """Read only the samples that are there: a read that timed out would take part of a block with it."""
        give_up = time.monotonic() + WAIT_S
        try:
            while not (count := self._task.in_stream.avail_samp_per_chan):
                if time.monotonic() > give_up:
                    return self.nothing()
                time.sleep(_POLL_S)
            volts = np.empty((self._inputs, count))
            self._reader.read_many_sample(volts, count, timeout=1.0)
        except Error as error:
            code = getattr(error, "error_code", None)
            if code == _TIMEOUT and not getattr(error, "samps_per_chan_read", 0):
                return self.nothing()
            raise Disconnected("its buffer overflowed" if code in _OVERFLOWS else _first_line(error)) from error
        return Chunk(self._eeg.microvolts(volts) / self._gain)

    def close(self) -> None:
        self._cleanup.close()

    def _find_channels(self, inputs: list[str], hints: Hints) -> None:
        self._inputs, names = len(inputs), hints.channels or inputs
        if len(names) != len(inputs) and not channel_pairs(names) and not set(names) <= set(inputs):
            raise MindpilotError(
                Cause(
                    f"{self.name} has {len(inputs)} inputs but --channels names {len(names)}.",
                    screen=f"{self.name} has {len(inputs)} inputs but the list of electrodes names {len(names)}.",
                ),
                Remedy.everywhere(
                    f"Give one name for each, or choose among them, as in {inputs[0]}=Fp1.", "electrodes"
                ),
            )
        self._eeg = eeg_of(self.name, [Column(name, "V", "eeg") for name in inputs], self.rate, None, hints)
        self.channels = self._eeg.names


def refusal(name: str, error: Error) -> Message:
    """Why the driver refused the card of that name, and what to do."""
    if isinstance(error, DaqNotFoundError):
        return Message(
            f"{name} needs the NI-DAQmx driver, which is not installed.",
            Remedy("Run python -m nidaqmx installdriver.", screen="Install it from ni.com."),
        )
    if isinstance(error, DaqNotSupportedError):
        return Message(
            f"{name} needs the NI-DAQmx driver, which runs on Windows and Linux only.",
            "Use the card from such a computer.",
        )
    if isinstance(error, RpcError):
        return Message(
            f"{name} cannot be reached ({_first_line(error)}).",
            "Check server= and that the NI gRPC Device Server runs.",
        )
    code = getattr(error, "error_code", 0)
    if code == _NO_SUCH_DEVICE:
        return Message(
            f"{name} names no device that is plugged in.",
            Remedy("See its name with mindpilot doctor or NI MAX.", screen="See its name in NI MAX."),
        )
    if code == _NO_SUCH_INPUT:
        return Message(
            f"{name} names an input that the card lacks.",
            "Check the numbers, and note that differential mode halves them.",
        )
    if code == _RESERVED:
        return Message(f"{name} is in use by another program.", "Close that, and any test panel of NI MAX.")
    return Message(
        f"{name} was refused by the driver ({_first_line(error)}).",
        Remedy(
            "Check --rate, range= and terminal= against the card.",
            screen="Check its rate, range= and terminal= under Headset against the card.",
            button="details",
        ),
    )


def _first_line(error: Error) -> str:
    return str(error).strip().partition("\n")[0].rstrip(".")


def _remote(server: str | None, cleanup: ExitStack) -> Any:
    if server is None:
        return None
    try:
        import grpc
    except ImportError as error:
        raise MindpilotError("server= needs gRPC.", 'Run pip install "nidaqmx[grpc]".') from error
    return nidaqmx.GrpcSessionOptions(cleanup.enter_context(grpc.insecure_channel(server)), "")


def _close(task: nidaqmx.Task) -> None:
    with suppress(Error):  # a card that was unplugged
        task.close()


def open_source(address: str, spec: SourceSpec) -> Live:
    settings = DaqSettings.of_source(spec.options)
    if "/" not in address:
        raise MindpilotError("nidaq: needs a device and its inputs.", "Name them as in nidaq:Dev1/ai0:9.")
    if spec.hints.unit not in (None, "V"):
        raise MindpilotError(
            "A card measures volts.",
            Remedy(
                "Leave out --unit, and give --source-option gain=N for the amplifier.",
                screen="Leave out its unit under Headset, and give the amplifier's gain among its other "
                "settings (gain=N).",
                button="details",
            ),
        )
    return Live(Daq(address, spec, settings), lambda: Daq(address, spec, settings), spec.hints)
