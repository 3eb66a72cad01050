from typing import Literal

import pytest

from engine.errors import MindpilotError
from engine.settings import Settings


class Step(Settings):
    seconds: float
    task: Literal["relax", "arithmetic"] = "relax"


class Script(Settings):
    title: str = ""
    step: tuple[Step, ...] = ()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_any_usual_encoding_and_line_end(tmp_path, encoding, line_end):
    (tmp_path / "a.toml").write_bytes(line_end.join(['title = "Café"', "[[step]]", "seconds = 2"]).encode(encoding))
    assert Script.load(tmp_path / "a.toml") == Script(title="Café", step=(Step(seconds=2),))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[[step]]\nseconds = 1\n[[step]]\nsecnds = 1", "step 2: there is no setting 'secnds'; use 'seconds'"),
        ("[[step]]\nseconds = 1\ntask = 'relx'", "step 1, task: 'relx' is not valid; use 'relax'"),
        ("[[step]]\nseconds = nan", "step 1, seconds"),
        ("[[step]]", "'seconds' is missing"),
        ("title = 'a'\nstep = ", "not valid TOML"),
    ],
)
def test_a_mistake_is_given_its_place_and_the_nearest_word(tmp_path, text, message):
    (tmp_path / "a.toml").write_text(text)
    with pytest.raises(MindpilotError, match=message):
        Script.load(tmp_path / "a.toml")
