"""The scripts are too slow to run here, but a name that has moved must not break one unseen."""

import re
import runpy
import sys

import pytest

from tests.conftest import ROOT

SCRIPTS = [*sorted((ROOT / "benchmarks").glob("*.py")), ROOT / "docs/make_pictures.py", ROOT / "assets/prior/train.py"]


@pytest.mark.skipif(sys.platform == "win32", reason="some benchmarks need pseudo-terminals")
@pytest.mark.parametrize("script", SCRIPTS, ids=lambda script: script.name)
def test_a_script_loads(script, monkeypatch):
    monkeypatch.syspath_prepend(script.parent)
    assert runpy.run_path(str(script))["__doc__"]


def test_every_script_is_in_the_index():
    index = (ROOT / "docs" / "benchmarks.md").read_text(encoding="utf-8").split("## Every script")[1]
    scripts, parts = (set(re.findall(r"`(\w+\.py)`", table)) for table in index.split("`benchmarks/parts/`"))
    assert scripts == {script.name for script in (ROOT / "benchmarks").glob("*.py")}
    assert parts == {part.name for part in (ROOT / "benchmarks/parts").glob("[!_]*.py")}
