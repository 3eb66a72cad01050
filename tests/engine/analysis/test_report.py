import base64
import json
import re
from datetime import date, timedelta
from html.parser import HTMLParser
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy.signal import welch

from engine.analysis.report.spectra import spectra_of
from engine.analysis.trends import Score, Trend, trends_of
from engine.formats.recording import Recording
from engine.runtime.decision import Decision
from engine.sources.base import Chunk
from engine.sources.replay import Replay
from engine.store.profiles import Profile
from engine.store.session_writer import SessionWriter
from engine.store.sessions import Session
from engine.store.summary import SessionSummary, summarise


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self.text = set(), [], ""
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data

    def pictures(self):
        return [ElementTree.fromstring(base64.b64decode(link.split(",")[1])) for link in self.links if link[0] != "#"]


@pytest.fixture
def report(cli, tmp_path):
    def write(*words):
        cli("report", *words, "--out", tmp_path / "report.html")
        return Page(tmp_path / "report.html")

    return write


def test_a_profiles_page_stands_alone_and_says_what_was_not_real(ada, report, cli, sim, lab):
    cli("session", lab / "rhythm.toml", *sim, "--profile", ada.name, "--seed", 2)
    page = report("--profile", ada.name)
    assert all(link.startswith(("data:image/svg+xml", "#")) for link in page.links)
    assert not page.tags & {"script", "link", "iframe"}
    assert len(page.pictures()) >= 12
    wanted = ["4 sessions on", "All were simulated", "One was assisted", "From session to session", "baselines"]
    wanted += ["Block by block", "Spectrum", "Where it changed", "what was read", "Artifact time", "as it was shown"]
    wanted += ["CRED-nf", "8 to 12 Hz at O1, O2", "adapts to reward 70%", "“Close your eyes”"]
    assert [words for words in wanted if words not in page.text] == []


def test_a_users_text_stays_text(report):
    hostile = "<script>alert(1)</script> $\\x$ _李"
    eeg = np.random.default_rng(0).normal(0, 10, (2, 1024))
    source = Replay(Recording.in_memory("", 128, ("<b>", "$\\y$"), eeg))
    with SessionWriter(Profile.open(hostile).new_session_folder(), source, {"protocol": hostile}) as writer:
        writer.tap(Chunk(eeg))
        writer.begin_block("_$\\x$李</text>", 0)
        writer.begin_block(hostile, 4)
    page = report("--profile", hostile)
    assert "script" not in page.tags
    assert hostile in page.text
    assert "replayed from a file" in page.text
    assert "_$\\x$李</text>" in page.pictures()[0].itertext()


def test_killed_empty_and_damaged_sessions(ada, report):
    killed, damaged, _ = (session.folder for session in ada.sessions())
    header = json.loads((killed / "session.json").read_text())
    for key in ("closed", "seconds", "lost_samples", "completed", "results"):
        del header[key]
    (killed / "session.json").write_text(json.dumps(header))
    for name in ("eeg.eeg", "decisions.jsonl", "notes.jsonl"):
        content = (killed / name).read_bytes()
        (killed / name).write_bytes(content[: len(content) // 2 + 1])
    (damaged / "notes.jsonl").write_text("[]\n")
    source = Replay(Recording.in_memory("", 128, ("Cz",), np.zeros((1, 1))))
    SessionWriter(ada.new_session_folder(), source, {}).close()
    text = report("--profile", ada.name).text
    for words in ("One was cut off", "No EEG was recorded", "left out: 1 session", "your rhythm changed by"):
        assert words in text


def test_one_session_an_empty_profile_and_refusals(ada, cli, report, tmp_path):
    assert "1 session on 1 day" in report("--profile", ada.name, "--session", 3).text
    out = tmp_path / "report.html"
    assert "left alone" in cli("report", "--session", ada.sessions()[0].folder, "--out", out, status=2).stderr
    for words in (["--profile", ada.name, "--session", 9], ["--session", tmp_path], ["--profile", "Eve"], []):
        assert cli("report", *words, "--out", tmp_path / "no.html", status=2).stderr.count("\n") == 1
    out.unlink()
    assert "no sessions yet" in report("--profile", Profile.open("Kim").name).text


def test_spectra_match_welch_and_leave_out_what_was_blocked(tmp_path):
    t = np.arange(128 * 120) / 128
    eeg = np.random.default_rng(1).normal(0, 10, (2, t.size))
    eeg[1, t >= 60] *= 2
    spoilt = eeg + 300 * np.sin(2 * np.pi * 10 * t) * (t < 34)
    with SessionWriter(tmp_path, Replay(Recording.in_memory("", 128, ("O1", "O2"), eeg)), {}) as writer:
        writer.tap(Chunk(spoilt))
        writer.begin_block("quiet", 0)
        writer.begin_block("loud", 60)
        for second in range(1, 121):
            writer.log(Decision(second, blocked="muscle" if second <= 34 else None))
    summary = SessionSummary(Session(tmp_path))
    spectra = spectra_of(summary)
    assert summary.blocked_s == {"muscle": 34}
    assert spectra.power["quiet"].mean() == pytest.approx(welch(eeg[0], 128)[1].mean(), rel=0.15)
    assert spectra.change_db("loud", 1, 40) == pytest.approx([0, 6.02], abs=0.7)


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ([50, 60, 70, 80], "takes 5 sessions"),
        ([50, 55, 60, 65, 70], "a clear rise"),
        ([90, 80, 70, 60, 50], "a clear fall"),
        ([50, 80, 55, 60, 90], "no clear trend"),
        ([60] * 6, "no clear trend"),
    ],
)
def test_a_trend_is_claimed_only_when_it_is_significant(values, words):
    assert words in trend_of([value] for value in values).in_words()


def trend_of(days):
    """A trend with these sessions' scores on each day."""
    dated = [(date(2027, 1, 1) + timedelta(n), value) for n, values in enumerate(days) for value in values]
    return Trend([], [Score("time on target", value, 50, "{}", day) for day, value in dated])


def test_one_day_s_sessions_are_no_trend_however_they_rise():
    assert "on different days" in trend_of([[50, 55, 60, 65, 70, 75]]).in_words()


@pytest.mark.parametrize(("days", "sessions"), [(5, 1), (6, 4), (20, 3)])
def test_days_that_differ_only_by_chance_seldom_make_a_trend(days, sessions):
    rng = np.random.default_rng(days)
    people = rng.normal(65, 6, (2000, days, 1)) + rng.normal(0, 4, (2000, days, sessions))
    directions = [trend_of(person).improvement.direction for person in people]
    assert directions.count("level") >= 0.95 * len(directions)


def test_simulated_and_live_sessions_share_no_trend(ada):
    first, second = summarise([ada.sessions()[0]] * 2)
    assert len(trends_of([first, second])) == 1
    second.kind = "live"
    assert [trend.title for trend in trends_of([first, second])] == ["Rhythm", "Rhythm (simulated)"]


def test_real_eeg_goes_through_a_session_into_the_report(cli, data, lab, report):
    recording = min((data / "arithmetic").rglob("*.edf"))
    cli("session", lab / "rhythm.toml", "--source", recording, "--headless", "--speed", "max", "--profile", "Kim")
    page = report("--profile", "Kim", "--session", "last")
    assert "It was replayed" in page.text
    assert re.search(r"your rhythm changed by [-+]\d+%", page.text)
    assert len(page.pictures()) == 4
