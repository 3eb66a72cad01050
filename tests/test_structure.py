"""The rules about where things live and what they are called."""

import ast
import os
import re
import shutil
import subprocess
import sys
from collections import Counter

from tests.conftest import ROOT

PACKAGES = ("engine", "game", "mindpilot", "training_protocols")
WRONG_IMPORTS = {
    "engine.runtime.queue": "engine.store.home",
    "game.games.view": "game.app",
    "engine.files": "game.ui",
    "game.play.round": "pygame",
    "game.scenes.common.form": "game.scenes.home.menu",
}
DECODERS = {"Band", "BandTarget", "Decoder", "Masked", "Model", "WalkUp"}


def test_a_wrong_import_a_circle_or_a_module_with_no_layer_breaks_the_import_rule(tmp_path):
    for package in PACKAGES:
        shutil.copytree(ROOT / package, tmp_path / package, ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    for importer, imported in WRONG_IMPORTS.items():
        with (tmp_path / f"{importer.replace('.', '/')}.py").open("a", encoding="utf-8") as file:
            file.write(f"import {imported}\n")
    (tmp_path / "engine" / "homeless.py").touch()
    with (tmp_path / "game" / "kiosk" / "day.py").open("a", encoding="utf-8") as file:
        file.write("if TYPE_CHECKING:\n    import game.kiosk.scene\n")
    code = "from importlinter.cli import lint_imports_command; lint_imports_command()"
    env = os.environ | {"PYTHONPATH": str(tmp_path), "PYTHONUTF8": "1"}
    done = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, env=env, capture_output=True, encoding="utf-8")
    assert done.returncode == 1 and "engine.homeless" in done.stdout
    assert "No cycles are allowed in game.kiosk" in done.stdout
    for importer, imported in WRONG_IMPORTS.items():
        assert f"{importer} -> {imported}" in done.stdout


def test_a_game_is_played_without_pygame():
    code = "import sys, game.play.session, game.play.mirror, game.journey.plan; sys.exit('pygame' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT).returncode == 0


def probes_of_decoders(source):
    """The calls that ask a decoder what it is, or whether it has something."""
    calls = [node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call) and node.args]
    probes = [call for call in calls if ast.unparse(call.func) in ("isinstance", "type", "getattr", "hasattr", "vars")]
    return [
        ast.unparse(call)
        for call in probes
        if DECODERS & set(re.findall(r"\w+", ast.unparse(call)))
        or re.search("decoder|model", ast.unparse(call.args[0]))
    ]


def test_neither_the_game_nor_the_robot_asks_which_kind_of_decoder_it_has():
    for probe in ("isinstance(it, Model | Band)", 'getattr(self.decoder, "seconds", 0)', "type(model).__name__"):
        assert probes_of_decoders(probe)
    paths = [path for folder in ("game", "engine/robot") for path in (ROOT / folder).rglob("*.py")]
    assert [(path.name, probe) for path in paths for probe in probes_of_decoders(path.read_bytes())] == []


def test_no_two_public_classes_share_a_name():
    trees = [ast.parse(path.read_bytes()) for package in PACKAGES for path in (ROOT / package).rglob("*.py")]
    names = Counter(node.name for tree in trees for node in tree.body if isinstance(node, ast.ClassDef))
    # A game is asked for its `View` by that name.
    assert [name for name, count in names.items() if count > 1 and not name.startswith("_")] == ["View"]


def test_every_folder_of_tests_mirrors_one_of_the_project():
    folders = {path.parent.relative_to(ROOT / "tests") for path in (ROOT / "tests").rglob("test_*.py")}
    assert {folder.name for folder in folders if not (ROOT / folder).is_dir()} == {"journeys", "released"}


def is_text(node, constants):
    """Whether it is a string, a constant that holds one, or a list of one word."""
    if isinstance(node, ast.List):
        return len(node.elts) == 1 and is_text(node.elts[0], constants) and ast.unparse(node) != "['']"
    if isinstance(node, ast.Name):
        return node.id in constants
    return isinstance(node, ast.JoinedStr) or (isinstance(node, ast.Constant) and isinstance(node.value, str))


def is_count(node):
    """Whether it is plainly a number of repeats, which a bare name or a comparison is not."""
    if isinstance(node, ast.BinOp):
        return is_count(node.left) or is_count(node.right)
    if isinstance(node, ast.Call):
        return ast.unparse(node.func) in ("len", "round")
    return isinstance(node, ast.Constant) and type(node.value) is int


def texts_times_flags(source):
    tree = ast.parse(source)
    assigned = [node for node in tree.body if isinstance(node, ast.Assign) and is_text(node.value, ())]
    constants = {ast.unparse(node.targets[0]) for node in assigned}
    products = [node for node in ast.walk(tree) if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult)]
    return [
        ast.unparse(node)
        for node in products
        for text, times in ((node.left, node.right), (node.right, node.left))
        if is_text(text, constants) and not is_count(times)
    ]


def test_no_text_is_multiplied_by_a_flag():
    paths = [path for package in PACKAGES for path in (ROOT / package).rglob("*.py")]
    assert [(path.name, found) for path in paths for found in texts_times_flags(path.read_bytes())] == []


def test_a_text_times_a_flag_is_told_from_one_that_is_repeated():
    for flagged in ('"s" * (count != 1)', 'own * f" of {name}"', '["min"] * bool(minutes)', 'A = "a"\nA * self.on'):
        assert texts_times_flags(flagged), flagged
    assert not texts_times_flags('" " * len(lead) + "#" * round(share) + "[0-9]" * 5, [""] * width, gain * (x > 0)')
