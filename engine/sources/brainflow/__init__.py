"""OpenBCI, Muse and BrainFlow's other boards, by name: `brainflow:cyton`."""

import logging
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import Field

from engine.errors import MindpilotError
from engine.formats.contents import Column
from engine.messages import Message, Remedy
from engine.ports import check_same_device, device_on
from engine.settings import Settings
from engine.sources.base import Chunk, SourceSpec
from engine.sources.brainflow import bluetooth
from engine.sources.brainflow.native import board_id, board_name, library, overheard_log
from engine.sources.brainflow.numbering import numbering_of
from engine.sources.live import WAIT_S, Connection, Disconnected, Live, Triggers, eeg_of

log = logging.getLogger(__name__)

_POLL_S = 0.004
_BUFFER_S = 120
_ALWAYS_THE_SAME = ("synthetic", "playback", "streaming", "ant-neuro", "pieeg")
_REMEDIES: dict[str, Remedy | str] = {
    "INVALID_ARGUMENTS_ERROR": Remedy(
        "Give what it needs with --source-option, such as serial_port=COM3.",
        screen="Check its other settings under Headset (serial_port=COM3).",
        button="details",
    ),
    "UNABLE_TO_OPEN_PORT_ERROR": "Check serial_port=, and close any other program that uses the board.",
    "PORT_ALREADY_OPEN_ERROR": "Close the other program that uses it.",
}


class BoardSettings(Settings):
    """BrainFlow's own input parameters, under its names. `config` is a command that is sent before streaming."""

    serial_port: str = ""
    mac_address: str = ""
    serial_number: str = ""
    ip_address: str = ""
    ip_port: int = Field(0, ge=0, le=65_535)
    ip_protocol: int = Field(0, ge=0, le=2)
    timeout: int = Field(0, ge=0, le=600)
    other_info: str = ""
    file: str = ""
    master_board: str = ""
    config: str = ""


