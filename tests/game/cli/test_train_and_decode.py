import json
import math
import subprocess
import sys

import pytest

import mindpilot


@pytest.fixture(scope="module")
def trained(edfs, tmp_path_factory):
    path = tmp_path_factory.mktemp("model") / "m.npz"
    figures = mindpilot.train(edfs[:2], path, classes=["relax", "arithmetic"])
    assert figures["trials"] == 12
    return path


def lines(done):
    return [json.loads(line) for line in done.stdout.splitlines()]


def test_decode_prints_the_contract_s_fields_sixteen_times_a_second(cli, edfs, trained):
    decisions = lines(cli("decode", edfs[2], "--model", trained))
    assert [decision["t"] for decision in decisions] == [k / 16 for k in range(1, 48 * 16 + 1)]
    assert list(decisions[0]) == ["t", "probs", "state", "level", "command", "blocked"]
    assert decisions[0]["probs"] is None
    settled = [d for d in decisions if d["probs"] and d["t"] % 8 > 3]
    right = [(d["probs"]["relax"] > 0.5) == (d["t"] % 16 < 8) for d in settled]
    assert sum(right) / len(right) > 0.7
    assert {decision["command"] for decision in decisions} == {None, "relax", "arithmetic"}


def test_the_api_gives_what_decode_prints(cli, edfs, trained):
    with mindpilot.decisions(edfs[2], model=trained, speed=math.inf) as stream:
        assert stream.classes == ("relax", "arithmetic")
        got = [decision.to_json() for decision in stream]
        assert stream.ended and stream.dropped == 0
    assert got == cli("decode", f"replay:{edfs[2]}", "--model", trained).stdout.splitlines()


def test_the_simulator_trains_its_own_model_once(cli):
    words = ("decode", "sim", "--channels", "Fz,O1,O2", "--seconds", 4, "--seed", 1)
    first, second = cli(*words), cli(*words)
    assert "Training" in first.stderr and "Training" not in second.stderr
    assert first.stdout == second.stdout
    assert lines(first)[-1]["t"] == 4


def test_labels_can_be_renamed_and_a_rest_class_gives_no_command(cli, edfs, tmp_path):
    cli("train", *edfs[:2], "--label", "relax=idle", "--rest", "idle", "--out", tmp_path / "m.npz")
    decisions = lines(cli("decode", edfs[2], "--model", tmp_path / "m.npz"))
    assert "idle" in {decision["state"] for decision in decisions}
    assert {decision["command"] for decision in decisions} == {None, "arithmetic"}


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--classes", "relax,juggling"], "no class 'juggling'; choose from arithmetic, relax"),
        (["--classes", "relax"], "needs two"),
        (["--decoder", "tangnet-logistic"], "'tangent-logistic'"),
        (["--option", "windw=1"], "'window'"),
        (["--option", "window=long"], "not valid for the option window"),
        (["--option", "window=-1"], "window"),
        (["--option", "window=60"], "window"),
        (["--artifacts", "of"], "'off'"),
        (["missing.edf"], "missing.edf does not exist"),
    ],
)
def test_bad_input_gets_one_sentence_and_the_old_model_stays(cli, edfs, tmp_path, flags, message):
    out = tmp_path / "m.npz"
    out.write_bytes(b"the old model")
    done = cli("train", edfs[0], *flags, "--out", out, status=2)
    assert message in done.stderr and done.stderr.count("\n") == 1
    assert out.read_bytes() == b"the old model"
    assert list(tmp_path.iterdir()) == [out]


def test_an_unwritable_output_and_a_recording_as_output_are_refused(cli, edfs, tmp_path):
    assert "Cannot write" in cli("train", edfs[0], "--out", tmp_path / "nowhere" / "m.npz", status=2).stderr
    assert "left alone" in cli("train", edfs[0], "--out", edfs[1], status=2).stderr


def test_missing_channels_are_named(cli, trained):
    assert (
        "no channel Fp1, T7, C3, C4"
        in cli("decode", "sim", "--channels", "Fz,O1,O2", "--model", trained, status=2).stderr
    )


def test_a_reader_that_leaves_early_causes_no_traceback(spawn, trained):
    process = spawn("decode", "sim", "--model", trained)
    assert json.loads(process.stdout.readline())["t"] == 0.0625
    process.stdout.close()
    assert process.wait(60) == 0 and "Error" not in process.stderr.read()


def test_help_imports_nothing_heavy():
    code = "import sys, game.cli; game.cli.build_parser(); print({'numpy', 'pygame', 'pydantic'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
