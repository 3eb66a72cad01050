import os
import shutil
from contextlib import ExitStack, closing

import edfio
import pytest

from engine.formats import open_recording
from engine.sources.simulator import Simulator
from tests.journeys.window import WindowDriver

HEADBAND = ("Fp1", "Fp2", "T7", "T8")


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """Every journey is made in a folder with spaces and accents."""
    folder = tmp_path / "données de Zoé"
    monkeypatch.setenv("MINDPILOT_HOME", str(folder))
    return folder


@pytest.fixture
def launch(display, tmp_path_factory):
    """Start mindpilot in a real window. It is small, because frames are drawn without a graphics card."""
    if not shutil.which("xdotool"):
        pytest.skip("xdotool is not installed")
    alsa = tmp_path_factory.mktemp("alsa") / "absent-card.conf"
    alsa.write_text("pcm.!default { type hw; card 31 }", encoding="ascii")
    # A browser that opens nothing, no sound device, and a window whose pixels are the screen's.
    desktop = display | {"BROWSER": "true", "ALSA_CONFIG_PATH": str(alsa), "SDL_VIDEO_WINDOW_POS": "0,0"}
    desktop["SDL_MOUSE_FOCUS_CLICKTHROUGH"] = "1"  # or a click just as the window gets the focus is dropped
    with ExitStack() as cleanup:

        def start(*words):
            env = os.environ | desktop
            window = WindowDriver([*words, "--size", "640x360"], tmp_path_factory.mktemp("window"), env)
            return cleanup.enter_context(closing(window))

        yield start


@pytest.fixture
def headband_runs(request, tmp_path):
    """One person's three runs as EDF files of four channels: real EEG if there is any, or else simulated."""
    try:
        runs = [open_recording(path) for path in sorted(request.getfixturevalue("data").glob("tasks/s01/run-*.edf"))]
    except pytest.skip.Exception:
        cues = [("relax", 25), ("arithmetic", 25)]
        runs = [Simulator(rate=128, channels=HEADBAND, seed=seed).record(cues) for seed in range(3)]
    folder = tmp_path / "étude pilote" / "person 1"
    folder.mkdir(parents=True)
    for number, run in enumerate(runs, 1):
        signals = [
            edfio.EdfSignal(
                run.read(0, run.samples)[run.channels.index(name)], run.rate, label=name, physical_dimension="uV"
            )
            for name in HEADBAND
        ]
        cues = [edfio.EdfAnnotation(event.onset, event.duration, event.label) for event in run.events]
        edfio.Edf(signals, annotations=cues).write(folder / f"run {number}.edf")
    return sorted(folder.iterdir())