class Board(Connection):
    """A connection to one BrainFlow board.

    in_range: the Bluetooth addresses that BrainFlow chose among, if the settings left the choice to it.
    """

    def __init__(self, board: str, spec: SourceSpec, settings: BoardSettings) -> None:
        brainflow = library()
        self.name, number = f"brainflow:{board}", board_id(board)
        self._model, self._settings = board_name(number), settings
        self._shim: Any = brainflow.BoardShim(number, self._parameters(number, settings))
        self._device = device_on(settings.serial_port) if settings.serial_port else ""
        overheard: list[str] = []
        try:
            self._describe(self._shim.get_board_id(), spec)
            with overheard_log() as overheard:
                self._shim.prepare_session()
            if settings.config:
                self._shim.config_board(settings.config)
            self._shim.start_stream(round(_BUFFER_S * self.rate))
        except brainflow.BrainFlowError as error:
            self.close()
            code = str(error).partition(":")[0]
            remedy = _REMEDIES.get(code, "Switch it on, bring it near, and close any other program that uses it.")
            refusal = Message(f"{self.name} could not be opened ({code}).", remedy)
            raise MindpilotError(bluetooth.trouble(self.name, self._model, code, overheard) or refusal) from error
        named = settings.mac_address or settings.serial_number
        self.in_range = [] if named else bluetooth.addresses_seen(self._model, overheard)

    @property
    def identity(self) -> str:
        which = self._settings.mac_address or self._settings.serial_number or self._settings.ip_address
        return f"brainflow:{self._model} {which or next(iter(self.in_range), self._device)}".strip()

    @property
    def only_this(self) -> BoardSettings | None:
        """Settings that open this headset and no other. None if BrainFlow would take the first that it finds."""
        settings = self._settings
        if self.in_range:
            return settings.model_copy(update={"mac_address": self.in_range[0]})
        scans = self._model.endswith("bled") or self._model == "ganglion"  # their port holds a Bluetooth dongle
        named = settings.mac_address or settings.serial_number or settings.ip_address
        wired = self._model.startswith(_ALWAYS_THE_SAME) or (settings.serial_port and not scans)
        return settings if named or wired else None

    def read(self) -> Chunk:
        give_up = time.monotonic() + WAIT_S
        try:
            while not self._shim.get_board_data_count():
                if time.monotonic() > give_up:
                    return self.nothing()
                time.sleep(_POLL_S)
            rows = self._shim.get_board_data()
        except library().BrainFlowError as error:
            raise Disconnected(str(error).partition(":")[0]) from error
        kept = self._numbering.place(rows[self._counter_row], rows[self._stamp_row], rows[self._rows])
        return Chunk(self._eeg.microvolts(kept), self._markers.events(kept))

    def close(self) -> None:
        with suppress(library().BrainFlowError):
            if self._shim:
                self._shim.release_session()
        self._shim = None  # now: when it is collected it ends the board's session, which may by then be a newer one

    def _parameters(self, number: int, settings: BoardSettings) -> Any:
        brainflow = library()
        parameters = brainflow.BrainFlowInputParams()
        vars(parameters).update(settings.model_dump(exclude={"master_board", "config"}))
        if self._model in ("ganglion", "ganglion-native"):
            parameters.other_info = settings.other_info or "fw:auto"  # or it decodes firmware 2 as if it were 3
        if number == brainflow.BoardIds.SYNTHETIC_BOARD:
            self.relays = "simulated"
        if settings.master_board:
            parameters.master_board = board_id(settings.master_board)
        elif number < brainflow.BoardIds.SYNTHETIC_BOARD:
            raise MindpilotError(
                f"{self.name} relays another board.",
                Remedy(
                    "Name that with --source-option master_board=NAME.",
                    screen="Name that among its other settings under Headset (master_board=NAME).",
                    button="details",
                ),
            )
        if number == brainflow.BoardIds.PLAYBACK_FILE_BOARD:
            if not Path(settings.file).is_file():
                raise MindpilotError(
                    f"{self.name} needs a file that exists.",
                    Remedy(
                        "Give it with --source-option file=PATH.",
                        screen="Give it among its other settings under Headset (file=PATH).",
                        button="details",
                    ),
                )
            self.relays = "replayed"
            self.dead_after_s = np.inf  # at its end the file must not start again
        return parameters

    def _describe(self, number: int, spec: SourceSpec) -> None:
        board = library().BoardShim.get_board_descr(number)
        rows = board.get("eeg_channels", [])
        names = [*board.get("eeg_names", "").split(","), *[""] * len(rows)][: len(rows)]
        self.rate = float(spec.hints.rate or board["sampling_rate"])
        self._eeg = eeg_of(self.name, [Column(name, "uV", "eeg") for name in names], self.rate, None, spec.hints)
        self.channels, self._rows = self._eeg.names, [*rows, board["marker_channel"]]
        self._markers = Triggers([len(rows)], self.rate)
        self._counter_row, self._stamp_row = board.get("package_num_channel", 0), board["timestamp_channel"]
        self._numbering = numbering_of(board_name(number), self.name, self.rate)


def open_source(address: str, spec: SourceSpec) -> Live:
    settings = BoardSettings.of_source(spec.options)
    first = Board(address, spec, settings)
    if (same := first.only_this) is None:
        log.info("To have %s reconnected after a break, give its mac_address, serial_number or ip_address.", first.name)
        return Live(first, None, spec.hints)
    if len(first.in_range) > 1:  # the log does not say which of them it took
        log.warning("Several headsets are in range; using %s. Choose another with mac_address=.", same.mac_address)
        first.close()
        first = Board(address, spec, same)
    dongle = device_on(same.serial_port) if same.serial_port else ""

    def reconnect() -> Board:
        if dongle:
            check_same_device(same.serial_port, dongle)
        return Board(address, spec, same)

    return Live(first, reconnect, spec.hints)
