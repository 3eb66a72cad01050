"""What a command writes harms nothing else, and a system that refuses it gets one sentence."""

import errno
import os
import sys
from pathlib import Path

import numpy as np
import pytest

from engine.files import read_text, write_atomically

QUICKLY = ("--headless", "--speed", "max", "--seconds", 1)


@pytest.mark.parametrize(
    ("command", "flag", "victim"),
    [
        (("session", "alpha", "--profile", "Ann", *QUICKLY), "--log", "run.vhdr"),
        (("play", "face", "--band", "8-12", *QUICKLY), "--screenshot", "run.vhdr"),
        (("robot", "--port", "sim", "--band", "8-12"), "--robot-log", "run.eeg"),
    ],
)
def test_no_output_overwrites_the_recording_that_is_being_read(cli, tmp_path, command, flag, victim):
    cli("record", "--out", tmp_path / "run.vhdr", "--seconds", 1, "--speed", "max")
    before = (tmp_path / victim).read_bytes()
    said = cli(*command, "--source", tmp_path / "run.vhdr", flag, tmp_path / victim, status=2).stderr
    assert (tmp_path / victim).read_bytes() == before and "a file of its own" in said


def test_two_outputs_cannot_share_a_file(cli, tmp_path):
    assert (
        "a file of its own"
        in cli("play", "face", "--log", tmp_path / "a", "--screenshot", tmp_path / "a", status=2).stderr
    )


def test_a_model_replaces_a_model_but_no_other_archive(cli, edfs, tmp_path):
    np.savez(tmp_path / "results.npz", mine=[1])
    assert "is no model" in cli("train", *edfs, "--out", tmp_path / "results.npz", status=2).stderr


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="there is no device that is always full")
def test_results_that_do_not_fit_on_the_disk_give_one_sentence(spawn):
    with Path("/dev/full").open("w") as full:
        process = spawn("profile", "list", stdout=full)
    said = process.communicate()[1]
    assert process.returncode == 2 and said.count("\n") == 1 and os.strerror(errno.ENOSPC) in said


def test_on_windows_a_file_that_another_program_holds_for_a_while_is_waited_for(tmp_path, monkeypatch):
    def held(action):
        refusals = iter(range(20))

        def attempt(*args):
            if next(refusals, None) is not None:
                raise PermissionError(errno.EACCES, "it is being used by another process")
            return action(*args)

        return attempt

    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "win32")
        patch.setattr(Path, "replace", held(Path.replace))
        write_atomically(tmp_path / "a.vmrk", "new")
        patch.setattr(Path, "open", held(Path.open))
        assert read_text(tmp_path / "a.vmrk") == "new"


def test_a_recording_s_folder_opens_beside_the_hidden_files_that_macos_adds(cli, tmp_path):
    cli("record", "--out", tmp_path / "run.vhdr", "--seconds", 1, "--speed", "max")
    (tmp_path / "._run.vhdr").write_bytes(b"\0\5\26\7")
    assert "256 samples" in cli("inspect", tmp_path).stdout
