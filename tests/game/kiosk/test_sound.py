import os
import subprocess
import sys

import pytest

from tests.conftest import ROOT

PLUGGED_IN_LATE = """
import os, pathlib, time
from game.audio import Audio
audio = Audio()
for _ in range(2):
    while audio.audible:
        time.sleep(0.02)
    audio.revive()
while audio.audible:
    time.sleep(0.02)
config = pathlib.Path(os.environ["ALSA_CONFIG_PATH"])
config.write_text('pcm.!default { type file; slave.pcm { type null }; file "/dev/stdout"; format "raw" }')
os.utime(config, (1, 1))
audio.revive()
while audio.audible:
    time.sleep(0.02)
"""


def test_a_speaker_that_comes_late_is_found_and_its_absence_costs_one_notice(tmp_path):
    if sys.platform != "linux" or subprocess.run([sys.executable, "-c", "import sounddevice"]).returncode:
        pytest.skip("the stand-in device needs ALSA and PortAudio")
    (tmp_path / "alsa.conf").write_text("pcm.!default { type hw; card 99 }", encoding="utf-8")
    env = os.environ | {"ALSA_CONFIG_PATH": str(tmp_path / "alsa.conf")}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "cwd": ROOT}
    with subprocess.Popen([sys.executable, "-c", PLUGGED_IN_LATE], env=env, **pipes) as process:
        heard = process.stdout.read(48_000)
        process.kill()
        errors = process.stderr.read().decode()
    assert (len(heard), errors.count("There is no sound")) == (48_000, 1), errors
