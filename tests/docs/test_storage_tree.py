"""The folder tree in docs/storage.md is what the program really writes: no file more, and none less."""

import re

from engine.store.home import prefer
from engine.store.profiles import Profile
from game.scenes.home.progress import _write_report
from tests.conftest import ROOT
from training_protocols import shelf
from training_protocols.library import load_protocol

VARYING = {"CODE": "[0-9a-f]+", "NUMBER": r"\d+", "DATE": r"\d{4}-\d\d-\d\d", "TIME": r"\d\d-\d\d", "NAME": "[^/]+"}
QUICKLY = ("--headless", "--autopilot", "--speed", "max", "--seed", 1, "--size", "320x240", "--rate", 100)
STUDY = 'name = "pilot"\nprotocol = "eyes-closed"\nseed = 1\n[[arm]]\nname = "a"\n[[arm]]\nname = "b"\n'
KIOSK = "record = true\nclosed_eyes = false\n[times]\nbaseline = 5\nbriefing = 1\nwarm_up = 10\nplay = 10\nresult = 1\n"


def documented_paths():
    page = (ROOT / "docs" / "storage.md").read_text(encoding="utf-8")
    tree, session = (block.splitlines() for block in re.findall(r"^```text\n(.*?)^```", page, re.M | re.S))
    for line in tree:
        name = line.split()[0]
        if not line.startswith(" "):
            parent, name = (name, "") if name.endswith("/") else ("", name)
        if "a session:" in line:
            yield from (parent + name + file.split()[0] for file in session)
        elif name:
            yield parent + name


def test_the_documented_tree_is_what_is_written(cli, home, tmp_path):
    (tmp_path / "study.toml").write_text(STUDY, encoding="utf-8")
    (tmp_path / "kiosk.toml").write_text(KIOSK, encoding="utf-8")
    cli("play", "face", *QUICKLY, "--channels", "O1,O2", "--seconds", 1)
    cli("play", "race", *QUICKLY, "--channels", "O1,O2", "--seconds", 40, "--profile", "Ada")
    cli("train", "--profile", "Ada")
    cli("study", "enrol", tmp_path / "study.toml", "--profile", "Ada")
    cli("kiosk", *QUICKLY, "--channels", "O1,O2", "--seconds", 110, "--settings", tmp_path / "kiosk.toml")
    # What the menu, the editor and the Progress screen store.
    prefer("player", "Ada")
    shelf.save(load_protocol("quick-start"))
    _write_report(Profile.open("Newcomer"))

    written = {path.relative_to(home).as_posix() for path in home.rglob("*") if path.is_file()} | {".lock"}
    for path in documented_paths():
        pattern = re.sub("[A-Z]+", lambda word: VARYING[word[0]], re.escape(path))
        found = {file for file in written if re.fullmatch(pattern, file)}
        assert found, f"nothing was written at {path}"
        written -= found
    assert not written
