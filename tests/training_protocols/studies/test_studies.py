import codecs
import json
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.store.profiles import Profile
from training_protocols.studies.design import Design


def design(seed, arms=2, sizes=()):
    names = [{"name": f"arm {number}"} for number in range(arms)]
    return Design.check({"name": "a", "protocol": "alpha", "seed": seed, "arm": names, "block_sizes": sizes}, "")


@given(st.integers(0, 2**63), st.integers(2, 4), st.integers(1, 3))
def test_every_block_is_balanced(seed, arms, each):
    study, size = design(seed, arms, [arms * each]), arms * each
    for start in range(0, 3 * size, size):
        assert Counter(study.arm_at(start + seat).name for seat in range(size)) == {a.name: each for a in study.arm}


def test_every_order_of_a_block_is_about_as_likely():
    studies = [design(seed, sizes=[4]) for seed in range(600)]
    orders = Counter(tuple(study.arm_at(place).name for place in range(4)) for study in studies)
    assert len(orders) == 6
    assert all(70 < count < 130 for count in orders.values())


def test_mixed_blocks_never_let_one_arm_run_far_ahead():
    study, lead = design(7), 0
    for place in range(100):
        lead += 1 if study.arm_at(place).name == "arm 0" else -1
        assert abs(lead) <= 3


def test_unblinding_is_confirmed_logged_and_final(cli, study_file, sim):
    path = study_file(shams=("offband",), more="block_sizes = [2]")
    for name in ("Kim", "Lee"):
        said = cli("study", "enrol", path, "--profile", name).stdout
    assert said.count("arm: hidden") == 2
    assert "--yes" in cli("study", "unblind", path, status=2).stderr

    one = json.loads(cli("study", "unblind", path, "--profile", "Lee", "--reason", "dizzy", "--yes", "--json").stdout)
    assert [bool(person["arm"]) for person in one["people"]] == [False, True]
    assert one["log"][-1]["reason"] == "dizzy"
    assert one["log"][-1]["people"] == [Profile.existing("Lee").code]
    assert "unblinded" in cli("study", "run", path, "--profile", "Lee", *sim, status=2).stderr

    path.with_name("rhythm.toml").unlink()
    Profile.existing("Kim").delete()
    everyone = json.loads(cli("study", "unblind", path, "--yes", "--json").stdout)
    assert {person["arm"] for person in everyone["people"]} == {"veridical", "offband"}
    assert [entry["event"] for entry in everyone["log"]] == ["enrolled"] * 2 + ["unblinded"] * 2
    study_file(shams=("offband",), more="block_sizes = [2]")
    assert "unblinded" in cli("study", "enrol", path, "--profile", "Max", status=2).stderr
    assert Profile.find("Max") is None


def test_a_mistyped_name_takes_no_place_and_nobody_takes_two(cli, study_file, sim):
    path = study_file()
    cli("study", "enrol", path, "--profile", "Kimberly")
    assert "'Kimberly'" in cli("study", "run", path, "--profile", "Kimberley", *sim, status=2).stderr
    assert "already" in cli("study", "enrol", path, "--profile", "Kimberly", status=2).stderr
    Profile.open("Lee")
    assert "enrol" in cli("study", "run", path, "--profile", "Lee", *sim, status=2).stderr
    assert "--robot" in cli("study", "run", path, "--profile", "Kimberly", "--robot", "virtual", status=2).stderr
    assert len(json.loads(cli("study", "status", path, "--json").stdout)["people"]) == 1


@pytest.mark.parametrize(("file", "old", "new"), [("study", "seed = 1", "seed = 2"), ("rhythm", "= 7", "= 8")])
def test_nothing_may_change_after_the_first_enrolment(cli, study_file, file, old, new):
    path = study_file()
    cli("study", "enrol", path, "--profile", "Kim")
    edited = path.with_stem(file)
    edited.write_text(f"# a comment is no change\n{edited.read_text()}")
    cli("study", "status", path)
    edited.write_text(edited.read_text().replace(old, new))
    assert "changed after the first enrolment" in cli("study", "enrol", path, "--profile", "Lee", status=2).stderr


def test_a_fault_in_one_arm_stops_everyone_alike(cli, study_file):
    path = study_file(shams=("offband",), more="block_sizes = [2]")
    path.write_text(path.read_text().replace("[16, 20]", "[70, 80]"))
    refusals = set()
    for name in ("Kim", "Lee"):
        cli("study", "enrol", path, "--profile", name)
        refusals.add(cli("study", "run", path, "--profile", name, "--headless", "--rate", 128, status=2).stderr)
    assert len(refusals) == 1
    assert "70-80 Hz" in refusals.pop()


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("seed", "sead", "use 'seed'"),
        ('"pilot"', '"../pilot"', "cannot name a study"),
        ("seed = 1", "seed = 1\nblock_sizes = [4]", "multiple of 3"),
        ('"veridical"', '"sham"', "would get real feedback"),
        ('"veridical"', '"yoked"', "same name"),
        ("[16, 20]", "[11, 15]", "overlaps"),
        ("rhythm.toml", "quick-start", "trains no band"),
        ("rhythm.toml", "alpha", "a session of 'alpha'"),
        ("rhythm.toml", "alpah", "use 'alpha'"),
        ("rhythm.toml", "mental-tasks", "no feedback"),
        ("00001_", "gone", "does not exist"),
    ],
)
def test_a_bad_study_is_refused_in_one_sentence(cli, study_file, old, new, words):
    path = study_file()
    path.write_text(path.read_text().replace(old, new, 1))
    refusal = cli("study", "enrol", path, "--profile", "Kim", status=2).stderr
    assert words in refusal
    assert refusal.count("\n") == 1
    assert Profile.all() == []


@pytest.mark.parametrize(("mark", "encoding"), [(codecs.BOM_UTF8, "utf-8"), (b"", "utf-16")])
def test_a_study_saved_by_notepad_is_the_same_study(cli, study_file, mark, encoding):
    path = study_file()
    cli("study", "enrol", path, "--profile", "Kim")
    path.write_bytes(mark + path.read_text().replace("\n", "\r\n").encode(encoding))
    assert "1 enrolled" in cli("study", "status", path).stdout
