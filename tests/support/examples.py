"""The examples in a page of Markdown: its blocks, its commands, and a way to run them."""

import os
import re
import shlex
import shutil
import subprocess
import sys

import pytest

from tests.conftest import ROOT


def blocks(page):
    return re.findall(r"^```(\w*)\n(.*?)^```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)


def commands(text):
    lines = [line.strip() for line in text.replace("\\\n", " ").splitlines()]
    called = [re.match(r"(?:mindpilot|python start\.py(?! test))(?: (.*)|$)", line) for line in lines]
    words = [shlex.split(call[1] or "", comments=True) for call in called if call]
    return [
        line[: min([line.index(sign) for sign in ("|", ">", "&") if sign in line] or [len(line)])] for line in words
    ]


def check_the_four_examples(page, folder):
    """Add the page's source, decoder, protocol and game to a copy of the program in `folder`, and run its commands."""
    for package in ("assets", "engine", "game", "mindpilot", "training_protocols"):
        shutil.copytree(ROOT / package, folder / package)
    in_the_copy = {"cwd": folder, "env": os.environ | {"PYTHONPATH": str(folder)}}
    outputs = []
    for _, text in blocks(page):
        _put_in_place(text, folder)
        for words in commands(text):
            command = [sys.executable, "-m", "mindpilot", *words]
            outputs.append(subprocess.check_output(command, text=True, **in_the_copy))
    tone, session, game = outputs
    assert float(re.findall(r'"amplitude": ([\d.]+)', tone)[-1]) == pytest.approx(20, rel=0.2)
    assert "held-out trials" in session
    assert re.match(r"glow: [1-9]\d* points", game)


def _put_in_place(block, folder):
    """The comment at the top of a block names a new file, or the table that gets one more line."""
    line = re.match(r"# (\S+), in (\w+)\n(.*)", block)
    file = re.match(r"# (\S+/\S+)\n", block)
    if line:
        path = folder / line[1]
        edited = re.sub(rf"(?m)^{line[2]} = .\n", rf"\g<0>    {line[3]}\n", path.read_text(encoding="utf-8"))
        path.write_text(edited, encoding="utf-8")
    elif file:
        (folder / file[1]).write_text(block, encoding="utf-8")
