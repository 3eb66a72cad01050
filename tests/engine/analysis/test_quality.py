import json

import pytest

from engine.analysis.quality import survey
from engine.sources.simulator import MONTAGE, Simulator


def person():
    simulator = Simulator(seed=2)
    simulator.intend("still")
    return simulator


def test_spans_and_faults_are_reported_where_they_were():
    source = person()
    source.blink(at=3)
    source.clench(at=6, seconds=1)
    source.fault("gap", at=10, seconds=1)
    source.fault("railed", at=15, channel="C3")
    quality = survey(source, 20)
    assert [(span.kind, round(span.start)) for span in quality.spans] == [("eye", 3), ("muscle", 6)]
    assert [(span.kind, round(span.start), round(span.end)) for span in quality.dropouts] == [("gap", 10, 11)]
    assert quality.channels == dict.fromkeys(MONTAGE, "good") | {"C3": "railed"}
    assert quality.check.passed
    assert "C3" in quality.check.reason


@pytest.mark.parametrize(("fault", "word"), [("desk", "hum"), ("gap", "lost"), ("repeat", "repeated")])
def test_the_check_fails_and_says_why(fault, word):
    source = person()
    source.fault(fault, at=0.5)
    check = survey(source, 8).check
    assert not check.passed
    assert word in check.reason


def test_json_and_text(cli):
    flags = ["quality", "sim", "--seed", 1, "--seconds", 12, "--source-option", "blinks=40,clenches=10"]
    found = json.loads(cli(*flags, "--json").stdout)
    assert found["seconds"] == 12
    assert list(found["channels"]) == list(MONTAGE)
    assert {span["kind"] for span in found["artifacts"]} == {"eye", "muscle"}
    assert all(0 <= span["start"] < span["end"] <= 12 for span in found["artifacts"])
    assert cli(*flags).stdout.count("muscle") == sum(span["kind"] == "muscle" for span in found["artifacts"])
    assert json.loads(cli(*flags, "--json", "--artifacts", "off").stdout)["artifacts"] == []


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--seconds", 1], "too few"),
        (["--artifacts", "defalt"], "use 'default'"),
        (["--artifacts", "ica"], "must learn"),
        (["--artifacts", "fir-blink", "--channels", "O1,O2"], "near Fp1"),
    ],
)
def test_bad_input_gets_one_sentence(cli, flags, words):
    (line,) = cli("quality", "sim", *flags, status=2).stderr.splitlines()
    assert words in line
