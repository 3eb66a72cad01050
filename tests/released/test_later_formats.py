"""What later releases stored, from the simulator. Each folder is named after its models' format.

2: written by commit 513bb99. Its session trained every model of 2, 3 and 4, and the kurtosis detectors had one more.
3: written by commit 8944a91.
4: written by commit d3ec497, with the examples that its CONTRIBUTING.md had.

`decisions.json` has what each release's own code made of its models, on that session.
"""

import json
import math
import shutil
from collections import Counter
from datetime import date
from pathlib import Path

import pytest

import mindpilot
from engine.formats.recording import Hints
from engine.robot.settings import RobotSettings
from engine.sources.base import SourceSpec
from engine.store.computer import computer_settings
from engine.store.headset import open_headset, remembered
from engine.store.models import load_model
from engine.store.profiles import Profile
from game.play.progress import Progress
from game.robot.memory import recall, wealth_of
from tests.support.examples import check_the_four_examples
from training_protocols import shelf
from training_protocols.library import load_protocol

RELEASED = Path(__file__).parent
(SESSION,) = RELEASED.glob("2/home/profiles/*/sessions/*")
MOMENTS = (5, 7, 13, 15, 21, 23, 29, 31)
# Since format 2, the default model's reading just after the artifact at 23 s has moved by 0.004.
TOLERANCES = {"2": 0.005, "3": 0.001, "4": 0.001}
GAVE = {
    (folder, name): gave
    for folder in TOLERANCES
    for name, gave in json.loads((RELEASED / folder / "decisions.json").read_text(encoding="utf-8")).items()
}


@pytest.fixture
def profile(home):
    shutil.copytree(RELEASED / "4" / "home", home, dirs_exist_ok=True)
    return Profile.existing("Zoë")


def decisions_of(model):
    decided = []
    with mindpilot.decisions(SESSION, model=model, speed=math.inf) as stream:
        for decision in stream:
            if decision.t in MOMENTS:
                decided.append(decision)
            if decision.t >= MOMENTS[-1]:
                break
    return decided


@pytest.mark.parametrize(("folder", "name"), GAVE)
def test_a_model_decides_as_it_did_and_keeps_its_skill(folder, name):
    path = RELEASED / folder / "models" / f"{name}.npz"
    gave = GAVE[folder, name]
    decided = decisions_of(path)
    relax = [each.probs and each.probs["relax"] for each in decided]
    assert relax == pytest.approx(gave["relax"], abs=TOLERANCES[folder])
    assert [each.command for each in decided] == gave["commands"]
    assert json.loads(json.dumps(load_model(path).skill.summary())) == gave["held_out"]


@pytest.mark.parametrize("folder", ["2", "4"])
def test_a_protocol_s_session_opens_whole(home, folder):
    shutil.copytree(RELEASED / folder / "home", home, dirs_exist_ok=True)
    session = Profile.existing("Zoë").sessions()[0]
    cues = [("relax", 8), ("arithmetic", 8)] * 4
    assert (session.header["version"], session.header["protocol"], session.kind) == (2, "eight", "simulated")
    assert [(event.label, event.duration) for event in session.recording().events] == cues
    assert [(note["label"], note["duration"]) for note in session.notes() if note["kind"] == "block"] == cues
    assert len(session.decisions()) >= 64 * 16


def test_a_game_s_session_opens_whole(profile):
    assert [session.header["game"] for session in profile.sessions()[1:]] == ["race", "face", "balloon"]
    session = profile.sessions()[2]
    kinds = Counter(note["kind"] for note in session.notes())
    assert kinds == {"feedback": 499, "moment": 29, "block": 7, "round": 1, "result": 1, "trained": 1}
    assert [event.label for event in session.recording().events] == ["relax", "arithmetic"] * 3 + ["relax"]
    assert len(session.decisions()) == 1034


def test_every_session_gives_a_report(cli, profile, tmp_path):
    for number in range(1, 5):
        page = tmp_path / f"{number}.html"
        cli("report", "--profile", "Zoë", "--session", number, "--out", page)
        assert "simulat" in page.read_text(encoding="utf-8")


