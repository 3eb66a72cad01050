"""OpenBCI, Muse and BrainFlow's other boards, by name: `brainflow:cyton`."""

import re
import time
import warnings
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np
from pydantic import Field

from engine.errors import MindpilotError, import_extra, suggestion
from engine.formats.contents import Column
from engine.settings import Settings
from engine.signals import MICROVOLTS_PER, Array
from engine.sources.base import Chunk, SourceSpec
from engine.sources.counter import SampleCounter
from engine.sources.live import WAIT_S, Connection, Disconnected, Live, channels_of, trigger_events

_POLL_S = 0.004
_BUFFER_S = 120
_STEPS_TO_TRUST = 16
_REMEDIES = {
    "INVALID_ARGUMENTS_ERROR": "give what it needs with --source-option, such as serial_port=COM3",
    "UNABLE_TO_OPEN_PORT_ERROR": "check serial_port=, and close any other program that uses the board",
    "PORT_ALREADY_OPEN_ERROR": "close the other program that uses it",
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


@cache
def library() -> ModuleType:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # it loads through pkg_resources, which is deprecated
        brainflow = import_extra("brainflow", "brainflow")
        try:
            brainflow.BoardShim.disable_board_logger()
        except (ImportError, OSError) as error:
            raise MindpilotError(
                f'BrainFlow cannot load ({error}); run pip install --force-reinstall brainflow "setuptools<81".'
            ) from error
    return brainflow


def board_id(name: str) -> int:
    """BrainFlow's id for a board's name or number. 'Muse 2', 'muse-2' and 'MUSE_2_BOARD' are one board."""
    boards = {board.name.replace("_BOARD", "").replace("_", "-").lower(): board.value for board in library().BoardIds}
    boards["playback"] = boards.pop("playback-file")
    del boards["no"]
    for known, number in boards.items():
        if name == str(number) or re.sub(r"board|file|[\W_]", "", name.lower()) == known.replace("-", ""):
            return number
    raise MindpilotError(f"BrainFlow has no board called '{name}'; {suggestion(name, boards)}.")


class Board(Connection):
    """A connection to one BrainFlow board."""

    def __init__(self, board: str, spec: SourceSpec, settings: BoardSettings) -> None:
        brainflow = library()
        self.name, number = f"brainflow:{board}", board_id(board)
        if number == brainflow.BoardIds.SYNTHETIC_BOARD:
            self.relays = "simulated"
        parameters = brainflow.BrainFlowInputParams()
        vars(parameters).update(settings.model_dump(exclude={"master_board", "config"}))
        if settings.master_board:
            parameters.master_board = board_id(settings.master_board)
        elif number < brainflow.BoardIds.SYNTHETIC_BOARD:
            raise MindpilotError(f"{self.name} relays another board; name that with --source-option master_board=NAME.")
        if number == brainflow.BoardIds.PLAYBACK_FILE_BOARD:
            if not Path(settings.file).is_file():
                raise MindpilotError(f"{self.name} needs a file that exists; give it with --source-option file=PATH.")
            self.relays = "replayed"
            self.dead_after_s = np.inf  # at its end the file must not start again
        self._shim: Any = brainflow.BoardShim(number, parameters)
        try:
            self._describe(brainflow.BoardShim.get_board_descr(self._shim.get_board_id()), spec)
            self._shim.prepare_session()
            if settings.config:
                self._shim.config_board(settings.config)
            self._shim.start_stream(round(_BUFFER_S * self.rate))
        except brainflow.BrainFlowError as error:
            self.close()
            code = str(error).partition(":")[0]
            remedy = _REMEDIES.get(code, "switch it on, bring it near, and close any other program that uses it")
            raise MindpilotError(f"{self.name} could not be opened ({code}); {remedy}.") from error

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
        kept = self._with_losses(rows[[*self._picks, self._marker_row]], rows[self._counter_row])
        return Chunk(kept[:-1] * self._gain, tuple(trigger_events(kept[-1], 0.0, self.rate)))

    def close(self) -> None:
        with suppress(library().BrainFlowError):
            if self._shim:
                self._shim.release_session()
        self._shim = None  # now: when it is collected it ends the board's session, which may by then be a newer one

    def _describe(self, board: dict, spec: SourceSpec) -> None:
        rows = board.get("eeg_channels", [])
        names = [*board.get("eeg_names", "").split(","), *[""] * len(rows)][: len(rows)]
        picks, self.channels = channels_of(self.name, [Column(name, "uV", "eeg") for name in names], spec.hints)
        self.rate = float(spec.hints.rate or board["sampling_rate"])
        self._picks = [rows[pick] for pick in picks]
        self._marker_row, self._counter_row = board["marker_channel"], board.get("package_num_channel", 0)
        self._gain = MICROVOLTS_PER[spec.hints.unit or "uV"]
        self._counter = SampleCounter(self.name, self.rate)
        self._first_counts: list[float] = []

    def _with_losses(self, samples: Array, counts: Array) -> Array:
        """The samples, with a column of NaN for each that the counter shows to be lost.

        Some boards number packets and not samples, so a counter is believed only once it has run evenly.
        """
        self._first_counts += counts[: _STEPS_TO_TRUST + 1 - len(self._first_counts)].tolist()
        steps = np.diff(self._first_counts)
        for step in (1, 2):
            if np.sum(steps == step) >= _STEPS_TO_TRUST - 1 and np.isfinite(counts).all():
                return self._counter.place(counts // step, samples)
        return samples


def open_source(address: str, spec: SourceSpec) -> Live:
    settings = BoardSettings.check(spec.options, "--source-option")
    return Live(Board(address, spec, settings), lambda: Board(address, spec, settings), spec.hints)
