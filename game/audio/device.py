"""Importing the sound library safely, so that a broken set-up cannot crash the program."""

import os
import subprocess
import sys
from functools import cache
from types import ModuleType

from engine.errors import MindpilotError


def sound_library() -> ModuleType:
    if (configuration := os.environ.get("ALSA_CONFIG_PATH")) and _crashes(configuration):
        raise MindpilotError("There is no sound, because ALSA_CONFIG_PATH names no usable device.", "Mend or unset it.")
    try:
        import sounddevice
    except OSError as error:
        raise MindpilotError(
            "There is no sound, because PortAudio is missing.", "Install it (on Debian, libportaudio2)."
        ) from error
    return sounddevice


@cache
def _crashes(configuration: str) -> bool:
    """Whether importing the sound library would abort the process.

    PortAudio aborts the process on an ALSA configuration with no devices, so another process tries it first.
    """
    trial = subprocess.run([sys.executable, "-c", "import sounddevice"], stdin=subprocess.DEVNULL, capture_output=True)
    return trial.returncode < 0