def test_a_profile_keeps_its_model_and_its_standings(profile):
    model = profile.model("simulated", ("Fp1", "Fz", "C3", "O1"))
    assert (model.actions, model.rate) == ({"relax": "stop", "arithmetic": "left"}, 128)
    assert model.skill.above_chance and model.skill.confusion == ((20, 0), (0, 18))
    assert profile.can_roll_back("simulated") and profile.model("live") is None
    face = Progress(profile, "simulated").standing("face")
    assert (face.level, face.best, face.stars, face.rounds) == (4, 1667, 3, 1)
    assert (face.best_at(3), face.ghost_at(3)[:5]) == (1667, (0, 0, 0, 10, 34))


def test_a_journey_goes_on_where_it_was(profile):
    progress = Progress(profile, "simulated")
    logbook = progress.logbook()
    assert [stage.name for stage in logbook.open] == ["meadow-face", "meadow-balloon", "meadow-race"]
    assert (logbook.stars, logbook.next.name, logbook.marker.name) == (8, "meadow-race", "ladybird")
    assert [keepsake.name for keepsake in logbook.keepsakes] == ["ladybird", "daisy", "shell"]
    face = logbook.of(logbook.open[0])
    assert (face.stars, face.tries, face.best, face.ghost[-1]) == (3, 1, 1667, 1667)
    assert logbook.days == {date(2026, 12, 20): {"meadow-face": (0.9864,), "meadow-balloon": (0.9376,)}}
    assert progress.days_played(logbook) == 1
    assert Progress(profile, "live").logbook().stars == 0


def test_a_profile_that_is_saved_again_keeps_its_keys_and_values(profile):
    stored = json.loads(profile.path.read_text(encoding="utf-8"))
    progress = Progress(profile, "simulated")
    progress.change_logbook(lambda logbook: logbook)
    progress.save_standing("face", progress.standing("face"))
    assert json.loads(profile.path.read_text(encoding="utf-8")) == stored


def test_the_settings_and_the_last_headset_are_remembered(profile):
    settings = computer_settings()
    assert (settings.music_volume, settings.feedback_volume, settings.effects_volume) == (0.9, 0.8, 0)
    assert (settings.full_screen, settings.sums, settings.reduced_motion) == (True, "easy", True)
    assert remembered() == SourceSpec("serial:COM3", Hints(256, ("O1", "O2"), "uV"), {"format": "text"}, 57600)


def test_a_headset_keeps_the_names_of_its_electrodes(profile):
    pytest.importorskip("brainflow")
    _, source = open_headset(SourceSpec("brainflow:synthetic"))
    source.close()
    assert source.channels == ("O1", "O2")


def test_the_robot_s_panel_is_remembered(profile):
    memory = recall()
    assert (memory.steer, memory.maps) == ("pointer", ({"relax": "stop", "arithmetic": "left"},))
    assert memory.best == {"by hand at 60%": 41.5}
    real = memory.settings(RobotSettings(), frozenset(), virtual=False)
    assert (real.drive, real.reverse, real.speed_limit) == ("car", (2,), 0.2)
    assert memory.settings(RobotSettings(), frozenset(), virtual=True).speed_limit == 0.6


def test_failed_proofs_still_count_an_hour_later(profile, home, monkeypatch):
    failed_at = json.loads((home / "preferences.json").read_text(encoding="utf-8"))["proofs"][profile.code]["at"]
    monkeypatch.setattr("time.time", lambda: failed_at + 3600)
    left = wealth_of(profile.code)
    assert (left.amount, left.attempts) == (0.25, 2)


def test_a_protocol_from_the_editor_is_listed_and_is_still_the_editor_s(cli, profile):
    (path,) = shelf.own_files()
    assert shelf.was_made_here(path)
    listed = json.loads(cli("session", path.stem, "--list", "--json").stdout)
    assert listed[0]["title"] == "Less alpha at F4 against F3 minus Cz"
    protocol = load_protocol(path)
    band = protocol.band
    assert (band.at, band.against, band.reference, band.reward) == (["F4"], ["F3"], "Cz", (8.5, 11))
    assert (band.lower, band.inhibit, band.alpha_peak, band.share) == (True, [(22, 30)], True, 0.6)
    assert [(stage.repeat, stage.block[0].seconds) for stage in protocol.stage] == [(1, 45), (3, 150), (1, 45)]


def test_the_examples_of_contributing_run_unchanged(tmp_path):
    check_the_four_examples(RELEASED / "4" / "examples.md", tmp_path)
