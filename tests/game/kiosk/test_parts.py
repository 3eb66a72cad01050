"""The visitor's rhythms, the leaderboard and the settings file."""

import random
import re
from datetime import date

import numpy as np
import pytest

from engine.formats import open_recording
from engine.formats.recording import Recording
from engine.signals import TWO_STATES
from engine.training.examples import cleaned_hops
from game.kiosk.rhythms import HERTZ, RhythmMeter, alpha_peak, in_a_sentence
from game.kiosk.scores import Leaderboard
from game.kiosk.settings import KioskSettings
from tests.conftest import ROOT


def measure(rhythms, rate, channels, samples, state, artifacts="default"):
    recording, take = Recording.in_memory("run", rate, channels, samples), rhythms.open(rate, channels)
    for t, hop in cleaned_hops(recording, channels, artifacts):
        take(t, hop)
    rhythms.file(np.inf, state)


def test_the_sentence_gives_the_true_ratio_and_frequency():
    rhythms, t = RhythmMeter(), np.arange(1280) / 128
    noise = np.random.default_rng(0).normal(0, 1, (2, t.size))
    measure(rhythms, 128, ("O1", "O2"), noise + 30 * np.sin(2 * np.pi * 11 * t), "relax", "off")
    assert "about 11 times a second" in in_a_sentence(rhythms.spectra(TWO_STATES))
    measure(rhythms, 128, ("O1", "O2"), noise + 10 * np.sin(2 * np.pi * 11 * t), "arithmetic", "off")
    assert in_a_sentence(rhythms.spectra(TWO_STATES)).endswith("3.0 times as strong at rest.")


def test_the_sentence_claims_no_more_than_was_seen():
    slope = 10 / HERTZ
    assert alpha_peak(slope) is None
    assert "about as strong" in in_a_sentence({"relax": slope, "arithmetic": 1.05 * slope})
    assert "30% stronger during the sums" in in_a_sentence({"relax": slope, "arithmetic": 1.3 * slope})
    assert "too little" in in_a_sentence({})


def test_real_closed_eyes_have_more_alpha(data):
    recordings = [open_recording(data / "artifacts" / f"eyes_{state}.edf") for state in ("open", "closed")]
    rhythms, states = RhythmMeter(), ("relax", "eyes-closed")
    for recording, state in zip(recordings, states, strict=True):
        measure(rhythms, recording.rate, recording.channels, recording.read(0, round(15 * recording.rate)), state)
    assert re.search(r"([5-9]\d% stronger|times as strong) with closed eyes", in_a_sentence(rhythms.spectra(states)))


def test_scores_outlast_a_restart_but_not_the_day(home):
    today, rng = [date(2030, 5, 1)], random.Random(0)
    board = Leaderboard("balloon/90/live", lambda: today[0])
    added = [board.add(score, rng) for score in (10, 30, 20)]
    assert Leaderboard("balloon/90/live", lambda: today[0]).entries == [added[1], added[2], added[0]]
    assert Leaderboard("balloon/90/simulated", lambda: today[0]).entries == []
    today[0] = date(2030, 5, 2)
    assert board.entries == []
    assert added[0].name not in (home / "kiosk" / "scores.json").read_text(encoding="utf-8")


@pytest.mark.parametrize("content", ["{", '{"version": 1, "today": 5}', '{"version": 9}'])
def test_a_damaged_score_file_is_left_alone_and_costs_one_notice(home, caplog, content):
    path = home / "kiosk" / "scores.json"
    path.parent.mkdir()
    path.write_text(content, encoding="utf-8")
    board = Leaderboard("face/90/live")
    board.add(5, random.Random(0)), board.add(7, random.Random(0))
    assert [entry.score for entry in board.entries] == [7, 5]
    assert (path.read_text(encoding="utf-8"), len(caplog.records)) == (content, 1)


def test_a_settings_file_of_the_first_release_opens_as_it_was_written(tmp_path):
    times = "fitting = 60\nconsent = 12\nbaseline = 30\nbriefing = 7\nplay = 90\neyes_closed = 20\nresult = 15"
    (tmp_path / "kiosk.toml").write_text(f'version = 1\ngame = "race"\nrecord = false\n[times]\n{times}', "utf-8")
    settings = KioskSettings.load(tmp_path / "kiosk.toml")
    assert (settings.game, settings.times.play, settings.times.eyes_closed) == ("race", 90, 20)


def test_the_manual_shows_the_defaults(tmp_path):
    manual = (ROOT / "docs" / "kiosk.md").read_text(encoding="utf-8")
    (tmp_path / "kiosk.toml").write_text(re.search(r"```toml\n(.*?)```", manual, re.DOTALL)[1], encoding="utf-8-sig")
    assert KioskSettings.load(tmp_path / "kiosk.toml") == KioskSettings()


@pytest.mark.parametrize(
    ("settings", "flags", "words"),
    [
        ('game = "baloon"', (), "use 'balloon'"),
        ("[times]\nplya = 30", (), "use 'play'"),
        ("[robot]\nspeed_limit = 0.9", (), "0.3"),
        ('record = "no"', (), "record"),
        ('logo = "missing.png"', (), "missing.png does not exist"),
        ('logo = "kiosk.toml"', (), "not a picture"),
        ("", ("--robot", "sim", "--arm"), "leave out --arm"),
        ("", ("--profile", "Ann"), "leave out --profile"),
        ("", ("--map", "left=forward"), "no class"),
        ("", ("--source", "replay:missing.edf"), "does not exist"),
        ("", ("--source", "serial:nowhere", "--speed", "max"), "cannot be sped up"),
    ],
)
def test_a_mistake_is_refused_before_the_first_visitor(cli, tmp_path, settings, flags, words):
    (tmp_path / "kiosk.toml").write_text(settings, encoding="utf-8")
    done = cli("kiosk", "--headless", "--seconds", 1, "--settings", tmp_path / "kiosk.toml", *flags, status=2)
    assert words in done.stderr
    assert done.stderr.count("\n") == 1
