import json
import subprocess
import sys
import zipfile
from dataclasses import replace

import pytest

from engine.errors import MindpilotError
from engine.statistics.skill import Skill
from engine.store.home import prefer, preferences
from engine.store.profiles import Profile

NAMES = ["Zoë", "../../up", "a/b\\c", "<b>&amp;</b>", "CON", "=1+1", "[red]x", "名前", "."]


def test_any_name_is_only_a_name(cli, home):
    for name in NAMES:
        cli("profile", "new", name)
    assert sorted(json.loads(cli("profile", "list", "--json").stdout)) == sorted(NAMES)
    assert {profile.folder.parent for profile in Profile.all()} == {home / "profiles"}


def test_both_spellings_of_an_accent_are_one_profile():
    assert Profile.open("Zo\u00eb").folder == Profile.open("Zoe\u0308 ").folder


@pytest.mark.parametrize("name", ["", "  ", "a\nb", "x" * 201])
def test_what_cannot_be_shown_is_no_name(name):
    with pytest.raises(MindpilotError):
        Profile.open(name)


def test_renaming_keeps_the_contents_and_never_merges(cli):
    Profile.open("one").put("bests", {"face": 3})
    Profile.open("taken")
    assert "already" in cli("profile", "rename", "one", "taken", status=2).stderr
    cli("profile", "rename", "one", "two")
    assert Profile.existing("two").get("bests") == {"face": 3}
    assert Profile.find("one") is None


def test_deleting_must_be_confirmed(cli):
    folder = Profile.open("one").folder
    cli("profile", "delete", "one", status=2)
    assert folder.exists()
    cli("profile", "delete", "one", "--yes")
    assert not folder.exists() and Profile.all() == []


def test_a_model_can_be_rolled_back_and_exported(cli, model, tmp_path):
    profile = Profile.open("one")
    profile.add_model(model)
    profile.add_model(replace(model, rest="relax"))
    assert profile.model().rest == "relax"
    cli("profile", "roll-back", "one")
    assert profile.model().rest is None
    cli("profile", "roll-back", "one", status=2)
    cli("profile", "export", "one", "--out", tmp_path / "one.zip")
    with zipfile.ZipFile(tmp_path / "one.zip") as archive:
        assert sum(name.endswith(".npz") for name in archive.namelist()) == 2


def test_the_simulator_s_model_and_the_real_one_never_stand_in_for_each_other(model):
    profile = Profile.open("one")
    profile.add_model(model, "simulated")
    simulated = profile.model_path("simulated")
    assert (profile.model_path("live"), profile.model_path("replayed")) == (None, simulated)
    profile.add_model(model, "live")
    real = profile.model_path("live")
    profile.add_model(model, "simulated")
    assert profile.model_path("live") == profile.model_path("replayed") == real != simulated


def test_two_programs_lose_none_of_each_other_s_changes():
    code = (
        "from engine.store.profiles import Profile\n"
        "for _ in range(30): Profile.open('x').change('n', lambda n: n + 1, 0)"
    )
    copies = [subprocess.Popen([sys.executable, "-c", code]) for _ in range(2)]
    assert [copy.wait() for copy in copies] == [0, 0]
    assert [profile.get("n") for profile in Profile.all()] == [60]


def test_a_data_folder_that_cannot_be_made_is_explained(cli, monkeypatch, tmp_path):
    (tmp_path / "file").touch()
    monkeypatch.setenv("MINDPILOT_HOME", str(tmp_path / "file" / "inside"))
    assert "MINDPILOT_HOME" in cli("profile", "new", "one", status=2).stderr


PERFECT, GOOD, POOR = (Skill(((10 - wrong, wrong), (wrong, 10 - wrong))) for wrong in (0, 1, 6))
FOUR_TASKS = Skill(tuple(tuple(17 if cued == read else 1 for read in range(4)) for cued in range(4)))
LUCKY = Skill(((2, 0), (0, 2)))


@pytest.mark.parametrize(
    ("old", "new", "kept"),
    [
        (None, POOR, True),
        (PERFECT, POOR, False),
        (PERFECT, GOOD, False),
        (GOOD, GOOD, True),
        (GOOD, PERFECT, True),
        (GOOD, LUCKY, False),
        (GOOD, FOUR_TASKS, True),  # 85% of four is as far above chance as 90% of two
        (POOR, POOR, True),
        (POOR, LUCKY, False),
        (LUCKY, POOR, True),
    ],
)
def test_an_offered_model_never_displaces_a_proven_one_that_did_better(model, old, new, kept):
    profile, offered = Profile.open("Ada"), replace(model, skill=new)
    if old:
        profile.add_model(replace(model, skill=old))
    assert (profile.offer_model(offered, "live") is offered) == kept
    assert profile.model().skill == (new if kept else old)


def test_a_model_of_the_simulator_or_of_another_headset_is_no_rival(model):
    profile, poor = Profile.open("Ada"), replace(model, skill=POOR)
    profile.add_model(replace(model, skill=PERFECT), "simulated")
    assert profile.offer_model(poor, "replayed") is poor
    profile.add_model(replace(model, skill=PERFECT, channels=("Oz", *model.channels[1:])))
    assert profile.offer_model(poor, "live") is poor


def test_each_headset_keeps_its_own_model(model):
    profile, cap = Profile.open("Ada"), model.channels
    band, other = cap[:2], ("TP9", "AF7", "AF8", "TP10")
    paths = {}
    for channels in (cap, band, other):
        profile.add_model(replace(model, channels=channels))
        paths[channels] = profile.model_path()
    assert {channels: profile.model_path("live", channels) for channels in paths} == paths
    assert profile.model_path("live", [name.upper() for name in reversed(cap)]) == paths[cap]
    assert profile.model_path("live", (*band, "Iz")) == paths[band]
    assert profile.is_new_headset("live", ("Iz",)) and not profile.is_new_headset("live", cap)
    assert not Profile.open("Bo").is_new_headset("live", cap)

    profile.add_model(replace(model, channels=band))
    assert not profile.can_roll_back("live", other)
    profile.roll_back("live", band)
    assert {channels: profile.model_path("live", channels) for channels in paths} == paths


def test_a_released_profile_s_models_are_matched_to_headsets_by_their_files(model):
    profile = Profile.open("Ada")
    profile.add_model(model)
    first = profile.model_path()
    profile.add_model(replace(model, channels=("Iz", *model.channels[1:])))
    profile.put("model_channels", {})
    assert profile.model_path("live", model.channels) == first
    profile.model_path().write_bytes(b"cut short")
    with pytest.raises(MindpilotError, match="damaged"):
        profile.model("live", model.channels)


def test_the_last_players_name_follows_a_rename_and_goes_with_the_profile(cli, home):
    for name in ("Ada", "Bea"):
        cli("profile", "new", name)
    prefer("player", "Ada")
    cli("profile", "rename", "Ada", "Lovelace")
    cli("profile", "delete", "Bea", "--yes")
    assert preferences().get("player") == "Lovelace"
    cli("profile", "delete", "Lovelace", "--yes")
    assert "Lovelace" not in (home / "preferences.json").read_text(encoding="utf-8")
