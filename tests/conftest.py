"""What every test gets: no multicast, no window, no speaker, and a data folder of its own."""

import atexit
import importlib
import os
import shutil
import subprocess
import sys
import tempfile
import uuid
from pathlib import Path

import pytest
from hypothesis import settings

ROOT = Path(__file__).parent.parent
LSL_LOOPBACK = ROOT / "tests" / "lsl_loopback.cfg"


def _own_lsl_config():
    """The loopback settings, with a SessionID that only this process and those that it starts have.

    A source reads every marker stream that it can find. Without the id, a test that runs beside this one would read
    ours, and `have_consumers` would be true before our own reader was there.
    """
    folder = Path(tempfile.mkdtemp(prefix="mindpilot-lsl-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    loopback = LSL_LOOPBACK.read_text(encoding="ascii")
    path = folder / "lsl_api.cfg"
    path.write_text(loopback.replace("[lab]\n", f"[lab]\nSessionID = {uuid.uuid4().hex}\n"), encoding="ascii")
    return path


# liblsl falls back to multicast when it cannot read this file, so it is checked before anything can import pylsl.
LSL_CONFIG = _own_lsl_config()
assert LSL_CONFIG.is_file()
os.environ |= {
    "LSLAPICFG": str(LSL_CONFIG),
    "SDL_VIDEODRIVER": "dummy",
    "PYGAME_HIDE_SUPPORT_PROMPT": "1",
    "MPLBACKEND": "Agg",
    "OPENBLAS_NUM_THREADS": "1",
    "OMP_NUM_THREADS": "1",
}

SUPPORT = ("clock", "daq_server", "frames", "headsets", "lab", "robot", "runs")
pytest_plugins = [f"tests.support.{name}" for name in SUPPORT]

settings.register_profile("quick", max_examples=25, deadline=None, derandomize=True, database=None)
settings.load_profile("quick")


@pytest.fixture(autouse=True)
def home(tmp_path_factory, monkeypatch):
    folder = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("MINDPILOT_HOME", str(folder))
    return folder


@pytest.fixture(scope="session")
def data():
    """The folder of real EEG."""
    folder = Path(os.environ.get("MINDPILOT_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip(f"no real EEG at {folder}; set MINDPILOT_DATA")
    return folder


def benchmark_module(name):
    """A script of benchmarks/, which imports its neighbours by their bare names."""
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(ROOT / "benchmarks")
        return importlib.import_module(name)


@pytest.fixture
def cli(capsys):
    """Run a command in this process, which spares a second of imports. Gives `returncode`, `stdout` and `stderr`."""
    from game.cli import main

    def run(*words, status=0):
        try:
            code = main([str(word) for word in words])
        except SystemExit as stop:
            code = stop.code
        done = subprocess.CompletedProcess(words, code, *capsys.readouterr())
        assert code == status, done.stderr
        return done

    return run


@pytest.fixture
def display():
    """A real X display of its own, as the variables that send a process there."""
    if not shutil.which("Xvfb"):
        pytest.skip("Xvfb is not installed")
    words = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-noreset", "-screen", "0", "1280x720x24"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        yield {"DISPLAY": f":{server.stdout.readline().strip()}", "SDL_VIDEODRIVER": "x11"}
        server.terminate()


@pytest.fixture
def spawn():
    """Start a command as a process of its own, to signal or kill it. It is ended with the test."""
    started = []

    def start(*words, module="mindpilot", **popen):
        pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        started.append(subprocess.Popen([sys.executable, "-m", module, *map(str, words)], cwd=ROOT, **pipes | popen))
        return started[-1]

    yield start
    for process in started:
        with process:
            process.kill()
