"""The rules about where things live and what they are called."""

import ast
import os
import shutil
import subprocess
import sys
from collections import Counter

from tests.conftest import ROOT

PACKAGES = ("engine", "game", "mindpilot", "training_protocols")
WRONG_IMPORTS = {"engine.runtime.queue": "engine.store.home", "game.games.view": "game.app", "engine.files": "game.ui"}


def test_a_wrong_import_or_a_module_with_no_layer_breaks_the_import_rule(tmp_path):
    for package in PACKAGES:
        shutil.copytree(ROOT / package, tmp_path / package, ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    for importer, imported in WRONG_IMPORTS.items():
        with (tmp_path / f"{importer.replace('.', '/')}.py").open("a", encoding="utf-8") as file:
            file.write(f"import {imported}\n")
    (tmp_path / "engine" / "homeless.py").touch()
    code = "from importlinter.cli import lint_imports_command; lint_imports_command()"
    env = os.environ | {"PYTHONPATH": str(tmp_path), "PYTHONUTF8": "1"}
    done = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, env=env, capture_output=True, encoding="utf-8")
    assert done.returncode == 1 and "engine.homeless" in done.stdout
    for importer, imported in WRONG_IMPORTS.items():
        assert f"{importer} -> {imported}" in done.stdout


def test_no_two_public_classes_share_a_name():
    trees = [ast.parse(path.read_bytes()) for package in PACKAGES for path in (ROOT / package).rglob("*.py")]
    names = Counter(node.name for tree in trees for node in tree.body if isinstance(node, ast.ClassDef))
    # A game is asked for its `View` by that name.
    assert [name for name, count in names.items() if count > 1 and not name.startswith("_")] == ["View"]


def test_every_folder_of_tests_mirrors_one_of_the_project():
    folders = {path.parent.relative_to(ROOT / "tests") for path in (ROOT / "tests").rglob("test_*.py")}
    assert {folder.name for folder in folders if not (ROOT / folder).is_dir()} == {"journeys", "released"}
