"""The public package, and the names that programs were promised."""

import os
import pkgutil
import subprocess
import sys

import pytest

import mindpilot
from engine.decoding import registry
from tests.conftest import ROOT

PROMISED = {
    "engine.classifiers.base": "Classifier probs_of",
    "engine.runtime.decision": "Decision",
    "engine.signals": "Array",
    "engine.sources": "PREFIXES",
    "engine.sources.base": "Chunk Source SourceSpec",
    "engine.sources.pacer": "Pacer",
    "game.games": "NAMES",
    "game.games.rules": "Game Rules",
    "game.games.view": "GameView",
    "game.ui": "Canvas backdrop theme",
    "mindpilot": "Decision Decisions MindpilotError __version__ decisions train",
}


def python_beside(folder, own_file, *words):
    """Run Python in a user's folder that has a module of their own."""
    (folder / own_file).parent.mkdir(exist_ok=True)
    (folder / own_file).write_text("MINE = 1\n")
    env = os.environ | {"PYTHONPATH": str(ROOT)}
    return subprocess.run([sys.executable, *words], cwd=folder, env=env, capture_output=True, text=True)


def test_every_promised_name_is_where_it_was():
    for module, names in PROMISED.items():
        assert set(names.split()) <= set(dir(pkgutil.resolve_name(module)))
    assert all(getattr(mindpilot, name) for name in PROMISED["mindpilot"].split())
    assert pkgutil.resolve_name("engine.decoders:CLASSIFIERS") is registry.CLASSIFIERS


@pytest.mark.parametrize(("own_file", "named"), [("engine.py", "engine.py"), ("engine/__init__.py", "engine")])
def test_an_engine_of_ones_own_is_named_with_the_remedy(tmp_path, own_file, named):
    done = python_beside(tmp_path, own_file, "-c", "import engine, mindpilot")
    assert done.returncode and f"{tmp_path / named} hides mindpilot's own package 'engine'; rename" in done.stderr


def test_assets_of_ones_own_are_named_and_what_does_not_need_ours_still_works(tmp_path):
    done = python_beside(tmp_path, "assets.py", "-c", "import mindpilot; mindpilot.decisions(band=(8, 12)).close()")
    assert done.returncode == 0 and "assets.py hides mindpilot's own package 'assets'; rename" in done.stderr


def test_a_game_of_ones_own_troubles_only_the_command(tmp_path):
    assert python_beside(tmp_path, "game.py", "-W", "error", "-c", "import mindpilot").returncode == 0
    done = python_beside(tmp_path, "game.py", "-m", "mindpilot", "--version")
    assert done.returncode == 2 and "game.py hides" in done.stderr and done.stderr.count("\n") == 1


@pytest.mark.parametrize("module", ["mindpilot", "game"])
def test_python_dash_m_is_the_command_and_starts_without_numpy(tmp_path, module):
    done = python_beside(tmp_path, "other.py", "-X", "importtime", "-m", module, "--version")
    assert done.stdout == f"mindpilot {mindpilot.__version__}\n" and "numpy" not in done.stderr
