"""Each folder holds what a release stored, from the simulator. It is never made again: it must open as it is."""

import json
import math
import shutil
from pathlib import Path

import pytest

import mindpilot
from engine.store.profiles import Profile

FORMAT_1 = Path(__file__).parent / "1"
RELAX = json.loads((FORMAT_1 / "relax.json").read_text(encoding="utf-8"))


@pytest.fixture
def profile(home):
    shutil.copytree(FORMAT_1 / "home", home, dirs_exist_ok=True)
    return Profile.existing("Zoë")


def test_a_profile_opens_whole(profile):
    (session,) = profile.sessions()
    assert [(event.label, event.duration) for event in session.recording().events] == [
        ("relax", 8),
        ("arithmetic", 8),
    ] * 2
    assert len(session.decisions()) >= 32 * 16
    assert {"step", "block"} <= {note["kind"] for note in session.notes()}
    assert profile.get("tasks") == list(profile.model().classes) == ["relax", "arithmetic"]


@pytest.mark.parametrize("name", RELAX)
def test_a_model_decides_as_it_did(profile, name):
    session, model = profile.sessions()[0].folder, FORMAT_1 / "models" / f"{name}.npz"
    with mindpilot.decisions(session, model=model, speed=math.inf) as stream:
        relax = [each.probs and each.probs["relax"] for each in stream if each.t in (5, 7, 13, 15)]
    assert relax == pytest.approx(RELAX[name], abs=0.02)


def test_a_protocol_and_a_study_go_on(cli, profile):
    assert json.loads(cli("session", FORMAT_1 / "brief.toml", "--list", "--json").stdout)[0]["title"] == "Brief"
    assert len(json.loads(cli("study", "status", FORMAT_1 / "pilot.toml", "--json").stdout)["people"]) == 1
