"""A display and a loudspeaker of a benchmark's own: Xvfb, and an ALSA pipe that is read at a real device's pace."""

import fcntl
import os
import subprocess
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from game.audio.synth import RATE


@contextmanager
def display_and_speaker() -> Iterator[Path]:
    """Gives a temporary folder, which is also mindpilot's home meanwhile."""
    with tempfile.TemporaryDirectory() as name, _display():
        os.environ["MINDPILOT_HOME"] = name
        _start_speaker(Path(name))
        yield Path(name)


@contextmanager
def _display() -> Iterator[None]:
    words = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-noreset", "-screen", "0", "3840x1200x24"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        os.environ |= {"DISPLAY": f":{server.stdout.readline().strip()}", "SDL_VIDEODRIVER": "x11"}
        try:
            yield
        finally:
            server.terminate()


def _start_speaker(folder: Path) -> None:
    os.mkfifo(pipe := folder / "speaker")
    alsa = f'pcm.!default {{ type file; slave.pcm {{ type null }}; file "{pipe}"; format "raw" }}'
    (folder / "alsa.conf").write_text(alsa, encoding="utf-8")
    os.environ["ALSA_CONFIG_PATH"] = str(folder / "alsa.conf")

    def listen() -> None:
        speaker, due = os.open(pipe, os.O_RDWR), 0.0
        fcntl.fcntl(speaker, fcntl.F_SETPIPE_SZ, 16384)
        while True:
            due = max(due + len(os.read(speaker, 4096)) / (8 * RATE), time.monotonic() - 0.1)
            time.sleep(max(0.0, due - time.monotonic()))

    threading.Thread(target=listen, daemon=True).start()
