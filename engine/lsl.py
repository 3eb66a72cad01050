"""The Lab Streaming Layer's library, set up once for streams in and out."""

import os
import platform
from functools import cache
from pathlib import Path
from types import ModuleType

from engine.errors import MindpilotError, import_extra
from engine.files import read_text

own_streams: set[str] = set()
"""The uids of this process's outlets, so that it does not read back its own markers."""

_USUAL_CONFIGS = ("lsl_api.cfg", "~/lsl_api/lsl_api.cfg", "/etc/lsl_api/lsl_api.cfg")


@cache
def library() -> ModuleType:
    config = _config()
    try:
        pylsl = import_extra("pylsl", "lsl")
    except RuntimeError as error:
        raise MindpilotError(
            f"pylsl has no liblsl that loads on this computer ({platform.system()} on {platform.machine()}).",
            "Install or build liblsl for it, and name that file in PYLSL_LIB.",
        ) from error
    if "[log]" not in config and pylsl.library_version() >= 118:
        pylsl.set_config_content(f"{config}\n[log]\nlevel = -3\n")  # or liblsl fills the terminal with its own notes
    return pylsl


def _config() -> str:
    """The text of the user's own settings for liblsl.

    A named file that is missing is refused, because liblsl would then search the whole network.
    """
    if named := os.environ.get("LSLAPICFG"):
        if not Path(named).is_file():
            raise MindpilotError(f"LSLAPICFG names {named}, which is no file.", "Correct or unset it.")
        return read_text(Path(named))
    usual = (Path(place).expanduser() for place in _USUAL_CONFIGS)
    return next((read_text(path) for path in usual if path.is_file()), "")
