import csv
import json
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.export.output import cell
from engine.export.participant import Participant
from engine.formats.recording import Recording
from engine.sources.base import Chunk
from engine.sources.replay import Replay
from engine.store.profiles import Profile
from engine.store.session_writer import SessionWriter

EEG = np.random.default_rng(0).normal(0, 20, (4, 1000)).astype(np.float32).astype(float)


def add_awkward_session(profile):
    """With the name wherever a user could have put it, formulas, twin channels and lost samples; then an empty one."""
    source = Replay(Recording.in_memory("/home/ada/lovelace.edf", 250, ("Cz", "Cz", "Ada's ear", "=1,2"), EEG))
    with SessionWriter(profile.new_session_folder(), source, {"protocol": "AdaLovelace-2"}) as writer:
        writer.tap(Chunk(np.where(np.arange(1000) // 100 == 7, np.nan, EEG)))
        for second, label in enumerate(['=HYPERLINK("x")', "think of ADA", "-1+1;@SUM(A1)"]):
            writer.begin_block(label, second)
    SessionWriter(profile.new_session_folder(), source, {}).close()


def table(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t" if path.suffix == ".tsv" else ","))


@pytest.fixture
def exported(cli, ada, tmp_path):
    add_awkward_session(ada)
    cli("export", "--profile", ada.name, "--bids", tmp_path / "bids", "--csv", tmp_path / "csv", "--mains", 50)
    return tmp_path


def test_the_official_validator_passes_a_data_set_of_two_exports(cli, exported):
    validator, deno = pytest.importorskip("bids_validator_deno"), pytest.importorskip("deno")
    add_awkward_session(Profile.open("Kim"))
    cli("export", "--profile", "Kim", "--bids", exported / "bids")
    script = Path(validator.__file__).with_name("bids-validator.js")
    offline = [deno.find_deno_bin(), "run", "--no-prompt", "--allow-read", "--allow-env", "--allow-sys=osRelease"]
    quiet = os.environ | {"DENO_NO_UPDATE_CHECK": "1", "DENO_DIR": str(exported / "deno")}
    done = subprocess.run(
        [*offline, script, exported / "bids", "--json"], capture_output=True, encoding="utf-8", env=quiet
    )
    assert done.stdout, done.stderr
    result = json.loads(done.stdout)
    assert [issue for issue in result["issues"]["issues"] if issue["severity"] == "error"] == []
    assert len(result["summary"]["subjects"]) == 2
    assert done.returncode == 0


@pytest.mark.filterwarnings("ignore:Did not find any (electrodes|coordsystem)")
def test_mne_bids_reads_back_the_samples_and_the_blocks(ada, exported):
    mne_bids = pytest.importorskip("mne_bids")
    paths = mne_bids.find_matching_paths(exported / "bids", extensions=".vhdr")
    assert [(path.subject, path.session) for path in paths] == [(ada.code, f"00{n}") for n in (1, 2, 3, 4)]
    for path, session in zip(paths, ada.sessions(), strict=False):
        raw, ours = mne_bids.read_raw_bids(path, verbose="error"), session.recording()
        samples = ours.read(0, ours.samples)
        np.testing.assert_allclose((raw.get_data() * 1e6)[np.isfinite(samples)], samples[np.isfinite(samples)], 1e-6)
        np.testing.assert_allclose(raw.annotations.onset, sorted(event.onset for event in ours.events), atol=1e-5)
        assert (raw.info["sfreq"], raw.info["line_freq"], raw.info["meas_date"]) == (ours.rate, 50, None)
    assert "gap" in raw.annotations.description


def test_neither_the_name_nor_a_date_is_anywhere(ada, exported):
    year_and_month = ada.sessions()[0].header["started"][:7]
    files = [file for file in exported.rglob("*") if file.is_file() and file.suffix != ".eeg"]
    assert len(files) > 20
    for file in files:
        text = f"{file.relative_to(exported)} {file.read_text('utf-8')}".replace(ada.code, "").lower()
        assert not [word for word in ("ada", "lovelace", year_and_month) if word in text], file


@pytest.mark.parametrize(
    ("name", "text", "left"),
    [
        ("Mark", "marker:mark_2", "marker:#_2"),
        ("Al", "alpha for Al", "alpha for #"),
        ("Zoë O'Neil", "zoe, ZOË, myNeilTest", "#, #, my#Test"),
        ("李雷", "给李雷的", "给#的"),
        ("7", "marker:7", "marker:7"),
        ("a.*(", "a.*( abc", "# abc"),
    ],
)
def test_a_name_is_taken_out_and_other_words_are_not(name, text, left):
    person = Participant(Profile.open(name), [])
    assert person.scrub(text) == left.replace("#", person.code)


def test_the_tables_agree_with_the_sessions(ada, exported):
    rhythm, tasks, race, _ = sessions = table(exported / "csv" / "sessions.csv")
    band = ada.sessions()[0].header["results"]["band"]
    assert float(rhythm["during_uv"]) == pytest.approx(band["during_uv"], rel=1e-3)
    assert float(tasks["accuracy"]) == ada.sessions()[1].header["results"]["held_out"]["accuracy"]
    assert 12 < float(race["assisted_s"]) <= 15
    assert [row["source"] for row in sessions] == ["simulated"] * 3 + ["replayed"]
    decisions = table(exported / "csv" / "decisions.csv")
    assert len(decisions) == sum(len(session.decisions()) for session in ada.sessions())
    assert sum(row["cue"] == "eyes-closed" for row in decisions) == 2 * 7 * 32
    labels = [row["label"] for row in table(exported / "csv" / "blocks.csv")][-3:]
    assert labels == ['\'=HYPERLINK("x")', f"think of {ada.code}", "'-1+1;'@SUM(A1)"]


@given(st.text('=+-@;\t\r\n "a1\N{FULLWIDTH EQUALS SIGN}\N{NO-BREAK SPACE}'))
def test_no_text_can_begin_a_formula(text):
    for part in cell(text).split(";"):
        assert part.strip(' "')[:1] not in tuple("=+-@\t\r\n\N{FULLWIDTH EQUALS SIGN}")
    assert cell(-1.5) == "-1.5"


@pytest.mark.parametrize("flag", ["--bids", "--csv"])
def test_nothing_is_overwritten(cli, ada, tmp_path, flag):
    cli("export", "--profile", ada.name, flag, tmp_path / "out")
    (tmp_path / "theirs.txt").write_text("mine")
    before = {file: file.read_bytes() for file in tmp_path.rglob("*") if file.is_file()}
    for place in (tmp_path / "out", tmp_path, tmp_path / "theirs.txt"):
        assert "left alone" in cli("export", "--profile", ada.name, flag, place, status=2).stderr
    assert {file: file.read_bytes() for file in tmp_path.rglob("*") if file.is_file()} == before


def test_a_profile_with_no_eeg_is_refused(cli, tmp_path):
    Profile.open("Kim")
    assert "no recorded session" in cli("export", "--profile", "Kim", "--bids", tmp_path / "out", status=2).stderr
    assert not (tmp_path / "out").exists()
