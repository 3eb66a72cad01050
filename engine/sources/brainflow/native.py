"""BrainFlow's native library: loading it, its names for boards, and its log."""

import os
import platform
import re
import sys
import tempfile
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from types import ModuleType

from engine.errors import MindpilotError, import_extra, suggest
from engine.messages import Remedy

_logging = threading.Lock()  # the library has one log for all boards


@cache
def library() -> ModuleType:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # it loads through pkg_resources, which is deprecated
        brainflow = import_extra("brainflow", "brainflow")
        try:
            brainflow.BoardShim.disable_board_logger()
        except (ImportError, OSError) as error:
            if sys.platform == "linux" and platform.machine().startswith(("arm", "aarch")):
                raise MindpilotError(
                    "BrainFlow's package has no library for Linux on ARM, as on a Raspberry Pi.",
                    "Build BrainFlow from its source, or send the EEG here from a phone or over LSL.",
                ) from error
            raise MindpilotError(
                f"BrainFlow cannot load ({error}).",
                Remedy(
                    'Run pip install --force-reinstall brainflow "setuptools<81".', screen="Install that library again."
                ),
            ) from error
    return brainflow


def board_id(name: str) -> int:
    """BrainFlow's id for a board's name or number. 'Muse 2', 'muse-2' and 'MUSE_2_BOARD' are one board."""
    boards = {_spelling(board.name): board.value for board in library().BoardIds}
    boards["playback"] = boards.pop("playback-file")
    del boards["no"]
    for known, number in boards.items():
        if name == str(number) or re.sub(r"board|file|[\W_]", "", name.lower()) == known.replace("-", ""):
            return number
    raise MindpilotError(f"BrainFlow has no board called '{name}'.", suggest(name, boards))


def board_name(number: int) -> str:
    """The one spelling of a board's name, such as 'muse-2'."""
    return _spelling(library().BoardIds(number).name)


@contextmanager
def overheard_log() -> Iterator[list[str]]:
    """The lines that BrainFlow logs in this block, there once it has ended.

    They are the only place where it says which headset it found, or that there is no Bluetooth adapter.
    """
    brainflow = library()
    lines: list[str] = []
    with _logging, tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        path = Path(folder, "brainflow.log")
        with suppress(brainflow.BrainFlowError):
            brainflow.BoardShim.set_log_file(str(path))
            brainflow.BoardShim.enable_dev_board_logger()
        try:
            yield lines
        finally:
            with suppress(brainflow.BrainFlowError, OSError):
                brainflow.BoardShim.disable_board_logger()
                brainflow.BoardShim.set_log_file(os.devnull)
                lines += path.read_text(encoding="utf-8", errors="replace").splitlines()


def _spelling(constant: str) -> str:
    return constant.replace("_BOARD", "").replace("ANTHENA", "ATHENA").replace("_", "-").lower()  # as 5.21 spelt it
