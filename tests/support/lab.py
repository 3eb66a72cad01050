import shutil

import pytest

from engine.store.profiles import Profile
from game.cli import main

SIM = ["--headless", "--autopilot", "--speed", "max", "--rate", "128", "--channels", "Fz,C3,C4,P3,O1,O2"]
SIM += ["--source-option", "clenches=0"]
REST = '[[stage]]\nuse = "baseline"\n[[stage.block]]\nlabel = "baseline"\nseconds = 6\n'
RHYTHM = f"""title = "Rhythm"
[band]
reward = [8, 12]
at = ["O1", "O2"]
{REST}
[[stage]]
feedback = "balloon"
repeat = 2
[[stage.block]]
label = "eyes-closed"
instructions = ["Close your eyes"]
instruction_seconds = 1
seconds = 7
{REST}"""
PAIR = '[[stage.block]]\nlabel = "relax"\nseconds = 8\n[[stage.block]]\nlabel = "arithmetic"\nseconds = 8\n'
TASKS = f"""title = "Tasks"
[[stage]]
repeat = 2
train_after = true
{PAIR}
[[stage]]
use = "test"
feedback = "bars"
shuffle = true
{PAIR}"""


@pytest.fixture(scope="session")
def lab(tmp_path_factory):
    """Two short protocols, and a data folder in which Ada Lovelace has run both and then an assisted race."""
    folder = tmp_path_factory.mktemp("lab")
    (folder / "rhythm.toml").write_text(RHYTHM)
    (folder / "tasks.toml").write_text(TASKS)
    race = ["play", "race", "--classes", "relax,arithmetic", "--seconds", "15"]
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("MINDPILOT_HOME", str(folder / "home"))
        for words in (["session", str(folder / "rhythm.toml")], ["session", str(folder / "tasks.toml")], race):
            assert main([*words, *SIM, "--seed", "1", "--profile", "Ada Lovelace"]) == 0
    return folder


@pytest.fixture
def ada(lab, home, capsys):
    shutil.copytree(lab / "home", home, dirs_exist_ok=True)
    capsys.readouterr()
    return Profile.existing("Ada Lovelace")


@pytest.fixture
def sim():
    return SIM


@pytest.fixture
def study_file(lab, tmp_path):
    """Write a study. Its arms are 'veridical' and, by the names given, 'offband' and 'yoked'."""

    def write(protocol="rhythm", shams=("offband", "yoked"), seed=1, more=""):
        donor = sorted(lab.glob("home/profiles/*/sessions/*"))[protocol == "tasks"]
        origins = {"veridical": "", "offband": "band = [16, 20]", "yoked": f"session = '{donor}'"}
        arms = "".join(f'[[arm]]\nname = "{name}"\n{origins[name]}\n' for name in ("veridical", *shams))
        shutil.copy(lab / f"{protocol}.toml", tmp_path)
        path = tmp_path / "study.toml"
        path.write_text(f'name = "pilot"\nprotocol = "{protocol}.toml"\nseed = {seed}\n{more}\n{arms}')
        return path

    return write
